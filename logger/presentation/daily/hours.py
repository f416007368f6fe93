"""Divides a rig's time into driving and standing, and finds the cause of each stop."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from logger.engineering.judging import steps
from logger.presentation.daily.metres import day_of
from logger.presentation.daily.model import Cause, CauseKind, Stretch
from logger.record.journal import entries
from logger.record.journal.chain import to_ms, to_time
from logger.record.models.details import SHORTEST_PAUSE_S, EventDetail
from logger.record.progress import Advance, DriveProgress, PileProgress

# So long with no blow and no entry is the time between two shifts, and counts as nothing.
REST = timedelta(hours=6)
_REST_MS = REST // timedelta(milliseconds=1)
_PAUSE_MS = SHORTEST_PAUSE_S * 1000
# A count by hand with no blow rate is taken to have lasted at most this long for each blow.
SLOWEST_BLOW_S = 4.0

_TOPICS = {
    "obstruction": CauseKind.OBSTRUCTION,
    "interruption": CauseKind.INTERRUPTION,
    "jetting": CauseKind.JETTING,
}
_PRIORITY = list(CauseKind)


class _Kind(Enum):
    START = auto()
    BLOWS = auto()
    PAUSE = auto()
    RESUME = auto()
    FINISH = auto()
    NOTE = auto()  # names the cause of the stop in which it was entered, and ends none


class _Moment(NamedTuple):
    time_ms: int
    kind: _Kind
    pile: str
    cause: Cause | None = None
    advance: Advance | None = None


class _Interval(NamedTuple):
    start_ms: int
    end_ms: int
    pile: str | None
    cause: Cause | None  # None while driving


def start_of(day: date, zone: tzinfo) -> datetime:
    """The day's first moment, in UTC so that differences hold across a change of the clocks."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def stretches(piles: Iterable[PileProgress], zone: tzinfo) -> Iterator[Stretch]:
    """All driving and standing of the rigs that drove these piles, cut at midnight."""
    of_rig: dict[str | None, list[_Moment]] = defaultdict(list)
    for pile in piles:
        # An imported log and another rig's drive have no times. An emptied drive was a slip.
        for drive in pile.drives:
            told = drive.summary
            if not (told.start.source or told.is_reported or told.emptied):
                of_rig[told.start.rig] += _moments(drive)
        of_rig[pile.summary.rig] += _notes(pile.summary.pile, pile.events)
    for rig, moments in of_rig.items():
        moments.sort(key=attrgetter("time_ms"))
        for interval in _merged(_intervals(moments, zone)):
            yield from _by_day(interval, rig, zone)


def _moments(drive: DriveProgress) -> Iterator[_Moment]:
    pile = drive.summary.key.pile
    yield _Moment(to_ms(drive.summary.started), _Kind.START, pile)
    yield from [_Moment(each.time_ms, _Kind.BLOWS, pile, None, each) for each in drive.advances]
    for event in drive.events:
        time_ms, body = to_ms(event.time), event.body
        if isinstance(body, entries.Paused):
            cause = Cause(CauseKind.PAUSE, " ".join((body.reason or "").split()))
            yield _Moment(time_ms, _Kind.PAUSE, pile, cause)
        elif isinstance(body, entries.Resumed):
            yield _Moment(time_ms, _Kind.RESUME, pile)
        elif isinstance(body, entries.DriveFinished):
            yield _Moment(time_ms, _Kind.FINISH, pile)
    yield from _notes(pile, drive.events)


def _notes(pile: str, events: Iterable[EventDetail]) -> Iterator[_Moment]:
    for event in events:
        if kind := _cause_named_by(event.body):
            yield _Moment(to_ms(event.time), _Kind.NOTE, pile, Cause(kind))


def _cause_named_by(body: entries.Body) -> CauseKind | None:
    match body:
        case entries.Remarked():
            return _TOPICS.get(body.topic)
        case entries.StepTaken(late=None, step=steps.Splice()):
            return CauseKind.SPLICE
        case entries.StepTaken(late=None, step=steps.CushionChange() | steps.FollowerChange()):
            return CauseKind.EQUIPMENT
        case entries.StepTaken(late=None, step=steps.Gap(cause="reseated")):
            return CauseKind.GAUGE
    return None


