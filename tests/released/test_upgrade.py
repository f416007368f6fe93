"""The upgrade of records that release 0.1.0 wrote: progress, kills, and the verdicts it changes."""

import asyncio
import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import AsyncExitStack, ExitStack, closing, contextmanager

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, select

from logger.presentation.live.banner import Signal
from logger.record import Record, migrations
from logger.record.journal import entries
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.record.service_link.health import Health, HealthFile
from logger.record.storage import schema
from logger.record.storage.database import connect, file_url, record_url, writing
from logger.record.storage.guards import install_guards
from logger.record.upgrade.progress import turn_of
from logger.settings import load_settings
from tests.dashboard.driver import dashboard
from tests.released.files import copy_of, released_answers, unpack
from tests.running import PlainGauge, health_of, process, rammlog, service, wait_for
from tests.servers import Postgres
from tests.sites import HARD, SOFT

pytestmark = pytest.mark.slow

ANSWERS = released_answers()


def sql(path, statement):
    with closing(sqlite3.connect(path, timeout=30)) as connection, connection:
        return connection.execute(statement).fetchall()


def format_of(config):
    return sql(config.with_suffix(".db"), "SELECT * FROM alembic_version")[0][0]


def bodies(record, kind, after=0):
    with record.read() as view:
        found = [entry for _, entry in view.journal(after=after) if entry.kind == kind]
    return [entries.decode(entry.kind, entry.body) for entry in found]


def blows_in_files(config):
    saved = (json.loads(file.read_text()) for file in config.parent.glob("*.rescued-*"))
    return sum(bool(reading["blow"]) for each in saved for reading in each["observations"])


def noted_changes(config):
    with Record(load_settings(config)) as record:
        return [(c.pile, c.before, c.after) for c in bodies(record, entries.Rejudged.KIND)]


def real_changes(config):
    """By the answers of the two releases."""
    released = ANSWERS[config.stem]["pile list"]["piles"]
    today = rammlog("pile", "list", "--json", config=config).json["piles"]
    return [
        (old["pile"], old["verdict"], new["verdict"])
        for old, new in zip(released, today, strict=True)
        if old["verdict"] != new["verdict"] or old["state"] == "accepted" != new["state"]
    ]


@contextmanager
def upgrade_elsewhere(config, percent=42):
    """As it looks to all others while a process is in mid-upgrade. It never completes."""
    engine = connect(record_url(load_settings(config)))
    with pytest.raises(InterruptedError), turn_of(engine).taken() as tell, writing(engine) as held:
        migrations.change_tables(held)
        tell(percent)
        yield
        raise InterruptedError
    engine.dispose()


@pytest.fixture
def rig(tmp_path):
    return unpack("rig-1", tmp_path / "rig")


@pytest.fixture
def gauge(rig):
    with PlainGauge() as plain:
        text = rig.read_text(encoding="utf-8").partition("[[gauges]]")[0]
        rig.write_text(f"{text}\n{GAUGE.format(port=plain.port)}", encoding="utf-8")
        yield plain


GAUGE = """[[gauges]]
protocol = "lines"
port = "{port}"
columns = ["time_us", "position_mm"]
"""


@pytest.mark.parametrize("name", ["rig-1", "office"])
def test_each_changed_verdict_is_entered_and_named_and_no_other(name, tmp_path, caplog):
    config = unpack(name, tmp_path)
    changes = real_changes(config)
    assert changes and noted_changes(config) == changes
    status = rammlog("status", config=config).out
    for pile, *_ in changes:
        assert f'Pile "{pile}"' in caplog.text and f'Pile "{pile}"' in status
    assert rammlog("verify", config=config).status == 0


def test_status_names_a_pile_until_something_is_entered_about_it(rig):
    first, *others = (pile for pile, *_ in real_changes(rig))
    assert rammlog("pile", "remark", "Seen.", "--pile", first, config=rig).status == 0
    listed = rammlog("status", "--json", config=rig).json["rejudged"]
    assert [each["pile"] for each in listed] == others


def test_the_office_takes_what_a_rig_noted(rig, tmp_path):
    office, stick = copy_of("office.toml", tmp_path), tmp_path / "all.stick"
    assert rammlog("sync", "export", stick, "--all", config=rig).status == 0
    assert rammlog("sync", "import", stick, config=office).status == 0
    assert noted_changes(office) == noted_changes(rig) != []


