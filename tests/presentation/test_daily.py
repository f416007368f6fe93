"""The daily report's figures."""

import math
import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.presentation.daily.columns import cause_text, omissions
from logger.presentation.daily.report import daily_report
from logger.record.journal import entries
from logger.record.operations import corrections, driving, moving, piles
from logger.record.operations.preparing import prepare_drive
from logger.words import Words
from tests.sites import HARD, SOFT
from tests.untraced import Rig

BERLIN = ZoneInfo("Europe/Berlin")
MONDAY = date(2026, 3, 30)
MINUTE, HOUR = 60, 3600
SIGNED = {"by": "Site engineer", "reason": "Seen on site"}


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path)
    with rig.record:
        yield rig


def report(rig, /, first=MONDAY, last=None, zone=BERLIN, **options):
    with rig.record.read() as view:
        return daily_report(view, "quay-north", zone, first, last, **options)


def standing(found):
    return {cause_text(s.cause, Words()): round(s.duration / MINUTE) for s in found.standing}


def enter_log(rig, pile, driven):
    with rig.record.read() as view:
        started = prepare_drive(rig.record, view, rig.key(pile), pile_type="c35")
    log = [steps.ManualCount(blows=n, penetration=1.0, increment=True) for n in (10, 20, 30)]
    driving.enter_log(rig.record, started, log, entries.Source(name="a", digest="1"), driven=driven)


def test_a_restrike_counts_only_its_own_metres(rig):
    rig.drive("P1")
    rig.now += 24 * HOUR
    rig.start("P1", restrike=True, depth=None, pile_type=None)
    rig.strike(10, HARD)
    driving.finish(rig.record)
    monday, tuesday = report(rig, last=MONDAY + timedelta(days=1)).days
    assert (monday.piles, monday.restrikes, monday.blows) == (1, 0, 40)
    assert (tuesday.piles, tuesday.restrikes, tuesday.blows) == (0, 1, 10)
    assert (monday.driven, tuesday.driven) == pytest.approx((14.195, 0.035))
    assert monday.standing_time + tuesday.standing_time < MINUTE


def test_midnight_divides_a_drive(rig):
    rig.now = datetime(2026, 3, 30, 23, 59, 29, tzinfo=BERLIN).timestamp()
    rig.start("P1", depth=0)
    rig.strike(100, SOFT)
    before, after = report(rig, last=MONDAY + timedelta(days=1)).days
    assert (before.blows, after.blows) == (30, 70)
    assert (before.driven, after.driven) == pytest.approx((0.27, 0.63))
    assert (before.driving_time, after.driving_time) == (30, 69)


def test_a_stop_over_the_change_to_summer_time_has_its_real_length(rig):
    rig.now = datetime(2026, 3, 29, 1, 30, tzinfo=BERLIN).timestamp()
    rig.start("P1")
    rig.strike(5)
    rig.now = datetime(2026, 3, 29, 3, 30, tzinfo=BERLIN).timestamp()
    rig.strike(5)
    assert standing(report(rig, date(2026, 3, 29)))["no cause stated"] == 60


def test_standing_time_is_named_by_its_cause(rig):
    record = rig.record
    key = rig.start("P1", depth=0, ground_level=2.0).key

    def stop(minutes, *, then=lambda: None):
        rig.now += minutes * MINUTE
        then()
        rig.strike(60, SOFT)

    rig.strike(60, SOFT)
    rig.now += MINUTE
    driving.pause(record, reason="Crane broke down")
    stop(419, then=lambda: driving.resume(record))
    stop(30, then=lambda: driving.take_step(record, steps.Splice(length=4.0)))
    stop(12, then=lambda: piles.remark(record, key, "Boulder", topic="obstruction"))
    stop(5)
    stop(1)
    driving.finish(record)
    rig.now += 20 * MINUTE
    rig.drive("P2", ground_level=2.0)
    piles.cut_off(record, rig.key("P2"), 3.0)
    found = report(rig)
    assert standing(found) == {
        "Crane broke down": 420,
        "splicing": 30,
        "between piles": 20,
        "obstruction": 12,
        "no cause stated": 5,
    }
    totals = found.totals
    assert (totals.piles, totals.splices, totals.cuts) == (2, 1, 1)
    assert totals.waste == pytest.approx(16 - 14.195 - 1)
    assert totals.driving_time == 6 * 59 + 61 + 39
    assert totals.driving_time + totals.standing_time == rig.now - found.stops[0].start.timestamp()


