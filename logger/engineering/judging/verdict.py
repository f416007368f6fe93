"""A verdict and its reasons. Reasons are data, so that each edge words them in its own language."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum


class VerdictState(StrEnum):
    MET = "met"
    NOT_MET = "not_met"
    REFUSAL = "refusal"
    DOUBTFUL = "doubtful"


class ReasonCode(StrEnum):
    RESISTANCE = "resistance"
    SET = "set"
    DEPTH = "depth"
    TOE_LEVEL = "toe_level"
    TEST_PILES = "test_piles"
    NO_TEST_PILES = "no_test_piles"
    LESS_ENERGY = "less_energy"
    NO_CRITERIA = "no_criteria"
    TOO_FEW_SERIES = "too_few_series"
    DOUBT = "doubt"
    NO_REBOUND = "no_rebound"
    NO_VALUE = "no_value"
    SOFTER_SINCE = "softer_since"
    MOVED_SINCE = "moved_since"
    GAP_SINCE = "gap_since"
    REFUSAL = "refusal"
    BROKEN = "broken"
    WEAK_NOW = "weak_now"
    LESS_RELIABLE = "less_reliable"
    RESTRIKE_GOVERNS = "restrike_governs"
    DRIVE_GOVERNS = "drive_governs"
    ABANDONED = "abandoned"
    LOW_DROP = "low_drop"
    SET_ROSE = "set_rose"
    NO_BLOWS = "no_blows"
    TOO_DEEP = "too_deep"
    COUNT_RESTARTED = "count_restarted"
    REVISED = "revised"
    RECALIBRATED = "recalibrated"
    NO_GROUND_LEVEL = "no_ground_level"
    NO_DEPTH = "no_depth"
    NOT_ONE_PILE = "not_one_pile"
    LOW_ENERGY = "low_energy"
    CHECKING_DROP = "checking_drop"
    DROP_NOT_CHECKED = "drop_not_checked"
    DROP_VOUCHED = "drop_vouched"
    OVERSTRESS = "overstress"
    MATCH_DIFFERS = "match_differs"
    SIMILAR_NAME = "similar_name"
    AWAITS_OFFICE = "awaits_office"
    RESEATED = "reseated"
    COUNT_JUMPED = "count_jumped"
    SET_UP = "set_up"


@dataclass(frozen=True, slots=True)
class Reason:
    why: ReasonCode
    holds: bool | None  # None for a note that decides nothing
    series: int | None = None
    value: float | None = None
    limit: float | None = None
    detail: str | None = None


@dataclass(frozen=True, slots=True)
class Verdict:
    state: VerdictState
    reasons: tuple[Reason, ...]
    resistance: float | None = None  # the least of the series that were judged
    series: tuple[int, ...] = ()  # their numbers


_WORST_FIRST = (VerdictState.DOUBTFUL, VerdictState.NOT_MET, VerdictState.REFUSAL, VerdictState.MET)


def lowest_governs(verdicts: Sequence[Verdict]) -> tuple[int, Verdict]:
    """Of a drive and the restrikes after it: which one governs, and the pile's verdict."""
    index = min(
        range(len(verdicts)),
        key=lambda i: (_WORST_FIRST.index(verdicts[i].state), verdicts[i].resistance or 0.0),
    )
    lowest = verdicts[index]
    if len(verdicts) == 1:
        return index, lowest
    note = Reason(ReasonCode.RESTRIKE_GOVERNS if index else ReasonCode.DRIVE_GOVERNS, None)
    return index, replace(lowest, reasons=(*lowest.reasons, note))
