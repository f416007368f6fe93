import pytest

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.presentation.events import event_text
from logger.record.operations import corrections, driving, moving, piles
from logger.words import Words
from tests.sites import HARD, SOFT, drive_pile, gap, pile_of, strike

SIGNED = {"by": "Site engineer", "reason": "Seen on site"}


def blows_of(record, pile):
    return pile_of(record, pile).drives[-1].blows


def unassigned(record):
    with record.read() as view:
        return view.unassigned()


def move(record, blows, target, **more):
    key = target and driving.own_key(record, target)
    return moving.move_blows(record, blows[0].id, blows[-1].id, key, **SIGNED, **more)


def last_event(record, pile):
    return event_text(pile_of(record, pile).events[-1], Words())


def test_start_was_forgotten(record):
    strike(record, 20)
    driving.start(record, "P1", pile_type="c35", depth=14)
    strike(record, 10)
    assert move(record, unassigned(record), "P1") == 20
    pile = pile_of(record, "P1").summary
    assert (pile.blow_count, pile.verdict.state, unassigned(record)) == (30, "met", [])
    # The depth was read when the drive was opened, so the earlier blows do not add to it.
    assert pile.depth == pytest.approx(14.035)
    strike(record, 1)
    assert [blow.number for blow in blows_of(record, "P1")] == list(range(1, 32))


def test_a_gap_goes_along_with_the_blows_that_are_assigned(record):
    strike(record, 25)
    gap(record)
    driving.start(record, "P1", pile_type="c35")
    strike(record, 5)
    move(record, unassigned(record), "P1")
    pile = pile_of(record, "P1")
    assert [series.blows for series in pile.drives[0].series] == [10, 10, 5, 5]
    assert pile.summary.verdict.state == "not_met"


def test_a_pile_that_was_never_opened_gets_a_finished_drive(record):
    strike(record, 30)
    driving.start(record, "P2", pile_type="c35")
    move(record, unassigned(record), "P1", pile_type="c35", depth=15)
    pile = pile_of(record, "P1").summary
    assert (pile.state, pile.verdict.state, pile.depth) == ("finished", "met", pytest.approx(15))
    strike(record, 1)
    assert len(blows_of(record, "P2")) == 1


def test_finish_was_forgotten(record):
    driving.start(record, "P1", pile_type="c35")
    strike(record, 30, HARD)
    gap(record, distance=-0.3)
    strike(record, 12, (40, 4))
    driving.finish(record)
    driving.start(record, "P2", pile_type="c35")
    assert pile_of(record, "P1").summary.verdict.state == "doubtful"
    move(record, blows_of(record, "P1")[30:], "P2")
    first, second = (pile_of(record, pile).summary for pile in ("P1", "P2"))
    assert (first.blow_count, first.verdict.state, second.blow_count) == (30, "met", 12)
    assert first.depth == pytest.approx(0.105) and second.depth == pytest.approx(0.48)
    assert last_event(record, "P1").startswith("12 blows moved away: Seen on site (Site engineer)")


def test_the_wrong_pile_was_open(record):
    drive_pile(record, "P1")
    move(record, blows_of(record, "P1"), "P2", pile_type="c35")
    left = pile_of(record, "P1").summary
    assert (left.state, left.verdict, left.depth) == ("planned", None, None)
    assert pile_of(record, "P2").summary.verdict.state == "met"
    drive_pile(record, "P1")
    assert pile_of(record, "P1").summary.blow_count == 40


def test_blows_can_be_unassigned_again(record):
    drive_pile(record, "P1")
    move(record, blows_of(record, "P1")[:4], None)
    assert [(blow.number, blow.resistance) for blow in unassigned(record)] == [
        (n, None) for n in range(1, 5)
    ]
    with pytest.raises(InputError, match="there already"):
        move(record, unassigned(record), None)


def test_a_false_blow_is_struck_out_and_stays_visible(record):
    drive_pile(record, "P1", soft=0, hard=30)
    false = blows_of(record, "P1")[6]
    corrections.strike_out(record, [false.id], **SIGNED)
    pile = pile_of(record, "P1")
    assert (pile.summary.blow_count, pile.summary.verdict.state) == (29, "not_met")
    assert [blow.number for blow in pile.drives[0].blows if blow.struck_out] == [7]
    assert "Blow 7 struck out" in last_event(record, "P1")
    assert "Before: met, 1,780 kN, 30 blows. After: not met" in last_event(record, "P1")
    corrections.strike_out(record, [false.id], restore=True, **SIGNED)
    assert pile_of(record, "P1").summary.verdict.state == "met"


def test_a_wrong_drop_is_corrected_and_judged_again(record):
    drive_pile(record, "P1")
    drive = corrections.correct_inputs(
        record, pile_of(record, "P1").summary.drive, drop=0.3, **SIGNED
    )
    assert (drive.verdict.state, drive.start.inputs.hammer.drop) == ("not_met", 0.5)
    assert {blow.drop for blow in blows_of(record, "P1")} == {0.3}
    assert "drop 0.50 m → 0.30 m" in last_event(record, "P1")


def test_a_forgotten_step_takes_effect_from_its_blow_and_can_be_struck_out(record):
    drive_pile(record, "P1", soft=0, hard=6)
    drive, fourth = pile_of(record, "P1").summary.drive, blows_of(record, "P1")[3]
    corrections.add_step(record, drive, steps.DropChange(drop=0.4), before=fourth.id, **SIGNED)
    assert [blow.drop for blow in blows_of(record, "P1")] == [0.5] * 3 + [0.4] * 3
    corrections.strike_out(record, [pile_of(record, "P1").events[-1].id], **SIGNED)
    assert {blow.drop for blow in blows_of(record, "P1")} == {0.5}


def test_an_abandonment_can_be_struck_out_but_a_decision_cannot(record):
    key = drive_pile(record, "P1")
    piles.abandon(record, key, "Wrong pile named")
    corrections.strike_out(record, [pile_of(record, "P1").events[-1].id], **SIGNED)
    assert pile_of(record, "P1").summary.verdict.state == "met"
    assert "Entry struck out" in last_event(record, "P1")
    piles.reject(record, key, **SIGNED)
    with pytest.raises(InputError, match="Only a blow"):
        corrections.strike_out(record, [pile_of(record, "P1").events[-1].id], **SIGNED)


@pytest.mark.parametrize(
    "signed", [{"by": "", "reason": "x"}, {"by": "Site engineer", "reason": " "}]
)
def test_a_correction_needs_name_and_reason(record, signed):
    drive_pile(record, "P1", soft=1, hard=0)
    with pytest.raises(InputError, match="must not be empty"):
        corrections.strike_out(record, [blows_of(record, "P1")[0].id], **signed)


def test_blows_of_two_drives_are_not_corrected_together(record):
    strike(record, 1, SOFT)
    drive_pile(record, "P1")
    with pytest.raises(InputError, match="from one drive"):
        corrections.strike_out(
            record, [unassigned(record)[0].id, blows_of(record, "P1")[0].id], **SIGNED
        )
