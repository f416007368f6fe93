"""Gives each blow, metre, splice and cut of a pile to exactly one day."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, tzinfo
from itertools import groupby

from logger.engineering.judging.steps import Splice
from logger.presentation.daily.model import PileWork
from logger.record.journal import entries
from logger.record.journal.chain import to_time
from logger.record.models.summaries import PileSummary
from logger.record.progress import Advance, DriveProgress, PileProgress


def day_of(time_ms: int, zone: tzinfo) -> date:
    return datetime.fromtimestamp(time_ms // 1000, zone).date()


def work_on(pile: PileProgress, zone: tzinfo) -> list[PileWork]:
    """One row for each day and rig. The rows add up to the pile's depth and its blow count."""
    rows: dict[tuple[date | None, str | None], PileWork] = {}
    for part in (*_driving(pile, zone), *_splices(pile, zone), *_cut(pile, zone)):
        key = part.day, part.rig
        rows[key] = _joined(rows[key], part) if key in rows else part
    return list(rows.values())


def _driving(pile: PileProgress, zone: tzinfo) -> Iterator[PileWork]:
    """A metre counts when the toe first passes it, and only down to the pile's final depth."""
    summary, reached = pile.summary, 0.0
    final = max(summary.depth or 0.0, 0.0)
    drives = [drive for drive in pile.drives if drive.advances or drive.summary.is_reported]
    if drives and all(drive.summary.inputs.restrike for drive in drives):
        # Someone else drove it, on a day that the record does not know.
        reached = min(drives[0].summary.start_depth, final)
        yield PileWork(None, drives[0].summary.start.rig, summary, driven=reached)
    for drive in drives:
        told, is_timed = drive.summary, drive.summary.start.source is None
        if told.is_reported:  # Another rig drove these metres, and counts them.
            reached = min(max(reached, told.depth), final)
        for day, advances in _by_day(drive.advances, zone):
            # A depth mark after the last blow still belongs to that blow.
            depth = told.depth if advances[-1] is drive.advances[-1] else advances[-1].depth
            before, reached = reached, min(max(reached, depth), final)
            yield PileWork(
                day=day if told.is_dated else None,
                rig=told.start.rig,
                pile=summary,
                first=to_time(advances[0].time_ms) if is_timed else None,
                last=to_time(advances[-1].time_ms) if is_timed else None,
                from_depth=before,
                to_depth=reached,
                driven=reached - before,
                blows=sum(each.blows for each in advances),
                restrike=told.inputs.restrike,
            )
    if reached < final:  # A drive with no blow yet states a greater depth.
        yield PileWork(None, summary.rig, summary, driven=final - reached)


def _by_day(advances: list[Advance], zone: tzinfo) -> list[tuple[date, list[Advance]]]:
    times_ms = [each.time_ms for each in advances]
    # Nearly every drive lies within one day, and then its blows need not be dated one by one.
    if times_ms and (day := day_of(min(times_ms), zone)) == day_of(max(times_ms), zone):
        return [(day, advances)]
    days = groupby(advances, lambda each: day_of(each.time_ms, zone))
    return [(day, list(group)) for day, group in days]


def _splices(pile: PileProgress, zone: tzinfo) -> Iterator[PileWork]:
    for drive in pile.drives:
        for event in drive.events:
            body = event.body
            if isinstance(body, entries.StepTaken) and isinstance(body.step, Splice):
                is_timed = not body.late and drive.summary.start.source is None
                day = event.time.astimezone(zone).date() if is_timed else _first_day(drive, zone)
                yield PileWork(day, drive.summary.start.rig, pile.summary, splices=1)


def _first_day(drive: DriveProgress, zone: tzinfo) -> date | None:
    return drive.summary.started.astimezone(zone).date() if drive.summary.is_dated else None


def _cut(pile: PileProgress, zone: tzinfo) -> Iterator[PileWork]:
    """The last cut counts, on the day when it was entered."""
    cuts = [event for event in pile.events if isinstance(event.body, entries.CutOff)]
    if cuts:
        summary, day = pile.summary, max(cut.time for cut in cuts).astimezone(zone).date()
        yield PileWork(day, summary.rig, summary, cut=True, waste=_waste(summary))


def _waste(pile: PileSummary) -> float | None:
    if pile.cut_off_level is None or pile.toe_level is None or pile.length is None:
        return None
    kept = (pile.cut_off_level - pile.toe_level) / math.cos(pile.rake or 0.0)
    return max(pile.length - kept, 0.0)


def _joined(earlier: PileWork, later: PileWork) -> PileWork:
    return replace(
        earlier,
        first=earlier.first or later.first,
        last=later.last or earlier.last,
        from_depth=later.from_depth if earlier.from_depth is None else earlier.from_depth,
        to_depth=earlier.to_depth if later.to_depth is None else later.to_depth,
        driven=earlier.driven + later.driven,
        blows=earlier.blows + later.blows,
        restrike=all(part.restrike for part in (earlier, later) if part.blows)
        and bool(earlier.blows or later.blows),
        splices=earlier.splices + later.splices,
        cut=earlier.cut or later.cut,
        waste=later.waste if later.cut else earlier.waste,
    )
