"""Reads the daily report of a project or a rig from the record."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo

from logger.errors import InputError
from logger.presentation.daily.hours import REST, start_of, stretches
from logger.presentation.daily.metres import work_on
from logger.presentation.daily.model import DailyReport, PileWork, Totals
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.progress import (
    pile_progress,
    piles_driven_again,
    piles_worked_on,
    unassigned_between,
)
from logger.record.view import View

EARLIEST_DAY, LATEST_DAY = date(1900, 1, 1), date(2999, 12, 31)


def today(now_s: float, zone: tzinfo) -> date:
    return datetime.fromtimestamp(now_s, zone).date()


def only_project(view: View, named: str | None) -> str | None:
    """The project that a report is about: the one named, or else the record's only one."""
    known = sorted({*(each.id for each in view.projects()), *view.planned_projects()})
    if named is not None and known and named not in known:
        raise InputError(
            'There is no project "{project}" in the record. It has: {known}',
            project=named,
            known=", ".join(known),
        )
    if named is None and len(known) > 1:
        raise InputError(
            "The record holds several projects. Name one with --project: {projects}",
            projects=", ".join(known),
        )
    return named or next(iter(known), None)


def daily_report(
    view: View,
    project: str | None,
    zone: tzinfo,
    first: date,
    last: date | None = None,
    *,
    rig: str | None = None,
    piles_known: Iterable[PileSummary] | None = None,
) -> DailyReport:
    """The days from `first` to `last`, as they fall in the site's time `zone`.

    A caller that has the register already gives it as `piles_known`, since reading it takes long.
    """
    last = last or first
    if not EARLIEST_DAY <= first <= last <= LATEST_DAY:
        raise InputError(
            "These are no days to report on: {first} to {last}", first=first, last=last
        )
    origins = [each for each in view.origins() if each.project == project and each.rig]
    known = view.register(project) if piles_known is None else piles_known
    register = [pile for pile in known if pile.project == project]
    _check_rig(rig, {each.rig for each in origins} | {pile.rig for pile in register})
    start, end = start_of(first, zone), start_of(last + timedelta(days=1), zone)
    # A stop that crosses midnight has its other end on a neighbouring day.
    near = piles_worked_on(view, register, start - REST, end + REST)
    piles = [pile_progress(view, pile) for pile in near]
    work = [each for pile in piles for each in work_on(pile, zone) if rig in (None, each.rig)]
    times = [
        each
        for each in stretches(piles, zone)
        if first <= each.day <= last and rig in (None, each.rig)
    ]
    driving: Counter[tuple[date | None, str | None, str | None]] = Counter()
    for each in times:
        if each.cause is None:
            driving[each.day, each.rig, each.pile] += round(each.duration * 1000)
    dated = [
        replace(each, driving_time=driving.pop((each.day, each.rig, each.pile.pile), 0) / 1000)
        for each in work
        if each.day and first <= each.day <= last
    ]
    # A count by hand that was entered after midnight began on the day before.
    by_name = {pile.pile: pile for pile in register}
    dated += [
        PileWork(day, its_rig, by_name[name], driving_time=time_ms / 1000)
        for (day, its_rig, name), time_ms in driving.items()
        if name is not None
    ]
    own_origins = [each.origin for each in origins if rig in (None, each.rig)]
    return DailyReport(
        project=project,
        rig=rig,
        first=first,
        last=last,
        work=_in_order(dated),
        stops=sorted((each for each in times if each.cause), key=lambda each: each.start),
        undated=Totals.of(None, [w for w in _undated(view, register) if rig in (None, w.rig)], ()),
        unassigned_blows=unassigned_between(view, own_origins, start, end),
    )


def _check_rig(rig: str | None, known: set[str | None]) -> None:
    if rig is not None and known - {None} and rig not in known:
        raise InputError(
            'There is no rig "{rig}" in this project. It has: {known}',
            rig=rig,
            known=", ".join(sorted(filter(None, known))),
        )


def _undated(view: View, register: Sequence[PileSummary]) -> Iterator[PileWork]:
    """The work of imported logs that have no date."""
    imported = [
        p for p in register if Caveat.IMPORTED in p.marks and Caveat.REPORTED not in p.marks
    ]
    driven_again = piles_driven_again(view) if imported else set()
    for pile in imported:
        if pile.key in driven_again:
            yield from (
                each for each in work_on(pile_progress(view, pile), UTC) if each.day is None
            )
        elif not pile.driving_times:
            yield PileWork(None, pile.rig, pile, driven=pile.depth or 0.0, blows=pile.blow_count)


def _in_order(work: Sequence[PileWork]) -> list[PileWork]:
    never = datetime.max.replace(tzinfo=UTC)
    return sorted(work, key=lambda each: (each.day, each.rig or "", each.first or never))
