"""An office's record: no project in its settings, several in its journal."""

import json
import zipfile

import pytest

from logger.exchange.exports.dossier.verify import verify_dossier
from logger.record import Record
from logger.record.models.summaries import PileKey
from logger.record.operations import corrections, piles
from logger.settings import load_settings
from tests.exchange.exports.reading import csv_rows, pdf_text
from tests.exchange.exports.records import ENGINEER, SITE, Rig
from tests.running import rammlog
from tests.servers import Postgres

OTHER = SITE.replace("quay-north", "secret").replace("Europe/Berlin", "America/Chicago")


def fill(config, folder):
    """One rig's computer serves another project in between, and the office works on both."""
    ours = Rig(folder)
    ours.drive("P1")
    theirs = Rig(folder, OTHER)
    theirs.drive("P1")
    theirs.strike(2)
    ours.record.close()
    ours = Rig(folder)
    ours.drive("P2")
    with Record(load_settings(config)) as office:
        with ours.record.read() as view, office.write() as writer:
            for _, entry in view.journal():
                writer.receive(entry)
        for key in (PileKey("secret", "P1"), PileKey("quay-north", "P1")):
            piles.remark(office, key, f"About {key.project}")
            with office.read() as view:
                pile = view.pile(key)
            for id_ in (pile.drives[0].blows[0].id, pile.events[-1].id):
                corrections.strike_out(office, [id_], reason=f"In {key.project}", **ENGINEER)
            piles.accept(office, key, by="Checking engineer", reason="Load test")


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def office(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    config = folder / "office.toml"

    def opened(place):
        config.write_text(f"[record]\n{place}")
        fill(config, folder / "site")
        return lambda *words: rammlog("export", *words, config=config)

    if request.param == "sqlite":
        yield opened('path = "office.db"')
    else:
        with Postgres() as server:
            yield opened(f'url = "{server.new_database()}"')


def test_tables_hold_all_projects_each_in_its_own_time(office, tmp_path):
    assert office("csv", "--out", tmp_path / "a.csv").status == 0
    rows = [(r["Project"], r["Start of driving"][11:]) for r in csv_rows(tmp_path / "a.csv")]
    assert rows == [("quay-north", "08:00:00"), ("quay-north", "08:00:00"), ("secret", "01:00:00")]


def test_what_is_signed_needs_one_project(office, tmp_path):
    for words in (["pdf"], ["dossier"], ["pdf", "--pile", "P1"]):
        refused = office(*words, "--out", tmp_path / "a")
        assert refused.status == 2 and "--project: quay-north, secret" in refused.err
    assert office("pdf", "--pile", "P2", "--out", tmp_path / "a.pdf").status == 0
    assert "Client Port authority" in pdf_text(tmp_path / "a.pdf")


def test_a_dossier_shows_nothing_of_other_projects(office, tmp_path):
    path = tmp_path / "a.zip"
    done = office("dossier", "--project", "quay-north", "--pile", "P1", "--out", path)
    assert done.status == 0, done.err
    with zipfile.ZipFile(path) as archive:
        assert [name for name in archive.namelist() if b"secret" in archive.read(name)] == []
        assert archive.read("journal.jsonl").count(b'"kind":"blow"') == 80
        (pile,) = json.loads(archive.read("manifest.json"))["piles"]
    assert (pile["state"], pile["blow_count"]) == ("accepted", 39)
    assert "52 entries are withheld" in verify_dossier(path).finding
