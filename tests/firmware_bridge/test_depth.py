import math

import pytest

from firmware_bridge.acquisition.depth_fusion import DepthKeeper
from firmware_bridge.acquisition.thresholds import TOLERANCE_MM
from firmware_bridge.events import Blow, Gap, Movement


class Site:
    """A depth gauge at 20 Hz that lags by 0.2 s, and a fast one whose events are given."""

    def __init__(self):
        self.keeper = DepthKeeper()
        self.now_s, self.level_mm, self.recorded, self.deepest_mm = 0.0, 3000.0, [], 0.0
        self.wait(4)

    @property
    def depth_mm(self):
        return sum((e.set_mm if isinstance(e, Blow) else e.distance_mm) or 0 for e in self.recorded)

    @property
    def warned(self):
        return self.keeper.disagreement_mm(self.now_s) is not None

    def wait(self, seconds, blind=False):
        for tick in range(round(seconds * 20)):
            self.now_s += 0.05
            self.keeper.take_level(self.level_mm + math.sin(tick), self.now_s)
            self.recorded += self.keeper.reconcile(self.now_s - 0.8, blind=blind)
            self.deepest_mm = max(self.deepest_mm, self.depth_mm)

    def tell(self, event):
        self.recorded += self.keeper.take_event(event, self.now_s)

    def drive(self, blows, set_mm, seen_mm=None, period_s=1.0):
        for _ in range(blows):
            self.tell(Blow(self.now_s, seen_mm or set_mm, 8.0))
            self.wait(0.2)
            self.level_mm += set_mm
            self.wait(period_s - 0.2)

    def drive_unseen(self, blows, set_mm):
        for _ in range(blows):
            self.level_mm += set_mm
            self.wait(1, blind=True)


@pytest.mark.parametrize(("set_mm", "period_s"), [(3, 1), (60, 1), (25, 0.35)])
def test_gauges_that_agree_need_no_correction(set_mm, period_s):
    site = Site()
    site.drive(60, set_mm, period_s=period_s)
    site.wait(5)
    assert all(isinstance(event, Blow) for event in site.recorded)
    assert not site.warned


def test_the_depth_stays_true_while_the_fast_gauge_is_re_seated():
    site = Site()
    site.drive(5, 10)
    site.drive_unseen(20, 10)
    site.tell(Gap(0, "reseated"))
    site.drive(5, 10)
    site.wait(5)
    assert site.depth_mm == pytest.approx(300, abs=TOLERANCE_MM)
    assert not site.warned


def test_a_way_that_both_gauges_saw_is_never_counted_twice():
    site = Site()
    site.drive_unseen(20, 10)
    assert site.depth_mm > 150
    site.tell(Gap(0, "no_target", 20, 200))
    site.wait(8)
    assert site.depth_mm == pytest.approx(200, abs=TOLERANCE_MM)
    assert site.deepest_mm < 200 + TOLERANCE_MM
    assert not site.warned


@pytest.mark.parametrize("step_mm", [4, -4])
def test_a_run_or_lift_that_the_fast_gauge_tells_when_it_is_over_counts_once(step_mm):
    site = Site()
    for _ in range(200):
        site.level_mm += step_mm
        site.wait(0.05)
    site.wait(0.8)
    site.tell(Movement(0, 200 * step_mm))
    site.wait(10)
    assert site.depth_mm == pytest.approx(200 * step_mm, abs=TOLERANCE_MM)
    assert site.deepest_mm < max(0, 200 * step_mm) + TOLERANCE_MM
    assert not site.warned


@pytest.mark.parametrize("phase_s", [0, 0.4, 0.8, 1.2])
def test_a_gauge_that_reports_each_blow_late_does_not_disagree(phase_s):
    site = Site()
    site.wait(phase_s)
    for _ in range(3):
        site.level_mm += 60
        site.wait(0.9)
        site.tell(Blow(0, 60, 5))
        site.wait(3)
    assert all(isinstance(event, Blow) for event in site.recorded)


def test_a_stand_that_sinks_with_the_pile_is_warned_of_for_a_while():
    site = Site()
    site.drive(40, 5, seen_mm=4)
    site.wait(5)
    assert site.warned
    assert site.depth_mm == pytest.approx(200, abs=TOLERANCE_MM)
    site.wait(70)
    assert not site.warned


@pytest.mark.parametrize("jump_mm", [-2500, 900])
def test_aiming_at_the_next_pile_is_no_movement(jump_mm):
    site = Site()
    site.level_mm += jump_mm
    site.wait(5)
    site.drive(5, 10)
    assert not any(isinstance(event, Movement) for event in site.recorded)


def test_a_depth_gauge_that_restarts_is_compared_anew():
    site = Site()
    site.keeper.take_level(math.nan, site.now_s)
    site.level_mm += 100
    site.wait(6)
    assert site.recorded == []
