"""Slips at the dashboard's keys, and warnings that the register must not miss."""

from collections import defaultdict

import pytest

from logger.dashboard.app import Dashboard
from logger.dashboard.forms.form import reason
from logger.dashboard.pages.page import Page
from logger.engineering.judging import steps
from logger.engineering.judging.verdict import ReasonCode
from logger.errors import InputError
from logger.record.operations import driving
from logger.sync.office.stick import import_batches
from logger.sync.rig.stick import export_batches
from logger.words import Words
from tests.dashboard.driver import dashboard
from tests.sites import HARD, WITHOUT_MQTT, drive_pile, open_site, pile_of, strike

BLOWS = 2
SIGNED = {"reason": "slip", "by": "Eng"}
# They give a pile up, decide on it, or change what its verdict rests on.
DRASTIC = {"abandon", "decide", "strike", "move", "correct", "revise", "same_pile", "close_drive"}


def revision_of(record):
    with record.read() as view:
        return view.revision()


def with_a_wrong_last_mark(record):
    driving.start(record, "P1", pile_type="c35", depth=12.0)
    strike(record, 30)
    driving.take_step(record, steps.DepthMark(depth=15.1))
    driving.finish(record)


async def test_a_wrong_last_depth_mark_is_corrected(record):
    with_a_wrong_last_mark(record)
    async with dashboard(record) as user:
        await user.open_pile("P1", BLOWS)
        await user.enter("plus m", depth="12.1", **SIGNED)
        await user.sees("The pile stands at 12.10 m")
    assert pile_of(record, "P1").summary.depth == pytest.approx(12.1)


async def test_a_mark_that_a_later_one_overrules_says_so(record):
    with_a_wrong_last_mark(record)
    async with dashboard(record) as user:
        await user.open_pile("P1", BLOWS)
        await user.enter("up plus m", depth="12.1", **SIGNED)
        await user.sees("the pile stays at 15.10 m")


def test_a_drastic_key_means_nothing_else_on_any_page():
    actions = defaultdict(set)
    for page in (Dashboard, *Page.__subclasses__()):
        for binding in page.BINDINGS:
            for key in binding.key.split(","):
                actions[key].add(binding.action.partition("(")[0])
    drastic = {key: names for key, names in actions.items() if names & DRASTIC}
    assert set().union(*drastic.values()) == DRASTIC
    assert [key for key, names in drastic.items() if len(names) > 1] == []


def test_no_page_has_a_key_twice():
    for page in (Dashboard, *Page.__subclasses__()):
        keys = [key for binding in page.BINDINGS for key in binding.key.split(",")]
        assert len(keys) == len(set(keys)), page


async def test_digits_and_enter_complete_no_drastic_form(record):
    drive_pile(record, "P1")
    before = revision_of(record)
    async with dashboard(record) as user:
        user.app.session.name = "Eng"
        await user.open_pile("P1", BLOWS)
        for key in "AazxMCRSF":
            await user.press(key)
            await user.until(lambda: user.in_form and user.app.focused)
            await user.press("4", "enter", "2", "enter")
            assert user.in_form, key
            await user.press("escape")
    assert revision_of(record) == before


@pytest.mark.parametrize("text", ["42", "0,25", "13.2 m", "30cm", "1 ft", "-", "b42"])
def test_a_figure_is_no_reason(text):
    with pytest.raises(InputError, match="in words"):
        reason(Words()).value(text)


@pytest.mark.parametrize("text", ["ok", "Plan 2b", "2 m too short", "Bär hängt"])
def test_a_short_reason_is_one(text):
    assert reason(Words()).value(text) == text


async def test_the_register_flags_a_suspected_break_on_a_pile_of_two_rigs(tmp_path):
    with (
        open_site(tmp_path / "one") as one,
        open_site(tmp_path / "two", WITHOUT_MQTT.replace("rig-1", "rig-2")) as two,
        open_site(tmp_path / "office", '[record]\npath = "office.db"') as office,
    ):
        drive_pile(one, "P2")
        driving.start(one, "P1", pile_type="c35", depth=12.0)
        strike(one, 40, HARD)
        strike(one, 10, (25.0, 6.0))
        depth = driving.finish(one, reason="The set rose").depth
        driving.start(two, "P1", pile_type="c35", depth=depth, restrike=True)
        driving.take_step(two, steps.ManualCount(blows=10, penetration=0.035, rebound=0.01))
        driving.finish(two)
        for rig in (one, two):
            export_batches(rig, rig.home.with_suffix(".sync"))
            import_batches(office, rig.home.with_suffix(".sync"))
        assert ReasonCode.BROKEN in [
            each.why for each in pile_of(office, "P1").summary.verdict.reasons
        ]
        async with dashboard(office) as user:
            await user.press("2", "f")
            await user.sees("1 of 2", "!H")
            assert user.app.page.table.current.pile == "P1"


async def test_a_suspected_break_is_flagged_though_no_blow_is(record):
    driving.start(record, "P1", pile_type="c35", depth=12.0)
    strike(record, 40, HARD)
    strike(record, 10, (25.0, 6.0))
    driving.finish(record, reason="The set rose")
    assert pile_of(record, "P1").summary.marks == ()
    async with dashboard(record, size=(160, 24)) as user:
        await user.press("2", "f")
        await user.sees("1 of 1", " ! ")
