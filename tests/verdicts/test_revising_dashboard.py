"""Revising, moving and closing by keys, and the live banner's part in them."""

import pytest

from logger.engineering.inputs.requirement import Requirement
from logger.presentation.live.banner import Signal
from logger.record.operations import driving, piles, revising
from tests.dashboard.driver import BY_HAND, dashboard
from tests.sites import SOFT, drive_pile, open_site, pile_of, strike
from tests.verdicts.test_revising_commands import OFFICE, SIGNED, carry, drive_at, run, verdict_of

SERIES = 1
TYPED = {"reason": "ok", "by": "E"}


def require(record, kilonewtons):
    wanted = Requirement(required_resistance=kilonewtons * 1e3)
    revising.revise(record, "quay-north", wanted, lower=True, by="Engineer", reason="Plan B")


async def test_an_office_revises_after_a_preview_that_still_holds(tmp_path):
    with open_site(tmp_path / "rig", BY_HAND) as rig, open_site(tmp_path / "o", OFFICE) as office:
        drive_at(rig, "P1", 50)
        carry(rig, office)
        piles.accept(office, office.key("P1"), by="Checker")
        async with dashboard(office) as user:
            await user.press("2", "R")
            await user.type(scope=1, required_resistance="1800", **TYPED)
            await user.press("enter")
            await user.sees("Nothing is stored yet", "met → not met, its acceptance lapses: P1")
            assert verdict_of(office, "P1") == "met"
            drive_at(rig, "P2", 50)
            carry(rig, office)
            await user.press("enter")
            await user.sees("changed meanwhile")
            await user.press("enter")
            await user.sees("met → not met: P2")
            await user.press("enter")
            await user.sees("Revised.")
        assert verdict_of(office, "P1") == verdict_of(office, "P2") == "not_met"


async def test_the_banner_follows_a_revision_and_a_calibration(record):
    key = drive_pile(record, "P1")
    piles.load_test(record, key, 1400e3)
    driving.start(record, "P2", pile_type="c35", depth=14.0)
    strike(record, 30)
    async with dashboard(record) as user:
        await user.until(lambda: user.signal is Signal.MET)
        require(record, 2000)
        strike(record, 1)
        await user.sees("Keep driving", "2,000 kN", "1,500 kN")
        require(record, 1500)
        await user.until(lambda: user.signal is Signal.MET)
        run(record, f"calibrate apply P1 --factor {SIGNED}")
        await user.until(lambda: user.signal is Signal.DRIVE)
        assert user.app.session.contents.drive.series[0].resistance == pytest.approx(1400e3)


async def test_the_banner_is_not_green_until_two_drives_are_one_pile(tmp_path):
    with open_site(tmp_path, BY_HAND) as rig:
        drive_at(rig, "P1", 80)
        drive_at(rig, "P1", 35, depth=9.0, again=True, finish=False)
        async with dashboard(rig) as user:
            await user.until(lambda: user.signal is Signal.CHECK)
            await user.press("enter")
            await user.sees("One pile")
            await user.enter("S", **TYPED)
            await user.until(lambda: user.signal is Signal.MET)


async def test_a_good_restrike_of_a_short_pile_is_not_green(tmp_path):
    with open_site(tmp_path, BY_HAND) as rig:
        drive_at(rig, "P1", 80)
        drive_at(rig, "P1", 35, depth=None, restrike=True, finish=False)
        async with dashboard(rig) as user:
            await user.sees("This drive is met, the pile is not")
            assert user.signal is Signal.CHECK


async def test_after_a_forgotten_finish_the_banner_shows_the_new_pile(record):
    run(record, "pile plan P3 --type c35")
    driving.start(record, "P2", pile_type="c35", depth=14.0)
    strike(record, 50)
    strike(record, 5, SOFT)
    async with dashboard(record) as user:
        run(record, f"fix move P2 --blows 51- --to P3 {SIGNED}")
        await user.sees(" P3 ", "5 blows", "Keep driving")


async def test_an_office_closes_a_drive_and_moves_it(tmp_path):
    with open_site(tmp_path / "rig", BY_HAND) as rig, open_site(tmp_path / "o", OFFICE) as office:
        drive_at(rig, "P1", 50, finish=False)
        carry(rig, office)
        async with dashboard(office) as user:
            await user.open_pile("P1")
            await user.enter("F", **TYPED)
            await user.enter("M", pile="Q", reason="ok", pile_type=1)
        assert pile_of(office, "Q").summary.state == "finished"


async def test_series_are_moved_and_edited_settings_are_pointed_out(tmp_path):
    with open_site(tmp_path, BY_HAND) as rig:
        drive_at(rig, "P1", 50)
        run(rig, "pile plan Q --type c35")
    with open_site(tmp_path, BY_HAND, required_resistance='"1800 kN"') as rig:
        async with dashboard(rig) as user:
            await user.sees("The settings ask more of P1")
            await user.open_pile("P1", SERIES)
            await user.enter("M", pile="Q", **TYPED)
            require(rig, 1800)
            await user.until(lambda: not user.app.session.contents.lax)
        assert [pile_of(rig, name).summary.blow_count for name in ("P1", "Q")] == [20, 10]
