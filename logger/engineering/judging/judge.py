"""From what a drive has shown so far to its verdict. Doubt never favours acceptance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from firmware_bridge.flags import Flag as GaugeFlag
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.judging.checks import (
    ROUNDING,
    check_depth,
    check_series,
    has_series_criteria,
    is_clearly_softer,
)
from logger.engineering.judging.flags import Flag
from logger.engineering.judging.series import Series, resistance_under
from logger.engineering.judging.thresholds import MISSED_MARK, WEAK_WARNING
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict, VerdictState

_DOUBTS = (ReasonCode.DOUBT, ReasonCode.NO_REBOUND, ReasonCode.NO_VALUE)
_WARNINGS = (
    ReasonCode.BROKEN,
    ReasonCode.WEAK_NOW,
    ReasonCode.SET_ROSE,
    ReasonCode.TOO_DEEP,
    ReasonCode.MOVED_SINCE,
)


@dataclass(frozen=True, slots=True)
class Evidence:
    inputs: DriveInputs
    depth: float
    series: Sequence[Series]
    run_start: int  # the first series since the last gap or change
    open_series: Series | None
    blow_count: int
    broken: bool
    set_rose: bool  # at the last blow
    weak_in_a_row: int
    gap_since: bool  # since the last blow
    moved_since: float | None
    sound_sets: Sequence[float]  # of the last blows in a row, as many as refusal asks for
    reseated_since: bool = False  # the gap since the last blow is only that


def judge(evidence: Evidence, rivals: Sequence[Calibration | None] = ()) -> Verdict:
    """`rivals` are calibrations that hold besides that of the inputs. The lowest result counts."""
    inputs = evidence.inputs
    wanted = 1 if inputs.restrike else inputs.criteria.series_required
    judged, later = _judged_series(evidence, wanted)
    if rivals:
        judged = [_lowest(series, rivals, inputs.hammer.restitution) for series in judged]
    reasons = _check(evidence, judged, later, wanted)
    refusal = _refusal(evidence)
    weak = evidence.weak_in_a_row >= WEAK_WARNING
    holds = all(reason.holds for reason in reasons)
    newest = judged[-1].number if judged else None
    if evidence.broken:
        state = VerdictState.DOUBTFUL
        reasons.append(Reason(ReasonCode.BROKEN, False))
    elif weak:
        state = VerdictState.DOUBTFUL
        reasons.append(Reason(ReasonCode.WEAK_NOW, False, value=evidence.weak_in_a_row))
    elif holds and evidence.set_rose:
        state = VerdictState.DOUBTFUL
        reasons.append(Reason(ReasonCode.SET_ROSE, False))
    elif holds:
        state = VerdictState.MET
    elif refusal:
        state = VerdictState.REFUSAL
    elif any(reason.why in _DOUBTS and reason.series == newest for reason in reasons):
        state = VerdictState.DOUBTFUL
    else:
        state = VerdictState.NOT_MET
    reasons.sort(key=_urgency)
    if refusal:
        reasons.insert(0 if state is VerdictState.REFUSAL else len(reasons), refusal)
    reasons += _notes(evidence, judged, wanted)
    values = [series.resistance for series in judged if not series.doubts]
    sound = judged and len(values) == len(judged) and None not in values
    least = min(value or 0.0 for value in values) if sound else None
    return Verdict(state, tuple(dict.fromkeys(reasons)), least, tuple(s.number for s in judged))


def _lowest(series: Series, rivals: Sequence[Calibration | None], restitution: float) -> Series:
    if series.resistance is None:
        return series
    values = [resistance_under(rival, series, restitution) or 0.0 for rival in rivals]
    return replace(series, resistance=min(series.resistance, *values))


def _urgency(reason: Reason) -> tuple[bool, bool, int]:
    """What fails comes first: warnings, then the newest series."""
    return bool(reason.holds), reason.why not in _WARNINGS, -(reason.series or 0)


def _judged_series(evidence: Evidence, wanted: int) -> tuple[list[Series], list[Series]]:
    """The complete series in a row that the verdict rests on, and the blows beside them."""
    series = evidence.series
    unfinished = [evidence.open_series] if evidence.open_series else []
    if evidence.inputs.restrike:
        first = next((each for each in series if each.complete), None)
        if first is None:
            return [], []
        cut_short = series[: first.number - 1]
        if any(Flag.KEYED in each.flags or GaugeFlag.COUNTED in each.flags for each in cut_short):
            return [], []  # Its first blows were only counted.
        return [first], [*cut_short, *series[first.number :][-1:], *unfinished]
    judged: list[Series] = []
    for each in reversed(series[max(evidence.run_start, len(series) - wanted) :]):
        if not each.complete:
            break
        judged.insert(0, each)
    return judged, unfinished


def _check(
    evidence: Evidence, judged: list[Series], later: list[Series], wanted: int
) -> list[Reason]:
    inputs = evidence.inputs
    reasons = check_depth(evidence.depth, inputs)
    if has_series_criteria(inputs):
        for series in judged:
            reasons += check_series(series, inputs)
        if len(judged) < wanted:
            reasons.append(
                Reason(ReasonCode.TOO_FEW_SERIES, False, value=len(judged), limit=wanted)
            )
        proven = all(reason.holds for reason in reasons)
        if proven and any(is_clearly_softer(each, judged[-1], inputs) for each in later):
            reasons.append(Reason(ReasonCode.SOFTER_SINCE, False, judged[-1].number))
        if proven and wanted == 1 and _may_hide_a_mark(judged[0], evidence.series):
            reasons.append(Reason(ReasonCode.COUNT_JUMPED, False, judged[0].number))
        if evidence.moved_since is not None and judged:
            reasons.append(Reason(ReasonCode.MOVED_SINCE, False, value=evidence.moved_since))
    elif reasons and not evidence.blow_count:
        reasons.append(Reason(ReasonCode.NO_BLOWS, False))
    return reasons or [Reason(ReasonCode.NO_CRITERIA, False)]


def _may_hide_a_mark(count: Series, series: Sequence[Series]) -> bool:
    """Whether a keyed count is so far above the one before it that it may span two marks."""
    if Flag.KEYED not in count.flags:
        return False
    before = series[count.number - 2] if count.number > 1 else None
    return (
        before is None
        or Flag.KEYED not in before.flags
        or count.blows >= MISSED_MARK * before.blows
    )


def _refusal(evidence: Evidence) -> Reason | None:
    rule, sets = evidence.inputs.criteria.refusal, evidence.sound_sets
    if rule is None or len(sets) < rule.window or math.fsum(sets) > rule.over + ROUNDING:
        return None
    return Reason(ReasonCode.REFUSAL, None, value=max(math.fsum(sets), 0.0), limit=len(sets))


def _notes(evidence: Evidence, judged: list[Series], wanted: int) -> list[Reason]:
    notes = [Reason(ReasonCode.GAP_SINCE, None)] if evidence.gap_since and judged else []
    if evidence.reseated_since:
        notes.append(Reason(ReasonCode.RESEATED, None))
    if evidence.run_start and len(judged) < wanted and has_series_criteria(evidence.inputs):
        notes.append(Reason(ReasonCode.COUNT_RESTARTED, None, evidence.run_start))
    if judged and evidence.inputs.criteria.required:
        notes += [
            Reason(ReasonCode.LESS_RELIABLE, None, detail=flag.value)
            for flag in (Flag.EASY_DRIVING, Flag.HARD_DRIVING)
            if flag in judged[-1].flags
        ]
    return notes
