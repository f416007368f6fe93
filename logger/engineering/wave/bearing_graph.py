"""The bearing graph: set and stresses for a range of resistances, before any pile is driven."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from logger.engineering.wave import layout
from logger.engineering.wave.layout import Ground, Setup
from logger.engineering.wave.smith import TooStiffError, strike
from logger.engineering.wave.unknowns import usual_cushions
from logger.errors import InputError

# Seconds. The longer one is for a pile that is still going down at the end of the shorter.
_DURATIONS = (0.1, 0.4)


class GraphPoint(NamedTuple):
    resistance: float
    set: float | None  # None where the pile runs on
    compression: float
    tension: float
    transferred: float


def bearing_graph(
    setup: Setup, ground: Ground, energy: float, resistances: Sequence[float]
) -> list[GraphPoint]:
    """`energy` is the ram's as it strikes. The resistances stand in place of the ground's own."""
    if setup.diesel:
        raise InputError(
            "A diesel is no falling ram, and this model has no combustion. It would give about "
            "half of the true blow count, which is unsafe."
        )
    # As in Smith's method, weight does no work in the blow. That gives more blows, which is safe.
    setup = replace(setup, gravity=0.0)
    chain = layout.chain_of(setup, usual_cushions(setup))
    soil = layout.soil_of(setup, replace(ground, resistance=np.array(resistances)))
    speeds = np.full(len(resistances), (2 * energy / setup.ram) ** 0.5)
    for duration in _DURATIONS:
        try:
            motion = strike(chain, soil, speeds, duration)
        except TooStiffError:
            raise InputError(
                "A cushion or the soil is too stiff for these masses: check values and units."
            ) from None
        runs_on = motion.toe.argmax(axis=0) == len(motion.toe) - 1
        if not runs_on.any():
            break
    sets, (compression, tension) = motion.permanent_set(soil), layout.stresses(setup, motion)
    figures = zip(compression.tolist(), tension.tolist(), motion.transferred.tolist(), strict=True)
    return [
        GraphPoint(resistances[index], None if runs_on[index] else float(sets[index]), *each)
        for index, each in enumerate(figures)
    ]
