"""An office on PostgreSQL."""

import shutil

import pytest

from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify
from tests.running import rammlog, wait_for
from tests.servers import Postgres
from tests.sites import drive_pile, strike
from tests.sync.parts import (
    assert_equal,
    linked,
    listening,
    open_office,
    open_rig,
    states,
    sync,
    trace,
    unsynced,
    wait_until_equal,
)
from tests.sync.planned_job import Job
from tests.verdicts.job import Place


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def office(tmp_path, postgres):
    with open_office(tmp_path / "office", url=postgres.new_database()) as record:
        yield record


def test_pile_verify_and_every_export_give_what_the_site_gives(tmp_path, site, office):
    at_site, in_office = site.settings.file, office.settings.file
    drive_pile(site, "Süd 1")
    drive_pile(site, "P2", hard=35)
    strike(site, 3, trace=trace())
    why = ("--by", "Site engineer", "--reason", "Test")
    for words in (("assign", "P2"), ("strike-out", "P2", "--blows", "3")):
        assert rammlog("fix", *words, *why, config=at_site).status == 0
    sync(site, office)
    assert_equal(site, office)
    for words in (("pile", "list"), ("pile", "show", "P2")):
        assert (
            rammlog(*words, "--json", config=in_office).json
            == rammlog(*words, "--json", config=at_site).json
        )
    here, there = (rammlog("verify", "--json", config=each).json for each in (at_site, in_office))
    # The office has signed as well: when it received the entries.
    assert there.pop("finding").startswith(here.pop("finding"))
    assert there.pop("signers")[:-1] == here.pop("signers")
    assert there == here

    seals = verify(site).seals.values()
    for form in ("csv", "xlsx", "pdf", "diggs", "json", "dossier"):
        done = rammlog("export", form, "--out", tmp_path / form, config=in_office)
        assert done.status == 0, done.err
    for form in ("csv", "json"):
        assert all(seal.encode() in (tmp_path / form).read_bytes() for seal in seals)
    assert rammlog("verify", tmp_path / "dossier").status == 0

    assert rammlog("pile", "accept", "Süd 1", "--by", "Engineer", config=in_office).status == 0
    assert rammlog("rebuild", config=in_office).status == 0
    assert verify(office).seals == verify(site).seals


def test_the_plan_goes_out_of_postgresql(tmp_path, office):
    job = Job(tmp_path / "job")
    job.office = Place(office.settings.file)
    job.plan("P1,c35,1500")
    job.carry(job.one)
    job.one.drive("P1", 35, "--depth '13 m'")
    assert job.settle()["P1"][:2] == ("finished", "met")
    assert len(job.office.run("verify --json").json["signers"]) == 2


def test_a_conflict_is_set_aside_and_extracted(tmp_path, site, office):
    drive_pile(site, "P1")
    with open_rig(tmp_path / "copy") as copy:
        backups.back_up(site, copy.path)
        shutil.copy(site.side_file("key"), copy.path.parent)
        for record, pile in ((site, "P2"), (copy, "P3")):
            drive_pile(record, pile)
            sync(record, office)
    config = office.settings.file
    (conflict,) = rammlog("sync", "status", "--json", config=config).json["conflicts"]
    assert (conflict["piles"], conflict["blows"], states(office)[0].conflicts) == (["P3"], 40, 1)
    rammlog("sync", "extract", conflict["name"], "--out", tmp_path / "other.db", config=config)
    assert "2 sealed piles" in rammlog("verify", tmp_path / "other.db").out
    assert_equal(site, office)


def test_the_office_outlasts_its_database_and_acknowledges_nothing_meanwhile(
    tmp_path, postgres, broker, caplog
):
    with (
        open_rig(tmp_path, port=broker.port) as site,
        open_office(tmp_path, broker.port, postgres.new_database()) as office,
        listening(office),
        linked(site),
    ):
        drive_pile(site, "P1")
        wait_until_equal(site, office)
        postgres.stop()
        try:
            strike(site, 9, trace=trace())
            wait_for(lambda: "cannot be used" in caplog.text)
            assert unsynced(site) == 9
        finally:
            postgres.start()
        wait_until_equal(site, office)
        assert states(office)[0].refused == 0
