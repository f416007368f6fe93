"""A pile's row in the register, from its drives and the entries about it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging.verdict import (
    Reason,
    ReasonCode,
    Verdict,
    VerdictState,
    lowest_governs,
)
from logger.record.journal import entries
from logger.record.journal.chain import split_ref, to_time
from logger.record.models.summaries import (
    Caveat,
    Decision,
    DriveSummary,
    PileKey,
    PileState,
    PileSummary,
    Remark,
    last_driving,
)
from logger.record.projection.driving_times import driving_times
from logger.record.projection.opening import Item
from logger.record.rules.as_built import with_deviations
from logger.record.rules.decisions import acceptance_stands, seal_of
from logger.record.rules.one_pile import mismatch
from logger.record.rules.set_up import proving_restrike, restrike_due

B = TypeVar("B", bound=entries.Body)
Ruling = TypeVar("Ruling", bound=entries.Planned | entries.Decided)


def summarise_pile(
    key: PileKey,
    drives: list[DriveSummary],
    items: Sequence[Item],
    *,
    namesake: str | None = None,
    first_rules: bool = False,
) -> PileSummary:
    """The pile, from `drives` and `items` in the order in which they happened.

    `namesake` is a planned pile that this one may really be.
    """
    plans = _not_overruled(items, entries.Planned)
    plan = plans[-1][1].plan if plans else None
    summary = PileSummary(key.project, key.pile, PileState.PLANNED)
    if plan:
        summary = PileSummary(
            *key,
            state=PileState.PLANNED,
            plan=plan,
            pile_type=plan.pile_type,
            x=plan.x,
            y=plan.y,
            rake=plan.rake,
            ground_level=plan.ground_level,
            length=plan.length,
            required=plan.required_resistance,
            marks=(Caveat.TEST_PILE,) if plan.test_pile else (),
        )
    real = [drive for drive in drives if drive.is_real]
    real = real or [drive for drive in drives if not drive.emptied][-1:]
    if real:
        real = real if first_rules else _in_order(real)
        summary = _with_driving(summary, real, drives)
    vouched = [each.drives for each in _bodies(items, entries.SamePile)]
    if not first_rules and summary.verdict and (doubt := mismatch(real, vouched)):
        summary = replace(summary, verdict=_doubtful(summary.verdict, doubt))
    if summary.verdict and namesake:
        doubt = Reason(ReasonCode.SIMILAR_NAME, False, detail=namesake)
        summary = replace(summary, verdict=_doubtful(summary.verdict, doubt))
    summary = _with_ending(_with_notes(summary, items), items)
    summary = with_deviations(summary, _bodies(items, entries.Surveyed), real)
    if _awaits_restrike(summary, items, drives):
        summary = replace(summary, marks=(*summary.marks, Caveat.RESTRIKE_ORDERED))
    summary = _with_decision(summary, items, drives, first_rules=first_rules)
    if summary.restrike_due and (summary.decision or summary.is_abandoned):
        return replace(summary, restrike_due=None)
    return summary


def _bodies(items: Sequence[Item], kind: type[B]) -> list[B]:
    return [item.body for item in items if type(item.body) is kind]


def _not_overruled(items: Sequence[Item], kind: type[Ruling]) -> list[tuple[Item, Ruling]]:
    """Without those that another one's author knew, whatever the clocks say."""
    of_kind = [item for item in items if type(item.body) is kind]
    found = list(zip(of_kind, _bodies(items, kind), strict=True))
    known: dict[str, int] = {}
    for item, body in found:
        for origin, seq in ((item.origin, item.seq - 1), *map(split_ref, body.seen or ())):
            known[origin] = max(seq, known.get(origin, 0))
    return [pair for pair in found if pair[0].seq > known.get(pair[0].origin, 0)] or found


def _awaits_restrike(
    summary: PileSummary, items: Sequence[Item], drives: list[DriveSummary]
) -> bool:
    struck = sum(1 for drive in drives if drive.blow_count)
    orders = _bodies(items, entries.RestrikeOrdered)
    return not summary.is_abandoned and any(order.drives >= struck for order in orders)


def _in_order(drives: list[DriveSummary]) -> list[DriveSummary]:
    """A restrike that began where the last driving ended came after it, whatever the clocks say."""
    last = last_driving(drives)
    driving = drives[last]
    halfway = (driving.start_depth + driving.depth) / 2
    after = [
        drive
        for drive in drives[:last]
        if drive.inputs.restrike and drive.start.rig != driving.start.rig
        if drive.start_depth > halfway
    ]
    return [*(drive for drive in drives if drive not in after), *after]


