"""What keeps a blow from proving anything. docs/verdict.md gives the rules."""

from collections.abc import Iterable
from enum import StrEnum
from itertools import filterfalse

from firmware_bridge.flags import Flag as GaugeFlag
from logger.engineering.dynamic.formulas import Formula, Impact, resistance_value
from logger.engineering.judging import thresholds


class Flag(StrEnum):
    """What judging adds to the gauge's own flags."""

    WEAK = "weak"
    IMPLAUSIBLE = "implausible"
    NO_DROP = "no_drop"
    LOW_ENERGY = "low_energy"  # of a series, by its fit
    UNCONFIRMED = "unconfirmed"
    NO_VALUE = "no_value"
    EASY_DRIVING = "easy_driving"
    HARD_DRIVING = "hard_driving"
    KEYED = "keyed"  # counted at the keyboard


# Any other flag, one from a later gauge driver too, keeps a blow from proving anything.
HARMLESS_FLAGS = frozenset(
    {
        GaugeFlag.SIMULATED,
        GaugeFlag.DROPOUT,
        GaugeFlag.BOUNCE,
        GaugeFlag.LOW_RATE,
        GaugeFlag.COUNTED,
        Flag.KEYED,
        "clock",
        Flag.EASY_DRIVING,
        Flag.HARD_DRIVING,
    }
)


def shortening(impact: Impact, set_: float, rebound: float | None) -> float:
    """Kafka's e₁; without a rebound, the most that it can be."""
    value = resistance_value(Formula.KAFKA, impact, set_, rebound or 0.0)
    return 0.0 if value is None else impact.pile_shortening(value)


def is_implausible(in_pile: float, rebound: float | None) -> bool:
    """Whether the stated energy would shorten the pile by far more than the rebound seen."""
    return rebound is not None and in_pile > thresholds.MOST_SHORTENING_TO_REBOUND * rebound


def reliability(set_: float) -> tuple[Flag, ...]:
    if set_ < thresholds.HARD_DRIVING_SET:
        return (Flag.HARD_DRIVING,)
    return (Flag.EASY_DRIVING,) if set_ > thresholds.EASY_DRIVING_SET else ()


def doubts_among(flags: Iterable[str]) -> tuple[str, ...]:
    return tuple(filterfalse(HARMLESS_FLAGS.__contains__, flags))
