"""The depth gauge counts while the fast one is blind, and tells whether the pile stood still."""

import numpy as np
import pytest

from firmware_bridge.acquisition.pipeline import Level
from firmware_bridge.acquisition.slow_count import SlowCount
from firmware_bridge.acquisition.thresholds import STALE_S
from firmware_bridge.events import Blow, Gap


class Site:
    """A noisy depth gauge that lags by 0.2 s, and a fast one that sees a blow or is blind."""

    def __init__(self, rate_hz=20):
        self.slow, self.step_s = SlowCount(), 1 / rate_hz
        self.random = np.random.default_rng(1)
        self.now_s, self.level_mm, self.seen_s, self.found = 0.0, 3000.0, 0.0, []
        self.wait(3)

    def wait(self, seconds, *, blind=False, watched=True):
        for _ in range(round(seconds / self.step_s)):
            self.now_s += self.step_s
            if watched:
                level = Level(self.now_s, self.level_mm + self.random.normal(0, 0.2))
                self.slow.take_level(level, self.now_s)
            self.seen_s = self.seen_s if blind else self.now_s
            known = self.now_s - self.seen_s > STALE_S
            found = self.slow.collect(self.now_s - 0.7, self.now_s, blind=known)
            self.found += [event for event, _ in found]

    def drive(self, blows, set_mm=20.0, *, blind=False):
        for _ in range(blows):
            if not blind:
                self.slow.witness(Blow(0, set_mm, 8.0), self.now_s, self.now_s)
            self.wait(0.2, blind=blind)
            self.level_mm += set_mm
            self.wait(1.0, blind=blind)

    def witness_since(self, start_s):
        gap = Gap(0, "reseated", self.now_s - start_s)
        self.wait(1)
        return self.slow.witness(gap, start_s, self.now_s).witness


def test_each_blow_is_counted_by_exactly_one_gauge():
    site = Site()
    site.drive(5)
    lost_s = site.now_s
    site.drive(30, blind=True)
    assert site.witness_since(lost_s) == "counted"
    site.drive(5)
    site.wait(60, blind=True)
    assert [(each.rebound_mm, "counted" in each.flags) for each in site.found] == [
        (None, True)
    ] * 30
    assert sum(each.set_mm for each in site.found) == pytest.approx(600, abs=2)


@pytest.mark.parametrize(
    ("meanwhile", "witness"),
    [
        (lambda site: site.wait(5, blind=True), "still"),
        (lambda site: site.drive(1, 3.0, blind=True), "counted"),
        (lambda site: site.wait(1, blind=True, watched=False), None),
    ],
)
def test_standing_still_is_proven_only_by_unbroken_readings(meanwhile, witness):
    site = Site()
    site.drive(5)
    site.wait(2)
    lost_s = site.now_s
    site.wait(3, blind=True)
    meanwhile(site)
    site.wait(3, blind=True)
    assert site.witness_since(lost_s) == witness
    assert any(isinstance(each, Gap) for each in site.found) == (witness is None)


def test_a_gauge_that_is_too_slow_counts_nothing_and_proves_nothing():
    site = Site(rate_hz=5)
    site.wait(5)
    lost_s = site.now_s
    site.wait(5, blind=True)
    assert not site.slow.counts(site.now_s)
    assert site.witness_since(lost_s) is None
