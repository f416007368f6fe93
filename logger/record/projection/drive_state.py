"""A drive in memory: its entries put through the engineering, and the rows that come of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from datetime import datetime
from itertools import dropwhile, islice
from operator import attrgetter
from typing import Any, NamedTuple

from firmware_bridge.flags import Flag as GaugeFlag
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import steps
from logger.engineering.judging.depth_marks import DepthCorrection
from logger.engineering.judging.drive import Drive
from logger.engineering.judging.drop_checks import DropChecks, StoredFit
from logger.engineering.judging.drop_guard import guarded, is_unchecked
from logger.engineering.judging.flags import Flag, doubts_among
from logger.engineering.judging.judge import Evidence
from logger.engineering.judging.series import JudgedBlow, Series, Source
from logger.engineering.judging.terms_in_force import TermsInForce, judge_under
from logger.engineering.judging.verdict import ReasonCode
from logger.record.journal import entries
from logger.record.journal.chain import split_ref, to_time
from logger.record.journal.entries import BlowStruck, StepTaken
from logger.record.models.summaries import (
    FINAL_SERIES,
    Caveat,
    DriveSummary,
    FinalSeries,
    PileKey,
    PileState,
)
from logger.record.projection.corrected_depths import correct_rows
from logger.record.projection.driving_times import BlowTimes
from logger.record.projection.gap_marks import GapMarks
from logger.record.projection.opening import Item, Opening, opening_of
from logger.record.storage.schema import JUDGED_FIT, OTHER_FIT, UNASSIGNED, blows

Row = dict[str, Any]


_EMPTY_BLOW_ROW = dict.fromkeys(blows.columns.keys())
_JUDGED_COLUMNS = [name for name in JudgedBlow._fields if name in blows.columns]
_judged_values = attrgetter(*_JUDGED_COLUMNS)


def blow_row(
    item: Item, blow: steps.Blow | JudgedBlow, drive: str = UNASSIGNED, number: int | None = None
) -> Row:
    """A judged blow fills each column that it has a field for. Any other has only its readings."""
    row: Row = _EMPTY_BLOW_ROW.copy()
    if isinstance(blow, JudgedBlow):
        row.update(zip(_JUDGED_COLUMNS, _judged_values(blow), strict=True))
    else:
        row.update(period=blow.period, set=blow.set, rebound=blow.rebound)
    row.update(
        entry=item.id,
        drive=drive,
        number=number,
        struck_out=item.struck_out,
        time_ms=item.time_ms,
        flags=" ".join(blow.flags),
    )
    return row


class DriveState:
    def __init__(self, opening: Opening, terms: TermsInForce | None, rules: int) -> None:
        self.ref = opening.ref
        self.start = opening.start
        self.key = PileKey(self.start.project, self.start.pile)
        self.start_id = opening.id
        self.told = opening.told
        self.terms = terms  # may be set anew, if its inputs for blows stay the same
        self._first_rules = min(rules, self.start.rules) == 1
        self.drive = Drive(
            terms.for_blows(self.told) if terms else self.told,
            any_counted_drop=rules == 1,
            first_rules=self._first_rules,
        )
        guards = not self._first_rules and self.told.criteria.check_drop
        self.drop_checks = DropChecks(self.drive, guards=guards)
        self.correction: DepthCorrection | None = None  # of earlier rows, by the last entry
        self._gaps = GapMarks()
        self._last_increment: steps.ManualCount | None = None
        self.revision = opening.id
        self.heads: dict[str, tuple[int, str]] = {}
        self.data_heads: dict[str, tuple[int, str]] = {}
        self.stored_series = 0  # closed series that have their rows
        self._opening = opening
        self._rules = rules
        self._start_depth: float | None = None
        self._emptied = False
        self._last_striker = split_ref(self.ref)[0]
        self._after_finish: list[Item] = []
        self._first_blow_ms: int | None = None
        self._blow_times = BlowTimes()
        self._last_blow_ms: int | None = None
        self._finished: datetime | None = None
        self._finish_reason: str | None = None
        self._state = PileState.DRIVING
        self._numbered = 0
        self._last_set: float | None = None
        self._caveats: set[Caveat] = set()

    @classmethod
    def replayed(
        cls, items: list[Item], terms: TermsInForce | None, rules: int
    ) -> tuple["DriveState", list[Row]]:
        """From all of a drive's entries in their order: its state, and its blows' rows."""
        start = opening_of(items)
        state = cls(start, terms, rules)
        # What came along from before the first blow is the gauge's move to this pile.
        items = list(dropwhile(lambda i: i.id < start.id and _is_from_gauge(i), items))
        # The depth was read when the drive was opened, which is after any blows assigned later.
        before = _distance(item for item in items if item.id < start.id)
        state.drive.start_at(max(start.told.depth - before, 0.0))
        rows = []
        for item in items:
            if row := state.take(item):
                rows.append(row)
            elif state.correction:
                correct_rows([each for each in rows if not each["struck_out"]], state.correction)
        return state, rows

    def take(self, item: Item) -> Row | None:
        """The next entry. A blow gives its row."""
        body, self.correction = item.body, None
        if isinstance(body, BlowStruck):
            return self.take_blow(item, body.blow)
        if self._is_from_restored_copy(item):
            self._after_finish.append(item)
        elif isinstance(body, StepTaken) and not item.struck_out:
            if isinstance(body.step, steps.ManualCount):
                self._go_on(item)
            self._take_step(item.id, body)
        elif isinstance(body, entries.Fitted):
            self.drop_checks.take_fit(StoredFit(item.ref, body.blows, body.setup, body.match))
        elif isinstance(body, entries.Paused):
            self._state = PileState.PAUSED
        elif isinstance(body, entries.Resumed):
            self._state = PileState.DRIVING
        elif isinstance(body, entries.DriveFinished):
            self._finished, self._finish_reason = to_time(item.time_ms), body.reason
        elif isinstance(body, entries.ClockJumped):
            self._caveats.add(Caveat.CLOCK)
        elif _is_correction(body):
            self._caveats.add(Caveat.CORRECTED)
        if isinstance(body, entries.BlowsMoved):
            self._take_move(item, body)
        return None

    def _is_from_restored_copy(self, item: Item) -> bool:
        """Whether a copy that takes this finished drive for open reports a gap or a movement."""
        if self._rules == 1 or self._finished is None:
            return False
        return item.origin != self._last_striker and _is_from_gauge(item)

    def _go_on(self, item: Item) -> None:
        """Blows follow, so that copy's gaps count after all."""
        self._last_striker = item.origin
        if self._after_finish:
            waiting, self._after_finish = self._after_finish, []
            for each in waiting:
                if isinstance(each.body, StepTaken) and not each.struck_out:
                    self._take_step(each.id, each.body)

    def _take_move(self, item: Item, body: entries.BlowsMoved) -> None:
        is_source = body.source == self.ref
        self._emptied = is_source and body.steps is not None
        if body.hands_over:
            self._finished = to_time(item.time_ms) if is_source else None
            self._finish_reason = None

    def take_blow(self, item: Item, blow: steps.Blow) -> Row:
        self._go_on(item)
        self._numbered += 1
        if Caveat.SIMULATED in blow.flags:
            self._caveats.add(Caveat.SIMULATED)
        if item.struck_out:
            return blow_row(item, blow, self.ref, self._numbered)
        if self._start_depth is None:
            self._start_depth = self.drive.depth
        judged = self.drive.strike(blow)
        has_trace = isinstance(item.body, BlowStruck) and item.body.trace is not None
        self.drop_checks.take_blow(item.ref, judged, has_trace=has_trace)
        self._last_blow_ms = item.time_ms
        self._blow_times.add(item.time_ms)
        if self._first_blow_ms is None:
            self._first_blow_ms = item.time_ms
        self._last_set = blow.set
        self._state = PileState.DRIVING
        if Flag.KEYED in blow.flags:
            self._gaps.take_count()
        else:
            self._gaps.settle()
        if doubts_among(judged.flags) and GaugeFlag.COUNTED not in blow.flags:
            self._caveats.add(Caveat.FLAGGED)
        if Caveat.CLOCK in blow.flags:
            self._caveats.add(Caveat.CLOCK)
        return blow_row(item, judged, self.ref, self._numbered)

    def _take_step(self, id_: int, body: StepTaken) -> None:
        self._note_gaps(id_, body.step)
        self.drive.apply(body.step)
        if correction := self.drive.correction:
            self.correction = correction
            self.stored_series = min(self.stored_series, correction.first_series)
        if isinstance(body.step, steps.ManualCount):
            if self._start_depth is None:
                self._start_depth = self.drive.depth - body.step.penetration
            self._caveats.add(Caveat.IMPORTED if self.start.source else Caveat.MANUAL)
            self._last_set = None
            self._state = PileState.DRIVING
        elif isinstance(body.step, steps.Gap) and self.drive.blow_count and self._first_rules:
            self._caveats.add(Caveat.GAPS)
        elif isinstance(body.step, steps.Splice):
            self._state = PileState.SPLICED
        if isinstance(body.step, steps.ManualCount) and body.step.increment:
            self._last_increment = body.step
        elif isinstance(body.step, steps.DropChange) and self._last_increment:
            self._last_increment = self._last_increment.changed(drop=None)
        if isinstance(body.step, steps.DropConfirmed):
            self.drop_checks.confirm_drop()
        if body.late:
            self._caveats.add(Caveat.CORRECTED)

    def _note_gaps(self, id_: int, step: steps.Step) -> None:
        """Before the drive takes the step."""
        drive, gaps = self.drive, self._gaps
        if self._first_rules:
            return
        match step:
            case steps.Gap(witness="counted"):
                gaps.covered.append(id_)
            case steps.Gap(witness=None):
                gaps.take_gap(id_, counting=drive.counting is not None)
            case steps.Movement() if drive.counting:
                gaps.covered.append(id_)
            case steps.Counting() if drive.blow_count and not drive.counting:
                gaps.settle()
            case steps.HammerStood() if drive.is_reseated:
                gaps.take_standstill()
            case steps.ManualCount() if drive.counting or not drive.blow_count:
                gaps.take_count()

    def summary(self) -> DriveSummary:
        drive, start, opening = self.drive, self.start, self._opening
        complete = (each for each in reversed(drive.closed_series) if each.is_whole)
        final = list(islice(complete, FINAL_SERIES))[::-1]
        limit = self.told.pile.compression_limit
        given = {
            Caveat.SIMULATED: start.simulated,
            Caveat.OVERSTRESSED: self.drop_checks.most_compression > (limit or math.inf),
            Caveat.TEST_PILE: self.told.test_pile,
            Caveat.IMPORTED: start.source is not None,
            Caveat.MANUAL: bool(final) and final[-1].source is Source.KEYBOARD,
            Caveat.GAPS: self._gaps.missing and drive.blow_count > 0,
        }
        driven = None if start.driven_ms is None else to_time(start.driven_ms)
        first_blow, last_blow = (
            None if ms is None else to_time(ms) for ms in (self._first_blow_ms, self._last_blow_ms)
        )
        entered = to_time(opening.time_ms)
        marks = {*self._caveats, *(mark for mark, holds in given.items() if holds)}
        return DriveSummary(
            drive=self.ref,
            start=start,
            pile_type=opening.pile_type,
            hammer=opening.hammer,
            type_requirement=opening.type_requirement,
            requirement_fixes=opening.requirement_fixes,
            state=PileState.FINISHED if self._finished else self._state,
            started=driven or min(entered, first_blow or entered),
            entered_ms=opening.time_ms,
            first_blow=first_blow,
            blow_times=self._blow_times.kept(),
            last_blow=last_blow,
            finished=(driven or self._finished) if self._finished else None,
            finish_reason=self._finish_reason,
            formula=final[-1].formula if final else self.told.criteria.formula,
            blow_count=drive.blow_count,
            depth=drive.depth,
            last_set=self._last_set,
            start_depth=drive.depth if self._start_depth is None else self._start_depth,
            emptied=self._emptied and not drive.blow_count,
            final_series=tuple(map(_final, final)),
            heads=dict(sorted(self.heads.items())),
            data_heads=dict(sorted(self.data_heads.items())),
            counting=drive.counting,
            last_increment=self._last_increment,
            keyed_since_mark=drive.keyed_since_mark,
            covered=tuple(self._gaps.covered),
            **_judged(self.terms, self.told, drive.evidence(), marks, self._guard()),
        )

    def _guard(self) -> "_Guard":
        return _Guard(applies=not self._first_rules, is_open=self._finished is None)

    def next_fit(self, judged: Sequence[int]) -> tuple[int, int | None]:
        """How urgent a fit is, and the number of the series that needs it most."""
        due = () if self._first_rules else self.drop_checks.due
        if urgent := [number for number in judged if number in due]:
            return JUDGED_FIT, urgent[-1]
        return (OTHER_FIT, max(due)) if due else (0, None)


