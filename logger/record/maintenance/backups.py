"""Backup, restore and rebuild."""

import re
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import and_, false, func, or_, select

from logger.errors import InputError
from logger.record.journal.entries import BlowStruck
from logger.record.maintenance.verify import Verified, verify
from logger.record.migrations import take_new_origin
from logger.record.operations.mounting import MOUNTING
from logger.record.projection.rebuild import rebuild_tables
from logger.record.service_link.health import service_health
from logger.record.service_link.lock import service_lock
from logger.record.service_link.stand_aside import service_aside
from logger.record.storage.copy import copy_database
from logger.record.storage.database import (
    BUSY_TIMEOUT_S,
    RecordUnavailableError,
    connect,
    file_url,
    plain_database_faults,
    writing,
)
from logger.record.storage.guards import install_guards
from logger.record.storage.schema import drives, journal
from logger.record.store import Record
from logger.record.view import View
from logger.settings.model import RecordSettings


def open_pile(view: View) -> str | None:
    """The name of the pile that this site's blows go to, in a record of any format."""
    query = select(drives.c.pile).filter_by(drive=view.open_drive_ref())
    name: str | None = view.connection.scalar(query)
    return name


def _dated(folder: Path, before: str, after: str = "") -> Path:
    """A free name, also for the second copy within a second or after the clock went back."""
    moment = datetime.now(UTC)
    while (path := folder / f"{before}{moment:%Y%m%dT%H%M%SZ}{after}").exists():
        moment += timedelta(seconds=1)
    return path


def _file_of(record: Record) -> Path:
    if record.path is None:
        raise InputError("This record is on a database server: use its own tools, such as pg_dump.")
    return record.path


def _existing(record: Record) -> None:
    if not record.exists:
        raise InputError(f"There is no record at {record.path} yet.")


def back_up(record: Record, target: Path, *, folder: bool = False, keep: int | None = None) -> Path:
    """Into a file, or under a dated name into a folder, where the newest `keep` then stay.

    With `folder`, the target is one although it may not exist yet.
    """
    path = _file_of(record)
    _existing(record)
    folder = folder or target.is_dir()
    if keep is not None and (keep < 1 or not folder):
        raise InputError(
            "--keep takes a number from 1, and a folder such as backups/ as the target."
        )
    if not folder:
        copy_database(path, target)
        return target
    pattern = re.compile(rf"{re.escape(path.stem)}-\d{{8}}T\d{{6}}Z\.db")
    older = sorted(each for each in target.glob("*.db") if pattern.fullmatch(each.name))
    copy = _dated(target, f"{path.stem}-", ".db")
    copy_database(path, copy)
    # The new one stays whatever its name, since the clock may show a time in the past.
    for each in older[: max(len(older) + 1 - keep, 0)] if keep else ():
        each.unlink()
    return copy


def is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


@contextmanager
def opened_copy(backup: Path, beside: Path | None = None) -> Iterator[Record]:
    """A copy of a backup, so that the backup itself is not touched."""
    if not is_database(backup):
        raise InputError(f"{backup} is no rammlog record.")
    with tempfile.TemporaryDirectory(prefix=".rammlog-copy-", dir=beside) as folder:
        copy = Path(folder) / backup.name
        if Path(f"{backup}-wal").exists():  # It is in use, and part of it lies in that file.
            copy_database(backup, copy)
        else:  # SQLite would need to write beside it, and it may lie on a read-only stick.
            shutil.copyfile(backup, copy)
        with Record.at(copy) as record:
            yield record


@dataclass(frozen=True)
class Comparison:
    ends: datetime | None  # the time of the backup's last entry
    rigs: list[str]  # as project/rig
    later_entries: int | None  # of the record, which the backup lacks; None if it cannot be read
    later_blows: int = 0


