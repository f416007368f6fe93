"""The driving formulas, for one blow or for arrays of blows. See docs/formulas.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from logger.validation.units import FOOT, INCH, KIP

_FOOT_POUND = FOOT * KIP / 1000
# Far below any gauge's step. A smaller set counts as zero, so that no division overflows.
_LEAST_SET = 1e-9


class Formula(StrEnum):
    KAFKA = "kafka"
    EYTELWEIN = "eytelwein"
    REDTENBACHER = "redtenbacher"
    WEISBACH = "weisbach"
    STERN = "stern"
    BRIX = "brix"
    HILEY = "hiley"
    DANISH = "danish"
    JANBU = "janbu"
    GATES = "gates"
    ENGINEERING_NEWS = "engineering_news"
    WSDOT = "wsdot"
    MPF12 = "mpf12"
    MATCH = "match"  # the wave equation, fitted to a series' traces

    @property
    def label(self) -> str:
        """The name as people write it."""
        return _LABELS.get(self) or self.capitalize()

    @property
    def needs_rebound(self) -> bool:
        return self in _NEED_REBOUND

    @property
    def needs_trace(self) -> bool:
        return self is Formula.MATCH

    @property
    def for_one_blow(self) -> "Formula":
        """What stands in for it where only set and rebound are known."""
        return Formula.KAFKA if self is Formula.MATCH else self

    @property
    def needs_set(self) -> bool:
        return self in _NEED_SET


DRIVING_FORMULAS = tuple(each for each in Formula if not each.needs_trace)
_LABELS = {Formula.ENGINEERING_NEWS: "Eng. News", Formula.WSDOT: "WSDOT", Formula.MPF12: "MPF12"}
_NEED_REBOUND = frozenset({Formula.KAFKA, Formula.HILEY})
_NEED_SET = frozenset(
    {Formula.EYTELWEIN, Formula.BRIX, Formula.GATES, Formula.WSDOT, Formula.MPF12}
)
# WSDOT's F by the kind of hammer. A diesel is taken as open-ended, and has more on steel.
_WSDOT_FACTORS = {"drop": 0.28, "hydraulic": 0.58, "air": 0.55, "steam": 0.55, "diesel": 0.37}
_DIESEL_ON_STEEL = 0.47


def wsdot_factor(hammer_kind: str, material: str) -> float:
    is_on_steel = hammer_kind == "diesel" and material == "steel"
    return _DIESEL_ON_STEEL if is_on_steel else _WSDOT_FACTORS[hammer_kind]


class NoValue(StrEnum):
    """Why a formula gives nothing."""

    NO_REBOUND = "no_rebound"
    ZERO_SET = "zero_set"
    BELOW_ZERO = "below_zero"
    NEEDS_TRACE = "needs_trace"


@dataclass(frozen=True, slots=True)
class Impact:
    """All that a formula needs besides set and rebound."""

    ram: float  # R, a weight
    pile: float  # Q, the weight of pile, helmet and follower
    drop: float  # H, measured vertically
    efficiency: float  # k
    restitution: float  # η
    flexibility: float  # α = Δ/(F·E)
    cushion: float = 0.0  # Hiley's Cc
    wsdot_factor: float = _DIESEL_ON_STEEL  # F
    timber: bool = False

    @property
    def weights(self) -> float:
        return self.ram + self.pile

    @property
    def delivered_energy(self) -> float:
        """k·R·H"""
        return self.efficiency * self.ram * self.drop

    @property
    def mpf12_factor(self) -> float:
        return 20.0 if self.timber else 40.0

    @property
    def stroke_energy(self) -> float:
        """R·H, with no efficiency."""
        return self.ram * self.drop

    def energy_after(self, restitution: float) -> float:
        """Kafka's N(η) [44]: what is left after the impact."""
        return self.delivered_energy * (self.ram + restitution**2 * self.pile) / self.weights

    def pile_shortening(self, resistance: float) -> float:
        """Kafka's e₁"""
        return self.flexibility * (resistance - self.weights)


@dataclass(frozen=True, slots=True)
class Resistance:
    """One formula's ultimate resistance W with its intermediate values, or why there is none."""

    value: float | None
    why_none: NoValue | None
    energy: float  # as this formula counts it
    flexibility: float  # α
    pile_shortening: float | None  # e₁
    soil_shortening: float | None  # e₂; a little below zero on long piles


@dataclass(frozen=True)
class Resistances:
    """The resistance of many blows. A blow without a value is masked."""

    value: np.ma.MaskedArray[Any, Any]
    energy: NDArray[np.float64]
    flexibility: float
    pile_shortening: np.ma.MaskedArray[Any, Any]
    soil_shortening: np.ma.MaskedArray[Any, Any]


# Each takes the impact, the energy that it counts, set and rebound, as floats or arrays alike.
_Kernel = Callable[[Impact, Any, Any, Any], Any]


def _kafka(i: Impact, energy: Any, s: Any, rebound: Any) -> Any:
    # [99] with the root in the denominator, where nothing cancels for a stiff pile.
    b = 3 * s + rebound
    return 6 * energy / (b + (b * b + 6 * i.flexibility * energy) ** 0.5) + i.weights