class _Guard(NamedTuple):
    """Whether the fits bear on a drive's verdict."""

    applies: bool
    is_open: bool


def rejudged(summary: DriveSummary, evidence: Evidence, terms: TermsInForce | None) -> DriveSummary:
    """Under other terms, which must leave the inputs for its blows as they are."""
    guard = _Guard(applies=summary.start.rules > 1, is_open=summary.is_open)
    return replace(summary, **_judged(terms, summary.told, evidence, set(summary.marks), guard))


def _judged(
    terms: TermsInForce | None,
    told: DriveInputs,
    evidence: Evidence,
    marks: set[Caveat],
    guard: _Guard,
) -> dict[str, Any]:
    """The fields of a summary that depend on the terms in force."""
    inputs = terms.for_verdict(terms.for_blows(told)) if terms else told
    judgement = judge_under(terms, told, evidence)
    if guard.applies:
        verdict = guarded(judgement.verdict, evidence, is_open=guard.is_open)
        judgement = judgement._replace(verdict=verdict)
    marks = marks - {Caveat.CALIBRATED, Caveat.REVISED, Caveat.DROP_NOT_CHECKED}
    if is_unchecked(judgement.verdict):
        marks.add(Caveat.DROP_NOT_CHECKED)
    if inputs.calibration is not None:
        marks.add(Caveat.CALIBRATED)
    if any(
        reason.why in (ReasonCode.REVISED, ReasonCode.RECALIBRATED)
        for reason in judgement.verdict.reasons
    ):
        marks.add(Caveat.REVISED)
    return {
        **judgement._asdict(),
        "terms": terms,
        "inputs": inputs,
        "other_inputs": told if terms else None,
        "marks": tuple(mark for mark in Caveat if mark in marks),
    }


def _is_correction(body: entries.Body) -> bool:
    if isinstance(body, entries.StruckOut):
        return body.key is None
    return isinstance(body, entries.Correction) and not isinstance(body, entries.Calibrated)


def _is_from_gauge(item: Item) -> bool:
    return item.body.kind in entries.GAUGE_KINDS


def _final(series: Series) -> FinalSeries:
    """Each field takes the series' value of its name."""
    alike = {field.name: getattr(series, field.name) for field in fields(FinalSeries)}
    return FinalSeries(**alike)


def _distance(items: Iterable[Item]) -> float:
    """How far these entries took the pile."""
    distance = 0.0
    for item in items:
        if item.struck_out:
            continue
        match item.body:
            case BlowStruck():
                distance += item.body.blow.set or 0.0
            case StepTaken(step=steps.Gap() | steps.Movement() as step):
                distance += step.distance or 0.0
            case StepTaken(step=steps.ManualCount() as count):
                distance += count.penetration
    return distance
