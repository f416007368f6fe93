"""Brings a database to this release's schema. Alembic is loaded only when there is work to do."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, Engine, func, inspect, select
from sqlalchemy.exc import OperationalError

from logger.errors import InputError
from logger.record.storage import schema
from logger.record.storage.copy import copy_database
from logger.record.storage.database import place_of, plain_database_faults, reading, upsert, writing
from logger.record.storage.guards import install_guards

SCRIPTS = Path(__file__).parent
_ALEMBIC = threading.Lock()  # Its `op` is a global of the process.
_ORIGINS = select(schema.local.c.value).where(schema.local.c.key == "origins")


def revisions() -> list[str]:
    """Oldest first. A script's name starts with its revision."""
    return sorted(path.name[:4] for path in (SCRIPTS / "versions").glob("[0-9]*.py"))


def stored_revision(connection: Connection) -> str | None:
    """None for an empty database. Refuses one that is not ours, or is newer than this release."""
    place = place_of(connection.engine.url)
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "alembic_version" not in tables or schema.journal.name not in tables:
        raise InputError(f"{place} is a database of another program. It was left untouched.")
    revision = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    if revision not in revisions():
        raise InputError(
            f"{place} was written by a newer rammlog (format {revision}). "
            "It was left untouched: upgrade rammlog to open it."
        )
    return revision


def earlier_revision(engine: Engine) -> str | None:
    """The format of a record that has to be upgraded."""
    with reading(engine) as connection:
        revision = stored_revision(connection)
    return None if revision == revisions()[-1] else revision


def create_if_empty(engine: Engine) -> None:
    with reading(engine) as connection:
        if stored_revision(connection):
            return
    use_write_ahead_log(engine)
    with writing(engine) as connection:
        if stored_revision(connection) is None:  # Another process may have been quicker.
            change_tables(connection)
            take_new_origin(connection)


def use_write_ahead_log(engine: Engine) -> None:
    if engine.dialect.name != "sqlite":
        return
    # SQLite does not wait for the lock that this needs, and two processes may start together.
    with plain_database_faults(engine.url), engine.connect() as connection:
        for _ in range(40):
            with suppress(OperationalError):
                connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
                return
            time.sleep(0.05)
        connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()


def own_origins(connection: Connection) -> list[str]:
    """This database's origin last, after those that it was restored from."""
    return str(connection.scalar(_ORIGINS) or "").split()


def take_new_origin(connection: Connection) -> None:
    value = " ".join([*own_origins(connection), secrets.token_hex(8)])
    upsert(connection, schema.local, [{"key": "origins", "value": value}])


@contextmanager
def backed_up(connection: Connection, revision: str) -> Iterator[str]:
    """Keeps the record as it is in that format, and gives the place. A failure keeps no copy."""
    if connection.dialect.name != "sqlite":
        yield _copy_on_server(connection, revision)
        return
    path = Path(str(connection.engine.url.database))
    copy = path.with_name(f"{path.name}.format-{revision}")
    # Upgrades that fail or are killed must not fill the disk, since blows wait on it.
    with suppress(OSError):
        copy.unlink()
    copy_database(path, copy, replace=True, draft=Path(f"{copy}.part"))
    try:
        yield str(copy)
    except BaseException:
        with suppress(OSError):
            copy.unlink()
        raise


def _copy_on_server(connection: Connection, revision: str) -> str:
    # A server's files are out of reach, and everything else can be rebuilt from these.
    copies = f"{connection.scalar(select(func.current_schema()))}_format_{revision}"
    quoted = connection.dialect.identifier_preparer.quote_schema(copies)
    connection.exec_driver_sql(f"CREATE SCHEMA {quoted}")
    for table in (*schema.APPEND_ONLY, schema.local):
        connection.exec_driver_sql(f'CREATE TABLE {quoted}."{table.name}" AS TABLE "{table.name}"')
    return f"the schema {copies}"


def change_tables(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, "head")
    install_guards(connection)
