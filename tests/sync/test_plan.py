"""The office plans, and the rigs drive. By stick, and by typed commands."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from logger.record.journal import entries
from logger.sync.plan import pages
from tests.sites import HARD, drive_pile, strike
from tests.sync.planned_job import HEAD, Job, journal, key_of, next_pile, verdicts
from tests.verdicts.job import SIGNED, Place, office_settings, rig_settings


def test_the_two_day_job_by_stick(job):
    office, one, two = job.office, job.one, job.two
    one.drive("P1", 50, "--depth '13 m'")
    job.settle()
    assert next_pile(two) == "P2"
    assert "driven already" in two.run("pile start P1", 2).err
    two.drive("P2", 35, "--depth '13 m'")
    office.run(f"pile accept P1 {SIGNED}")

    office.run(f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
    job.plan("P4,c35,1800", "P5,c35,1800", "P6,c35,1800")
    one.run("pile start P3 --depth '13 m'")
    one.series(80)
    told = job.carry(one)
    assert "required resistance 1,800 kN" in told and "P4, P5, P6" in told
    job.carry(two)  # Here rig 1 dies.

    assert next_pile(two) == "P4"
    assert 'open on the rig "rig-1"' in two.run("pile start P3", 2).err
    two.run("pile start P3 --again")
    two.series(35)
    two.run("pile finish")
    assert two.pile("P3")["depth_m"] == pytest.approx(13 + 0.24 + 0.105)
    job.carry(two)
    office.calibrate("P2", "1850 kN")
    office.run(f"pile order-restrike P1 {SIGNED}")
    assert "P1: Restrike ordered" in job.carry(two)
    two.restrike("P1", 35)

    found = job.settle()
    assert verdicts(found) == {
        **{"P1": "not_met", "P2": "met", "P3": "met"},
        **dict.fromkeys(("P4", "P5", "P6")),
    }
    assert found["P3"][0] == "finished" and {each[2] for each in found.values()} == {1800e3}
    assert "restrike_ordered" not in office.pile("P1")["marks"]
    for place in (office, one, two):
        before = journal(place)
        place.run("verify")
        place.run("rebuild")
        assert place.run("status --json").json["unsynced"] == 0 and journal(place) == before
    kept = journal(office)
    assert job.settle() == found and journal(office) == kept


def test_a_rig_gets_neither_other_projects_nor_other_rigs_blows(job, monkeypatch):
    monkeypatch.setattr(pages, "MOST_ENTRIES", 2)
    job.plan("Secret,c35,1500", project="--project bridge")
    job.plan("P4,c35,1500", "P5,c35,1500", "P6,c35,1500")
    with job.one.open() as record:
        drive_pile(record, "P1")
    job.two.drive("P2", 35, "--depth '13 m'")
    job.settle()
    entered = journal(job.two)
    assert not any("Secret" in each.body or each.kind == "blow" for each in entered)
    assert job.two.pile("P1")["verdict"] == "met"

    dossier, backup = job.folder / "dossier.zip", job.folder / "backup.db"
    job.two.run(f"export dossier --out '{dossier}'")
    assert "lacks blows of 1 piles (P1)" in job.two.run(f"verify '{dossier}'").out
    job.two.run(f"backup '{backup}'")
    job.two.run(f"restore '{backup}' --force")
    job.settle()
    assert journal(job.two) == entered


def test_a_relayed_entry_that_is_removed_fails_the_check(job):
    with job.one.open() as record, closing(sqlite3.connect(record.path)) as raw:
        raw.executescript("DROP TRIGGER journal_no_delete; DELETE FROM journal WHERE id = 3")
    assert "came with the plan" in job.one.run("verify", 1).err


def test_what_the_office_corrects_moves_and_closes_reaches_the_rig(job):
    office, one = job.office, job.one
    with one.open() as record:
        drive_pile(record, "P1", hard=60)
    one.run("pile start P3 --depth '13 m'")
    job.carry(one)
    office.run(f"fix inputs P1 --drop '0.3 m' {SIGNED}")
    office.run(f"fix move P1 --blows 41- --to P2 {SIGNED}")
    office.run(f"pile finish P3 {SIGNED}")
    found = job.settle()
    assert (found["P1"][3], found["P2"][3]) == (40, 30) and verdicts(found)["P1"] == "not_met"
    assert len(one.pile("P2")["blows"]) == 30 and "reported" not in one.pile("P2")["marks"]
    assert one.run("status --json").json["open_pile"] is None

    office.run(f"fix move P1 --to P9 --type c35 {SIGNED}")
    assert job.settle()["P9"][3] == 40
    for rig in (one, job.two):
        rig.run("verify")


def test_a_rig_cannot_change_what_others_recorded(job):
    job.one.drive("P1", 35, "--depth '13 m'")
    job.settle()
    refused = job.two.run(f"fix inputs P1 --drop '0.3 m' {SIGNED}", 2)
    assert "another rig or the office" in refused.err
    job.two.run("calibrate load-test P1 --resistance '1500 kN'")
    assert "in the office" in job.two.run(f"calibrate apply P1 --factor {SIGNED}", 2).err


def test_what_one_rig_enters_reaches_the_other_and_is_never_met_meanwhile(job):
    job.one.drive("P1", 50, "--depth '13 m'")
    job.settle()
    job.two.run(f"revise --type c35 --required-resistance '1700 kN' {SIGNED}")
    job.two.run("pile plan P7 --type c35")
    assert job.two.pile("P1")["verdict"] == "doubtful"
    job.two.drive("P2", 35, "--depth '13 m'")
    job.two.calibrate("P2", "1600 kN")
    assert verdicts(job.settle()) == {"P1": "not_met", "P2": "not_met", "P3": None, "P7": None}


def test_the_offices_later_schedule_replaces_the_rows_that_it_knew(job):
    job.one.schedule(HEAD, "P1,c35,2000", "P2,c35,2000")
    job.one.drive("P2", 35, "--depth '13 m'")
    assert job.settle()["P1"][2] == 2000e3
    job.plan("P1,c35,1400", "P2,c35,1400")
    found = job.settle()
    assert (found["P1"][2], found["P2"][2]) == (1400e3, 2000e3)

    job.one.schedule(HEAD, "P3,c35,2000")
    job.two.schedule(HEAD, "P3,c35,1600")
    job.carry(job.one, job.two)
    job.office.run(f"revise --all-piles --required-resistance '1450 kN' {SIGNED}")
    assert "1 changed, 1 unchanged" in job.plan("P1,c35,1400", "P3,c35,1600")
    assert job.settle()["P3"][2] == 1600e3


def test_where_both_changed_the_same_the_stricter_holds_and_both_are_told(job):
    office, one = job.office, job.one
    one.drive("P1", 35, "--depth '13 m'")
    job.settle()
    one.run(f"pile reject P1 {SIGNED}")
    office.run(f"pile accept P1 {SIGNED}")
    office.run(f"revise --pile P2 --required-resistance '1700 kN' {SIGNED}")
    one.run(f"revise --pile P2 --required-resistance '1600 kN' {SIGNED}")
    found = job.settle()
    assert (found["P1"][0], found["P2"][2]) == ("rejected", 1700e3)
    for place in (office, one):
        told = place.run("sync seen").out
        assert "The rejection holds" in told and "stays: required resistance 1,700 kN" in told
        assert place.run("sync status --json").json["news"] == []
    office.run(f"pile accept P1 {SIGNED}")
    assert job.settle()["P1"][0] == "accepted"


def test_another_rigs_test_pile_serves_for_comparison(job):
    job.one.drive("P1", 35, "--depth '13 m' --test-pile")
    job.settle()
    text = job.two.config.read_text().replace("[criteria]", "[criteria]\nlike_test_piles = true")
    job.two.config.write_text(text)
    job.two.drive("P2", 50, "--depth '13 m'")
    job.two.drive("P3", 34, "--depth '13 m'")
    assert verdicts(job.settle()) == {"P1": "met", "P2": "not_met", "P3": "met"}


def test_the_offices_row_binds_a_pile_of_another_type(job):
    stricter = '\n[pile_types.twin.criteria]\nrequired_resistance = "2000 kN"'
    job.one.config.write_text(job.one.config.read_text() + stricter)
    job.plan("P4,twin,")
    job.carry(job.one)
    job.one.drive("P4", 35)
    assert job.settle()["P4"][1:3] == ("not_met", 2000e3)


def test_the_office_sees_each_rigs_revision(job):
    old = shutil.copy(job.one.config.with_name("stick.sync"), job.folder)
    job.one.run("pile remark Noted --pile P1")
    job.carry(job.one)
    job.office.run(f"sync import '{old}'")
    job.plan("P4,c35,1500")
    rigs = job.office.run("sync status --json").json["rigs"]
    assert [(r["plan_revision"], r["office_revision"]) for r in rigs] == [(3, 4), (0, 4)]
    assert "Plan 3, 0 min old" in job.one.run("sync status").out


@pytest.mark.slow
@pytest.mark.parametrize("how", ["restored", "copied back", "copied back and used", "lost"])
def test_an_office_gets_its_own_entries_back_from_a_rig(job, how):
    office, one, backup = job.office, job.one, job.folder / "backup.db"
    one.drive("P1", 50, "--depth '13 m'")
    job.settle()
    office.run(f"backup '{backup}'")
    office.run(f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
    office.run(f"fix inputs P1 --drop '0.45 m' {SIGNED}")
    before = job.settle()
    if how == "restored":
        office.run(f"restore '{backup}' --force")
    elif how == "lost":
        office = job.office = Place(office_settings(job.folder / "new office"))
        for rig in (one, job.two):
            stick = rig.config.with_name("stick.sync")
            office.receive(rig)
            assert key_of(office) in rig.run(f"sync import '{stick}.receipt'", 2).err
            rig.run(f"sync trust {key_of(office)}")
    else:
        shutil.copy(backup, office.config.with_name("office.db"))
    if how == "copied back and used":
        office.run("pile remark 'After the restore' --pile P2")
    job.carry(one, one)
    assert "sync export --plan" in office.run("sync status").out
    job.carry(one, options="--plan")
    found = job.settle()
    assert {p: s[:4] for p, s in found.items()} == {p: s[:4] for p, s in before.items()}
    assert "sync export --plan" not in office.run("sync status").out
    for place in (office, one):
        place.run("verify")
        assert sum("After the restore" in e.body for e in journal(place)) == ("used" in how)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["restored", "new computer"])
def test_a_rig_learns_what_it_has_lost(job, how):
    one, backup = job.one, job.folder / "backup.db"
    one.run("pile start P1 --depth '14 m'")
    with one.open() as record:
        strike(record, 5, HARD)
        one.run(f"backup '{backup}'")
        strike(record, 30, HARD)
    one.run("pile finish")
    one.drive("P2", 35, "--depth '13 m'")
    one.run(f"revise --pile P3 --required-resistance '1900 kN' {SIGNED}")
    before = job.settle()
    if how == "restored":
        one.run(f"restore '{backup}' --force")
        one.run("pile finish")
    else:
        one = job.one = Place(rig_settings(job.folder / "new", "rig-1"))
        stick = one.config.with_name("stick.sync")
        one.run(f"sync export '{stick}'")
        assert f"sync trust {key_of(one)}" in job.office.run(f"sync import '{stick}'", 1).err
        job.office.run(f"sync trust {key_of(one)}")
    found = job.settle()
    assert {p: s[:4] for p, s in found.items()} == {p: s[:4] for p, s in before.items()}
    assert next_pile(one) == "P3" and one.run("status --json").json["unsynced"] == 0
    one.run("verify")
    job.carry(one, options="--all")
    assert not any(
        isinstance(entries.decode(e.kind, e.body), entries.PlanReceived)
        for e in journal(job.office)
    )


@pytest.mark.slow
def test_a_rig_is_restored_to_before_its_first_entry(job):
    one, backup = job.one, job.folder / "backup.db"
    one.run(f"backup '{backup}'")
    one.run("pile plan P7 --type c35")
    job.carry(one)
    one.run(f"restore '{backup}' --force")
    job.carry(one)
    one.run(f"revise --pile P7 --required-resistance '1900 kN' {SIGNED}")
    assert job.settle()["P7"][2] == 1900e3
    assert "lost" not in job.office.run("sync status").out


def test_an_office_names_the_project_unless_it_has_only_one(tmp_path):
    job = Job(tmp_path)
    assert "--project" in job.office.run("pile plan P1", 2).err
    job.plan("P1,c35,1500")
    assert "1 added" in job.plan("P2,c35,1500", project="")
    assert "Did you mean" in job.office.run("pile plan P1 --project Quay-North", 2).err
    assert "not in" in job.one.run("pile plan P1 --project bridge", 2).err
