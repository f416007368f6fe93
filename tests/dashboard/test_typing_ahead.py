"""Keys that come at once, as after a stall or over a slow link, act in their order."""

import pytest

from logger.record.operations import driving
from tests.dashboard.driver import dashboard
from tests.dashboard.terminal import in_terminal
from tests.dashboard.test_driving import steps_of


@pytest.mark.parametrize(
    "burst",
    ["5 enter", "5 down 9 enter", "5 tab 9 enter", "7 backspace 5 enter", "5 0 left delete enter"],
)
async def test_no_key_overtakes_a_digit_of_the_set(by_hand, burst):
    driving.start(by_hand, "P1", pile_type="c35", depth=13.0)
    async with dashboard(by_hand) as user:
        await user.press("h")
        await user.type(rebound="9", penetration="3")
        await user.press_at_once(*burst.split())
        await user.until(lambda: steps_of(by_hand, "P1"))
    (count,) = steps_of(by_hand, "P1")
    assert (count.blows, count.penetration, count.rebound) == pytest.approx((10, 0.035, 0.009))


async def test_digits_wait_for_their_form(by_hand):
    driving.start(by_hand, "P1", pile_type="c35", depth=13.0)
    async with dashboard(by_hand) as user:
        await user.press_at_once(*"m14", "enter")
        await user.until(lambda: steps_of(by_hand, "P1"))
    assert steps_of(by_hand, "P1")[0].depth == 14


async def test_a_key_after_a_closed_form_reaches_the_page(by_hand):
    driving.start(by_hand, "P1", pile_type="c35", depth=13.0)
    async with dashboard(by_hand) as user:
        await user.press_at_once(*"m1", "escape", "2")
        await user.until(lambda: user.app.page.NAME == "Register" and not user.in_form)
    assert steps_of(by_hand, "P1") == []


def test_the_same_in_a_terminal(by_hand):
    driving.start(by_hand, "P1", pile_type="c35", depth=13.0)
    with in_terminal(by_hand.settings.file) as terminal:
        terminal.when_it_shows("Recent series")
        terminal.answer_s("h35\t9\r", "10 blows")
    assert steps_of(by_hand, "P1")[0].penetration == 0.035
