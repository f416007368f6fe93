"""A pile's life, from the schedule to its acceptance."""

import pytest

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.record import Record
from logger.record.journal.entries import PilePlan
from logger.record.operations import corrections, driving, piles, recording
from logger.record.operations.recording import Observation
from logger.settings import load_settings
from tests.sites import HARD, SOFT, blow, drive_pile, gap, open_site, pile_of, strike, write_site

ENGINEER = "Checking engineer"


def summary(record, pile):
    return pile_of(record, pile).summary


def test_reading_creates_no_database(record):
    with record.read() as view:
        assert (view.register(), view.open_drive(), view.unsynced()) == ([], None, 0)
    assert not record.path.exists()


def test_a_pile_goes_through_its_states(record):
    key = driving.own_key(record, "P1")
    piles.plan(record, {key: PilePlan(pile_type="c35", ground_level=2.0)})
    seen = [summary(record, "P1").state]
    for step in (
        lambda: driving.start(record, "P1", depth=14),
        lambda: driving.pause(record),
        lambda: strike(record, 1),
        lambda: driving.take_step(record, steps.Splice(length=4)),
        lambda: strike(record, 30),
        lambda: driving.finish(record),
        lambda: (
            driving.start(record, "P1", restrike=True),
            strike(record, 10),
            driving.finish(record),
        ),
        lambda: piles.cut_off(record, key, 2.5),
        lambda: piles.accept(record, key, by=ENGINEER),
    ):
        step()
        seen.append(summary(record, "P1").state)
    assert " ".join(seen) == (
        "planned driving paused driving spliced driving finished restruck cut_off accepted"
    )
    pile = summary(record, "P1")
    assert (pile.length, pile.mass, pile.blow_count) == (20, 6000, 41)
    assert pile.toe_level == pytest.approx(2.0 - 14 - 41 * 0.0035)


def test_the_register_is_in_plan_order_with_unplanned_piles_last(record):
    drive_pile(record, "extra")
    names = ["P10", "007", "P2"]
    piles.plan(record, {driving.own_key(record, n): PilePlan(pile_type="c35") for n in names})
    drive_pile(record, "P2")
    with record.read() as view:
        assert [pile.pile for pile in view.register()] == [*names, "extra"]


def test_the_schedule_overrides_the_type(record):
    plan = PilePlan(pile_type="c35", length=12, required_resistance=1e6)
    piles.plan(record, {driving.own_key(record, "P1"): plan})
    inputs = driving.start(record, "P1").inputs
    assert (inputs.pile.length, inputs.pile.mass, inputs.criteria.required) == (12, 3600, 1e6)


def test_editing_the_settings_changes_no_drive(tmp_path):
    with open_site(tmp_path) as record:
        driving.start(record, "P1", pile_type="c35")
        strike(record, 10)
    with Record(load_settings(write_site(tmp_path, drop='"2 m"'))) as record:
        strike(record, 10)
        assert {blow.drop for blow in pile_of(record, "P1").drives[0].blows} == {0.5}


def test_blows_with_no_pile_open_are_kept(record):
    strike(record, 3)
    drive_pile(record, "P1")
    strike(record, 2)
    with record.read() as view:
        assert [blow.number for blow in view.unassigned()] == [1, 2, 3, 4, 5]
        assert view.unassigned()[0].resistance is None


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda r: driving.finish(r), "No pile is open"),
        (lambda r: driving.start(r, "P1"), "driven already"),
        (lambda r: driving.start(r, "P2"), "gives no type"),
        (lambda r: driving.start(r, "P2", pile_type="c40"), "no pile type"),
        (
            lambda r: driving.start(r, "P2", pile_type="c35", depth=17),
            "more than the pile's length",
        ),
        (lambda r: driving.start(r, "P2", pile_type="c35", depth=-1), "depth: -1 is below zero"),
        (lambda r: driving.start(r, " ", pile_type="c35"), "must not be empty"),
        (lambda r: driving.start(r, "P\x1b[2J", pile_type="c35"), "control character"),
        (lambda r: piles.accept(r, r.key("P1"), by=" "), "must not be empty"),
        (lambda r: piles.reject(r, r.key("P1"), by=ENGINEER, reason=""), "needs a reason"),
        (lambda r: piles.remark(r, r.key("P9"), "x"), "no pile"),
    ],
)
def test_a_refused_step_writes_nothing(record, step, message):
    drive_pile(record, "P1")
    with record.read() as view:
        before = view.revision()
    with pytest.raises(InputError, match=message):
        step(record)
    with record.read() as view:
        assert view.revision() == before


