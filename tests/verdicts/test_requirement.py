"""A pile is held to all that the record asks of it, whatever its rig knew."""

import pytest

from logger.engineering.inputs.requirement import Requirement
from logger.record.operations.revising import revise
from tests.verdicts.job import SIGNED


def outcome(pile):
    return pile["verdict"], round(pile["resistance_kn"]), pile["required_resistance_kn"]


def correction_of(pile):
    return next(each["text"] for each in pile["events"] if each["kind"] == "inputs_corrected")


def raise_load(place, kn):
    with place.open() as record:
        load = Requirement(required_resistance=kn * 1000)
        revise(record, "quay-north", load, by="Site engineer", reason="A heavier crane")


@pytest.mark.parametrize(
    ("column", "value", "named"),
    [("toe level (m)", "-15", "-15.00 m"), ("required resistance (kN)", "2500", "2,500 kN")],
)
def test_a_schedule_row_outlasts_a_corrected_type(rig, column, value, named):
    rig.schedule(f"pile,type,ground level (m),{column}", f"P1,c35,0,{value}")
    rig.drive("P1", 50, "--depth '13 m'")
    rig.run(f"fix inputs P1 --type short {SIGNED}")
    pile = rig.pile("P1")
    assert (pile["type"], pile["verdict"]) == ("short", "not_met")
    assert named in " ".join(pile["reasons"]).replace("−", "-")
    assert all(each in correction_of(pile) for each in ("short", "16.00", "15.00"))


def test_a_calibration_outlasts_a_corrected_type(rig):
    rig.drive("P1", 50)
    rig.calibrate("P1", "1200 kN", "--finished")
    rig.run(f"fix inputs P1 --length '15 m' {SIGNED}")
    rig.run(f"fix inputs P1 --type c35 {SIGNED}")
    assert outcome(rig.pile("P1")) == ("not_met", 1200, 1500)


def test_a_type_with_equal_figures_is_corrected_and_brings_its_calibration(rig):
    rig.drive("P1", 50)
    rig.calibrate("P1", "1200 kN", "--finished")
    rig.drive("P2", 50, "--type twin --depth '13 m'")
    assert rig.pile("P2")["verdict"] == "met"
    rig.run(f"fix inputs P2 --type c35 {SIGNED}")
    pile = rig.pile("P2")
    assert (pile["type"], *outcome(pile)) == ("c35", "not_met", 1200, 1500)


def test_the_office_calibrates_a_rig_that_has_not_heard_of_the_test(rig, other_rig, office):
    rig.drive("P1", 50)
    office.receive(rig)
    office.calibrate("P1", "1400 kN")
    other_rig.drive("P2", 50)
    office.receive(other_rig)
    pile = office.pile("P2")
    assert outcome(pile) == ("not_met", 1400, 1500)
    assert pile["seal"] == other_rig.pile("P2")["seal"]


@pytest.mark.parametrize("row_arrives_first", [True, False])
def test_a_rig_with_an_old_schedule_is_held_to_the_new(rig, other_rig, office, row_arrives_first):
    rig.run("pile plan P9 --type c35 --required-resistance '1800 kN'")
    other_rig.drive("P9", 50)
    office.receive(*((rig, other_rig) if row_arrives_first else (other_rig, rig)))
    pile = office.pile("P9")
    assert outcome(pile) == ("not_met", 1635, 1800)
    assert "revised" in pile["marks"]
    assert any("1,500" in reason and "1,800" in reason for reason in pile["reasons"])


def test_a_restrike_by_a_rig_without_the_row_is_held_to_it(rig, other_rig, office):
    rig.run("pile plan P13 --type c35 --required-resistance '1800 kN'")
    rig.drive("P13", 35)
    other_rig.restrike("P13", 50, "--type c35 --depth '13.1 m'")
    office.receive(rig)
    assert office.pile("P13")["verdict"] == "met"
    office.receive(other_rig)
    assert outcome(office.pile("P13")) == ("not_met", 1635, 1800)


def test_a_corrected_load_holds_for_drive_and_restrike(rig):
    rig.drive("P1", 50)
    rig.restrike("P1", 35)
    rig.run(f"fix inputs P1 --required-resistance '1800 kN' {SIGNED}")
    assert outcome(rig.pile("P1")) == ("not_met", 1635, 1800)


@pytest.mark.parametrize("by_schedule", [True, False])
def test_a_raised_load_reopens_only_the_piles_that_fall_short(rig, by_schedule):
    for pile, set_mm in (("P1", 50), ("P2", 35)):
        rig.drive(pile, set_mm)
        rig.run(f"pile accept {pile} --by 'Checking engineer'")
    if by_schedule:
        rig.schedule("pile,type,required resistance (kN)", "P1,c35,1800", "P2,c35,1800")
    else:
        raise_load(rig, 1800)
    short, strong = rig.pile("P1"), rig.pile("P2")
    assert (short["state"], *outcome(short)) == ("finished", "not_met", 1635, 1800)
    assert {"revised", "reopened"} <= set(short["marks"])
    assert (strong["state"], *outcome(strong)) == ("accepted", "met", 1915, 1800)
