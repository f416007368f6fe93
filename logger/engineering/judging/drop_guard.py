"""What the fits of a drive add to its verdict. See docs/wave.md."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.checks import has_series_criteria
from logger.engineering.judging.flags import Flag
from logger.engineering.judging.judge import Evidence
from logger.engineering.judging.series import Series
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict, VerdictState
from logger.engineering.wave.results import DropCheck, NoMatch

# Factor. On models with a sound hammer, Kafka's formula mostly lies within this of the truth.
WIDE_DIFFERENCE = 1.4
_DOUBTS_OF_DRIVE = (ReasonCode.BROKEN, ReasonCode.WEAK_NOW, ReasonCode.DOUBT)
_UP_TO_A_FIT = (ReasonCode.CHECKING_DROP, ReasonCode.LOW_ENERGY, ReasonCode.DOUBT)
NOT_FITTED = "not_fitted"
# The newest fit may be of a series this far back, while later ones wait for theirs.
_RECENT_SERIES = 3


def guarded(verdict: Verdict, evidence: Evidence, *, is_open: bool) -> Verdict:
    """Only an open drive waits for a fit, since finishing it makes the fits that are missing."""
    inputs = evidence.inputs
    judged = [evidence.series[number - 1] for number in verdict.series]
    checks = [(series, series.check) for series in judged if series.check]
    if checks and has_series_criteria(inputs):
        verdict = _with_missing_fits(verdict, checks, inputs, is_open=is_open)
        verdict = _with_low_energy(verdict, checks)
    notes = [*_overstress(evidence), *_differences(checks)]
    return replace(verdict, reasons=(*verdict.reasons, *notes)) if notes else verdict


def is_waiting(verdict: Verdict) -> bool:
    return any(reason.why is ReasonCode.CHECKING_DROP for reason in verdict.reasons)


def may_turn_on_fit(verdict: Verdict) -> bool:
    """Whether a fit that is due could make it met, or end its being met."""
    return any(each.why in _UP_TO_A_FIT or each.detail == NOT_FITTED for each in verdict.reasons)


def is_unchecked(verdict: Verdict) -> bool:
    return any(reason.why is ReasonCode.DROP_NOT_CHECKED for reason in verdict.reasons)


def overstress_of(verdict: Verdict) -> Reason | None:
    return next((each for each in verdict.reasons if each.why is ReasonCode.OVERSTRESS), None)


_Checks = Sequence[tuple[Series, DropCheck]]


def _with_missing_fits(
    verdict: Verdict, checks: _Checks, inputs: DriveInputs, *, is_open: bool
) -> Verdict:
    criteria, is_met = inputs.criteria, verdict.state is VerdictState.MET
    due = [series.number for series, check in checks if check.is_due]
    if due and criteria.formula.needs_trace:
        return _with_missing_values(verdict, due, is_open=is_open)
    if not (is_met and criteria.check_drop):
        return verdict
    if due and is_open and inputs.hammer.kind != "diesel":
        waiting = Reason(ReasonCode.CHECKING_DROP, False, due[-1])
        return replace(verdict, state=VerdictState.NOT_MET, reasons=(waiting, *verdict.reasons))
    unchecked = [
        Reason(ReasonCode.DROP_NOT_CHECKED, None, series.number, detail=_why_not(check, inputs))
        for series, check in checks
        if not check.is_measured
    ]
    vouched = [
        Reason(ReasonCode.DROP_VOUCHED, None, series.number, _percent(check))
        for series, check in checks
        if check.vouched
    ]
    return replace(verdict, reasons=(*verdict.reasons, *unchecked[-1:], *vouched[-1:]))


def _with_missing_values(verdict: Verdict, due: Sequence[int], *, is_open: bool) -> Verdict:
    """Where the match governs, a series has no resistance until it is fitted."""
    if not is_open:
        note = Reason(ReasonCode.DROP_NOT_CHECKED, None, due[-1], detail=NOT_FITTED)
        return replace(verdict, reasons=(*verdict.reasons, note))
    others = [r for r in verdict.reasons if r.why is not ReasonCode.NO_VALUE or r.series not in due]
    if any(reason.holds is False for reason in others):
        lacks_only_value = verdict.state is VerdictState.DOUBTFUL and not any(
            reason.why in _DOUBTS_OF_DRIVE for reason in others
        )
        state = VerdictState.NOT_MET if lacks_only_value else verdict.state
        return replace(verdict, state=state, reasons=tuple(others))
    state = verdict.state if verdict.state is VerdictState.REFUSAL else VerdictState.NOT_MET
    waiting = Reason(ReasonCode.CHECKING_DROP, False, due[-1])
    return replace(verdict, state=state, reasons=(waiting, *others))


def _why_not(check: DropCheck, inputs: DriveInputs) -> str:
    if inputs.hammer.kind == "diesel":
        return NoMatch.DIESEL.value
    return str(check.match.why_none) if check.match else NOT_FITTED


def _with_low_energy(verdict: Verdict, checks: _Checks) -> Verdict:
    """Puts the figure in place of the bare flag. A slack hammer proves no refusal either."""
    low = [(series, check) for series, check in checks if Flag.LOW_ENERGY in series.flags]
    if not low:
        return verdict
    series, check = low[-1]
    figure = Reason(ReasonCode.LOW_ENERGY, False, series.number, _percent(check))
    others = [
        each
        for each in verdict.reasons
        if (each.detail, each.series) != (Flag.LOW_ENERGY, series.number)
        if each.why is not ReasonCode.REFUSAL
    ]
    is_newest = series.number == verdict.series[-1]
    state = verdict.state
    if is_newest or state is VerdictState.REFUSAL:
        state = VerdictState.DOUBTFUL
    place = int(bool(others) and others[0].why is ReasonCode.BROKEN)
    return replace(verdict, state=state, reasons=(*others[:place], figure, *others[place:]))


def _percent(check: DropCheck) -> float:
    """Rounded down to five, so that a share just under the limit does not read as the limit."""
    return 5.0 * int(20 * (check.share or 0.0))


def compression_of(series: Series) -> float | None:
    match = series.check.match if series.check else None
    return match.compression.value if match and match.compression else None


def _overstress(evidence: Evidence) -> Iterator[Reason]:
    limit = evidence.inputs.pile.compression_limit
    if limit is None:
        return
    for series in reversed(evidence.series[-_RECENT_SERIES:]):
        if (compression := compression_of(series)) is not None:
            if compression > limit:
                yield Reason(ReasonCode.OVERSTRESS, None, series.number, compression, limit)
            return


def differs_widely(series: Series) -> bool:
    matched = series.check.resistance if series.check else None
    if not matched or not series.resistance or series.formula.needs_trace:
        return False
    return not 1 / WIDE_DIFFERENCE <= series.resistance / matched <= WIDE_DIFFERENCE


def _differences(checks: _Checks) -> list[Reason]:
    return [
        Reason(ReasonCode.MATCH_DIFFERS, None, series.number, check.resistance, series.resistance)
        for series, check in checks
        if differs_widely(series) and not series.doubts
    ][-1:]
