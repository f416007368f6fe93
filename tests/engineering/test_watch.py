"""Weak blows and breaks, on blows from the wave equation."""

from itertools import islice

import numpy as np
import pytest

from firmware_bridge.simulator import DEFAULT_GROUND, Faults, Ground, Layer
from firmware_bridge.simulator.driving import strokes
from logger.engineering.judging import steps
from logger.engineering.judging.verdict import ReasonCode, VerdictState
from tests.engineering.drives import (
    CONCRETE,
    PLANTS,
    is_met,
    new_drive,
    states,
    strike,
    wave_blows,
    whys,
)
from tests.sites import HARD, blow

TAPS = {"weak", "implausible"}
LENSES = Ground(
    (
        Layer("fill", 0, 15, 2.5),
        Layer("sand", 1.5, 40, 8),
        Layer("peat", 2.5, 10, 1),
        Layer("silt", 4, 30, 4),
        Layer("clay", 5, 10, 1),
        Layer("gravel", 5.8, 90, 16),
    )
)


def are_taps(drive, blows):
    return [bool(TAPS & set(drive.strike(each).flags)) for each in blows]


@pytest.mark.parametrize("ground", [DEFAULT_GROUND, LENSES], ids=["layers", "lenses"])
@pytest.mark.parametrize("plant", PLANTS)
def test_an_ordinary_pile_raises_no_alarm_from_the_top_down(plant, ground):
    for seed in range(3):
        random, drive = np.random.default_rng(seed), new_drive(PLANTS[plant])
        for stroke in islice(strokes(PLANTS[plant], ground, 0, Faults(), random), 2000):
            set_ = stroke.motion_mm[-1] + random.normal(0, 0.04)
            rebound = stroke.motion_mm.max() - set_ + random.normal(0, 0.1)
            assert not TAPS & set(drive.strike(blow(set_, rebound)).flags)
        assert drive.blow_count > 200
        assert ReasonCode.BROKEN not in whys(drive)


@pytest.mark.parametrize("plant", PLANTS)
def test_ground_that_is_suddenly_twice_as_hard_is_no_slack_hammer(plant):
    for held in (200, 300, 500, 700, 900, 1300):
        blows = wave_blows(PLANTS[plant], [held] * 20 + [2 * held] * 20)
        assert not any(are_taps(new_drive(PLANTS[plant]), blows))


@pytest.mark.parametrize("plant", PLANTS)
def test_every_blow_of_a_quarter_drop_is_flagged(plant):
    for held in (200, 300, 400, 500, 700, 900, 1100, 1300, 1800):
        for full in (1, 2, 3, 7, 25):
            drive = new_drive(PLANTS[plant], required_resistance="100 kN")
            are_taps(drive, wave_blows(PLANTS[plant], [held] * full, seed=full))
            slack = wave_blows(PLANTS[plant], np.linspace(held, 2 * held, 100), 0.25, seed=full)
            assert all(are_taps(drive, slack)), (held, full)


@pytest.mark.parametrize("plant", PLANTS)
def test_a_sudden_half_drop_is_flagged_in_firm_ground(plant):
    drive = new_drive(PLANTS[plant])
    are_taps(drive, wave_blows(PLANTS[plant], [900] * 10))
    assert all(are_taps(drive, wave_blows(PLANTS[plant], [900] * 60, 0.5)))


def test_a_slowly_slackening_hammer_is_caught_before_it_seems_twice_as_strong():
    plant = PLANTS["short"]
    drive = new_drive(plant, required_resistance="2400 kN")
    blows = wave_blows(plant, [700] * 15)
    for share in (0.85, 0.7, 0.6, 0.5, 0.4, 0.32):
        blows += wave_blows(plant, [700] * 10, share)
    assert VerdictState.MET not in states(drive, blows + wave_blows(plant, [700] * 100, 0.25))


@pytest.mark.parametrize(
    "between",
    [
        [steps.Gap(cause="reseated")],
        [steps.DropChange(drop=0.4)],
        [steps.DropChange(drop=0.7)],
        [steps.PileInspected()],
        [blow(3, None, "no_peak")] * 8,
        [blow(9, 9, "doubtful")] * 8,
    ],
)
@pytest.mark.parametrize("slack_before", [0, 4])
def test_nothing_in_between_hides_a_slack_hammer(between, slack_before):
    plant = PLANTS["short"]  # whose taps are not implausible
    drive, slack = new_drive(plant), wave_blows(plant, [500] * 80, 0.25)
    states(drive, wave_blows(plant, [500] * 12) + slack[:slack_before])
    for each in between:
        (drive.strike if isinstance(each, steps.Blow) else drive.apply)(each)
    assert VerdictState.MET not in states(drive, slack)


