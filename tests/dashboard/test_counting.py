"""Counting at the keyboard, and the whole pile from the surface, by the dashboard alone."""

import asyncio
import math
import sqlite3
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
from textual import events

from firmware_bridge.health import Problem
from logger.dashboard.app import Dashboard
from logger.dashboard.held_keys import HeldKeys
from logger.engineering.judging.steps import Gap
from logger.presentation.live.banner import Signal
from logger.record import Record
from logger.record.operations import driving, recording
from logger.record.operations.recording import Observation
from logger.validation.units import FOOT
from tests.dashboard.driver import BY_HAND, MEASURING, User, dashboard
from tests.running import PlainGauge, rammlog, service
from tests.sites import HARD, WITHOUT_MQTT, drive_pile, open_site, pile_of, strike

UNSEATED = replace(MEASURING, measuring=False, problem=Problem.NO_TARGET, range_left_mm=None)
DIESEL = (
    BY_HAND.replace('kind = "drop"', 'kind = "diesel"\ndrop_from = "blow_rate"')
    .replace('"6000 kg"', '"4190 lb"')
    .replace('"0.5 m"', '"10.5 ft"')
    .replace('"kafka"', '"gates"')
    .replace('"1500 kN"', '"250 kip"')
    .replace("series_required = 3", "series_required = 2")
) + '[display]\nunits = "us"\n'


class Hand:
    """Presses keys in a hammer's rhythm, which began long enough ago that no test waits for it."""

    def __init__(self, user, period_s=1.3):
        self.user, self.period_s = user, period_s
        self.at_s = time.monotonic() - 3600

    def press(self, key, after_s):
        self.at_s += after_s
        event = events.Key(key, None)
        event.time = self.at_s
        self.user.app.post_message(event)

    async def count(self, *counts, blow="space", mark="e", more=0):
        """So many blows before each mark, and `more` after the last."""
        expected = self.drive.blow_count + sum(counts) + more
        depth = self.drive.depth
        for count in counts:
            for _ in range(count):
                self.press(blow, self.period_s)
            self.press(mark, 0)
        for _ in range(more):
            self.press(blow, self.period_s)
        await self.user.until(
            lambda: (
                self.drive.blow_count == expected
                and (
                    not counts or (self.drive.depth > depth and self.drive.keyed_since_mark == more)
                )
            )
        )

    @property
    def drive(self):
        return self.user.app.session.contents.drive.summary


async def shows(user, english, german):
    await user.sees(*english)
    await user.press("f2")
    await user.sees(*german)
    await user.press("f2")


@pytest.mark.slow
async def test_a_diesel_pile_is_logged_by_keyboard_in_us_units(tmp_path):
    with open_site(tmp_path, DIESEL) as record:
        async with dashboard(record) as user:
            await user.enter("s", pile="B-20", depth="30")
            await user.sees("Space Blow")
            hand = Hand(user, period_s=60 / 43)
            await hand.count(6, 8, more=5)
            # 1.23 T² - 0.1 is 2.29 m at 43 blows a minute.
            await shows(
                user,
                ["Count the blows", "Blows per ft", "Stroke [ft]", "43/min", "7.53 ft", "needed ≥"],
                ["Schläge zählen", "Schläge je ft", "Sprunghöhe [ft]"],
            )
            needed = int(user.text.split("needed ≥ ")[1].split()[0])
            await hand.count(needed - 6, needed, blow="pagedown", mark="pageup")
            await user.sees("1 of 2 good series")
            await hand.count(needed)
            await shows(user, ["Criterion met"], ["Kriterium"])
            await user.press("backspace")
            await user.sees("The mark at 35.00 ft was taken back", "Count the blows")
            await user.press("e")
            await user.sees("Criterion met")
            await user.enter("f")
        pile = pile_of(record, "B-20")
    assert (pile.summary.verdict.state, pile.summary.marks) == ("met", ("manual",))
    assert [(each.blows, round(each.depth / FOOT, 3)) for each in pile.drives[0].increments()] == [
        (6, 31),
        (8, 32),
        (needed - 1, 33),
        (needed, 34),
        (needed, 35),
    ]


@contextmanager
def streaming(laser):
    """The laser sends in real time, but for what a test sends while it holds the lock."""
    lock, stopping = threading.Lock(), threading.Event()

    def run():
        while not stopping.wait(0.1):
            with lock:
                laser.rest(0.1)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield lock
    finally:
        stopping.set()
        thread.join()


class ShortLaser(PlainGauge):
    def seat(self, reading_mm):
        self._level = reading_mm


