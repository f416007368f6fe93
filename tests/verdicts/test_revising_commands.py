"""Revising, moving and closing as they are typed, and how the result shows."""

import csv
import shlex

import pytest

from logger.engineering.judging import steps
from logger.record.operations import driving
from tests.dashboard.driver import BY_HAND
from tests.running import rammlog
from tests.sites import open_site, pile_of

SIGNED = "--by 'Site engineer' --reason 'Plan B'"
OFFICE = '[record]\npath = "office.db"'


def run(record, line, status=0):
    result = rammlog(*shlex.split(line), config=record.settings.file)
    assert result.status == status, result.err
    return result


def drive_at(record, pile, set_mm, *, depth=13.0, finish=True, **start):
    """Three series by hand: 1,635 kN at 50 mm, and over 1,800 kN at 35."""
    driving.start(record, pile, **{"pile_type": "c35", "depth": depth, **start})
    for _ in range(3):
        driving.take_step(
            record, steps.ManualCount(blows=10, penetration=set_mm / 1000, rebound=0.008)
        )
    if finish:
        driving.finish(record, reason="Seen")


def carry(rig, office):
    stick = shlex.quote(str(rig.home.with_suffix(".sync")))
    run(rig, f"sync export {stick} --all --force")
    run(office, f"sync import {stick}")


def verdict_of(record, pile):
    verdict = pile_of(record, pile).summary.verdict
    return verdict and verdict.state


@pytest.fixture
def rig(tmp_path):
    with open_site(tmp_path / "one", BY_HAND) as opened:
        drive_at(opened, "P1", 50)
        drive_at(opened, "P2", 35)
        yield opened


@pytest.fixture
def office(tmp_path):
    with open_site(tmp_path / "office", OFFICE) as opened:
        yield opened


def test_a_revision_lists_what_it_changes_and_a_dry_run_stores_nothing(rig):
    run(rig, "pile accept P1 --by Checker")
    line = f"revise --type c35 --required-resistance '1800 kN' {SIGNED}"
    shown = run(rig, f"{line} --dry-run").out
    assert "1,500 → 1,800" in shown and "met → not met" in shown and "acceptance lapses" in shown
    assert "P2" not in shown and verdict_of(rig, "P1") == "met"
    done = run(rig, f"{line} --json").json
    assert (done["pile_count"], [each["pile"] for each in done["changes"]]) == (2, ["P1"])
    before, after = (done["changes"][0][when] for when in ("before", "after"))
    assert (before["verdict"], before["accepted"], before["required_kn"]) == ("met", True, 1500)
    assert (after["verdict"], after["accepted"], after["required_kn"]) == ("not_met", False, 1800)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--min-depth '9 m'", "Say what is revised"),
        ("--pile P1 --all-piles --min-depth '9 m'", "Say what is revised"),
        ("--type '' --min-depth '9 m'", "--type"),
        ("--type c53 --min-depth '9 m'", "c53"),
        ("--all-piles", "Give --required-resistance"),
        ("--all-piles --project other --min-depth '9 m'", 'no project "other"'),
        ("--pile P7 --min-depth '9 m'", 'no pile "P7"'),
    ],
)
def test_a_revision_names_its_piles_and_a_value_on_purpose(rig, options, message):
    assert message in run(rig, f"revise {options} {SIGNED}", status=2).err


def test_a_project_is_lowered_only_on_request_also_in_the_office(rig, office):
    carry(rig, office)
    run(office, f"revise --pile P1 --required-resistance '2500 kN' {SIGNED}")
    line = f"revise --all-piles --required-resistance '1600 kN' {SIGNED}"
    shown = run(office, line).out
    assert "keep a stricter value: P1." in shown and "The rigs get this" in shown
    assert "not met → met" in run(office, f"{line} --lower").out


