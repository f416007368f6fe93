"""Connections to SQLite or PostgreSQL, and their transactions."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, Executable, Table, create_engine, event, make_url
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from logger.errors import CheckError, InputError
from logger.settings import Settings

BUSY_TIMEOUT_S = 5.0
LONGEST_LOG_BYTES = 4_000_000
_LOCK_NOT_AVAILABLE = "55P03"  # PostgreSQL's code; its messages are in the server's language
_WRITE_LOCK = 0x72616D6D  # any number that all writers of a PostgreSQL record agree on


class RecordUnavailableError(CheckError):
    """The database is locked, full, damaged or out of reach. Nothing was written."""


def record_url(settings: Settings) -> URL:
    if settings.record.url is None:
        return file_url(settings.record.path or Path())
    try:
        url = make_url(settings.record.url)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return file_url(settings.file.parent / str(url.database))
    if url and url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    raise InputError(
        f'{settings.file}: record.url: write it like "postgresql://user@host/database" '
        'or "sqlite:///office.db"'
    )


def file_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path.absolute()))


def connect(url: URL, busy_timeout_s: float = BUSY_TIMEOUT_S, *, read_only: bool = False) -> Engine:
    """With `read_only`, the database itself refuses every write."""
    if url.get_backend_name() != "sqlite":
        try:
            engine = create_engine(url, pool_pre_ping=True, connect_args={"connect_timeout": 10})
        except ImportError:
            raise InputError(
                "PostgreSQL needs rammlog's extra: install it as .[postgres]"
            ) from None
        event.listen(engine, "connect", partial(_prepare_postgres, busy_timeout_s))
        return engine.execution_options(postgresql_readonly=True) if read_only else engine
    if read_only:
        uri = f"{Path(str(url.database)).as_uri()}?mode=ro"
        opener = partial(sqlite3.connect, uri, busy_timeout_s, check_same_thread=False, uri=True)
        engine = create_engine(url, creator=opener)
    else:
        engine = create_engine(url, connect_args={"timeout": busy_timeout_s})
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_postgres(busy_timeout_s: float, connection: Any, _: object) -> None:
    """Without a limit, PostgreSQL waits for a lock for ever. Zero would mean just that."""
    connection.execute(f"SET lock_timeout = {max(1, round(1000 * busy_timeout_s))}")
    connection.commit()


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # transactions are begun below, not by the driver
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA wal_autocheckpoint = 0")  # see _empty_long_log
    connection.execute(f"PRAGMA journal_size_limit = {LONGEST_LOG_BYTES}")


@contextmanager
def reading(engine: Engine) -> Iterator[Connection]:
    """One snapshot, which blocks no writer."""
    with plain_database_faults(engine.url), engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def writing(engine: Engine, *, keep: bool = True) -> Iterator[Connection]:
    """One writer at a time, so that each sees the end of the chain that it extends."""
    with plain_database_faults(engine.url), engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            _empty_long_log(connection)
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        yield connection
        if keep:
            connection.commit()


def _empty_long_log(connection: Connection) -> None:
    """Moves the write-ahead log into the database, while nobody else can write.

    SQLite's own checkpoint runs outside the write lock. Before its release 3.51.3, a commit by
    another connection at that moment can corrupt the database, and Debian 12 has 3.40.
    """
    try:
        size = Path(f"{Path(str(connection.engine.url.database)).resolve()}-wal").stat().st_size
    except OSError:
        return
    if size > LONGEST_LOG_BYTES:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        # On a full disk it fails, and the log stays as it is.
        with suppress(SQLAlchemyError), connection.engine.connect() as other:
            other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").close()
        connection.rollback()


def place_of(url: URL) -> str:
    """The record's name in a message, with no password."""
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    return url.set(query={}).render_as_string(hide_password=True)


@contextmanager
def plain_database_faults(url: URL) -> Iterator[None]:
    try:
        yield
    except (SQLAlchemyError, sqlite3.Error) as error:
        original = getattr(error, "orig", None) or error
        cause = str(original).strip().partition("\n")[0]
        place = place_of(url)
        if "is locked" in cause or getattr(original, "sqlstate", None) == _LOCK_NOT_AVAILABLE:
            raise RecordUnavailableError(
                "{place} is busy: another program holds it locked. Try again.", place=place
            ) from error
        if "is full" in cause:
            raise RecordUnavailableError(
                "{place} cannot grow: the disk is full. Make room.", place=place
            ) from error
        raise RecordUnavailableError(
            "{place} cannot be used: {cause}", place=place, cause=cause
        ) from error


def insert(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """Rows that give every column."""
    if not rows:
        return
    if connection.dialect.name == "sqlite":  # SQLAlchemy's work on each row takes twice as long.
        statement, values_of = _sqlite_insert(table)
        connection.exec_driver_sql(statement, list(map(values_of, rows)))
    else:
        connection.execute(table.insert(), rows)


@cache
def _sqlite_insert(table: Table) -> tuple[str, Callable[[dict[str, Any]], tuple[Any, ...]]]:
    return str(table.insert().compile(dialect=sqlite.dialect())), itemgetter(*table.columns.keys())


def upsert(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    if rows:
        connection.execute(_upsert(connection.dialect.name, table), rows)


@cache
def _upsert(dialect: str, table: Table) -> Executable:
    from importlib import import_module

    new = import_module(f"sqlalchemy.dialects.{dialect}").insert(table)
    others = {c.name: new.excluded[c.name] for c in table.columns if not c.primary_key}
    statement: Executable = new.on_conflict_do_update(index_elements=table.primary_key, set_=others)
    return statement