def test_a_backup_is_checked_as_it_is_and_not_touched(rig):
    backup = rig.with_suffix(".db")
    before = {path: path.read_bytes() for path in backup.parent.iterdir()}
    found, released = rammlog("verify", backup, "--json").json, ANSWERS["rig-1"]["verify"]
    assert found["finding"] == f"{released['finding']}\nNothing in it is signed."
    assert (found["ok"], found["signers"]) == (released["ok"], [])
    assert {path: path.read_bytes() for path in backup.parent.iterdir()} == before


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ('UPDATE blows SET "set" = 0.001', "in the table blows"),
        ("UPDATE piles SET summary = replace(summary, 'not_met', 'met')", "in the table piles"),
        ("UPDATE origins SET seq = seq + 1", "is missing"),
        ("DROP TRIGGER journal_no_update", "guard"),
    ],
)
def test_no_upgrade_hides_what_was_changed_in_a_backup(rig, statement, finding):
    sql(rig.with_suffix(".db"), statement)
    result = rammlog("verify", rig.with_suffix(".db"))
    assert result.status == 1 and finding in result.err


def test_a_restored_backup_notes_its_changes_under_its_new_origin(rig, tmp_path):
    config, backup = copy_of("rig-1.toml", tmp_path), rig.with_suffix(".db")
    ((last_id,),) = sql(backup, "SELECT max(id) FROM journal")
    assert rammlog("restore", backup, config=config).status == 0
    with Record(load_settings(config)) as record, record.read() as view:
        added = [entry for _, entry in view.journal(after=last_id)]
        assert {entry.origin for entry in added} == {view.own_origins()[-1]}
    assert added[0].kind == entries.Site.KIND and noted_changes(config) == real_changes(config)


def test_a_broken_chain_leaves_the_record_as_it_was_and_blows_in_files(rig, gauge):
    sql(rig.with_suffix(".db"), "DROP TRIGGER journal_no_update")
    sql(rig.with_suffix(".db"), "UPDATE journal SET time_ms = 1 WHERE id = 50")
    result = rammlog("pile", "list", config=rig)
    assert result.status == 1 and "cannot be upgraded" in result.err and "changed" in result.err
    with service(rig):
        wait_for(lambda: (health := health_of(rig)) and "changed" in (health.store_fault or ""))
        gauge.rest()
        gauge.strike(3, HARD)
        gauge.rest()
        wait_for(lambda: blows_in_files(rig) == 3)
        assert "ALARM" in rammlog("status", config=rig).out
    assert format_of(rig) == "0001" and not list(rig.parent.glob("*.format-*"))


def test_no_upgrade_starts_under_the_service_of_the_earlier_release(rig):

    health = Health(os.getpid(), time.monotonic(), 0, (), 0, None, 0, None, False, False, None)
    with Record(load_settings(rig)) as record:
        HealthFile(record).write(health)
    result = rammlog("pile", "list", config=rig)
    assert result.status == 1 and "Restart it" in result.err
    assert rammlog("status", "--json", config=rig).json["service"] and format_of(rig) == "0001"


def wait_and_take_over(config, log):
    """Two commands meet an upgrade, which then dies."""
    arguments = ("pile", "list", "--config", config)
    logs = [log.with_suffix(f".{number}") for number in (1, 2)]
    with ExitStack() as stack:
        with upgrade_elsewhere(config):
            commands = [stack.enter_context(process(*arguments, log=each)) for each in logs]
            assert rammlog("status", "--json", config=config).json["upgrade_percent"] == 42
            assert "being upgraded: 42 %" in rammlog("status", config=config).out
            wait_for(lambda: all("being upgraded: 42 %" in each.read_text() for each in logs))
        assert [each.wait(60) for each in commands] == [0, 0]
    assert sum("The record is upgraded" in each.read_text() for each in logs) == 1
    assert noted_changes(config) == real_changes(config)
    assert rammlog("verify", config=config).status == 0


def test_commands_show_progress_and_one_of_them_completes_the_upgrade(rig):
    wait_and_take_over(rig, rig.with_name("log"))


def test_the_same_on_postgresql(tmp_path):
    config = unpack("office", tmp_path)
    with Postgres() as server:
        url = server.new_database()
        config.write_text(f'[record]\nurl = "{url}"\n')
        copy_to_server(config.with_suffix(".db"), record_url(load_settings(config)))
        wait_and_take_over(config, tmp_path / "log")


