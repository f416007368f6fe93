"""Blows under the wrong name, and drives that a rig could not end."""

import pytest

from logger.record.operations.identity import close_drive, same_pile
from tests.sites import HARD, SOFT, gap, strike
from tests.verdicts.job import SIGNED

SIGNATURE = {"by": "Site engineer", "reason": "Seen on site"}


def standing(pile):
    return pile["state"], pile["verdict"], pile["blow_count"]


def hammer(rig, count, values):
    with rig.open() as record:
        strike(record, count, values)


@pytest.fixture
def two_piles_named_alike(rig, other_rig, office):
    other_rig.drive("P8", 80)
    rig.run("pile start P8 --type c35")
    rig.run("pile depth '12.2 m'")
    rig.series(50)
    rig.run("pile finish")
    office.receive(rig, other_rig)
    assert office.pile("P8")["verdict"] == "doubtful"


@pytest.mark.usefixtures("two_piles_named_alike")
def test_two_piles_under_one_name_are_doubtful_until_one_is_moved(office):
    office.run(f"fix move P8 --drive 2 --to P9 --type c35 {SIGNED}")
    assert standing(office.pile("P8")) == ("finished", "not_met", 30)
    assert standing(office.pile("P9")) == ("finished", "met", 30)
    assert [office.pile(name)["depth_m"] for name in ("P8", "P9")] == [13.24, 12.35]


@pytest.mark.usefixtures("two_piles_named_alike")
def test_a_pile_that_was_pulled_and_driven_anew_is_doubtful_until_vouched_for(office):
    with office.open() as record:
        same_pile(record, record.key("P8"), **SIGNATURE)
    assert standing(office.pile("P8")) == ("finished", "met", 60)


def test_a_drive_that_starts_well_above_the_last_is_doubtful_on_one_rig_too(rig):
    rig.drive("P1", 80)
    rig.drive("P1", 50, "--again --depth '11 m'")
    assert rig.pile("P1")["verdict"] == "doubtful"


def test_after_a_forgotten_finish_the_pile_under_the_hammer_is_the_open_one(rig):
    rig.run("pile plan P3 --type c35")
    rig.run("pile start P2 --type c35 --depth '13 m'")
    hammer(rig, 50, HARD)
    hammer(rig, 12, SOFT)
    rig.run(f"fix move P2 --blows 51- --to P3 {SIGNED}")
    hammer(rig, 5, SOFT)
    assert standing(rig.pile("P2")) == ("finished", "met", 50)
    assert standing(rig.pile("P3")) == ("driving", "not_met", 17)


def test_series_by_hand_move_to_the_right_pile(rig):
    rig.schedule("pile,type,required resistance (kN)", "P6,c35,1500", "P8,c35,1800")
    rig.drive("P6", 50)
    rig.run(f"fix move P6 --to P8 {SIGNED}")
    assert standing(rig.pile("P6")) == ("planned", None, 0)
    assert standing(rig.pile("P8")) == ("finished", "not_met", 30)


def test_a_whole_drive_takes_its_depth_along_and_leaves_a_planned_pile(rig):
    rig.schedule("pile,type", "P1,c35", "P2,c35")
    rig.run("pile start P1 --depth '13 m'")
    hammer(rig, 40, HARD)
    rig.run("pile finish")
    rig.run(f"fix move P1 --to P2 {SIGNED}")
    left, right = rig.pile("P1"), rig.pile("P2")
    assert (*standing(left), left["depth_m"]) == ("planned", None, 0, None)
    assert (*standing(right), right["depth_m"]) == ("finished", "met", 40, 13.14)


def test_the_office_closes_the_drive_of_a_dead_rig(rig, other_rig, office):
    rig.run("pile start P4 --type c35 --depth '13 m'")
    rig.series(80, count=1)
    other_rig.drive("P4", 50, "--type c35 --depth '13.08 m'")
    office.receive(rig, other_rig)
    assert office.pile("P4")["state"] == "driving"
    with office.open() as record:
        close_drive(record, record.key("P4"), **SIGNATURE)
    office.run("pile accept P4 --by 'Checking engineer'")
    pile = office.pile("P4")
    assert standing(pile) == ("accepted", "met", 40)
    assert any(e["by"] == "Site engineer" and "Seen on site" in e["text"] for e in pile["events"])


def test_a_backup_from_mid_pile_reopens_nothing_in_the_office(rig, office, tmp_path):
    rig.run("pile start P1 --type c35 --depth '13 m'")
    hammer(rig, 10, HARD)
    rig.run(f"backup '{tmp_path}/mid-pile.db'")
    hammer(rig, 20, HARD)
    rig.run("pile finish")
    office.receive(rig)
    office.run("pile accept P1 --by 'Checking engineer'")
    rig.run(f"restore '{tmp_path}/mid-pile.db' --force")
    with rig.open() as record:
        gap(record)
    office.receive(rig)
    assert standing(office.pile("P1")) == ("accepted", "met", 30)
    rig.run("pile finish")
    office.receive(rig)
    assert standing(office.pile("P1")) == ("accepted", "met", 30)