def test_one_pile_is_open_at_a_time(record):
    driving.start(record, "P1", pile_type="c35")
    with pytest.raises(InputError, match='"P1" is still open'):
        driving.start(record, "P2", pile_type="c35")


def test_a_lower_restrike_governs_until_the_pile_is_driven_on(record):
    drive_pile(record, "P1")
    driving.start(record, "P1", restrike=True)
    strike(record, 10, SOFT)
    driving.finish(record)
    assert summary(record, "P1").verdict.state == "not_met"
    drive_pile(record, "P1", again=True, pile_type=None, depth=None)
    assert summary(record, "P1").verdict.state == "met"


def test_driving_on_does_not_hide_a_suspected_break(record):
    driving.start(record, "P1", pile_type="c35")
    strike(record, 20, HARD)
    strike(record, 10, (20, 5))
    driving.finish(record)
    drive_pile(record, "P1", again=True, soft=0)
    assert summary(record, "P1").verdict.state == "doubtful"


def test_a_drive_opened_by_mistake_changes_no_verdict(record):
    drive_pile(record, "P1")
    driving.start(record, "P1", restrike=True)
    driving.finish(record)
    pile = summary(record, "P1")
    assert (pile.state, pile.verdict.state) == ("finished", "met")


def test_a_change_after_acceptance_reopens_it_but_a_note_does_not(record):
    key = drive_pile(record, "P1")
    seal = piles.accept(record, key, by=ENGINEER).seal
    piles.remark(record, key, "Head trimmed")
    piles.survey(record, key, x=1.02, y=-0.03)
    assert (summary(record, "P1").state, summary(record, "P1").seal) == ("accepted", seal)
    corrections.correct_inputs(
        record, summary(record, "P1").drive, length=15, by=ENGINEER, reason="Measured"
    )
    pile = summary(record, "P1")
    assert (pile.state, pile.decision) == ("finished", None)
    assert pile.seal != seal and "reopened" in pile.marks


def test_accepting_a_short_pile_needs_a_reason_and_leaves_its_verdict(record):
    key = drive_pile(record, "P1", hard=0)
    with pytest.raises(InputError, match="needs a reason"):
        piles.accept(record, key, by=ENGINEER)
    pile = piles.accept(record, key, by=ENGINEER, reason="Load test passed")
    assert (pile.state, pile.verdict.state) == ("accepted", "not_met")


def test_only_driving_again_lifts_a_rejection(record):
    key = drive_pile(record, "P1")
    piles.reject(record, key, by=ENGINEER, reason="Out of line")
    corrections.correct_inputs(
        record, summary(record, "P1").drive, length=15, by=ENGINEER, reason="Measured"
    )
    assert summary(record, "P1").state == "rejected"
    drive_pile(record, "P1", again=True)
    assert summary(record, "P1").state == "finished"


def test_an_abandoned_pile_is_never_met_and_hands_on_its_plan(record):
    key = driving.own_key(record, "P1")
    piles.plan(record, {key: PilePlan(pile_type="c35", length=15, x=1, y=2)})
    driving.start(record, "P1")
    strike(record, 30)
    pile = piles.abandon(record, key, "Split", replaced_by="P1a")
    assert (pile.state, pile.verdict.state, pile.replaced_by) == ("replaced", "not_met", "P1a")
    assert driving.start(record, "P1a").inputs.pile.length == 15