def copy_to_server(path, url):
    source, target, tables = connect(file_url(path)), connect(url), MetaData()
    with source.connect() as old, writing(target) as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(migrations.SCRIPTS))
        command.upgrade(config, "0001")
        install_guards(new)
        tables.reflect(new, only=lambda name, _: name in schema.metadata.tables)
        for table in tables.tables.values():
            if rows := old.execute(select(table)).mappings().all():
                new.execute(table.insert(), rows)
    source.dispose()
    target.dispose()


def test_blows_outlast_kills_in_mid_upgrade_in_order_and_once(rig, gauge):
    ((last_id,),) = sql(rig.with_suffix(".db"), "SELECT max(id) FROM journal")
    ((drive,),) = sql(rig.with_suffix(".db"), "SELECT drive FROM drives WHERE open")

    with upgrade_elsewhere(rig):
        for values, total in ((SOFT, 4), (HARD, 8)):
            with service(rig) as running:
                gauge.rest()
                gauge.strike(4, values)
                gauge.rest()
                wait_for(lambda total=total: blows_in_files(rig) == total)
                wait_for(lambda: (now := health_of(rig)) and "42 %" in (now.store_fault or ""))
                running.kill()
    with service(rig), Record(load_settings(rig)) as record:
        gauge.rest()
        gauge.strike(2, SOFT)
        gauge.rest()
        wait_for(lambda: (health := health_of(rig)) and health.stored_until_s)
        driving.finish(record)
        with record.read() as view:
            stored = [entries.decode(e.kind, e.body) for _, e in view.journal(after=last_id)]
        assert verify(record)
    read = [each for each in stored if each.kind == "blow" or each.kind == "gap"]
    told = [round(b.set_um, -2) if b.kind == "blow" else b.step.cause for b in read]
    down = ["service_stopped"]
    # The test's gauge may have fallen silent by the finish, which then notes that.
    told = [each for each in told if each != "not_measuring"]
    assert told == down + [9000] * 4 + down + [3500] * 4 + down + [9000] * 2
    assert all(each.drive == drive and (each.kind == "gap" or each.trace) for each in read)
    log = rig.with_name("service.log").read_text()
    assert blows_in_files(rig) == 0 and "being upgraded" in log and "Judged anew" in log


@pytest.mark.parametrize("name", ["rig-1", "office"])
def test_the_dashboard_shows_progress_and_no_verdict_and_then_what_changed(name, tmp_path):
    config = unpack(name, tmp_path)

    async def watch(record):
        async with AsyncExitStack() as stack:
            with upgrade_elsewhere(config):
                user = await stack.enter_async_context(dashboard(record))
                for key in ("1", "2", "3", "1", "s", "escape"):
                    await user.press(key)
                    await user.sees("being upgraded: 42 %")
                    assert user.signal is Signal.STALE
            await user.sees("The upgrade judged", "lost-load")
            assert user.signal is not Signal.STALE

    with Record(load_settings(config)) as record:
        asyncio.run(watch(record))


KILLED_AT = """
import os, signal, sys
from logger.cli import main
from logger.record.upgrade import running
owner, name = {owner}, "{name}"
real = getattr(owner, name)
def dying(*arguments):
    real(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(owner, name, dying)
main(sys.argv[1:])
"""


@pytest.mark.parametrize(("owner", "name"), [("os", "fsync"), ("running", "_convert")])
def test_a_kill_after_the_copy_or_before_the_commit_loses_nothing(rig, owner, name):
    path = rig.with_suffix(".db")
    before = [sql(path, f"SELECT * FROM {table}") for table in ("journal", "piles", "drives")]
    script = KILLED_AT.format(owner=owner, name=name)
    killed = subprocess.run([sys.executable, "-c", script, "status", "--config", rig])
    assert killed.returncode == -signal.SIGKILL and format_of(rig) == "0001"
    assert [sql(path, f"SELECT * FROM {t}") for t in ("journal", "piles", "drives")] == before
    assert rammlog("status", "--json", config=rig).json["upgrade_percent"] is None
    assert noted_changes(rig) == real_changes(rig)
    assert {each.name for each in rig.parent.iterdir()} == {
        "rig-1.toml",
        "rig-1.db",
        "rig-1.db.format-0001",
    }
