"""The blows that one pile takes, and what can go wrong."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from firmware_bridge.samples import Floats
from firmware_bridge.simulator.ground import Ground
from firmware_bridge.simulator.wave import Plant, head_motion

# The crew gives up after this many blows in a row of less than this set.
_REFUSAL_BLOWS, _REFUSAL_SET_MM = 50, 2.3
_BROKEN_SHARE = 0.3  # of the resistance, left to a broken pile


@dataclass(frozen=True)
class Faults:
    """Each fault begins at the blow of that number, counted from 1, and lasts."""

    slack_from: int | None = None  # the hammer falls a quarter of its drop
    broken_from: int | None = None
    blind_from: int | None = None  # the gauge loses its target around each peak
    obstruction_from: int | None = None  # the toe meets a boulder: refusal


@dataclass(frozen=True)
class TrueBlow:
    time_s: float  # of the impact, on the rig's clock
    set_mm: float
    rebound_mm: float
    drop_mm: float
    depth_m: float  # of the toe, after the blow
    resistance_kn: float  # the ground's static resistance
    peak_seen: bool


@dataclass(frozen=True)
class Stroke:
    """One cycle of the hammer."""

    period_s: float
    time_s: Floats  # from the impact
    motion_mm: Floats
    drop_mm: float
    depth_m: float
    resistance_n: float
    blind: bool


def strokes(
    plant: Plant, ground: Ground, depth_m: float, faults: Faults, random: np.random.Generator
) -> Iterator[Stroke]:
    """Drive until refusal, or until the pile's head is at the ground."""
    strength = random.uniform(0.98, 1.06)
    layers_lower_m = random.uniform(-0.02, 0.02)
    hard_blows = 0
    for number in count(1):
        if hard_blows >= _REFUSAL_BLOWS or depth_m >= plant.length_m:
            return
        resistance_n = ground.resistance_n(plant, depth_m - layers_lower_m)
        resistance_n *= strength * random.normal(1, 0.012)
        if _begun(faults.obstruction_from, number):
            resistance_n *= 3
        if _begun(faults.broken_from, number):
            resistance_n *= _BROKEN_SHARE
        drop_m = plant.drop_m / 4 if _begun(faults.slack_from, number) else plant.drop_m
        time_s, motion_mm = head_motion(plant, drop_m, resistance_n)
        depth_m += float(motion_mm[-1]) / 1000
        hard_blows = hard_blows + 1 if motion_mm[-1] < _REFUSAL_SET_MM else 0
        yield Stroke(
            period_s=60 / plant.blows_per_minute * random.uniform(0.98, 1.02),
            time_s=time_s,
            motion_mm=motion_mm,
            drop_mm=drop_m * 1000,
            depth_m=depth_m,
            resistance_n=resistance_n,
            blind=_begun(faults.blind_from, number),
        )


def _begun(first: int | None, number: int) -> bool:
    return first is not None and number >= first
