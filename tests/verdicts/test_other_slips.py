"""Further ways in which a pile could lose its requirement, or two piles pass for one."""

import time

from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging.steps import ManualCount
from logger.record.operations import driving
from logger.record.operations.identity import close_drive
from logger.record.operations.revising import revise
from tests.sites import gap
from tests.verdicts.job import SIGNED


def ask(place, kn, **reach):
    with place.open() as record:
        load = Requirement(required_resistance=kn * 1000)
        revise(record, "quay-north", load, by="Site engineer", reason="Redesign", **reach)


def outcome(pile):
    return pile["verdict"], pile["required_resistance_kn"]


def test_a_replacement_takes_over_a_load_that_only_the_office_knows(rig, office):
    rig.drive("P1", 80)
    office.receive(rig)
    ask(office, 1800, pile="P1")
    rig.run("pile abandon P1 --reason Broken --replaced-by R1")
    rig.drive("R1", 50)
    office.receive(rig)
    assert outcome(office.pile("R1")) == ("not_met", 1800)


def test_driving_on_under_another_type_escapes_no_revision(rig, other_rig, office):
    rig.drive("P1", 80)
    other_rig.drive("P1", 50, "--type twin --depth '13.24 m'")
    office.receive(rig)
    ask(office, 1800, pile_type="c35")
    office.receive(other_rig)
    assert outcome(office.pile("P1")) == ("not_met", 1800)


def test_driving_on_under_another_type_escapes_no_calibration(rig, other_rig, office):
    rig.drive("P1", 50)
    rig.calibrate("P1", "1200 kN")
    other_rig.drive("P1", 50, "--type twin --depth '13.15 m'")
    office.receive(other_rig, rig)
    pile = office.pile("P1")
    assert (pile["verdict"], round(pile["resistance_kn"])) == ("not_met", 1200)


def test_a_soft_restrike_counts_though_its_rigs_clock_is_behind(rig, other_rig, office):
    rig.drive("P1", 50)
    with other_rig.open() as record:
        record.clock = lambda: time.time() - 3600
        driving.start(record, "P1", pile_type="c35", depth=13.15, restrike=True)
        driving.take_step(record, ManualCount(blows=10, penetration=0.08, rebound=0.008))
        driving.finish(record)
    office.receive(rig, other_rig)
    assert office.pile("P1")["verdict"] == "not_met"


def test_a_lowered_project_leaves_a_later_heavier_type_its_load(rig):
    rig.drive("P1", 80)
    ask(rig, 1200, lower=True)
    text = rig.config.read_text()
    rig.config.write_text(text + '\n[pile_types.twin.criteria]\nrequired_resistance = "2500 kN"\n')
    rig.drive("P2", 50, "--type twin --depth '13 m'")
    assert outcome(rig.pile("P2")) == ("not_met", 2500)


def test_a_moved_drive_leaves_its_revision(rig):
    rig.run("pile plan P1 --type c35")
    ask(rig, 1200, pile="P1")
    rig.drive("P1", 80)
    rig.run(f"fix move P1 --to P2 --type c35 {SIGNED}")
    assert outcome(rig.pile("P2")) == ("not_met", 1500)


def test_a_move_keeps_a_corrected_length(rig):
    rig.drive("P1", 50)
    rig.run(f"fix inputs P1 --length '20 m' {SIGNED}")
    before = rig.pile("P1")
    rig.run(f"fix move P1 --to P2 --type c35 {SIGNED}")
    assert rig.pile("P2")["resistance_kn"] == before["resistance_kn"]


def test_a_pile_that_sinks_after_the_office_closed_it_is_not_met(rig, office):
    rig.run("pile start P1 --type c35 --depth '13 m'")
    rig.series(50)
    office.receive(rig)
    with office.open() as record:
        close_drive(record, record.key("P1"), by="Site engineer", reason="Rig is dead")
    office.run("pile accept P1 --by 'Checking engineer'")
    with rig.open() as record:
        gap(record, 0.3)
    office.receive(rig)
    assert office.pile("P1")["verdict"] != "met"


def test_two_piles_with_swapped_names_are_not_added_up(rig):
    for pile, set_mm in (("P1", 80), ("P2", 50)):
        rig.run(f"pile start {pile} --type c35")
        rig.run("pile increment --blows 200 --length '12 m'")
        rig.series(set_mm)
        rig.run("pile finish")
    rig.run(f"fix move P2 --to P1 {SIGNED}")
    assert rig.pile("P1")["verdict"] == "doubtful"
    rig.run(f"fix move P1 --drive 1 --to P2 --type c35 {SIGNED}")
    assert [rig.pile(name)["verdict"] for name in ("P1", "P2")] == ["met", "not_met"]


def test_rig_and_office_both_correct_a_drive_and_neither_undoes_the_other(rig, office):
    rig.drive("P1", 50)
    office.receive(rig)
    office.run(f"fix inputs P1 --drop '0.4 m' {SIGNED}")
    rig.run(f"fix inputs P1 --ram '5900 kg' --ground-level '1 m' {SIGNED}")
    office.receive(rig)
    pile = office.pile("P1")
    assert pile["verdict"] == "not_met"
    assert (pile["drop_m"], pile["ram_kg"], pile["ground_level_m"]) == (0.4, 5900, 1)


def test_a_load_test_on_a_pile_whose_drive_was_moved_blocks_no_other(rig):
    rig.drive("P1", 50)
    rig.run("calibrate load-test P1 --resistance '1200 kN'")
    rig.run(f"fix move P1 --to P2 --type c35 {SIGNED}")
    assert "no sound result" in rig.run("calibrate show").out
    rig.calibrate("P2", "1200 kN")
    assert rig.pile("P2")["verdict"] == "not_met"


def test_a_type_corrected_on_the_rig_ends_the_offices_calibration_of_the_wrong_type(rig, office):
    rig.drive("P1", 80)
    office.receive(rig)
    office.calibrate("P1", "1600 kN", "--finished")
    rig.run(f"fix inputs P1 --type twin {SIGNED}")
    office.receive(rig)
    assert outcome(office.pile("P1")) == ("not_met", 1500)