def compare(record: Record, backup: Path) -> Comparison:
    """Checks a backup, and tells what the record would lose by it."""
    with opened_copy(backup, _file_of(record).parent) as copy:
        verify(copy)
        with copy.read() as view:
            origins = view.origins()
    ends = max((each.time for each in origins), default=None)
    rigs = sorted({f"{each.project}/{each.rig}" for each in origins if each.rig})
    held = (and_(journal.c.origin == each.origin, journal.c.seq <= each.seq) for each in origins)
    query = select(journal.c.kind, func.count().label("entries")).where(~or_(false(), *held))
    try:
        with record.read() as view:
            rows = view.connection.execute(query.group_by(journal.c.kind))
            later = {row.kind: row.entries for row in rows}
    except RecordUnavailableError:
        return Comparison(ends, rigs, None)
    return Comparison(ends, rigs, sum(later.values()), later.get(BlowStruck.KIND, 0))


def restore(
    record: Record, backup: Path, *, replace: bool = False, pause_service: bool = False
) -> tuple[Verified, Path | None]:
    """Returns what was checked, and where the record that was there before now lies.

    The restored record writes under a new origin, since an office may know entries that came
    after the backup, and their numbers must not be used again. A running service is a reason to
    refuse, unless `pause_service` lets it stand aside for the moment of the exchange.
    """
    path = _file_of(record)
    with ExitStack() as held:
        if not pause_service:
            held.enter_context(service_lock(record))
        copy = held.enter_context(opened_copy(backup, path.parent))
        if path.exists() and not replace:
            raise InputError(f"{path} exists. With --force it is set aside, and then replaced.")
        verified = verify(copy)
        copy.close()
        _carry_on(_file_of(copy), record)
        if pause_service:
            _check_nothing_is_driven(record)
            held.enter_context(service_aside(record))
        record.close()
        aside = _set_aside(path) if path.exists() else None
        # Through SQLite, so that a dashboard that is still open sees a change, not damage.
        with (
            plain_database_faults(file_url(path)),
            closing(sqlite3.connect(_file_of(copy))) as source,
            closing(sqlite3.connect(path, timeout=BUSY_TIMEOUT_S)) as target,
        ):
            source.backup(target, progress=_give_up_when_busy)
    return verified, aside


def _check_nothing_is_driven(record: Record) -> None:
    """Blows that are struck while the service stands aside are not seen."""
    with suppress(RecordUnavailableError), record.read() as view:
        if (pile := open_pile(view)) and service_health(record):
            raise InputError('Pile "{pile}" is still open. Finish it first.', pile=pile)


def _carry_on(copy: Path, former: Record) -> None:
    """The new origin comes first, since an upgrade may write entries."""
    engine = connect(file_url(copy))
    try:
        with writing(engine) as connection:
            take_new_origin(connection)
    finally:
        engine.dispose()
    settings = former.settings.model_copy(update={"record": RecordSettings(path=copy)})
    with Record(settings) as record:
        record.open()
        # A restore does not change the hammer that is on the rig.
        with suppress(RecordUnavailableError), former.read_any_format() as view:
            if mounting := view.local_value(MOUNTING):
                with record.write() as writer:
                    writer.set_local_value(MOUNTING, mounting)


def _give_up_when_busy(status: int, *_: int) -> None:
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise sqlite3.OperationalError("database is locked")


def _set_aside(path: Path) -> Path:
    aside = _dated(path.parent, f"{path.name}.replaced-")
    try:
        copy_database(path, aside)
    except RecordUnavailableError as error:
        cause = getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF
        if cause not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise
        for suffix in ("", "-wal", "-shm"):
            if (part := Path(f"{path}{suffix}")).exists():
                part.rename(f"{aside}{suffix}")
    return aside


def rebuild(record: Record) -> int:
    """Returns the number of entries. A broken chain leaves the tables as they were."""
    _existing(record)
    with record.write() as writer:
        connection = writer.view.connection
        install_guards(connection)
        return rebuild_tables(connection)