def _eytelwein(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return energy / s + i.weights


def _stern(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    work = i.weights * s + energy
    return 2 * work / (s + (s * s + 2 * i.flexibility * work) ** 0.5)


def _brix(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return energy * i.ram * i.pile / (s * i.weights**2)


def _hiley(i: Impact, energy: Any, s: Any, rebound: Any) -> Any:
    return energy / (s + (rebound + i.cushion) / 2)


def _danish(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return energy / (s + (2 * energy * i.flexibility) ** 0.5 / 2)


def _janbu(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    c = 0.75 + 0.15 * i.pile / i.ram
    return energy / (c * (s + (s * s + energy * i.flexibility / c) ** 0.5))


def _gates(_i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return (1.75 * (energy / _FOOT_POUND) ** 0.5 * np.log10(10 * INCH / s) - 100) * KIP


def _engineering_news(_i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return energy / (s + 0.1 * INCH)


def _wsdot(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return 6.6 * i.wsdot_factor * energy / FOOT * np.log(10 * INCH / s)


def _mpf12(i: Impact, energy: Any, s: Any, _: Any) -> Any:
    return i.mpf12_factor * (energy / (FOOT * KIP)) ** 0.5 * np.log10(10 * INCH / s) * KIP


def _nothing(_i: Impact, _energy: Any, s: Any, _: Any) -> Any:
    return 0 * s


_FORMULAS: dict[Formula, tuple[_Kernel, Callable[[Impact], float]]] = {
    Formula.KAFKA: (_kafka, lambda i: i.energy_after(i.restitution)),
    Formula.EYTELWEIN: (_eytelwein, lambda i: i.energy_after(0)),
    Formula.REDTENBACHER: (_stern, lambda i: i.energy_after(0)),
    Formula.WEISBACH: (_stern, lambda i: i.energy_after(1)),
    Formula.STERN: (_stern, lambda i: i.energy_after(i.restitution)),
    Formula.BRIX: (_brix, lambda i: i.delivered_energy),
    Formula.HILEY: (_hiley, lambda i: i.energy_after(i.restitution)),
    Formula.DANISH: (_danish, lambda i: i.delivered_energy),
    Formula.JANBU: (_janbu, lambda i: i.delivered_energy),
    Formula.GATES: (_gates, lambda i: i.stroke_energy),
    Formula.ENGINEERING_NEWS: (_engineering_news, lambda i: i.stroke_energy),
    Formula.WSDOT: (_wsdot, lambda i: i.stroke_energy),
    Formula.MPF12: (_mpf12, lambda i: i.stroke_energy),
    Formula.MATCH: (_nothing, lambda i: i.delivered_energy),
}


def _divisor(formula: Formula, impact: Impact, s: Any, rebound: Any) -> Any:
    """The length that a formula divides by, where it can be zero."""
    if formula is Formula.HILEY:
        return s + rebound + impact.cushion
    return s if formula in _NEED_SET else 1.0


def _outcome(
    formula: Formula, impact: Impact, set_: float, rebound: float | None
) -> float | NoValue:
    if rebound is None and formula in _NEED_REBOUND:
        return NoValue.NO_REBOUND
    if _divisor(formula, impact, set_, rebound) < _LEAST_SET:
        return NoValue.ZERO_SET
    kernel, energy_of = _FORMULAS[formula]
    value = float(kernel(impact, energy_of(impact), set_, rebound))
    if value > 0:
        return value
    return NoValue.NEEDS_TRACE if formula.needs_trace else NoValue.BELOW_ZERO


def resistance(formula: Formula, impact: Impact, set_: float, rebound: float | None) -> Resistance:
    """One blow, or the mean of a series. Set and rebound are not below zero."""
    _, energy_of = _FORMULAS[formula]
    energy, value = energy_of(impact), _outcome(formula, impact, set_, rebound)
    if isinstance(value, NoValue):
        return Resistance(None, value, energy, impact.flexibility, None, None)
    in_pile = impact.pile_shortening(value)
    in_soil = None if rebound is None else rebound - in_pile
    return Resistance(value, None, energy, impact.flexibility, in_pile, in_soil)


def resistance_value(
    formula: Formula, impact: Impact, set_: float, rebound: float | None
) -> float | None:
    """The value of `resistance` alone, which is quicker."""
    value = _outcome(formula, impact, set_, rebound)
    return value if isinstance(value, float) else None


def resistances(
    formula: Formula,
    impact: Impact,
    sets: ArrayLike,
    rebounds: ArrayLike,
    drops: ArrayLike | None = None,
) -> Resistances:
    """Many blows at once. What was not measured goes in as NaN and comes out masked."""
    s, rebound = np.asarray(sets, np.float64), np.asarray(rebounds, np.float64)
    kernel, energy_of = _FORMULAS[formula]
    drop = np.asarray(impact.drop if drops is None else drops, np.float64)
    energy = energy_of(replace(impact, drop=1.0)) * drop
    with np.errstate(all="ignore"):
        value = kernel(impact, energy, s, rebound)
    has_value = (value > 0) & (s >= 0) & (_divisor(formula, impact, s, rebound) >= _LEAST_SET)
    has_value &= np.isfinite(value) & np.isfinite(s) & (drop > 0)
    seen = np.isfinite(rebound) & (rebound >= 0)
    if formula.needs_rebound:
        has_value &= seen
    value = np.where(has_value, value, 0.0)
    in_pile = impact.flexibility * (value - impact.weights)
    return Resistances(
        value=np.ma.MaskedArray(value, ~has_value),
        energy=np.broadcast_to(energy, s.shape),
        flexibility=impact.flexibility,
        pile_shortening=np.ma.MaskedArray(in_pile, ~has_value),
        soil_shortening=np.ma.MaskedArray(rebound - in_pile, ~(has_value & seen)),
    )