def test_counts_by_hand_belong_to_the_day_of_their_entry(rig):
    rig.start("P1", depth=0)
    for blows in (10, 20):
        rig.now += MINUTE
        count = steps.ManualCount(blows=blows, penetration=0.25, increment=True, rate=0.5)
        driving.take_step(rig.record, count)
        rig.now += 24 * HOUR
    tuesday = report(rig, MONDAY + timedelta(days=1)).totals
    assert (tuesday.blows, tuesday.driven) == (20, 0.25)
    assert report(rig).totals.driving_time == 20


def test_what_has_no_day_or_no_pile_is_named(rig):
    enter_log(rig, "undated", None)
    enter_log(rig, "dated", datetime(2026, 3, 2, 12, tzinfo=BERLIN))
    rig.strike(7)
    found = report(rig)
    assert found.work == []
    assert omissions(found, Words()) == [
        "Not counted, since no pile was open: 7 blows.",
        "On no day, since their logs have no date: 3.00 m and 60 blows.",
    ]
    earlier = report(rig, date(2026, 3, 2)).totals
    assert (earlier.driven, earlier.blows, earlier.driving_time) == (3, 60, 0)


def test_an_unknown_rig_and_a_backward_span_are_refused(rig):
    rig.drive("P1")
    assert report(rig, rig="rig-1").totals.blows == 40
    with pytest.raises(InputError, match="It has: rig-1"):
        report(rig, rig="rig-2")
    with pytest.raises(InputError, match="no days"):
        report(rig, last=MONDAY - timedelta(days=1))


def random_week(rig, chance):
    """Steps of every kind, at any hour, in the days round the change to summer time."""
    record, names = rig.record, []
    rig.now = datetime(2026, 3, 27, 20, tzinfo=UTC).timestamp()

    def wait():
        rig.now += chance.choice([1, 200, 2 * HOUR, 9 * HOUR]) * chance.random()

    def near_midnight():
        rig.now += (-rig.now - 10) % HOUR  # The zones here have it on a full hour.

    def some_blows():
        with record.read() as view:
            ids = [blow.id for blow in view.blows(view.open_drive_ref()) if not blow.struck_out]
        return ids[-3:]

    count = steps.ManualCount(blows=12, penetration=0.1, increment=True)
    during = [
        wait,
        near_midnight,
        lambda: driving.pause(record, reason=chance.choice(["Lunch", None])),
        lambda: driving.take_step(record, count),
        lambda: driving.take_step(record, steps.Splice(length=2.0)),
        lambda: driving.take_step(record, steps.DepthMark(depth=chance.uniform(0.1, 6))),
        lambda: corrections.strike_out(record, some_blows(), **SIGNED),
    ]
    for number in range(5):
        if names and chance.random() < 0.4:
            again = {chance.choice(["restrike", "again"]): True}
            rig.start(chance.choice(names), depth=None, pile_type=None, **again)
        else:
            names.append(f"P{number}")
            rig.start(names[-1], depth=chance.choice([0, 3]), ground_level=0.0)
        for step in chance.sample(during, 4):
            rig.strike(chance.randint(4, 25), SOFT)
            step()
        rig.strike(5, SOFT)
        last = some_blows()
        key = driving.finish(record).key
        wait()
        if chance.random() < 0.4:
            moving.move_blows(
                record, last[0], last[-1], rig.key(f"M{number}"), pile_type="c35", **SIGNED
            )
        elif chance.random() < 0.5:
            piles.cut_off(record, key, 1.0)
    enter_log(rig, "undated", None)
    enter_log(rig, "dated", datetime(2026, 3, 28, 23, 30, tzinfo=UTC))


@pytest.mark.parametrize("seed", range(4))
def test_the_days_add_up_to_the_whole(rig, seed):
    random_week(rig, random.Random(seed))
    with rig.record.read() as view:
        register = view.register()
        blows = [b for p in register for d in view.pile(p.key).drives for b in d.counted_blows]
    days = [date(2026, 3, 26) + timedelta(days=n) for n in range(9)]
    for zone in (BERLIN, ZoneInfo("America/Los_Angeles")):
        whole = report(rig, days[0], days[-1], zone)
        singles = [report(rig, day, zone=zone).totals for day in days]
        assert [each for each in singles if each in whole.days] == whole.days
        assert sum(d.blows for d in singles) + whole.undated.blows == sum(
            pile.blow_count for pile in register
        )
        assert math.fsum(d.driven for d in singles) + whole.undated.driven == pytest.approx(
            math.fsum(pile.depth for pile in register)
        )
        assert (whole.undated.blows, whole.undated.driven) == (60, 3)
        assert all(each.driven >= 0 for each in whole.work)
        measured = Counter(blow.time.astimezone(zone).date() for blow in blows)
        for each in singles:
            assert each.driving_time + each.standing_time <= 25 * HOUR
            assert (each.blows - measured[each.day]) % 12 == 0  # The rest was counted by hand.
