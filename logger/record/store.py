"""A record, opened from its settings."""

import threading
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import UTC, tzinfo
from functools import cache
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, Engine, StaticPool, create_engine

from logger.errors import CheckError
from logger.record.admission.gate import GatedWriter
from logger.record.journal import entries
from logger.record.migrations import create_if_empty, earlier_revision, take_new_origin
from logger.record.models.summaries import PileKey
from logger.record.projection.apply import DriveCache
from logger.record.service_link.health import service_health
from logger.record.signing.keys import Key, KeyFile, key_file
from logger.record.signing.signatures import sign
from logger.record.storage import schema
from logger.record.storage.database import BUSY_TIMEOUT_S, connect, reading, record_url, writing
from logger.record.upgrade.background import BackgroundUpgrade
from logger.record.upgrade.progress import (
    NotUpgradedError,
    UpgradeFailedError,
    UpgradingError,
    turn_of,
)
from logger.record.upgrade.running import upgrade
from logger.record.view import View
from logger.record.writer import Clock
from logger.settings import Settings
from logger.settings.model import RecordSettings
from logger.validation.messages import plain_faults
from logger.words import Language, Units, Words, translatable


class Record:
    """Safe to share between threads. The database is created when it is first written."""

    def __init__(
        self,
        settings: Settings,
        *,
        busy_timeout_s: float = BUSY_TIMEOUT_S,
        clock: Clock = time.time,
        rules: int = entries.RULES,
        read_only: bool = False,
    ) -> None:
        self._read_only = read_only
        self.rules = rules  # those of an earlier release serve to check its dossiers
        self.settings = settings
        self.clock = clock
        url = record_url(settings)
        self.path = Path(str(url.database)) if url.get_backend_name() == "sqlite" else None
        self._engine = connect(url, busy_timeout_s, read_only=read_only)
        self._migrated = False
        self._migrating = threading.Lock()
        self._background: BackgroundUpgrade | None = None
        self._writing = threading.RLock()
        self._writer: GatedWriter | None = None
        self._writing_thread = 0
        self._cache: DriveCache = OrderedDict()
        self._key_file: KeyFile | None = KeyFile(key_file(self.home))

    @classmethod
    def at(cls, path: Path, *, rules: int = entries.RULES) -> Self:
        """A record file with no settings: a backup, or a scratch copy. It has no key."""
        record = cls(Settings(record=RecordSettings(path=path)), rules=rules)
        record._key_file = None
        return record

    def signing_key(self) -> Key | None:
        return self._key_file.key() if self._key_file else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._migrating:
            if self._background:
                self._background.stop()
        self._engine.dispose()

    def forget(self) -> None:
        """Drops connections and cached drives, after another process has replaced the record."""
        with self._writing:
            self._cache.clear()
            self._engine.dispose()

    def open(self) -> None:
        """Upgrades a record of an earlier release, or waits for the process that does."""
        if self.exists:
            self._migrate()

    def upgrade_in_background(self, *, quiet: bool = False) -> None:
        """From here on, reads and writes wait for no upgrade: they raise NotUpgradedError."""
        self._background = BackgroundUpgrade(self.settings, quiet=quiet)

    def earlier_format(self) -> str | None:
        """The format of a record that is not upgraded yet."""
        return None if self._migrated or not self.exists else earlier_revision(self._engine)

    def upgrade_held(self) -> AbstractContextManager[object]:
        """Within this block, no process upgrades the record."""
        return turn_of(self._engine).taken() if self.earlier_format() else nullcontext()

    def upgrade_percent(self) -> int | None:
        """None unless some process is upgrading the record."""
        return turn_of(self._engine).percent() if self.earlier_format() else None

    @property
    def exists(self) -> bool:
        return self.path is None or self.path.exists()

    @property
    def is_writing(self) -> bool:
        """Whether this thread is inside `write`."""
        return self._writer is not None and self._writing_thread == threading.get_ident()

    @property
    def home(self) -> Path:
        """The record's file; for a database server, its settings."""
        return (self.path or self.settings.file).resolve()

    def side_file(self, suffix: str) -> Path:
        """A file that belongs to this record, such as the service's lock."""
        return self.home.with_name(f"{self.home.name}.{suffix}")

    @contextmanager
    def read(self) -> Iterator[View]:
        """One snapshot, whatever others write. Inside `write`, it sees that block's work."""
        if self._writer is not None and self.is_writing:
            yield self._writer.view
            return
        with self._opened(create=False) as engine, reading(engine) as connection:
            yield View(connection)

    @contextmanager
    def read_any_format(self) -> Iterator[View]:
        """Starts no upgrade, and waits for none. An earlier format's summaries may not load."""
        if self.earlier_format() is None:
            with self.read() as view:
                yield view
            return
        with reading(self._engine) as connection:
            if connection.dialect.name != "sqlite":  # There, an upgrade locks what it alters.
                connection.exec_driver_sql("SET LOCAL lock_timeout = '200ms'")
            yield View(connection)

    @contextmanager
    def write(self, *, dry_run: bool = False) -> Iterator[GatedWriter]:
        """All or nothing. A block inside another joins it, so operations can be combined."""
        with self._writing, plain_faults():
            if self._writer is not None:
                yield self._writer
                return
            kept, self._writing_thread = False, threading.get_ident()
            try:
                with (
                    self._opened(create=not dry_run) as engine,
                    writing(engine, keep=not dry_run) as connection,
                ):
                    self._writer = self._new_writer(connection, self._cache)
                    yield self._writer
                    self._writer.check_moves()
                    self._writer.flush()
                    if not dry_run:
                        self._sign(connection, self._writer)
                kept = not dry_run
            finally:
                self._writer = None
                if not kept:
                    self._cache.clear()

    def _sign(self, connection: Connection, writer: GatedWriter) -> None:
        for entry in writer.to_sign.values():
            if key := self.signing_key():
                sign(connection, key, "wrote", entry, round(self.clock() * 1000))

    def key(self, pile: str, project: str | None = None) -> PileKey:
        """The pile of that name, which must be in the record. An office may need the project."""
        own = self.settings.project.id if self.settings.project else None
        with self.read() as view:
            return view.find(pile, project, own)

    def words(
        self,
        language: Language | None = None,
        units: Units | None = None,
        project: str | None = None,
    ) -> Words:
        """The settings' language and units, in the site's time zone."""
        display, own = self.settings.display, self.settings.project
        if own and project in (None, own.id):
            zones = {own.timezone}
        else:
            with self.read_any_format() as view:
                zones = {each.timezone for each in view.projects() if project in (None, each.id)}
        name = zones.pop() if len(zones) == 1 else None
        zone = ZoneInfo(name) if name else _computer_zone()
        return Words(language or display.language, units or display.units, zone)

    def _new_writer(self, connection: Connection, cache: DriveCache) -> GatedWriter:
        writer = GatedWriter(connection, cache, self._site(), self.clock, self.rules)
        writer.units = self.settings.display.units
        writer.on_rig = self.settings.rig is not None
        return writer

    def _site(self) -> entries.Site | None:
        project, rig = self.settings.project, self.settings.rig
        if project is None or rig is None:
            return None
        if project.timezone is None:  # so that the office, too, shows the site's time
            project = project.model_copy(
                update={"timezone": getattr(_computer_zone(), "key", None)}
            )
        return entries.Site(project=project, rig=rig.id)

    @contextmanager
    def _opened(self, *, create: bool) -> Iterator[Engine]:
        if self._migrated or create or self.exists:
            self._migrate()
            yield self._engine
            return
        empty = create_engine("sqlite://", poolclass=StaticPool)
        try:
            with empty.begin() as connection:
                schema.metadata.create_all(connection)
                take_new_origin(connection)
            yield empty
        finally:
            empty.dispose()

    def _migrate(self) -> None:
        with self._migrating:
            if self._migrated:
                return
            if not self._read_only:
                self._make_file()
                create_if_empty(self._engine)
            if earlier := earlier_revision(self._engine):
                self._upgrade(earlier)
            self._migrated = True

    def _upgrade(self, earlier: str) -> None:
        if self._read_only:
            raise NotUpgradedError(
                translatable("The record is not upgraded yet. The service or the office does that.")
            )
        if self._background:
            self._refuse_beside_service(earlier)
            self._background.keep_going()
            raise UpgradingError(turn_of(self._engine).percent() or 0)
        upgrade(
            self._engine,
            lambda connection: self._new_writer(connection, OrderedDict()),
            lambda: self._refuse_beside_service(earlier),
        )

    def _refuse_beside_service(self, earlier: str) -> None:
        health = service_health(self)
        if health and health.record_format == earlier:  # It would go on judging by its old rules.
            raise UpgradeFailedError(
                CheckError(
                    translatable("The service of the earlier release is running. Restart it.")
                )
            )

    def _make_file(self) -> None:
        """SQLite's own would never be writable for the group that shares the record."""
        if self.path is not None:
            with suppress(OSError):  # It exists, or else opening it will name the fault.
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch(exist_ok=False)


@cache
def _computer_zone() -> tzinfo:
    import tzlocal

    try:
        return ZoneInfo(tzlocal.get_localzone_name() or "UTC")
    except (LookupError, ValueError, OSError):
        return UTC