@pytest.mark.parametrize("criteria", [{"max_set": "30 mm"}, {"formula": "danish"}])
def test_a_gauge_too_slow_for_the_rebound_still_shows_a_slack_hammer(criteria):
    drive = new_drive(
        **{"required_resistance": "2500 kN" if "formula" in criteria else None}, **criteria
    )
    strike(drive, 12, (8, None), "low_rate")
    assert VerdictState.MET not in strike(drive, 60, (1.1, None), "low_rate")
    assert ReasonCode.WEAK_NOW in whys(drive)


def slackened():
    drive = new_drive()
    states(drive, wave_blows(CONCRETE, [1500] * 15) + wave_blows(CONCRETE, [1500] * 5, 0.5))
    assert ReasonCode.WEAK_NOW in whys(drive)
    return drive


def test_full_blows_end_the_warning_and_are_no_break():
    drive = slackened()
    assert states(drive, wave_blows(CONCRETE, [1500] * 30))[-1] is VerdictState.MET


@pytest.mark.parametrize("step", [steps.DropConfirmed(), steps.DropChange(drop=0.25)])
def test_a_person_ends_the_warning(step):
    drive = slackened()
    drive.apply(step)
    assert not any(are_taps(drive, wave_blows(CONCRETE, [1500] * 30, 0.5)))


@pytest.mark.parametrize("shares", [(1, 0.5), (0.5, 1), (1, 0.25), (0.25, 1)])
def test_a_stated_change_of_drop_raises_no_alarm(shares):
    drive = new_drive()
    for share in shares:
        drive.apply(steps.DropChange(drop=0.5 * share))
        assert not any(are_taps(drive, wave_blows(CONCRETE, [1300] * 20, share)))
    assert ReasonCode.BROKEN not in whys(drive)


@pytest.mark.parametrize("share", [0.25, 0.5])
def test_light_blows_at_the_start_are_no_break(share):
    drive = new_drive()
    states(drive, wave_blows(CONCRETE, [1500] * 2, share) + wave_blows(CONCRETE, [1500] * 38))
    assert is_met(drive)


@pytest.mark.parametrize("before", range(30, 41))
def test_the_first_blow_of_a_break_ends_the_verdict_and_three_hold_it(before):
    drive = new_drive()
    assert strike(drive, before, (2, 10))[-1] is VerdictState.MET
    assert VerdictState.MET not in strike(drive, 3, (6, 7)) + strike(drive, 60, (2, 10))
    assert ReasonCode.BROKEN in whys(drive)


def test_only_an_inspection_lifts_the_fear_of_a_break():
    drive = new_drive()
    strike(drive, 15)
    strike(drive, 3, (15, 4))
    for step in (steps.DropConfirmed(), steps.Splice(length=1), steps.DropChange(drop=0.5)):
        drive.apply(step)
        assert VerdictState.MET not in strike(drive, 30)
    drive.apply(steps.PileInspected())
    assert strike(drive, 30)[-2:] == [VerdictState.NOT_MET, VerdictState.MET]


def test_a_higher_drop_does_not_hide_a_break():
    drive = new_drive()
    states(drive, wave_blows(CONCRETE, [1500] * 20, 0.7))
    drive.apply(steps.DropChange(drop=0.7))
    states(drive, wave_blows(CONCRETE, [450] * 4))
    assert ReasonCode.BROKEN in whys(drive)


def test_a_break_that_takes_the_rebound_with_it_is_still_a_break():
    drive = new_drive()
    strike(drive, 30)
    assert VerdictState.MET not in strike(drive, 5, (15, 0.5)) + strike(drive, 60)
    assert ReasonCode.BROKEN in whys(drive)


def test_one_wide_set_is_no_break():
    drive = new_drive()
    states(drive, [*[blow(*HARD)] * 15, blow(9, 7), *[blow(*HARD)] * 24])
    assert is_met(drive)