def test_a_schedule_names_the_piles_that_it_changes_and_those_it_cannot(rig, tmp_path):
    file = tmp_path / "piles.csv"
    file.write_text("Pile;Type;Required resistance [kN]\nP1;c35;1800\nP2;c35;1200\nP3;c35;900\n")
    shown = run(rig, f"import piles {file} --dry-run").out
    assert "met → not met" in shown and "stricter requirement: P2." in shown
    done = run(rig, f"import piles {file} --json").json
    assert ([each["pile"] for each in done["changes"]], done["kept"]) == (["P1"], ["P2"])
    assert "requirement: P1." in run(rig, "pile plan P1 --required-resistance '1500 kN'").out
    assert "met → not met" in run(rig, "pile plan P2 --required-resistance '2500 kN'").out


def test_edited_settings_are_pointed_out_until_the_piles_are_revised(rig, tmp_path):
    with open_site(tmp_path / "one", BY_HAND, required_resistance='"1800 kN"') as edited:
        assert "held to: P1, P2." in run(edited, "pile list").out
        assert "held to: P1, P2." in run(edited, "pile start P3 --type c35").out
        run(edited, f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
        assert run(edited, "pile list --json").json["below_settings"] == []


def test_series_by_hand_and_whole_drives_are_moved(rig):
    run(rig, "pile plan P8 --type c35")
    run(rig, f"fix move P1 --to P8 {SIGNED}")
    assert pile_of(rig, "P8").summary.depth == pytest.approx(13.15)
    assert (verdict_of(rig, "P8"), verdict_of(rig, "P1")) == ("met", None)
    assert "series 1 to 3" in run(rig, f"fix move P2 --series 4 --to P9 {SIGNED}", 2).err
    assert "--series" in run(rig, f"fix move P2 --blows 11- --to P9 {SIGNED}", 2).err
    run(rig, f"fix move P2 --series 2- --to P9 --type c35 --depth '9 m' {SIGNED}")
    assert [pile_of(rig, name).summary.blow_count for name in ("P2", "P9")] == [10, 20]


def test_the_office_says_which_pile_is_which(rig, office, tmp_path):
    with open_site(tmp_path / "two", BY_HAND.replace("rig-1", "rig-2")) as two:
        for pile in ("P1", "P2"):
            drive_at(two, pile, 35, depth=9.0)
        carry(rig, office)
        carry(two, office)
    assert verdict_of(office, "P1") == verdict_of(office, "P2") == "doubtful"
    assert "9.00 m" in run(office, "pile show P1").out
    assert "one of: c35" in run(office, f"fix move P1 --drive 2 --to P5 {SIGNED}", 2).err
    run(office, f"fix move P1 --drive 2 --to P5 --type c35 {SIGNED}")
    assert "P2: two piles?" in run(office, "pile list").out
    run(office, f"fix same-pile P2 {SIGNED}")
    assert [verdict_of(office, name) for name in ("P1", "P2", "P5")] == ["met"] * 3


def test_the_office_closes_and_corrects_a_dead_rigs_drive(rig, office):
    drive_at(rig, "P4", 50, finish=False)
    carry(rig, office)
    assert "--by and --reason" in run(office, "pile finish P4", 2).err
    assert "finished" in run(office, f"pile finish P4 {SIGNED}").out
    run(office, f"fix inputs P4 --type c35 --drop '0.3 m' --length '15 m' {SIGNED}")
    assert verdict_of(office, "P4") == "not_met"
    run(office, f"fix inputs P4 --required-resistance '900 kN' {SIGNED}")
    assert verdict_of(office, "P4") == "met"


def test_a_rig_finishes_its_own_pile_by_name_and_no_other(rig):
    drive_at(rig, "P4", 50, finish=False)
    run(rig, f"pile finish P1 {SIGNED}", 2)
    assert "Verdict: met" in run(rig, "pile finish P4").out


def test_the_register_names_the_new_value_and_what_the_rig_knew(rig, tmp_path):
    run(rig, f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
    run(rig, f"export csv --out {tmp_path / 'register.csv'}")
    with (tmp_path / "register.csv").open(encoding="utf-8-sig") as file:
        notes = [row["Changed since driving"] for row in csv.DictReader(file)]
    assert ["1,800 kN" in note and "1,500 kN" in note for note in notes] == [True, True]
    assert "1,500 kN" in run(rig, "pile show P1").out
    assert "\nP1: required resistance is 1,800 kN, but the rig" in run(rig, "pile list").out
