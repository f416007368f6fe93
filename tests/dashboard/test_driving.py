"""A day in the cab, by keys alone."""

import pytest

from logger.engineering.judging import steps
from logger.presentation.live.banner import Signal
from logger.record.operations import driving
from tests.dashboard.driver import dashboard
from tests.sites import HARD, SOFT, drive_pile, pile_of, strike


def steps_of(record, pile):
    return [e.body.step for e in pile_of(record, pile).events if hasattr(e.body, "step")]


async def test_a_whole_pile_and_on_to_the_next(planned):
    async with dashboard(planned) as user:
        bells = []
        user.app.bell = lambda: bells.append(user.signal)
        await user.sees("No pile open", "Start the next pile: P1")
        await user.press("n")
        await user.sees("Keep driving")
        strike(planned, 10, SOFT)
        await user.sees("10 blows", "Rebound 7.0 mm", "needed ≥ 1500")
        await user.press("p")
        await user.until(lambda: user.signal is Signal.PAUSED)
        await user.press("p")
        await user.sees("Keep driving")
        strike(planned, 30, HARD)
        await user.sees("Criterion met: stop", "40 blows")
        await user.enter("f")
        await user.sees("Pile P1 is finished: met.", "Start the next pile: P2")
    assert bells == [Signal.DRIVE, Signal.PAUSED, Signal.DRIVE, Signal.MET, Signal.NO_PILE]
    summary = pile_of(planned, "P1").summary
    assert (summary.state, summary.verdict.state, summary.blow_count) == ("finished", "met", 40)


async def test_finishing_short_of_the_criteria_needs_a_reason(planned):
    async with dashboard(planned) as user:
        await user.enter("s", depth="12,5")
        strike(planned, 10, SOFT)
        await user.sees("10 blows")
        await user.press("f", "enter")
        await user.sees("Reason: this must not be empty")
        await user.type(reason="rock")
        await user.enter("")
    drive = pile_of(planned, "P1").drives[0].summary
    assert (drive.inputs.depth, drive.finish_reason) == (12.5, "rock")


async def test_a_pile_that_softens_while_the_form_is_open_needs_a_reason_too(planned):
    driving.start(planned, "P1")
    strike(planned, 30, HARD)
    async with dashboard(planned) as user:
        await user.press("f")
        await user.type()
        strike(planned, 10, SOFT)
        await user.press("enter")
        await user.sees("Finishing needs a reason")
    assert pile_of(planned, "P1").summary.state == "driving"


async def test_a_form_never_lands_on_the_pile_that_someone_else_has_started(planned):
    driving.start(planned, "P1")
    async with dashboard(planned) as user:
        await user.press("d")
        await user.type(drop="1")
        driving.finish(planned)
        driving.start(planned, "P2")
        await user.press("enter")
        await user.sees('Pile "P1" is no longer open.')
    assert steps_of(planned, "P2") == []


async def test_every_step_of_a_drive(planned):
    driving.start(planned, "P1", depth=10.0)
    async with dashboard(planned) as user:
        await user.enter("d", drop="0,6")
        await user.enter("m", depth="1050cm")
        await user.enter("j", length="4", joint="pin")
        await user.enter("o", mass="0,8t")
        await user.enter("o")
        await user.enter("w", cushion="oak")
        await user.enter("b", blows="12", penetration=",25")
        await user.enter("c", by="Crew")
        await user.enter("i")
        await user.enter("r", text="log", topic=1)
        await user.enter("A", reason="bent", replaced_by="P1a")
    assert steps_of(planned, "P1") == [
        steps.DropChange(drop=0.6),
        steps.DepthMark(depth=10.5),
        steps.Splice(length=4.0, joint="pin"),
        steps.FollowerChange(follower={"mass": 800.0}),
        steps.FollowerChange(),
        steps.CushionChange(cushion="oak"),
        steps.ManualCount(blows=12, penetration=0.25, increment=True),
        steps.DropConfirmed(),
        steps.PileInspected(),
    ]
    pile = pile_of(planned, "P1")
    assert pile.events[-1].body.by == "Crew"  # The name is remembered.
    assert (pile.summary.replaced_by, pile.summary.remarks[0].topic) == ("P1a", "obstruction")


async def test_a_site_with_no_gauge_needs_no_service(by_hand):
    async with dashboard(by_hand) as user:
        await user.sees("The record is empty", "series are entered by hand")
        await user.enter("s", pile="[red]x[/]")
        for _ in range(3):
            await user.enter("h", penetration="35", rebound="9,5")
        await user.sees("Criterion met", " [red]x[/] ", "entered by hand")
        await user.press("f")
        await user.sees("Finish · Pile [red]x[/]")
        await user.enter("")
        await user.sees("Pile [red]x[/] is finished: met.")
        await user.press("2")
        await user.sees("[red]x[/]  H")


async def test_bare_numbers_are_in_the_units_that_show(planned):
    driving.start(planned, "P1")
    async with dashboard(planned) as user:
        await user.press("f3")
        await user.sees("Resistance [kip]")
        await user.enter("d", drop="2")
    assert steps_of(planned, "P1")[0].drop == pytest.approx(0.6096)


async def test_a_bad_answer_is_named_and_enters_nothing(planned):
    driving.start(planned, "P1")
    async with dashboard(planned) as user:
        await user.press("j")
        await user.type(length="4", mass="25.500")
        await user.press("enter")
        await user.sees('Added mass: "25.500" can mean 25.5 or 25500')
        await user.press(*["backspace"] * 6, "0", "enter")
        await user.sees("give more than zero")
        await user.press("escape", "n")
        await user.sees('Pile "P1" is still open')
    assert steps_of(planned, "P1") == []


async def test_a_restrike(planned):
    drive_pile(planned, "P1")
    async with dashboard(planned) as user:
        await user.enter("k")
        strike(planned, 10, HARD)
        await user.sees("Restrike", "Criterion met")
    assert [d.summary.inputs.restrike for d in pile_of(planned, "P1").drives] == [False, True]


async def test_blows_with_no_pile_raise_the_alarm_and_can_be_assigned(planned):
    async with dashboard(planned) as user:
        strike(planned, 7, SOFT)
        await user.sees("Blows, but no pile open", "Blows with no pile: 7")
        await user.press("n")
        await user.sees("Keep driving")
        await user.press("u")
        await user.sees("Blow 7")
        await user.enter("x", reason="tap", by="Crew")
        await user.enter("enter", last="6")
        await user.press("escape")
        await user.sees("6 blows")
        assert "no pile" not in user.text
