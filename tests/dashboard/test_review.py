"""Register, plan, office and help."""

import time
from dataclasses import replace

import pytest

from logger.engineering.dynamic.formulas import DRIVING_FORMULAS
from logger.presentation.graphics.neighbours import comparable, standing_out
from logger.record import Record
from logger.record.operations import driving, piles
from logger.sync.office.rigs import note_listening, note_rigs
from logger.words import Measure, Words
from tests.dashboard.driver import dashboard
from tests.sites import drive_pile, gap, pile_of, strike


@pytest.fixture
def site(planned):
    """P5 stops short. P2 has a gap, and so does not meet its criteria."""
    drive_pile(planned, "P1", test_pile=True)
    driving.start(planned, "P2", depth=14.0)
    strike(planned, 25)
    gap(planned)
    strike(planned, 10)
    driving.finish(planned, reason="dark")
    for name, depth in (("P3", 14.0), ("P4", 14.0), ("P5", 9.0), ("P10", 14.0)):
        drive_pile(planned, name, depth=depth)
    piles.remark(planned, planned.key("P4"), "Old\ntimber found")
    return planned


def listed(user):
    return [pile.pile for pile in user.app.page.table.rows]


async def test_search_filters_and_sorting(site):
    async with dashboard(site) as user:
        await user.press("2")
        await user.sees("10 of 10: 6 driven, 5 met, 80.10 m, 235 blows")
        await user.press("slash", *"TIMB", "enter")
        assert listed(user) == ["P4"]
        await user.press("escape", "f")
        assert listed(user) == ["P2"]
        await user.press("f", "v")
        assert listed(user) == ["P1", "P3", "P4", "P5", "P10"]
        await user.press("s", "r")
        assert listed(user) == ["P10", "P5", "P4", "P3", "P1"]
        await user.press("escape", "d", "g")
        await user.sees("Day: 20", "Rig: rig-1", "6 of 10")
        await user.press("escape")
        await user.click("Depth")
        await user.until(lambda: listed(user)[0] == "P5")
        assert listed(user)[-4:] == ["P6", "P7", "P8", "P9"]  # What has no depth comes last.


async def test_the_cursor_stays_on_its_pile_while_others_change(site):
    async with dashboard(site) as user:
        await user.press("2", "v", "end")
        drive_pile(site, "P6")
        await user.until(lambda: "P6" in listed(user))
        assert user.app.page.table.current.pile == "P10"


async def test_the_mouse_reaches_pages_piles_tabs_and_forms(site):
    async with dashboard(site) as user:
        await user.click("Register")
        await user.click("P3 ", times=2)
        await user.click("Formulas")
        await user.sees("Series 4: set 3.50 mm", "Shares of the rebound")
        values = pile_of(site, "P3").drives[0].series[-1].by_formula()
        for formula in DRIVING_FORMULAS:
            row = next(line for line in user.text.splitlines() if formula.label in line)
            assert Words().quantity(values[formula].value, Measure.FORCE) in row
        await user.press("up")
        await user.sees("Series 3:")
        await user.click("Help")
        await user.click("Load test")
        await user.click("Cancel")
        await user.until(lambda: not user.in_form)


async def test_neighbours_and_test_piles_are_laid_over_the_curves(site):
    async with dashboard(site) as user:
        await user.open_pile("P5")
        await user.press("o")
        await user.sees("── P2", "── P4", "neighbours")
        await user.press("o")
        await user.sees("── P5  ── P1  test piles")


def test_a_pile_stands_out_by_depth_or_resistance(site):
    with site.read() as view:
        found = comparable(view.register())
    assert {key.pile: usual for key, usual in standing_out(found).items()} == {
        "P5": (None, pytest.approx(14.195))
    }
    found[0] = replace(found[0], verdict=replace(found[0].verdict, resistance=1e6))
    assert standing_out(found)[found[0].key].resistance == pytest.approx(found[2].resistance)
    assert standing_out(found[:3]) == {}


async def test_the_plan(site):
    async with dashboard(site) as user:
        await user.press("3")
        await user.sees("● P1", "× P2", "●! P5", "o P9", "With no position: 1")
        north_first = [user.text.index(pile) for pile in ("o P7", "o P9", "● P4", "● P1", "× P2")]
        assert north_first == sorted(north_first)
        await user.press("o")
        await user.sees("Pile P5", "! neighbours 14.")
        await user.press("up", "right", "plus", "plus")
        await user.sees("Pile P9")
        await user.press("minus", "minus")
        await user.click("× P2", times=2)
        await user.sees("gaps in the data", "Curves")


async def test_an_office_sees_its_rigs(site):
    with site.write() as writer:
        note_listening(writer, True)
        now_ms = round(time.time() * 1000)
        news = {
            ("quay-north", "rig-1"): {"online": True, "contact_ms": now_ms, "measuring": True},
            ("bridge", "rig-2"): {"online": False, "contact_ms": now_ms - 300_000, "behind": 77},
        }
        note_rigs(writer.view, news)
    with Record.at(site.path) as office:
        async with dashboard(office) as user:
            await user.sees("offline", "5 min ago", "77", "just now", "Rigs online: 1 of 2")
            await user.press("down", "enter")
            await user.sees(" P10 ", "40 blows")
            await user.press("k")
            await user.sees("belongs on site")


async def test_a_key_in_the_help_does_what_it_says(site):
    async with dashboard(site) as user:
        await user.press("question_mark")
        await user.sees("Start the next pile in the plan", "recording goes on")
        await user.press("f2")
        await user.sees("Kein Pfahl begonnen", "Rammverzeichnis")
        await user.press("f4")
        assert user.app.theme == "rammlog-light"
