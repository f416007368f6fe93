"""From a log's rows to the steps of a drive. Rows that are missing become gaps, never blows."""

import math
from dataclasses import dataclass, field

from logger.engineering.judging.steps import Gap, ManualCount, Step
from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, located
from logger.exchange.imports.logs.model import Count, Log
from logger.exchange.imports.notes import Note
from logger.validation.messages import plain_faults
from logger.words import Measure, Words

# How far two depths may be off a row's length through rounding alone.
_INCREMENT_SLACK = 0.011
DEPTH_SLACK = 0.1


@dataclass
class Course:
    start: float | None = None  # the toe's depth, where the log or the user gives it
    steps: list[Step] = field(default_factory=list)
    remarks: list[tuple[float | None, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def manual_counts(self) -> list[ManualCount]:
        return [step for step in self.steps if isinstance(step, ManualCount)]


def course_of(
    log: Log, *, start: float | None, ground_level: float | None, rake: float, words: Words
) -> Course:
    counts = _with_depths(log, ground_level, rake, words) if log.levels else log.counts
    course = Course(start)
    depth = start
    for index, count in enumerate(counts):
        if count.remark:
            course.remarks.append((count.end, count.remark))
        if count.blows is None or (count.blows == 0 and count.end == 0):
            depth = _pass_over(count, depth, course)
            continue
        length = count.length
        if length is None:
            length = _length_from_depths(count, depth, counts[index + 1 :], course, words)
        if count.end is not None and depth is not None:
            _close_up(count, count.end - depth, length, log, course, words)
        if not course.steps and count.end is not None:
            course.start = max(count.end - length, 0.0)
        course.steps.append(_manual_count(count, length, increment=log.increments))
        if count.end is not None:
            depth = count.end
        elif depth is not None:
            depth += length
    return course


def _with_depths(log: Log, ground_level: float | None, rake: float, words: Words) -> list[Count]:
    first = next(count for count in log.counts if count.end is not None)
    if ground_level is None:
        top = (first.end or 0.0) + (first.length or 0.0)
        cause = InputError(
            "the log gives levels of the toe, and depths need the ground level. "
            "Give it with --ground-level, or in the schedule. The log begins at {level}.",
            level=words.quantity(top, Measure.LENGTH),
        )
        raise located(first.place, cause)
    counts = []
    for count in log.counts:
        depth = None if count.end is None else round((ground_level - count.end) / math.cos(rake), 9)
        if depth is not None and depth < 0 and count.blows:
            cause = InputError(
                "the toe at {toe} is above the ground at {ground}. Check --ground-level",
                toe=words.quantity(count.end, Measure.LENGTH),
                ground=words.quantity(ground_level, Measure.LENGTH),
            )
            raise located(count.place, cause)
        counts.append(count._replace(end=depth))
    return counts


def _pass_over(count: Count, depth: float | None, course: Course) -> float | None:
    """The depth after a row with no count, which marks the start or becomes a gap."""
    if count.end is None:
        return depth
    if course.steps and depth is not None and count.end > depth:
        course.steps.append(Gap(cause="missed_blows", distance=count.end - depth))
        course.notes.append(
            Note("{place}: has no count, so it is entered as a gap.", place=count.place)
        )
        return count.end
    return depth if course.steps else count.end


def _length_from_depths(
    count: Count, depth: float | None, later: list[Count], course: Course, words: Words
) -> float:
    assert count.end is not None
    if depth is not None and math.isclose(count.end, depth, abs_tol=_INCREMENT_SLACK / 10):
        # A doubled row would pass for blows with no set at all, which prove any load.
        cause = InputError(
            "the depth is that of the row before. "
            "Remove a doubled row, or add its blows to that row"
        )
        raise located(count.place, cause)
    if depth is not None:
        return count.end - depth
    following = next((each.end for each in later if each.end is not None), None)
    if following is None or following <= count.end:
        raise located(count.place, InputError("where do these blows begin? Give that with --depth"))
    length = min(following - count.end, count.end if count.end > 0 else math.inf)
    course.notes.append(
        Note(
            "The first increment is taken as {length}, like the second. "
            "--depth gives another start.",
            length=words.quantity(length, Measure.LENGTH),
        )
    )
    return length


def _close_up(
    count: Count, advance: float, length: float, log: Log, course: Course, words: Words
) -> None:
    slack = min(_INCREMENT_SLACK, length / 4) if log.increments else DEPTH_SLACK
    here, long = (words.quantity(each, Measure.LENGTH) for each in (count.end, length))
    if log.from_record and advance <= length:
        return
    if advance < -slack - 1e-9:
        cause = InputError(
            "the toe is at a depth of {depth}, higher than before. "
            "Sort the rows from the top down, and keep each drive in a file of its own",
            depth=here,
        )
        raise located(count.place, cause)
    if advance < length - slack - 1e-9:
        cause = InputError(
            "these blows are for {length}, but the toe went down by {advance}",
            length=long,
            advance=words.quantity(advance, Measure.LENGTH),
        )
        if log.length_choices:
            raise located(count.place, AmbiguityError(cause, log.length_choices))
        raise located(count.place, InputError("{cause}: fix one of them", cause=cause))
    if advance > length + slack + 1e-9 and course.steps:
        missing = words.quantity(advance - length, Measure.LENGTH)
        course.steps.append(Gap(cause="missed_blows", distance=advance - length))
        course.notes.append(
            Note(
                "{place}: {length} before it have no count: entered as a gap.",
                place=count.place,
                length=missing,
            )
        )


def _manual_count(count: Count, length: float, *, increment: bool) -> ManualCount:
    try:
        with plain_faults():
            return ManualCount(
                blows=count.blows or 0,
                penetration=round(length, 9),
                rebound=count.rebound,
                drop=count.drop,
                rate=count.rate,
                depth=None if count.end is None else max(count.end, 0.0),
                increment=increment,
            )
    except InputError as error:
        raise located(count.place, error) from None
