"""Who upgrades a record, and how far it is. Both end with that process, however it ends."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout
from sqlalchemy import Engine, func, select, text

from logger.errors import RammlogError
from logger.record.storage.database import RecordUnavailableError, plain_database_faults
from logger.words import translatable

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_LINES = 3.0
_UPGRADE_LOCK = 0x72616D75  # any number that all users of a PostgreSQL record agree on
_SESSION_NAME = "rammlog upgrade "

Tell = Callable[[int], None]


class NotUpgradedError(RecordUnavailableError):
    """The record still has an earlier release's format."""


class UpgradingError(NotUpgradedError):
    def __init__(self, percent: int) -> None:
        super().__init__(
            translatable("The record is being upgraded: {percent} % done."), percent=percent
        )
        self.percent = percent


class UpgradeFailedError(NotUpgradedError):
    def __init__(self, cause: RammlogError | str) -> None:
        super().__init__(
            translatable("The record cannot be upgraded, and is left as it was: {cause}"),
            cause=cause,
        )
        self.cause = cause


class Turn(Protocol):
    def taken(self) -> AbstractContextManager[Tell]:
        """Gives the way to tell others the percentage. Raises UpgradingError if one was quicker."""

    def percent(self) -> int | None:
        """None unless an upgrade is under way."""


def turn_of(engine: Engine) -> Turn:
    if engine.dialect.name == "sqlite":
        return _FileTurn(Path(str(engine.url.database)).resolve())
    return _ServerTurn(engine)


class _FileTurn:
    def __init__(self, record: Path) -> None:
        self._told = record.with_name(f"{record.name}.upgrade")
        self._lock = record.with_name(f"{record.name}.upgrade-lock")

    @contextmanager
    def taken(self) -> Iterator[Tell]:
        lock = self._acquired()
        try:
            self._tell(0)
            yield self._tell
            # Only after success: until then, all must lock the same file.
            with suppress(OSError):
                self._lock.unlink()
        finally:
            with suppress(OSError):
                self._told.unlink()
            lock.release()

    def percent(self) -> int | None:
        if self._told.exists():
            try:
                self._acquired().release()
            except UpgradingError as error:
                return error.percent
        return None

    def _acquired(self) -> FileLock:
        lock = FileLock(self._lock, timeout=0, mode=0o664)
        try:
            lock.acquire()
        except Timeout:
            raise UpgradingError(self._last_told()) from None
        except OSError as error:
            raise UpgradeFailedError(f"{self._lock} cannot be written: {error.strerror}") from None
        return lock

    def _tell(self, percent: int) -> None:
        with suppress(OSError):  # The upgrade matters more than the news of it.
            self._told.touch()
            with self._told.open("r+") as file:  # In place, so that no reader finds it empty.
                file.write(f"{percent:3}")

    def _last_told(self) -> int:
        try:
            return int(self._told.read_text())
        except (OSError, ValueError):
            return 0


class _ServerTurn:
    """The percentage stands in a session's name, which other computers see before any commit."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @contextmanager
    def taken(self) -> Iterator[Tell]:
        with plain_database_faults(self._engine.url), self._engine.connect() as session:
            if not session.scalar(select(func.pg_try_advisory_xact_lock(_UPGRADE_LOCK))):
                raise UpgradingError(self.percent() or 0)

            def tell(percent: int) -> None:
                name = f"{_SESSION_NAME}{percent}"
                session.scalar(select(func.set_config("application_name", name, True)))

            tell(0)
            yield tell

    def percent(self) -> int | None:
        query = text(
            "SELECT application_name FROM pg_stat_activity "
            "WHERE datname = current_database() AND application_name ~ :pattern"
        )
        with plain_database_faults(self._engine.url), self._engine.connect() as connection:
            name = connection.scalar(query, {"pattern": f"^{_SESSION_NAME}[0-9]+$"})
        return None if name is None else int(name.removeprefix(_SESSION_NAME))


class ProgressLog:
    """A line at once, and then one every few seconds."""

    def __init__(self) -> None:
        self._due_s = 0.0

    def tell(self, percent: int) -> None:
        if time.monotonic() >= self._due_s:
            self._due_s = time.monotonic() + _SECONDS_BETWEEN_LINES
            log.info("%s", UpgradingError(percent))