def _with_driving(
    summary: PileSummary, real: list[DriveSummary], drives: list[DriveSummary]
) -> PileSummary:
    last = real[-1]
    governing, verdict = _governing(real)
    inputs = last.inputs_now
    taken_over = {ref for drive in real for ref in drive.start.takes_over or ()}
    open_drives = [drive for drive in real if drive.is_open and drive.drive not in taken_over]
    finished = PileState.RESTRUCK if last.inputs.restrike else PileState.FINISHED
    marks = {mark for drive in real for mark in drive.marks}
    marks |= {Caveat.CORRECTED for drive in drives if Caveat.CORRECTED in drive.marks}
    final = governing.final_series
    weighed = real[last_driving(real) :]
    return replace(
        summary,
        state=open_drives[-1].state if open_drives else finished,
        pile_type=last.pile_type,
        rake=inputs.rake,
        ground_level=inputs.ground_level,
        marks=tuple(mark for mark in Caveat if mark in marks),
        seal=None if open_drives else seal_of(summary.key, drives),
        drive=governing.drive,
        verdict=verdict,
        formula=governing.formula,
        required=governing.inputs.criteria.required,
        held_to=tuple(Requirement.of(governing.inputs.criteria).stated().items()),
        rig=last.start.rig,
        crew=governing.start.crew,
        started=real[0].started if real[0].is_dated else None,
        ended=last.last_blow or (last.finished if last.is_dated else None),
        driving_times=driving_times(drives),
        blow_count=sum(drive.blow_count for drive in real),
        depth=None if inputs.depth_unknown else last.depth,
        toe_level=None if inputs.depth_unknown else inputs.toe_level(last.depth),
        length=inputs.pile.length,
        width=inputs.pile.mean_width,
        mass=inputs.pile.whole_mass,
        ram=governing.inputs_now.hammer.ram,
        drop=final[-1].drop if final else governing.inputs_now.hammer.drop,
        final_series=final,
        last_set=governing.last_set,
        restrike_due=None if proving_restrike(weighed) else restrike_due(weighed),
    )


def _governing(drives: list[DriveSummary]) -> tuple[DriveSummary, Verdict]:
    """Driving on replaces what went before, but for the fear of a break.

    A restrike does so only where the criteria allow for set-up.
    """
    first = last_driving(drives)
    set_up = proving_restrike(drives[first:])
    first += set_up or 0
    index, verdict = lowest_governs([drive.verdict for drive in drives[first:]])
    if set_up:
        hours = (drives[first - set_up].inputs.criteria.restrike_after or 0.0) / 3600
        note = Reason(ReasonCode.SET_UP, None, value=hours)
        verdict = replace(verdict, reasons=(*verdict.reasons, note))
    broken = Reason(ReasonCode.BROKEN, False)
    if broken not in verdict.reasons and any(broken in drive.verdict.reasons for drive in drives):
        verdict = _doubtful(verdict, broken)
    return drives[first + index], verdict


def _doubtful(verdict: Verdict, doubt: Reason) -> Verdict:
    return Verdict(VerdictState.DOUBTFUL, (doubt, *verdict.reasons), verdict.resistance)


def _with_notes(summary: PileSummary, items: Sequence[Item]) -> PileSummary:
    for survey in _bodies(items, entries.Surveyed):
        as_built = survey.model_dump(include={"x", "y", "rake", "head_level"}, exclude_none=True)
        summary = replace(summary, **as_built)
    if remarks := _bodies(items, entries.Remarked):
        summary = replace(summary, remarks=tuple(Remark(each.topic, each.text) for each in remarks))
    if tests := _bodies(items, entries.LoadTested):
        summary = replace(summary, load_test=tests[-1].resistance)
    return summary


def _with_ending(summary: PileSummary, items: Sequence[Item]) -> PileSummary:
    closed = summary.seal is not None
    if cuts := _bodies(items, entries.CutOff):
        state = PileState.CUT_OFF if closed else summary.state
        summary = replace(summary, state=state, cut_off_level=cuts[-1].level)
    if abandonments := _bodies(items, entries.Abandoned):
        last = abandonments[-1]
        given_up = Reason(ReasonCode.ABANDONED, False)
        reasons = summary.verdict.reasons if summary.verdict else ()
        return replace(
            summary,
            state=PileState.REPLACED if last.replaced_by else PileState.ABANDONED,
            replaced_by=last.replaced_by,
            verdict=Verdict(VerdictState.NOT_MET, (given_up, *reasons)),
            remarks=(*summary.remarks, Remark("remark", last.reason)),
        )
    return summary


def _with_decision(
    summary: PileSummary, items: Sequence[Item], drives: list[DriveSummary], *, first_rules: bool
) -> PileSummary:
    decided = _not_overruled(items, entries.Decided)
    if not decided or summary.is_abandoned:
        return summary
    item, body = decided[-1]
    # Of two who decided unknown to each other, the stricter holds. The first rules took the last.
    if any(each.seen is not None for _, each in decided):
        rivals = [pair for pair in decided if pair[1].drives >= body.drives]
        item, body = next((pair for pair in rivals[::-1] if not pair[1].accepted), (item, body))
    decision = Decision(body.accepted, body.by, to_time(item.time_ms), body.reason)
    if not body.accepted:
        # Only driving it again lifts a rejection; a correction does not.
        if summary.seal is None or sum(drive.is_real for drive in drives) > body.drives:
            return summary
    elif not _is_still_accepted(summary, body, drives, first_rules=first_rules):
        return replace(summary, marks=(*summary.marks, Caveat.REOPENED))
    state = PileState.ACCEPTED if body.accepted else PileState.REJECTED
    return replace(summary, state=state, decision=decision)


def _is_still_accepted(
    summary: PileSummary, body: entries.Decided, drives: list[DriveSummary], *, first_rules: bool
) -> bool:
    if first_rules:
        return body.seal == summary.seal
    if summary.seal is None or summary.verdict is None:
        return False
    return acceptance_stands(body, summary.key, drives, summary.verdict)
