"""Queries for the daily report: when each blow was struck, and how deep the pile then stood."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, func, select

from logger.engineering.judging.series import Source
from logger.engineering.judging.steps import ManualCount
from logger.record.journal import entries
from logger.record.journal.chain import to_ms
from logger.record.models.details import EventDetail
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.storage import schema as t
from logger.record.view import View

# A schedule or a revision names all piles on one day, and is no work on them.
_KINDS_OF_WORK = (
    *entries.STEP_KINDS,
    *(body.KIND for body in (entries.DriveStarted, entries.Paused, entries.Resumed)),
    *(body.KIND for body in (entries.DriveFinished, entries.Remarked, entries.CutOff)),
)
_BLOWS = (
    select(*t.blows.c["series", "time_ms", "depth"])
    .filter_by(drive=bindparam("drive"), struck_out=False)
    .order_by(t.blows.c.entry)
)


class Advance(NamedTuple):
    """One blow, or one count by hand."""

    time_ms: int  # at its end
    blows: int
    depth: float
    by_hand: ManualCount | None = None


@dataclass(frozen=True, slots=True)
class DriveProgress:
    summary: DriveSummary
    advances: list[Advance]  # in the order of driving
    events: list[EventDetail]  # without those struck out


@dataclass(frozen=True, slots=True)
class PileProgress:
    summary: PileSummary
    drives: list[DriveProgress]
    events: list[EventDetail]  # about the pile as a whole, without those struck out


def piles_worked_on(
    view: View, piles: Sequence[PileSummary], start: datetime, end: datetime
) -> list[PileSummary]:
    """Those of the piles that may have a blow or other work between the two times."""
    query = select(t.events.c.project, t.events.c.pile).distinct()
    query = query.join_from(t.events, t.journal, t.events.c.entry == t.journal.c.id)
    query = query.where(t.journal.c.time_ms.between(to_ms(start), to_ms(end)))
    query = query.where(t.events.c.kind.in_(_KINDS_OF_WORK))
    entered = {tuple(row) for row in view.connection.execute(query)}

    def was_driven_then(times: Sequence[datetime]) -> bool:
        return bool(times) and times[0] <= end and times[-1] >= start

    driven = (pile for pile in piles if pile.drive)
    return [pile for pile in driven if pile.key in entered or was_driven_then(pile.driving_times)]


def piles_driven_again(view: View) -> set[PileKey]:
    """The piles with more than one drive."""
    key = t.drives.c["project", "pile"]
    rows = view.connection.execute(select(*key).group_by(*key).having(func.count() > 1))
    return {PileKey(*row) for row in rows}


def unassigned_between(view: View, origins: Sequence[str], start: datetime, end: datetime) -> int:
    """How many blows of these origins came with no pile open, from `start` to before `end`."""
    query = select(func.count()).select_from(t.blows).filter_by(drive=t.UNASSIGNED)
    query = query.filter_by(struck_out=False).join(t.journal, t.blows.c.entry == t.journal.c.id)
    query = query.where(t.blows.c.time_ms >= to_ms(start), t.blows.c.time_ms < to_ms(end))
    return view.connection.scalar(query.where(t.journal.c.origin.in_(origins))) or 0


def pile_progress(view: View, pile: PileSummary) -> PileProgress:
    events = [event for event in view.events_of_pile(pile.key) if not event.struck_out]
    drives = []
    for drive in view.drives_of(pile.key):
        own = [event for event in events if event.drive == drive.drive]
        drives.append(DriveProgress(drive, _advances(view, drive, own), own))
    return PileProgress(pile, drives, [event for event in events if event.drive is None])


def _advances(view: View, drive: DriveSummary, events: Sequence[EventDetail]) -> list[Advance]:
    started_ms = to_ms(drive.started)
    first_ms, last_ms = sorted((started_ms, to_ms(drive.last_blow or drive.started)))
    rows = view.connection.execute(_BLOWS, {"drive": drive.drive}).all()
    # A blow outside the drive's own times was stamped by a wrong clock.
    struck = [
        Advance(first_ms if ms < first_ms else last_ms if ms > last_ms else ms, 1, depth)
        for _, ms, depth in rows
    ]
    counts = _counts_by_hand(view, events)
    if not counts:
        return struck
    placed = [(row.series, blow) for row, blow in zip(rows, struck, strict=True)]
    by_hand = [each for each in view.series(drive.drive) if each.source is Source.BY_HAND]
    for series, (count, time_ms) in zip(by_hand, counts, strict=False):
        known_ms = -1 if time_ms is None or drive.start.source else time_ms
        placed.append((series.number, Advance(known_ms, series.blows, series.depth, count)))
    advances: list[Advance] = []
    for _, advance in sorted(placed, key=lambda pair: pair[0]):
        if advance.time_ms < 0:  # Entered afterwards, so it goes with what came before it.
            advances.append(
                advance._replace(time_ms=advances[-1].time_ms if advances else started_ms)
            )
        else:
            advances.append(advance)
    return advances


def _counts_by_hand(
    view: View, events: Sequence[EventDetail]
) -> list[tuple[ManualCount, int | None]]:
    """The counts in the order of driving, each with its time unless it was entered late."""
    found = []
    for event in events:
        body = event.body
        if isinstance(body, entries.StepTaken) and isinstance(body.step, ManualCount):
            place = view.id_of(body.before) - 0.5 if body.before else event.id
            found.append((place, body.step, None if body.late else to_ms(event.time)))
    return [(count, time_ms) for _, count, time_ms in sorted(found, key=lambda each: each[0])]
