"""What a fit must find, and the usual value near which it holds each."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from logger.engineering.wave.layout import Cushions, Ground, Setup
from logger.engineering.wave.mean_trace import MeanTrace
from logger.engineering.wave.smith import Floats

SHAFT_QUAKE = 0.0025
_HAMMER_RESTITUTION, _PILE_RESTITUTION = 0.8, 0.5
# N/m for each kg of ram. The cushions of the two published cases have 1.5e5 and 2.2e5.
_HAMMER_CUSHION = 2e5
# N/m for each m² of pile: 100 mm of plywood that is half worn.
_PLYWOOD = 350e6 / 0.1
# The share of the damping that acts from the first motion on. Soils lie between Smith's two laws.
_VISCOUS = 0.25


class Unknown(NamedTuple):
    """Its logarithm scatters around that of the usual value. For a share, that of its odds."""

    usual: float
    scatter: float
    is_share: bool = False

    def at(self, deviations: Floats) -> Floats:
        factor = np.exp(self.scatter * deviations)
        if not self.is_share:
            return self.usual * factor
        odds = self.usual / (1 - self.usual) * factor
        return odds / (1 + odds)

    def deviation(self, value: float) -> float:
        """The inverse of `at`."""
        if not self.is_share:
            return math.log(value / self.usual) / self.scatter
        return math.log(value / (1 - value) * (1 - self.usual) / self.usual) / self.scatter


def usual_cushions(setup: Setup) -> Cushions:
    """The stated ones, or else the usual: plywood on concrete, and none on steel or timber."""
    on_pile = _PLYWOOD * setup.area if setup.material == "concrete" else math.inf
    return Cushions(
        hammer=setup.hammer_cushion or _HAMMER_CUSHION * setup.ram,
        hammer_restitution=setup.hammer_restitution or _HAMMER_RESTITUTION,
        pile=setup.pile_cushion or on_pile,
        pile_restitution=setup.pile_restitution or _PILE_RESTITUTION,
    )


def usual_toe_quake(setup: Setup) -> float:
    return max(setup.width / 90, SHAFT_QUAKE)


def unknowns_of(setup: Setup, trace: MeanTrace) -> dict[str, Unknown]:
    """The names are those that the record stores."""
    cushions = usual_cushions(setup)
    # The first guess comes from the trace alone, so that a stated drop cannot sway the fit.
    speed = trace.top_speed * (1.7 if setup.material == "concrete" else 1.15)
    resistance = 0.4 * setup.ram * speed**2 / trace.peak
    bare_head = 30 * setup.modulus * setup.area / setup.length
    on_pile = min(float(cushions.pile), bare_head)
    return {
        "ram_speed": Unknown(speed, 0.7),
        "resistance": Unknown(resistance, 0.8),
        "hammer_cushion": Unknown(float(cushions.hammer), 0.4 if setup.hammer_cushion else 0.8),
        "hammer_restitution": _restitution(float(cushions.hammer_restitution)),
        "pile_cushion": Unknown(on_pile, 0.4 if setup.pile_cushion else 0.9),
        "pile_restitution": _restitution(float(cushions.pile_restitution)),
        "stiffening": Unknown(1.0, 0.02 if setup.material == "steel" else 0.12),
        "shaft_share": Unknown(0.45, 1.1, is_share=True),
        "shaft_growth": Unknown(0.8, 0.7),
        "shaft_quake": Unknown(SHAFT_QUAKE, 0.3),
        "toe_quake": Unknown(usual_toe_quake(setup), 0.45),
        # Damping that is taken too low would count as static resistance, which is unsafe.
        "shaft_damping": Unknown(0.45, 0.4),
        "toe_damping": Unknown(0.55, 0.3),
        "locked_in": Unknown(0.3, 1.0, is_share=True),
        "delay": Unknown(1.0, 0.1),  # of the mark in the trace, over that in the model
    }


def _restitution(usual: float) -> Unknown:
    return Unknown(min(usual, 0.95), 0.45, is_share=True)  # The odds of 1 are endless.


def cushions_from(values: Mapping[str, Floats]) -> Cushions:
    return Cushions(
        hammer=values["hammer_cushion"],
        hammer_restitution=values["hammer_restitution"],
        pile=values["pile_cushion"],
        pile_restitution=values["pile_restitution"],
    )


def ground_from(values: Mapping[str, Floats]) -> Ground:
    return Ground(
        resistance=values["resistance"],
        shaft_share=values["shaft_share"],
        shaft_quake=values["shaft_quake"],
        toe_quake=values["toe_quake"],
        shaft_damping=values["shaft_damping"],
        toe_damping=values["toe_damping"],
        shaft_growth=values["shaft_growth"],
        locked_in=values["locked_in"],
        viscous=_VISCOUS,
    )
