"""What keeps a blow from proving anything. docs/verdict.md gives the rules."""

from collections.abc import Iterable
from enum import StrEnum
from itertools import filterfalse

from logger.engineering.dynamic.formulas import Formula, Impact, resistance_value


class Flag(StrEnum):
    """What judging adds to the gauge's own flags."""

    WEAK = "weak"
    IMPLAUSIBLE = "implausible"
    NO_DROP = "no_drop"
    NO_SET = "no_set"
    UNCONFIRMED = "unconfirmed"
    NO_VALUE = "no_value"
    EASY_DRIVING = "easy_driving"
    HARD_DRIVING = "hard_driving"


# Any other flag, one from a later gauge driver too, keeps a blow from proving anything.
HARMLESS_FLAGS = frozenset(
    {"simulated", "dropout", "bounce", "low_rate", "clock", Flag.EASY_DRIVING, Flag.HARD_DRIVING}
)
RELIABLE_SETS = (0.0025, 0.0127)
# A pile does not come up under a blow by more than a gauge's noise.
LEAST_CREDIBLE_SET = -0.0005


def shortening(impact: Impact, set_: float, rebound: float | None) -> float:
    """Kafka's e₁; without a rebound, the most that it can be."""
    value = resistance_value(Formula.KAFKA, impact, set_, rebound or 0.0)
    return 0.0 if value is None else impact.pile_shortening(value)


def is_implausible(in_pile: float, rebound: float | None) -> bool:
    """Whether the stated energy would shorten the pile by more than twice the rebound seen."""
    return rebound is not None and in_pile > 2 * rebound


def reliability(set_: float) -> tuple[Flag, ...]:
    if set_ < RELIABLE_SETS[0]:
        return (Flag.HARD_DRIVING,)
    return (Flag.EASY_DRIVING,) if set_ > RELIABLE_SETS[1] else ()


def doubts_among(flags: Iterable[str]) -> tuple[str, ...]:
    return tuple(filterfalse(HARMLESS_FLAGS.__contains__, flags))
