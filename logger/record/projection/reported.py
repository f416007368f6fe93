"""A drive as the office reports it to a rig, and as that rig then shows it."""

from dataclasses import asdict, replace

from logger.engineering.judging.terms_in_force import TermsInForce
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict, VerdictState
from logger.record.journal import entries
from logger.record.models.summaries import (
    Caveat,
    DriveSummary,
    FinalSeries,
    PileState,
    RequirementFix,
)

_OPEN_STATES = {each.value: each for each in (PileState.PAUSED, PileState.SPLICED)}
_REASON_CODES = {each.value: each for each in ReasonCode}


def report_of(drive: DriveSummary) -> entries.DriveReported:
    terms, verdict = drive.terms or TermsInForce.as_told(drive.told), drive.verdict
    return entries.DriveReported(
        of=drive.drive,
        start=drive.start,
        entered_ms=drive.entered_ms,
        pile_type=drive.pile_type,
        hammer=drive.hammer,
        type_requirement=drive.type_requirement,
        fixes=tuple(entries.ReportedFix(**asdict(fix)) for fix in drive.requirement_fixes),
        told=None if drive.told == drive.start.inputs else drive.told,
        inputs_now=None if drive.inputs_now == drive.told else drive.inputs_now,
        requirement=terms.requirement,
        calibrations=terms.calibrations,
        ground_level=terms.ground_level,
        state=drive.state.value,
        started=drive.started,
        first_blow=drive.first_blow,
        last_blow=drive.last_blow,
        blow_times=drive.blow_times,
        finished=drive.finished,
        finish_reason=drive.finish_reason,
        blow_count=drive.blow_count,
        start_depth=drive.start_depth,
        depth=drive.depth,
        last_set=drive.last_set,
        emptied=drive.emptied,
        formula=drive.formula,
        verdict=verdict.state,
        reasons=tuple(
            entries.ReportedReason.model_validate(each, from_attributes=True)
            for each in verdict.reasons
        ),
        resistance=verdict.resistance,
        judged_series=verdict.series,
        final_series=tuple(
            entries.ReportedSeries.model_validate(each, from_attributes=True)
            for each in drive.final_series
        ),
        marks=tuple(mark.value for mark in drive.marks),
        heads=drive.heads,
        data_heads=drive.data_heads,
    )


def summary_of(report: entries.DriveReported, terms: TermsInForce | None = None) -> DriveSummary:
    """Under the `terms` that hold here, or else under those of the office."""
    judged_by = TermsInForce(report.requirement, report.calibrations, report.ground_level)
    terms, told = terms or judged_by, report.told or report.start.inputs
    as_told = terms == TermsInForce.as_told(told)
    open_state = _OPEN_STATES.get(report.state, PileState.DRIVING)
    return DriveSummary(
        drive=report.of,
        start=report.start,
        entered_ms=report.entered_ms,
        pile_type=report.pile_type,
        hammer=report.hammer,
        type_requirement=report.type_requirement,
        requirement_fixes=tuple(RequirementFix(**dict(fix)) for fix in report.fixes),
        terms=None if as_told else terms,
        other_inputs=None if as_told else told,
        inputs=told if as_told else terms.for_verdict(terms.for_blows(told)),
        inputs_now=terms.for_verdict(report.inputs_now or told),
        state=PileState.FINISHED if report.finished else open_state,
        started=report.started,
        first_blow=report.first_blow,
        last_blow=report.last_blow,
        blow_times=report.blow_times,
        finished=report.finished,
        finish_reason=report.finish_reason,
        blow_count=report.blow_count,
        start_depth=report.start_depth,
        depth=report.depth,
        last_set=report.last_set,
        allowed_set=None,
        emptied=report.emptied,
        formula=report.formula,
        verdict=_under(terms, judged_by, _verdict(report)),
        final_series=tuple(FinalSeries(**dict(each)) for each in report.final_series),
        marks=tuple(mark for mark in Caveat if mark in (*report.marks, Caveat.REPORTED)),
        heads=report.heads,
        data_heads=report.data_heads,
    )


def _verdict(report: entries.DriveReported) -> Verdict:
    """A later release's reason is left out. Its verdict stands without it."""
    reasons = tuple(
        Reason(**{**dict(each), "why": _REASON_CODES[each.why]})
        for each in report.reasons
        if each.why in _REASON_CODES
    )
    return Verdict(report.verdict, reasons, report.resistance, report.judged_series)


def _under(terms: TermsInForce, judged_by: TermsInForce, verdict: Verdict) -> Verdict:
    """With no blows to judge, a drive is not met under terms that the office has yet to apply."""
    is_stricter = terms.requirement.asks_more_than(judged_by.requirement) or (
        (terms.calibrations, terms.ground_level) != (judged_by.calibrations, judged_by.ground_level)
    )
    if verdict.state is not VerdictState.MET or not is_stricter:
        return verdict
    doubt = Reason(ReasonCode.AWAITS_OFFICE, False)
    return replace(verdict, state=VerdictState.DOUBTFUL, reasons=(doubt,))
