"""Drives to test with, and blows for them: stated ones, or the wave equation's."""

import numpy as np

from firmware_bridge.simulator import Plant
from firmware_bridge.simulator.wave import head_motion
from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.drive import Drive
from logger.engineering.judging.steps import Blow
from logger.engineering.judging.verdict import VerdictState
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from tests.sites import HARD, blow

CONCRETE = Plant()
PLANTS = {
    "concrete": CONCRETE,
    "short": Plant(length_m=7, pile_kg=2100),
    "steel": Plant(
        length_m=30, area_m2=0.015, modulus_pa=210e9, pile_kg=3500, cushion_n_per_m=1.5e9
    ),
    "timber": Plant(
        ram_kg=2000,
        drop_m=0.8,
        helmet_kg=150,
        pile_kg=500,
        length_m=10,
        area_m2=0.07,
        modulus_pa=11e9,
    ),
}


def new_drive(plant=CONCRETE, *, hammer=None, inputs=None, **criteria):
    """By default the test site's: 1,500 kN in three series of ten."""
    pile = Pile(
        material="concrete",
        area=plant.area_m2,
        length=plant.length_m,
        modulus=plant.modulus_pa,
        mass=plant.pile_kg,
    )
    stated = {
        "kind": "drop",
        "ram": plant.ram_kg,
        "drop": plant.drop_m,
        "efficiency": plant.efficiency,
        "helmet": plant.helmet_kg,
    }
    return Drive(
        DriveInputs(
            pile=pile,
            hammer=Hammer(**stated | (hammer or {})),
            criteria=Criteria(**{"required_resistance": "1500 kN"} | criteria),
            **(inputs or {}),
        )
    )


def strike(drive, count, values=HARD, *flags, **more):
    """Returns the state after each blow."""
    return states(drive, [blow(*values, *flags, **more)] * count)


def states(drive, blows):
    found = []
    for each in blows:
        drive.strike(each)
        found.append(drive.verdict().state)
    return found


def is_met(drive):
    return drive.verdict().state is VerdictState.MET


def whys(drive):
    return {reason.why for reason in drive.verdict().reasons if not reason.holds}


def wave_blows(plant, resistances_kn, share=1.0, seed=0):
    """Blows at a share of the plant's drop, with the scatter of ground and gauge."""
    random = np.random.default_rng(seed)
    blows = []
    for resistance in resistances_kn:
        held = resistance * 1e3 * random.normal(1, 0.02)
        _, motion = head_motion(plant, plant.drop_m * share, held)
        set_, peak = motion[-1] + random.normal(0, 0.04), motion.max() + random.normal(0, 0.1)
        blows.append(Blow(set_ / 1000, (peak - set_) / 1000))
    return blows