@pytest.mark.slow
async def test_a_pile_is_driven_from_the_surface_with_one_seating_of_a_short_laser(tmp_path):
    with ShortLaser() as laser:
        laser.seat(math.nan)
        port = f'"{laser.port}"\nrange = "200 mm"'
        record = open_site(tmp_path, WITHOUT_MQTT, port=port)
        with record, service(record.settings.file), streaming(laser) as line:
            async with Dashboard(record).run_test(size=(80, 24), notifications=True) as pilot:
                user = User(pilot, None, None)
                await user.sees("No pile open", "Gauge not seated")
                await user.enter("s", pile="P1")
                await user.sees("Count the blows")
                await user.enter("g", spacing="0.5")
                hand = Hand(user, period_s=1.5)
                await hand.count(*[2] * 12, *[4] * 12, 12, 30, more=40)
                await shows(user, ["Count the blows", "needed about"], ["Soll etwa"])
                await hand.count(50, more=3)
                await shows(user, ["Stop, and seat the gauge"], ["Messgerät ansetzen"])
                laser.seat(10.0)
                await shows(user, ["measures from the next blow"], ["ab dem nächsten Schlag"])
                await user.enter("m", depth="13.52")

                def drive_home():
                    with line:
                        laser.rest(2)
                        laser.strike(30, (5.0, 10.0))

                await asyncio.to_thread(drive_home)
                await shows(user, ["Criterion met", "Gauge ok"], ["Kriterium"])
                await user.enter("f")
                await user.open_pile("P1")
            pile = pile_of(record, "P1")
    assert pile.summary.verdict.state == "met"
    assert set(pile.summary.marks) <= {"drop_not_checked"}  # These traces are drawn, not struck.
    assert [
        (each.source, each.blows, round(each.bottom, 2)) for each in pile.drives[0].stretches()
    ] == [("keyboard", 207, 13.52), ("measured", 30, 13.67)]


async def test_series_count_across_a_reseating_that_someone_watched(record):
    driving.start(record, "P1", pile_type="c35", depth=14.0)
    strike(record, 20, HARD)
    async with dashboard(record) as user:
        user.service.change(gauges=(replace(MEASURING, range_left_mm=40.0, range_mm=200.0),))
        await shows(user, ["This series needs 45 mm more"], ["Diese Hitze braucht noch 45 mm"])
        user.service.change(gauges=(MEASURING,))
        recording.store(record, [Observation(0, Gap(cause="reseated"))])
        await shows(user, ["press t first", "t Stood still"], ["zuerst t drücken"])
        await user.enter("t", by="Foreman")
        strike(record, 10, HARD)
        await user.sees("Criterion met")


async def test_a_key_does_not_count_beside_a_gauge_and_takes_over_from_a_blind_one(record):
    driving.start(record, "P1", pile_type="c35", depth=14.0)
    strike(record, 30, HARD)
    async with dashboard(record) as user:
        await user.press("space")
        await user.sees("this key is not counted", "30 blows")
        user.service.change(gauges=(UNSEATED,))
        await user.until(lambda: user.signal is Signal.NO_GAUGE)
        await Hand(user).count(more=1, blow="right")
        assert user.signal is not Signal.MET
    assert pile_of(record, "P1").summary.marks == ("gaps",)


async def test_keys_wait_for_a_locked_record(by_hand):
    driving.start(by_hand, "P1", pile_type="c35")
    with Record(by_hand.settings, busy_timeout_s=0.05) as record:
        async with dashboard(record) as user:
            hand = Hand(user)
            with closing(sqlite3.connect(record.path)) as other:
                other.execute("BEGIN IMMEDIATE")
                for _ in range(3):
                    hand.press("space", 1.0)
                await user.sees("Blows are not being stored", "Waiting: 3")
            await user.sees("3 blows", "Count the blows")


async def test_length_and_stroke_of_a_typed_count_carry_over(tmp_path):
    with open_site(tmp_path, DIESEL) as record:
        driving.start(record, "P1", pile_type="c35")
        async with dashboard(record) as user:
            await user.enter("b", blows="5", penetration="2", drop="7")
            await user.enter("b", blows="9")
        last = pile_of(record, "P1").drives[0].series[-1]
    assert (last.blows, last.depth, last.drop) == pytest.approx((9, 4 * FOOT, 7 * FOOT))


@pytest.mark.parametrize(
    ("times_s", "counted_s"),
    [
        ([0, *(0.5 + n * 0.03 for n in range(99)), 5], [0, 5]),  # held
        ([0, *(0.25 + n * 0.092 for n in range(9))], [0]),  # held on a console
        ([0, 0.04, 1.3], [0, 1.3]),  # a contact that bounces
        ([0, 0.4, 0.8, 1.2], [0, 0.4, 0.8, 1.2]),  # a fast hammer
    ],
)
def test_a_held_key_counts_once(times_s, counted_s):
    keys = HeldKeys()
    found = [press for at_s in times_s for press in keys.settle(at_s) + keys.take("space", at_s)]
    assert [at_s for _, at_s in found + keys.settle(99)] == counted_s


async def test_the_register_lists_the_restrikes_that_are_due(tmp_path):
    with open_site(tmp_path, BY_HAND, series='10\nrestrike_after = "2 d"') as record:
        drive_pile(record, "P1", hard=0)
        drive_pile(record, "P2")
        due = pile_of(record, "P1").summary.restrike_due
        record.clock = lambda: due.timestamp() - 1
        async with dashboard(record) as user:
            await user.press("2")
            await user.sees("Restrikes due: 0")
            record.clock = lambda: due.timestamp() + 1
            await user.press("k")
            await shows(user, ["Restrikes due: 1", "1 of 2", "Restrike due"], ["Nachrammen ab"])
            assert user.app.page.table.current.pile == "P1"
    assert "P1: restrike due from" in rammlog("pile", "list", config=record.settings.file).out
