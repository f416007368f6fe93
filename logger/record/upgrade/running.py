"""The upgrade itself: one transaction, so that a kill leaves the record as it was."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import Connection, Engine

from logger.errors import RammlogError
from logger.record import migrations
from logger.record.projection.rebuild import lost_end, rebuild_tables
from logger.record.storage import schema
from logger.record.storage.database import RecordUnavailableError, upsert, writing
from logger.record.upgrade import verdicts
from logger.record.upgrade.progress import (
    ProgressLog,
    Tell,
    UpgradeFailedError,
    UpgradingError,
    turn_of,
)
from logger.record.view import View
from logger.record.writer import Writer

log = logging.getLogger(__name__)

# In the table `local`: the drive that blows belong to which were read during the upgrade.
OPEN_AT_UPGRADE = "open_at_upgrade"
_POLL_S = 0.2


def upgrade(
    engine: Engine, new_writer: Callable[[Connection], Writer], check: Callable[[], None]
) -> None:
    """Returns once the record has today's format, be it by this process or by another.

    `check` may refuse before each try, since the installer can go back while this one waits.
    """
    lines = ProgressLog()
    while migrations.earlier_revision(engine):
        check()
        try:
            with turn_of(engine).taken() as tell_others:

                def tell(percent: int, tell_others: Tell = tell_others) -> None:
                    tell_others(percent)
                    lines.tell(percent)

                _take_turn(engine, new_writer, tell)
        except UpgradingError as other:
            lines.tell(other.percent)
            time.sleep(_POLL_S)


def _take_turn(engine: Engine, new_writer: Callable[[Connection], Writer], tell: Tell) -> None:
    try:
        migrations.use_write_ahead_log(engine)
        with writing(engine) as connection:
            revision = migrations.stored_revision(connection)
            if revision is None or revision == migrations.revisions()[-1]:
                return  # Another process was quicker.
            tell(0)
            with migrations.backed_up(connection, revision) as copy:
                changes = _convert(connection, new_writer, tell)
    except RammlogError as error:
        raise UpgradeFailedError(error) from None
    log.info("The record is upgraded. A copy from before was made: %s", copy)
    for change in changes:
        log.warning("Judged anew: %s", change.text)
    # This empties SQLite's long log, which the next blow would otherwise have to wait for.
    with suppress(RecordUnavailableError), writing(engine):
        pass


def _convert(
    connection: Connection, new_writer: Callable[[Connection], Writer], tell: Tell
) -> list[verdicts.Change]:
    """The derived tables are made anew, never converted."""
    if missing := lost_end(connection):
        log.warning("The journal was cut short: entry %s is missing", missing)
    migrations.change_tables(connection)
    before = verdicts.standings(connection)
    view = View(connection)
    last_id = view.revision()
    rebuild_tables(connection, lambda id_: tell(min(100 * id_ // last_id, 99)))
    changes = verdicts.changes(before, verdicts.standings(connection))
    writer = new_writer(connection)
    for change in changes:
        writer.append(change.entry)
    writer.flush()
    open_drive = view.open_drive_ref() or ""
    upsert(connection, schema.local, [{"key": OPEN_AT_UPGRADE, "value": open_drive}])
    return changes
