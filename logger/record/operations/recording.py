"""What the service stores."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select

from logger.engineering.judging import steps
from logger.record.journal import entries, traces
from logger.record.operations.echoes import strike_out_echoes
from logger.record.projection.tables import entry_id
from logger.record.storage.database import upsert
from logger.record.storage.schema import local
from logger.record.store import Record
from logger.record.upgrade.running import OPEN_AT_UPGRADE
from logger.record.view import View
from logger.record.writer import Writer

_LARGEST_READING = 10**9


@dataclass(frozen=True, slots=True)
class ClockJump:
    seconds: float


@dataclass(frozen=True, slots=True)
class GaugeSeen:
    """What a gauge has said of itself on connecting."""

    gauge: str
    found: dict[str, str]


@dataclass(frozen=True, slots=True)
class Observation:
    time_ms: int
    what: steps.Blow | steps.Movement | steps.Gap | ClockJump | GaugeSeen
    trace: bytes | None = None  # packed


def store(record: Record, observations: Sequence[Observation]) -> None:
    """Store observations with the open drive, or else as unassigned."""
    with record.write() as writer:
        _append(writer, observations, writer.view.open_drive_ref())


def store_rescued(
    record: Record, observations: Sequence[Observation], drive: str | None, batch: str
) -> None:
    """Store what the service had to leave in a file. The same `batch` is never taken twice."""
    with record.write() as writer:
        connection = writer.view.connection
        if connection.scalar(select(local.c.value).filter_by(key="rescued")) == batch:
            return
        known = drive if drive and entry_id(connection, drive) else None
        _append(writer, observations, known)
        upsert(connection, local, [{"key": "rescued", "value": batch}])


def drive_open_at_upgrade(record: Record) -> str | None:
    """The drive that was open during the upgrade, in which none is opened or closed."""
    with record.read() as view:
        query = select(local.c.value).filter_by(key=OPEN_AT_UPGRADE)
        return view.connection.scalar(query) or None


def _append(writer: Writer, observations: Sequence[Observation], drive: str | None) -> None:
    if drive:
        impacts_ms = [each.time_ms for each in observations if isinstance(each.what, steps.Blow)]
        strike_out_echoes(writer, drive, impacts_ms)
    for each in observations:
        if not isinstance(what := each.what, GaugeSeen):
            writer.append(_body(what, each.trace, drive), each.time_ms, each.trace)
        elif drive and _is_news(writer.view, drive, what):
            set_up = entries.GaugeSetUp(drive=drive, gauge=what.gauge, found=what.found)
            writer.append(set_up, each.time_ms)


def _is_news(view: View, drive: str, seen: GaugeSeen) -> bool:
    """Whether the drive knows the gauge otherwise, from its start or from a later connection."""
    gauges = view.drive_summary(drive).start.gauges
    known = [each for each in gauges if each.get("name", each.get("protocol")) == seen.gauge]
    for event in view.events(drive):
        if isinstance(event.body, entries.GaugeSetUp) and event.body.gauge == seen.gauge:
            known.append(event.body.found)
    return not (known and seen.found.items() <= known[-1].items())


def _body(
    what: steps.Blow | steps.Movement | steps.Gap | ClockJump,
    trace: bytes | None,
    drive: str | None,
) -> entries.Body:
    if isinstance(what, ClockJump):
        return entries.ClockJumped(drive=drive, seconds=round(what.seconds, 1))
    if not isinstance(what, steps.Blow):
        return entries.StepTaken(drive=drive, step=what)
    return entries.BlowStruck(
        drive=drive,
        set_um=_whole(what.set, 1e6),
        rebound_um=_whole(what.rebound, 1e6),
        drop_mm=_whole(what.drop, 1e3),
        period_ms=_whole(what.period, 1e3),
        resolution_um=_whole(what.resolution, 1e6),
        flags=what.flags,
        trace=None if trace is None else traces.digest(trace),
    )


def _whole(value: float | None, factor: float) -> int | None:
    """Scale and round a reading. One that cannot be true becomes None, so that the blow is kept."""
    if value is None or not abs(value * factor) <= _LARGEST_READING:
        return None
    return round(value * factor)
