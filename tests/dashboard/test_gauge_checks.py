"""Proving a gauge from the dashboard, and what the screen says of a doubtful one."""

from dataclasses import replace

import pytest

from firmware_bridge.health import Caution, GaugeFigures
from logger.record.operations import driving
from tests.dashboard.driver import MEASURING, dashboard
from tests.sites import strike


def reading(record, reading_mm, **changes):
    figures = GaugeFigures(1.0, 2.0, 100, 0, 0, 0, 0, 0.02, reading_mm)
    name = record.settings.gauges[0].shown_name
    return (replace(MEASURING, name=name, figures=figures, **changes),)


@pytest.mark.slow
async def test_a_gauge_is_checked_by_a_distance_and_by_a_card(record):
    async with dashboard(record) as user:
        user.service.change(gauges=reading(record, 20.0))
        await user.press("v")
        await user.type(distance="100")
        await user.press("enter")
        await user.sees("Now move the target")
        user.service.change(gauges=reading(record, 120.4))
        await user.press("enter")
        await user.sees("passed its check")

        driving.start(record, "P1", pile_type="c35", depth=14.0)
        strike(record, 10)
        await user.press("V")
        await user.type(set="500")
        await user.press("enter")
        await user.sees("FAILED its check")
        await user.press("enter")
        await user.until(lambda: not user.in_form)
    with record.read() as view:
        assert [e.body.passed for e in view.events_of_kind("gauge_checked")] == [True, False]
        assert "distance_check_passed" in view.open_drive().start.gauges[0]


async def test_the_screen_tells_of_averaging_and_of_a_missing_heartbeat(record):
    async with dashboard(record) as user:
        doubts = {"warnings": (Caution.AVERAGING,), "may_be_dead": True}
        user.service.change(gauges=reading(record, 20.0, **doubts))
        await user.sees("rebounds prove nothing", "cannot be told from rest")
