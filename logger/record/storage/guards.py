"""The triggers that keep the journal and the traces append-only."""

from sqlalchemy import Connection

from logger.record.storage.schema import APPEND_ONLY

_MESSAGE = "the journal is append-only"
_ACTIONS = {"sqlite": ("update", "delete"), "postgresql": ("update", "delete", "truncate")}


def _guards(connection: Connection) -> dict[str, tuple[str, str]]:
    return {
        f"{table.name}_no_{action}": (table.name, action)
        for table in APPEND_ONLY
        for action in _ACTIONS[connection.dialect.name]
    }


def missing_guards(connection: Connection) -> list[str]:
    query = (
        "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        if connection.dialect.name == "sqlite"
        else "SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid) AND tgenabled <> 'D'"
    )
    present = set(connection.exec_driver_sql(query).scalars())
    return [name for name in _guards(connection) if name not in present]


def install_guards(connection: Connection) -> None:
    """Runs after every migration, since one that copies a table silently drops its triggers."""
    guards = _guards(connection)
    for name in missing_guards(connection):
        table, action = guards[name]
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql(
                f"CREATE TRIGGER {name} BEFORE {action} ON {table} "
                f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
            )
        else:
            connection.exec_driver_sql(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql "
                f"AS $$ BEGIN RAISE EXCEPTION '{_MESSAGE}'; END $$"
            )
            connection.exec_driver_sql(
                f"CREATE OR REPLACE TRIGGER {name} BEFORE {action} ON {table} "
                "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
            )