def _intervals(moments: Sequence[_Moment], zone: tzinfo) -> Iterator[_Interval]:
    before: _Moment | None = None
    noted: list[_Moment] = []
    run_from_ms: int | None = None  # Most blows only go on with a run, which is one interval.
    for moment in moments:
        if moment.kind is _Kind.NOTE:
            noted.append(moment)
            continue
        if before and _is_next_blow(before, moment):
            run_from_ms = before.time_ms if run_from_ms is None else run_from_ms
            before, noted = moment, []
            continue
        if before and run_from_ms is not None:
            yield _Interval(run_from_ms, before.time_ms, before.pile, None)
            run_from_ms = None
        if before and moment.time_ms > before.time_ms and not _is_rest(before, moment, zone):
            driving_from_ms = moment.time_ms - _driving_ms(before, moment)
            if driving_from_ms > before.time_ms:
                pile = before.pile if before.pile == moment.pile else None
                cause = _cause(before, moment, noted)
                between = cause.kind is CauseKind.BETWEEN_PILES
                yield _Interval(before.time_ms, driving_from_ms, None if between else pile, cause)
            if driving_from_ms < moment.time_ms:
                yield _Interval(driving_from_ms, moment.time_ms, moment.pile, None)
        before, noted = moment, []
    if before and run_from_ms is not None:
        yield _Interval(run_from_ms, before.time_ms, before.pile, None)


def _is_next_blow(before: _Moment, after: _Moment) -> bool:
    """Whether the hammer ran on from one to the other."""
    if before.advance is None or after.advance is None or after.advance.by_hand:
        return False
    return before.pile == after.pile and 0 < after.time_ms - before.time_ms < _PAUSE_MS


def _is_rest(before: _Moment, after: _Moment, zone: tzinfo) -> bool:
    """A long stop is standing time only where it was entered as a pause and ends on its day."""
    if after.time_ms - before.time_ms < _REST_MS:
        return False
    return before.kind is not _Kind.PAUSE or (
        day_of(before.time_ms, zone) != day_of(after.time_ms, zone)
    )


def _driving_ms(before: _Moment, after: _Moment) -> int:
    """How much of the time between two moments, at its end, a count by hand took."""
    if after.advance is None or (count := after.advance.by_hand) is None:
        return 0
    between_ms = after.time_ms - before.time_ms
    goes_on = before.kind is _Kind.BLOWS and before.pile == after.pile
    lasted_ms = round(1000 * count.blows * (1 / count.rate if count.rate else SLOWEST_BLOW_S))
    if goes_on and between_ms < lasted_ms + _PAUSE_MS:
        return between_ms
    return min(lasted_ms, between_ms)


def _cause(before: _Moment, after: _Moment, noted: Sequence[_Moment]) -> Cause:
    """A pause is entered after the hammer has stopped, so it reaches back to the last blow."""
    stated = [before.cause, after.cause if before.kind is _Kind.BLOWS else None]
    causes = [cause for cause in (*stated, *(note.cause for note in noted)) if cause]
    if with_reason := [cause for cause in causes if cause.text]:
        return with_reason[0]
    if named := [cause for cause in causes if cause.kind is not CauseKind.PAUSE] or causes:
        return min(named, key=lambda cause: _PRIORITY.index(cause.kind))
    between = before.kind in (_Kind.START, _Kind.FINISH) or after.kind is _Kind.FINISH
    if between or before.pile != after.pile:
        return Cause(CauseKind.BETWEEN_PILES)
    return Cause(CauseKind.NOT_STATED)


def _merged(intervals: Iterable[_Interval]) -> Iterator[_Interval]:
    """Joins neighbours of the same pile and cause."""
    last: _Interval | None = None
    for each in intervals:
        if last and (last.end_ms, last.pile, last.cause) == (each.start_ms, each.pile, each.cause):
            last = last._replace(end_ms=each.end_ms)
            continue
        if last:
            yield last
        last = each
    if last:
        yield last


def _by_day(interval: _Interval, rig: str | None, zone: tzinfo) -> Iterator[Stretch]:
    start, end = to_time(interval.start_ms), to_time(interval.end_ms)
    day = start.astimezone(zone).date()
    while start < end:
        next_day = day + timedelta(days=1)
        until = min(end, start_of(next_day, zone))
        if until > start:
            yield Stretch(day, rig, interval.pile, start, until, interval.cause)
        day, start = next_day, max(start, until)
