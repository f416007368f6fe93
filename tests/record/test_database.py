"""The write-ahead log of a record that several programs write to."""

import os
import sqlite3
from contextlib import closing

from sqlalchemy import event

from logger.record.maintenance.verify import verify
from logger.record.storage.database import LONGEST_LOG_BYTES
from tests.sites import strike

TRACE_BYTES = 500_000


def log_bytes(record):
    return record.path.with_name(f"{record.path.name}-wal").stat().st_size


def write_much(record):
    for _ in range(3 * LONGEST_LOG_BYTES // TRACE_BYTES):
        strike(record, 1, trace=os.urandom(TRACE_BYTES))


def test_the_log_stays_short_and_is_emptied_only_under_the_write_lock(record):
    others_could_write = []

    @event.listens_for(record._engine, "before_cursor_execute")
    def try_to_write(_connection, _cursor, statement, *_):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect(record.path, timeout=0)) as other:
                try:
                    others_could_write.append(bool(other.execute("BEGIN IMMEDIATE")))
                except sqlite3.OperationalError:
                    others_could_write.append(False)

    write_much(record)
    assert set(others_could_write) == {False}
    assert log_bytes(record) < LONGEST_LOG_BYTES + 2 * TRACE_BYTES


def test_a_long_export_holds_up_no_blow_and_the_log_shrinks_after_it(record):
    strike(record, 1)
    with record.read() as view:
        before = view.revision()
        write_much(record)
        assert view.revision() == before
    assert log_bytes(record) > 2 * LONGEST_LOG_BYTES
    strike(record, 1)
    assert log_bytes(record) <= LONGEST_LOG_BYTES
    assert verify(record).traces == 24