def test_later_piles_are_held_against_the_test_piles(tmp_path):
    text = (
        write_site(tmp_path)
        .read_text()
        .replace('required_resistance = "1500 kN"', "like_test_piles = true")
    )
    with open_site(tmp_path, text) as record:
        drive_pile(record, "before")
        drive_pile(record, "T1", test_pile=True)
        drive_pile(record, "like")
        drive_pile(record, "softer", soft=30, hard=0)
        verdicts = [summary(record, pile).verdict.state for pile in ("before", "like", "softer")]
    assert verdicts == ["not_met", "met", "not_met"]


def test_hand_entries_are_marked_and_make_up_no_blow(record):
    driving.start(record, "P1", pile_type="c35", depth=14)
    driving.take_step(record, steps.ManualCount(blows=40, penetration=0.25, increment=True))
    for _ in range(3):
        driving.take_step(record, steps.ManualCount(blows=10, penetration=0.035, rebound=0.01))
    pile = pile_of(record, "P1")
    assert (pile.summary.verdict.state, pile.summary.blow_count) == ("met", 70)
    assert "manual" in pile.summary.marks and pile.drives[0].blows == []
    increments = [(round(i.depth, 3), i.blows, i.manual) for i in pile.drives[0].increments()]
    assert increments == [(14.25, 40, True), (14.355, 30, True)]


def test_increments_count_each_blow_where_it_ends(record):
    driving.start(record, "P1", pile_type="c35", depth=1.1)
    strike(record, 50, (10, 7))
    increments = pile_of(record, "P1").drives[0].increments()
    assert [(round(i.depth, 3), round(i.length, 3), i.blows) for i in increments] == [
        (1.25, 0.15, 15),
        (1.5, 0.25, 25),
        (1.6, 0.1, 10),
    ]
    assert increments[1].energy == pytest.approx(25 * 0.8 * 6000 * 9.80665 * 0.5)


def test_us_sites_count_by_the_foot(tmp_path):
    with open_site(tmp_path, extra='[display]\nunits = "us"') as record:
        driving.start(record, "P1", pile_type="c35")
        strike(record, 30, (25.4, 7))
        assert [i.blows for i in pile_of(record, "P1").drives[0].increments()] == [12, 12, 6]


def test_pauses_are_found_by_the_gauges_clock_where_it_ran(record):
    driving.start(record, "P1", pile_type="c35")
    minute = 60_000
    recording.store(
        record,
        [
            Observation(0, blow(*HARD)),
            Observation(10 * minute, blow(*HARD)),
            Observation(999 * minute, blow(*HARD, period=1.0)),  # the computer's clock jumped
        ],
    )
    assert [(p.after_blow, p.duration) for p in pile_of(record, "P1").drives[0].pauses()] == [
        (1, 600)
    ]


def test_a_series_does_not_span_a_gap_and_its_movement_is_no_blows(record):
    driving.start(record, "P1", pile_type="c35")
    strike(record, 25)
    gap(record, distance=0.05)
    strike(record, 15)
    pile = pile_of(record, "P1")
    assert [series.blows for series in pile.drives[0].series] == [10, 10, 5, 10, 5]
    assert pile.summary.verdict.state == "not_met" and "gaps" in pile.summary.marks
    assert pile.summary.depth == pytest.approx(40 * 0.0035 + 0.05)


def test_a_reading_that_cannot_be_true_keeps_its_blow(record):
    driving.start(record, "P1", pile_type="c35")
    strike(record, 1, (float("nan"), 1e30))
    (kept,) = pile_of(record, "P1").drives[0].blows
    assert (kept.set, kept.rebound, kept.resistance) == (None, None, None)


def test_two_processes_writing_one_drive_agree(record):
    driving.start(record, "P1", pile_type="c35")
    with Record(record.settings) as other:
        strike(record, 5)
        driving.take_step(other, steps.DropChange(drop=0.6))
        strike(record, 5)
    assert [blow.drop for blow in pile_of(record, "P1").drives[0].blows] == [0.5] * 5 + [0.6] * 5
