"""Backup, restore and migration."""

import shutil
import sqlite3
import threading
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from logger.errors import InputError
from logger.record import Record, migrations
from logger.record.maintenance import backups as upkeep
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.record.service_link.lock import service_lock
from logger.record.storage import schema
from tests.running import rammlog
from tests.sites import drive_pile, pile_of, strike

LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "9000"
down_revision = "{head}"


def upgrade():
    with op.batch_alter_table("journal", recreate="always") as table:
        table.add_column(sa.Column("later", sa.Text))
    {then}
"""


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_backups_taken_while_recording_are_whole(record, tmp_path):
    driving.start(record, "P1", pile_type="c35")
    done = threading.Event()

    def keep_striking():
        while not done.wait(0.002):
            strike(record, 1)

    hammer = threading.Thread(target=keep_striking)
    hammer.start()
    try:
        copies = [upkeep.back_up(record, tmp_path / f"copy{n}.db") for n in range(4)]
    finally:
        done.set()
        hammer.join()
    assert [rammlog("verify", copy).status for copy in copies] == [0] * 4


def test_a_backup_overwrites_nothing_and_a_folder_keeps_the_newest(record, tmp_path):
    drive_pile(record, "P1")
    config, folder = record.settings.file, tmp_path / "backups"
    assert rammlog("backup", record.path, config=config).status == 2
    folder.mkdir()
    for name in ("site-20990101T000000Z.db", "site-20990102T000000Z.db", "site-by-hand.db"):
        (folder / name).touch()
    assert rammlog("backup", folder, "--keep", 2, config=config).status == 0
    names = sorted(path.name for path in folder.iterdir())
    assert len(names) == 3 and names[1:] == ["site-20990102T000000Z.db", "site-by-hand.db"]


def test_copies_made_in_quick_succession_each_get_a_name(record, tmp_path):
    drive_pile(record, "P1")
    backups = [upkeep.back_up(record, tmp_path / "backups", folder=True) for _ in range(3)]
    asides = [upkeep.restore(record, backup, replace=True)[1] for backup in backups]
    assert len({path for path in backups + asides if path.exists()}) == 6


def test_a_name_that_ends_in_a_slash_never_becomes_a_file(record, tmp_path):
    drive_pile(record, "P1")
    config, folder = record.settings.file, tmp_path / "new"
    for command in (("export", "csv", "--out"), ("sync", "export")):
        refused = rammlog(*command, f"{folder}/", config=config)
        assert (refused.status, "name a file" in refused.err) == (2, True)
    assert rammlog("backup", f"{folder}/", "--keep", 1, config=config).status == 0
    assert [each.suffix for each in folder.iterdir()] == [".db"]


def test_a_restored_record_goes_on_under_a_new_origin(record, tmp_path):
    seal = pile_of(record, drive_pile(record, "P1").pile).summary.seal
    driving.start(record, "P2", pile_type="c35")
    strike(record, 5)
    backup = upkeep.back_up(record, tmp_path / "backup.db")
    strike(record, 7)
    with pytest.raises(InputError, match="--force"):
        upkeep.restore(record, backup)
    with Record(record.settings) as restoring:
        _, aside = upkeep.restore(restoring, backup, replace=True)
    strike(record, 2)
    assert (pile_of(record, "P1").summary.seal, pile_of(record, "P2").summary.blow_count) == (
        seal,
        7,
    )
    with record.read() as view:
        assert len(view.origins()) == 2
    assert verify(record).entries == 52
    with Record.at(aside) as former:
        assert pile_of(former, "P2").summary.blow_count == 12


def test_a_damaged_record_is_reported_and_can_be_restored(record, tmp_path):
    drive_pile(record, "P1")
    backup, config = upkeep.back_up(record, tmp_path / "backup.db"), record.settings.file
    record.close()
    record.path.write_bytes(b"damaged" * 1000)
    listed = rammlog("pile", "list", config=config)
    assert listed.status == 1 and "site.db cannot be used" in listed.err
    assert rammlog("restore", backup, "--force", config=config).status == 0
    assert rammlog("verify", config=config).status == 0
    assert [path.read_bytes()[:7] for path in tmp_path.glob("*.replaced-*")] == [b"damaged"]


def test_a_restore_names_the_pile_that_was_open(record, tmp_path):
    config = record.settings.file
    driving.start(record, "P1", pile_type="c35")
    in_mid_pile = upkeep.back_up(record, tmp_path / "open.db")
    driving.finish(record)
    between_piles = upkeep.back_up(record, tmp_path / "closed.db")
    said = rammlog("restore", in_mid_pile, "--force", config=config).out
    assert 'Pile "P1" was open' in said and "finish it without driving" in said
    assert "was open" not in rammlog("restore", between_piles, "--force", config=config).out


def test_a_bad_backup_or_a_running_service_stops_a_restore(record, tmp_path):
    drive_pile(record, "P1")
    backup, config = upkeep.back_up(record, tmp_path / "backup.db"), record.settings.file
    with service_lock(record):
        assert "service is running" in rammlog("restore", backup, "--force", config=config).err
    sql(backup, "DELETE FROM blows")
    assert rammlog("restore", backup, "--force", config=config).status == 1
    assert rammlog("restore", config, "--force", config=config).status == 2
    assert verify(record).entries == 43


def test_the_migrations_build_the_schema(record):
    drive_pile(record, "P1")
    with record.read() as view:
        assert compare_metadata(MigrationContext.configure(view.connection), schema.metadata) == []
    assert sql(record.path, "PRAGMA journal_mode") == [("wal",)]


def add_later_migration(tmp_path, monkeypatch, then=""):
    scripts = shutil.copytree(migrations.SCRIPTS, tmp_path / "scripts")
    script = LATER_MIGRATION.format(head=migrations.revisions()[-1], then=then)
    (scripts / "versions" / "9000_later.py").write_text(script)
    monkeypatch.setattr(migrations, "SCRIPTS", scripts)


def test_a_migration_backs_up_first_and_keeps_the_guards(record, tmp_path, monkeypatch):
    drive_pile(record, "P1")
    before, head = pile_of(record, "P1"), migrations.revisions()[-1]
    add_later_migration(tmp_path, monkeypatch)
    with Record(record.settings) as upgraded:
        assert pile_of(upgraded, "P1") == before
        assert verify(upgraded).entries == 43
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(record.path, "DELETE FROM journal")
    assert sql(tmp_path / f"site.db.format-{head}", "SELECT * FROM alembic_version") == [(head,)]


def test_a_migration_that_fails_changes_nothing(record, tmp_path, monkeypatch):
    drive_pile(record, "P1")
    before = sql(record.path, "SELECT sql FROM sqlite_master")
    add_later_migration(tmp_path, monkeypatch, then="op.execute('SELECT nothing')")
    assert rammlog("pile", "list", config=record.settings.file).status == 1
    assert sql(record.path, "SELECT sql FROM sqlite_master") == before


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", "newer rammlog"),
        ("DROP TABLE alembic_version", "another program"),
    ],
)
@pytest.mark.parametrize(
    "command", [("pile", "start", "P2", "--type", "c35"), ("rebuild",), ("status",)]
)
def test_a_newer_or_foreign_database_is_refused_untouched(record, statement, message, command):
    drive_pile(record, "P1")
    record.close()
    sql(record.path, statement)
    before = record.path.read_bytes()
    result = rammlog(*command, config=record.settings.file)
    assert result.status == 2 and message in result.err
    assert record.path.read_bytes() == before
