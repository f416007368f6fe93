"""The banner never says "met" on doubtful data."""

import sqlite3
import threading
from dataclasses import replace

import pytest

from firmware_bridge.health import Caution, Problem
from logger.presentation.live.banner import _PROBLEMS, Signal
from logger.presentation.live.feed import Feed
from logger.presentation.live.notices import _CAUTIONS
from logger.presentation.live.state import live_state
from logger.record import Record
from logger.record.operations import corrections, driving
from logger.words import Words
from tests.dashboard.driver import MEASURING, Clock, Service, dashboard
from tests.sites import HARD, SOFT, WITHOUT_MQTT, gap, open_site, pile_of, strike

BLIND = replace(MEASURING, measuring=False, problem=Problem.NO_TARGET)


@pytest.fixture
def met(planned):
    driving.start(planned, "P1", depth=14.0)
    strike(planned, 30, HARD)
    return planned


def signal_of(record, service, age_s=0.0):
    service.beat()
    clock = Clock()
    feed = Feed(record, clock=clock)
    feed.poll()
    clock.now_s += age_s
    return live_state(feed, Words()).status.signal


@pytest.mark.parametrize(
    ("health", "lag_s", "age_s", "signal"),
    [
        ({}, 0, 0, Signal.MET),
        ({"waiting": 1}, 0, 0, Signal.MET),
        ({"gauges": (BLIND,)}, 0, 0, Signal.NO_GAUGE),
        ({"gauges": (MEASURING, BLIND)}, 0, 0, Signal.NO_GAUGE),
        ({"gauges": ()}, 0, 0, Signal.NO_GAUGE),
        ({"store_fault": "full", "waiting": 3}, 0, 0, Signal.NOT_STORED),
        ({"waiting": 3}, 5, 0, Signal.NOT_STORED),
        ({}, 5, 0, Signal.STALE),
        ({}, 0, 4, Signal.STALE),
    ],
)
def test_met_needs_every_link(met, health, lag_s, age_s, signal):
    service = Service(met)
    service.change(**health)
    service.lag_s = lag_s
    assert signal_of(met, service, age_s) is signal


async def test_the_banner_counts_the_good_series_that_are_still_too_few(planned):
    driving.start(planned, "P1", depth=14.0)
    async with dashboard(planned) as user:
        strike(planned, 10, SOFT)
        await user.sees("Keep driving", "series 1: ")
        strike(planned, 20, HARD)
        await user.sees("Keep driving", "2 of 3 good series in a row")


def test_the_alarm_for_a_blow_with_no_pile_ends_after_ten_seconds(planned):
    Service(planned).beat()
    clock = Clock()
    feed = Feed(planned, clock=clock)
    feed.poll()
    strike(planned, 1, SOFT)
    for passed_s, signal in ((0, Signal.STRAY), (9, Signal.STRAY), (2, Signal.NO_PILE)):
        clock.now_s += passed_s
        feed.poll()
        assert live_state(feed, Words()).status.signal is signal


def test_weak_blows_say_check(met):
    strike(met, 3, (1.0, 3.0))
    assert signal_of(met, Service(met)) is Signal.CHECK


def test_every_code_of_a_gauge_has_its_words():
    assert set(Problem) - set(_PROBLEMS) == {Problem.FAULT}  # That one is told by its detail.
    assert set(Caution) == set(_CAUTIONS)


def test_the_feed_follows_blows_and_corrections_exactly(met):
    feed = Feed(met)

    def strike_out_the_third():
        third = pile_of(met, "P1").drives[0].blows[2]
        corrections.strike_out(met, [third.id], by="Site engineer", reason="false")

    changes = [lambda n=n: strike(met, n, SOFT) for n in (1, 8, 1, 25)]
    for change in (*changes, strike_out_the_third, *changes, lambda: gap(met), *changes):
        feed.poll()
        change()
        feed.poll()
        with met.read() as view:
            assert feed.latest.contents.drive == view.drive(view.open_drive_ref())
            assert list(feed.latest.contents.piles.values()) == view.register()


async def test_refusal_under_a_hammer_that_cannot_prove_the_load(tmp_path):
    text = WITHOUT_MQTT.replace("[[gauges]]", "[criteria.refusal]\n[[gauges]]")
    with open_site(tmp_path, text, required_resistance='"9000 kN"') as record:
        driving.start(record, "P1", pile_type="c35")
        strike(record, 30, (2.0, 12.0))
        async with dashboard(record) as user:
            await user.sees("Refusal: stop", "no set is enough", "cannot prove the load")


async def test_a_stopped_service_takes_met_off_every_page(met):
    async with dashboard(met) as user:
        await user.sees("Criterion met")
        user.service.running = False
        await user.sees("The service is not running", "not live")
        for keys in ("1", "2", "enter", "right", "right", "right", "right", "right"):
            await user.press(keys)
            await user.sees("Service stopped")
            assert " met" not in user.text.lower().replace("0 met", "")
        user.service.running = True
        await user.sees("P1: MET")


async def test_blows_that_wait_keep_the_bell_ringing(met):
    async with dashboard(met) as user:
        bells = []
        user.app.bell = lambda: bells.append(user.signal)
        user.service.change(store_fault="The disk is full.", waiting=12)
        await user.sees("Blows are not being stored", "Waiting: 12. The disk is full.")
        for passed_s, rung in ((2, 1), (2, 2), (2, 2), (2, 3)):
            user.clock.now_s += passed_s
            await user.until(lambda: user.app.session.feed.latest.read_s == user.clock.now_s)
            user.app.follow()
            assert bells.count(Signal.NOT_STORED) == rung


async def test_a_record_that_hangs_is_not_live_and_blocks_no_key(met, monkeypatch):
    answers, read = threading.Event(), met.read
    async with dashboard(met) as user:
        await user.sees("Criterion met")
        monkeypatch.setattr(met, "read", lambda: answers.wait(60) and read())
        user.clock.now_s += 4
        await user.sees("The record does not answer", "not live")
        await user.press("2")
        await user.sees("NO DATA", "Verdict")
        answers.set()
        await user.sees("P1: MET")


async def test_a_locked_database_gives_a_message_and_keeps_what_was_typed(met):
    other = sqlite3.connect(met.path, isolation_level=None)
    with Record(met.settings, busy_timeout_s=0.05) as impatient:
        async with dashboard(impatient) as user:
            other.execute("BEGIN IMMEDIATE")
            await user.press("r")
            await user.type(text="kept")
            await user.press("enter")
            await user.sees("locked.")
            other.close()
            await user.enter("")
    assert pile_of(met, "P1").summary.remarks[0].text == "kept"


async def test_a_file_that_is_no_record_gives_a_message(record):
    record.path.write_text("This is no database. " * 100)
    async with dashboard(record) as user:
        await user.sees("This screen is not live")
        await user.press("n", "2", "enter", "3", "enter", "1", "u")
        await user.sees("NO DATA")
