"""Counting blows at the keyboard. Each key is an entry of its own, stored at once."""

import math

from logger.engineering.judging import steps
from logger.engineering.judging.flags import Flag
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import to_ms
from logger.record.models.summaries import DriveSummary
from logger.record.operations import echoes
from logger.record.operations.driving import mark_if_unwatched, open_drive
from logger.record.projection.opening import Item
from logger.record.service_link.health import gauge_counts, service_health
from logger.record.store import Record
from logger.record.writer import Writer

# After a longer time the hammer has stood, and the blow has no period.
_LONGEST_PERIOD_MS = 20_000
# In spacings. A depth this near to a mark is at that mark.
_AT_A_MARK = 1e-3


def can_count(drive: DriveSummary) -> bool:
    return drive.start.rules > 1 and not drive.inputs.restrike


def usual_spacing(record: Record) -> float:
    """The distance between the marks, as it was last stated on this rig."""
    with record.read() as view:
        return float(view.local_value("mark_spacing") or record.settings.increment)


def begin(record: Record, *, spacing: float | None = None, by: str | None = None) -> DriveSummary:
    """From here on the keyboard counts, until a gauge sees a blow."""
    with record.write() as writer:
        drive = open_drive(writer.view)
        if drive.inputs.restrike:
            raise InputError(
                "A restrike is judged on its first blows: measure them, or enter them by hand."
            )
        if not can_count(drive):
            raise InputError("This pile was started by an earlier release. Enter counts by hand.")
        if spacing is not None:
            writer.set_local_value("mark_spacing", repr(spacing))
        if drive.blow_count and drive.counting is None:
            mark_if_unwatched(record, drive.drive)
        step = steps.Counting(spacing=spacing or usual_spacing(record))
        writer.append(entries.StepTaken(drive=drive.drive, step=step, by=by))
        return writer.view.drive_summary(drive.drive)


def begin_if_usual(record: Record) -> None:
    """Begins the count on a pile that is still high above the ground, with no gauge on it yet."""
    if not record.settings.gauges or service_health(record) is None or gauge_counts(record):
        return
    with record.write() as writer:
        drive = open_drive(writer.view)
        is_high = drive.depth < drive.inputs.pile.length / 2
        if is_high and can_count(drive) and not drive.blow_count:
            begin(record)


def key_blow(record: Record, *, time_ms: int | None = None) -> None:
    """One blow, at the time when its key was pressed."""
    time_ms = round(record.clock() * 1000) if time_ms is None else time_ms
    with record.write() as writer:
        drive = open_drive(writer.view)
        if echoes.gauge_saw(writer.view, drive.drive, time_ms):
            raise _gauge_is_counting()
        _counting(record, drive)
        period_ms = time_ms - to_ms(drive.last_blow) if drive.last_blow else 0
        blow = entries.BlowStruck(
            drive=drive.drive,
            period_ms=period_ms if 0 < period_ms <= _LONGEST_PERIOD_MS else None,
            flags=(Flag.KEYED.value,),
        )
        writer.append(blow, time_ms)


def key_mark(record: Record, *, time_ms: int | None = None) -> float:
    """The next mark on the pile has reached the ground. Returns its depth."""
    with record.write() as writer:
        drive = open_drive(writer.view)
        depth = next_mark(drive.depth, _counting(record, drive).spacing)
        mark = steps.DepthMark(depth=depth, keyed=True)
        writer.append(entries.StepTaken(drive=drive.drive, step=mark), time_ms)
        return depth


def next_mark(depth: float, spacing: float) -> float:
    """The marks are measured from the toe."""
    return round((math.floor(max(depth, 0.0) / spacing + _AT_A_MARK) + 1) * spacing, 6)


def undo(record: Record) -> entries.Body:
    """Strikes out the last keyed blow or mark, or else the start of the count. Returns it."""
    with record.write() as writer:
        drive = open_drive(writer.view)
        last = _last_of_driving(writer, drive)
        if last is None or not _is_keyed(last.body):
            raise InputError("There is no key to take back.")
        writer.append(entries.StruckOut.of_key(drive.drive, last.ref, "undo"))
        return last.body


def _last_of_driving(writer: Writer, drive: DriveSummary) -> Item | None:
    for item in reversed(writer.view.items(drive.drive)):
        is_driving = isinstance(item.body, entries.BlowStruck | entries.StepTaken)
        if is_driving and not item.struck_out and item.body.kind not in entries.GAUGE_KINDS:
            return item
    return None


def _is_keyed(body: entries.Body) -> bool:
    if isinstance(body, entries.BlowStruck):
        return Flag.KEYED in body.flags
    step = body.step if isinstance(body, entries.StepTaken) else None
    return step is not None and (steps.is_keyed_mark(step) or isinstance(step, steps.Counting))


def _counting(record: Record, drive: DriveSummary) -> steps.Counting:
    """A key begins the count by itself, unless a gauge is counting."""
    if drive.counting:
        return drive.counting
    if gauge_counts(record):
        raise _gauge_is_counting()
    return _counting(record, begin(record))


def _gauge_is_counting() -> InputError:
    return InputError("The gauge counts the blows, so this key is not counted.")
