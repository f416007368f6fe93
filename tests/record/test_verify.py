import hashlib
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from logger.errors import CheckError
from logger.record.journal import traces
from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from tests.running import rammlog
from tests.sites import HARD, pile_of, strike

TRACE = traces.pack(traces.Trace(-0.02, 0.001, np.linspace(0, 0.004, 50)))


@pytest.fixture
def driven(record):
    driving.start(record, "P1", pile_type="c35")
    strike(record, 30, HARD, trace=TRACE)
    driving.finish(record)
    return record


def tamper(record, statement):
    with closing(sqlite3.connect(record.path)) as connection:
        for (name,) in connection.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            connection.execute(f"DROP TRIGGER {name}")
        connection.execute(statement)
        connection.commit()


def test_an_untouched_record_is_whole(driven):
    result = rammlog("verify", config=driven.settings.file)
    assert (result.status, result.out.splitlines(keepends=True)[0]) == (
        0,
        "The record is whole: 36 entries, 30 traces, 1 sealed pile.\n",
    )


@pytest.mark.parametrize(
    "statement", ["UPDATE {} SET rowid = 999 WHERE rowid = 5", "DELETE FROM {}"]
)
@pytest.mark.parametrize("table", ["journal", "traces"])
def test_the_database_refuses_to_change_the_journal(driven, table, statement):
    with (
        closing(sqlite3.connect(driven.path)) as connection,
        pytest.raises(sqlite3.IntegrityError, match="append-only"),
    ):
        connection.execute(statement.format(table))


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE journal SET body = replace(body, '3500', '2500') WHERE seq >= 7",
            r":7 \(blow\) was changed",
        ),
        ("UPDATE journal SET time_ms = 0 WHERE seq = 9", r":9 \(blow\) was changed"),
        ("DELETE FROM journal WHERE seq = 12", ":12 is missing"),
        ("DELETE FROM journal WHERE seq > 30", ":31 is missing"),
        ("DELETE FROM journal", ":1 is missing"),
        ("UPDATE traces SET data = x'00' WHERE entry = 8", "trace of entry .*:8 was changed"),
        ("DELETE FROM traces WHERE entry = 8", "trace of entry .*:8 is missing"),
        (
            "UPDATE blows SET resistance = resistance + 1 WHERE entry = 5",
            r'blows, the row \(entry 5\) of pile "P1" was changed in resistance',
        ),
        ("DELETE FROM blows WHERE entry = 5", r"blows, the row \(entry 5\).* is missing"),
        ("DELETE FROM series WHERE number = 3", r"series, the row .*number 3.* is missing"),
        (
            "UPDATE piles SET summary = replace(summary, 'finished', 'accepted')",
            "pile P1.* was changed in summary",
        ),
        (
            "INSERT INTO piles SELECT project, 'P0', rank, revision, summary, '', '' FROM piles",
            "pile P0.* has no entry",
        ),
        ("SELECT 1", "guard journal_no_update was removed"),
    ],
)
def test_the_first_change_is_named(driven, statement, finding):
    tamper(driven, statement)
    with pytest.raises(CheckError, match=finding):
        verify(driven)
    assert rammlog("verify", config=driven.settings.file).status == 1


def test_a_rebuild_mends_derived_rows_and_guards(driven):
    before = pile_of(driven, "P1")
    tamper(driven, "DELETE FROM blows")
    assert rammlog("rebuild", config=driven.settings.file).status == 0
    assert verify(driven).entries == 36
    assert pile_of(driven, "P1") == before


def test_a_rebuild_does_not_bless_a_changed_journal(driven):
    tamper(driven, "UPDATE journal SET body = replace(body, '3500', '2500') WHERE seq = 7")
    with pytest.raises(CheckError, match="was changed"):
        backups.rebuild(driven)
    assert {blow.set for blow in pile_of(driven, "P1").drives[0].blows} == {0.0035}


def test_the_chain_can_be_checked_from_its_description_alone(driven):
    previous = "0" * 64
    with closing(sqlite3.connect(driven.path)) as connection:
        rows = connection.execute(
            "SELECT origin, seq, time_ms, kind, body, hash FROM journal ORDER BY seq"
        ).fetchall()
    assert len(rows) == 36
    for *fields, stored in rows:
        previous = hashlib.sha256("\n".join(map(str, [previous, *fields])).encode()).hexdigest()
        assert previous == stored.hex()


@given(st.lists(st.floats(-5, 5) | st.just(float("nan")), max_size=700))
def test_a_trace_comes_back_to_a_hundredth_of_a_millimetre(positions):
    back = traces.unpack(traces.pack(traces.Trace(-0.25, 0.5, np.array(positions, float))))
    assert (back.start, back.interval) == (-0.25, 0.5)
    np.testing.assert_allclose(back.position, positions, atol=0.0000051, rtol=0)


@given(st.integers(0, len(TRACE) - 8))
def test_a_damaged_trace_gets_a_message(length):
    with pytest.raises(CheckError):
        traces.unpack(TRACE[:length])
