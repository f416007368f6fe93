import os

import pytest

from logger.cli.files import export as command
from logger.exchange.exports import json_record
from tests.exchange.exports.reading import csv_rows
from tests.running import rammlog
from tests.sites import drive_pile

STARTS = {
    "csv": b'\xef\xbb\xbf"Pfahl";',
    "xlsx": b"PK",
    "pdf": b"%PDF",
    "diggs": b"<?xml",
    "json": b"{",
    "dossier": b"PK",
}


@pytest.fixture
def export(record):
    return lambda *words: rammlog("export", *words, config=record.settings.file)


@pytest.mark.parametrize("format_", STARTS)
def test_each_format_takes_every_option(record, export, tmp_path, format_):
    drive_pile(record, "-1")
    out = tmp_path / "new folder" / "a"
    options = ("--pile", "-1", "--project", "quay-north", "--lang", "de", "--units", "us")
    done = export(format_, "--out", out, *options, "--day", "2027-01-15")
    assert (done.status, done.out) == (0, f"Wrote {out} with 1 pile.\n"), done.err
    assert out.read_bytes().startswith(STARTS[format_])


def test_an_empty_record_gives_empty_tables_and_stays_unmade(record, export, tmp_path):
    statuses = {each: export(each, "--out", tmp_path / each).status for each in STARTS}
    assert statuses == {"csv": 0, "xlsx": 0, "pdf": 0, "json": 0, "diggs": 2, "dossier": 2}
    assert (tmp_path / "csv").read_text(encoding="utf-8-sig").startswith('"Pile",')
    assert not record.exists


def test_a_file_is_replaced_only_when_asked(record, export, tmp_path):
    drive_pile(record, "P1")
    out = tmp_path / "a.csv"
    out.write_text("mine")
    refused = export("csv", "--out", out)
    assert (refused.status, out.read_text()) == (2, "mine")
    assert "exists already" in refused.err
    assert export("csv", "--out", out, "--force").status == 0
    assert csv_rows(out)[0]["Pile"] == "P1"


def test_no_record_or_settings_are_ever_replaced(record, export, tmp_path):
    drive_pile(record, "P1")
    (tmp_path / "link").symlink_to("site.toml")
    os.link(tmp_path / "site.toml", tmp_path / "twin")
    (tmp_path / "backup.db").write_bytes(b"SQLite format 3\0")
    names = ("site.db", "site.db-wal", "site.db.lock", "site.toml", "link", "twin", "backup.db")
    for name in (*names, f"../{tmp_path.name}/site.db"):
        refused = export("csv", "--out", tmp_path / name, "--force")
        assert refused.status == 2 and "belongs to a record" in refused.err
    assert rammlog("verify", config=record.settings.file).status == 0


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["csv", "--pile", "P9"], 'no pile "P9"'),
        (["csv", "--project", "other"], 'no project "other" in the record. It has: quay-north'),
        (["csv", "--day", "03/31/2026"], "--day:"),
        (["csv", "--day", "2001-01-01"], "driven on 2001-01-01"),
        (["pdf", "--table", "blows"], "--table"),
        (["docx"], "docx"),
    ],
)
def test_bad_options_get_a_plain_message(record, export, tmp_path, words, fault):
    drive_pile(record, "P1")
    refused = export(*words, "--out", tmp_path / "a")
    assert refused.status == 2 and fault in refused.err
    assert not (tmp_path / "a").exists()


def test_a_full_disk_leaves_the_old_file_and_no_draft(record, export, tmp_path, monkeypatch):
    def no_room(*_):
        raise OSError(28, "No space left on device")

    drive_pile(record, "P1")
    monkeypatch.setattr(json_record, "pile_document", no_room)
    out = tmp_path / "out" / "a.json"
    out.parent.mkdir()
    out.write_text("mine")
    failed = export("json", "--out", out, "--force")
    assert failed.status == 2 and "No space left" in failed.err
    assert [(path, path.read_text()) for path in out.parent.iterdir()] == [(out, "mine")]


def test_a_long_export_shows_its_progress(record, export, tmp_path, monkeypatch):
    drive_pile(record, "P1")
    drive_pile(record, "P2")
    monkeypatch.setattr(command, "_SECONDS_BETWEEN_LINES", 0)
    assert "XLSX: 1 of 2" in export("xlsx", "--out", tmp_path / "a.xlsx").err
