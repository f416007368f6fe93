"""A site of 5,000 piles and 2.5 million blows, built once and kept for all benchmarks."""

import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine

from logger.engineering.judging.steps import Blow
from logger.record.journal.entries import PilePlan
from logger.record.migrations import SCRIPTS, revisions
from logger.record.operations import driving, piles, recording
from logger.record.operations.recording import Observation
from tests.sites import open_site

PILES = 5000
BLOWS_PER_PILE = 500
_FIRST_MS = 1_770_000_000_000
_PARTS = "SELECT type, name FROM sqlite_master WHERE type IN ('index', 'table') AND sql NOT NULL"
_COLUMNS = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"


def large_record():
    """Its site.toml. Its blows have no traces, to spare the disk."""
    folder = Path(tempfile.gettempdir()) / f"rammlog-large-record-{revisions()[-1]}"
    if not (folder / "complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        with open_site(folder) as record:
            fill(record, PILES, BLOWS_PER_PILE)
        (folder / "complete").touch()
    return folder / "site.toml"


def as_first_format(path):
    """Makes a copy of a record look like the first release's, so that all of it is upgraded."""
    with create_engine("sqlite://").begin() as first:
        config = Config(attributes={"connection": first})
        config.set_main_option("script_location", str(SCRIPTS))
        command.upgrade(config, "0001")
        kept = set(map(tuple, first.exec_driver_sql(_PARTS)))
        kept_columns = set(map(tuple, first.exec_driver_sql(_COLUMNS)))
    with closing(sqlite3.connect(path)) as connection, connection:
        for kind, name in sorted(set(connection.execute(_PARTS)) - kept):
            connection.execute(f"DROP {kind} {name}")
        for table, column in set(connection.execute(_COLUMNS)) - kept_columns:
            connection.execute(f"ALTER TABLE {table} DROP COLUMN {column}")
        connection.execute("UPDATE alembic_version SET version_num = '0001'")


def fill(record, pile_count, blows_per_pile):
    random = np.random.default_rng(0)
    names = [f"P{number}" for number in range(1, pile_count + 1)]
    plans = {
        driving.own_key(record, name): PilePlan(
            pile_type="c35", x=index % 100 * 2.0, y=index // 100 * 2.0, ground_level=2.4
        )
        for index, name in enumerate(names)
    }
    piles.plan(record, plans)
    hardness = np.linspace(0, 1, blows_per_pile)
    for index, name in enumerate(names):
        start_ms = _FIRST_MS + index * 1_800_000
        sets = (0.003 + 0.04 * (1 - hardness) ** 2) * random.normal(1, 0.03, blows_per_pile)
        rebounds = (0.007 + 0.004 * hardness) * random.normal(1, 0.02, blows_per_pile)
        blows = [
            Observation(start_ms + 1000 * number, Blow(set_, rebound, period=1.0, resolution=1e-5))
            for number, (set_, rebound) in enumerate(zip(sets, rebounds, strict=True), 1)
        ]
        record.clock = lambda start_ms=start_ms: start_ms / 1000
        with record.write():
            driving.start(record, name, depth=6.0)
            recording.store(record, blows)
            record.clock = lambda end_ms=blows[-1].time_ms: end_ms / 1000
            driving.finish(record)
        if index % 250 == 0:
            print(f"building the large record: pile {index} of {pile_count}", file=sys.stderr)
