"""Which days a pile belongs to."""

import random
from datetime import UTC, date
from zoneinfo import ZoneInfo

from logger.presentation.days import days_of
from logger.record.journal.chain import to_time
from logger.record.operations import driving
from logger.record.projection.driving_times import BlowTimes
from logger.words import Words
from tests.exchange.exports.records import FIRST_DAY, Rig


def test_a_drive_over_a_week_belongs_to_the_days_with_a_blow(tmp_path):
    rig = Rig(tmp_path)
    with rig.record:
        rig.start("P1")
        for days_later in (0, 1, 2, 3):
            rig.now += days_later * 24 * 3600
            rig.strike(3)
        driving.finish(rig.record)
        days = days_of(rig.pile("P1").summary, Words())
    assert days == {date(2026, 3, 30), date(2026, 3, 31), date(2026, 4, 2), date(2026, 4, 5)}


def test_thinned_blow_times_lose_no_day_in_any_zone():
    chance = random.Random(1)
    for _ in range(200):
        # Summer time begins within these days.
        now_s, thinned, times = FIRST_DAY - 4 * 24 * 3600, BlowTimes(), []
        for _ in range(30):
            now_s += chance.choice([1, 3600, 10 * 3600, 30 * 3600]) * chance.random()
            thinned.add(round(now_s * 1000))
            times.append(to_time(round(now_s * 1000)))
        assert len(thinned.kept()) < len(times)
        for zone in (UTC, ZoneInfo("Europe/Berlin"), ZoneInfo("Asia/Kathmandu")):
            kept, every = (
                {t.astimezone(zone).date() for t in ts} for ts in (thinned.kept(), times)
            )
            assert kept == every
