"""What the gauges say of themselves, and how they keep the depth, on real ports."""

import pytest

from firmware_bridge.acquisition.thresholds import TOLERANCE_MM
from firmware_bridge.simulator import GAUGES, Faults, SimulatedRig
from firmware_bridge.simulator.text_gauges import LinesGauge
from tests.firmware_bridge.reading import assert_true_to, idle_until, listening


def warns(rig, heard, code, gauge=0):
    def warning():
        health = heard.gauges.health()[gauge]
        return code in health.warnings and health.detail

    return idle_until(rig, warning)


def test_a_short_gauge_warns_before_its_range_ends_and_is_re_seated(tmp_path):
    with (
        SimulatedRig(tmp_path / "gauge", gauge=GAUGES["rf60x"]()) as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        truth = rig.drive(1, None, blows=42, start_depth_m=14.0)
        assert "re-seat" in warns(rig, heard, "range_low")
        left_mm = pytest.approx(480 - rig.travel_mm, abs=0.5)
        idle_until(rig, lambda: heard.health.range_left_mm == left_mm)
        truth += rig.drive(1, None, blows=20)
        idle_until(rig, lambda: heard.health.measuring and heard.health.warnings == ())
    assert_true_to(truth, heard.blows)
    assert [gap.cause for gap in heard.gaps] == ["reseated"]
    assert heard.travel_mm == pytest.approx(rig.travel_mm, abs=1)


@pytest.mark.parametrize(
    ("rate_hz", "keys", "code", "words"),
    [
        (200, {}, "low_rate", "too few for rebound"),
        (2000, {"direction": "up"}, "reversed", 'direction = "down"'),
    ],
)
def test_a_badly_set_gauge_is_warned_of(tmp_path, rate_hz, keys, code, words):
    with SimulatedRig(tmp_path / "gauge", gauge=LinesGauge(rate_hz)) as rig:
        (table,) = rig.gauge_settings()
        with listening(table | keys) as heard:
            rig.wait_for_reader()
            rig.drive(1, 5, blows=8)
            assert words in warns(rig, heard, code)
    assert not any(blow.rebound_mm and len(blow.flags) == 1 for blow in heard.blows)


def test_blind_peaks_give_no_rebound_since_the_laser_holds_no_value(tmp_path):
    for name in ("optoncdt-1420", "rf60x"):
        with (
            SimulatedRig(tmp_path / "gauge", gauge=GAUGES[name]()) as rig,
            listening(*rig.gauge_settings()) as heard,
        ):
            rig.drive(1, None, blows=4, faults=Faults(blind_from=3))
        assert [blow.rebound_mm is None for blow in heard.blows] == [False, False, True, True]


def test_a_laser_that_loses_power_is_started_again(tmp_path):
    with (
        SimulatedRig(tmp_path / "gauge", gauge=GAUGES["optoncdt-1420"]()) as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        truth = rig.drive(1, None, blows=2)
        rig.restart_gauge()
        truth += rig.drive(1, None, blows=2)
    assert_true_to(truth, heard.blows)
    assert len(heard.gaps) == 1
    assert heard.travel_mm == pytest.approx(rig.travel_mm, abs=0.5)


def test_the_depth_gauge_makes_up_for_what_the_fast_one_misses(tmp_path):
    with SimulatedRig(tmp_path / "fast") as rig:
        rig.add_gauge(GAUGES["dimetix"](), tmp_path / "slow")
        with listening(*rig.gauge_settings()) as heard:
            rig.wait_for_reader()
            rig.idle(1)
            truth = rig.drive(blows=1)
            rig.unplug()
            unseen = rig.drive(blows=3)
            travel_mm = pytest.approx(rig.travel_mm, abs=TOLERANCE_MM + 0.5)
            idle_until(rig, lambda: heard.travel_mm == travel_mm)
            # A stall of this machine shows as lost readings, for ten seconds.
            assert heard.gauges.health()[1].warnings in ((), ("lost_samples",))
            idle_until(rig, lambda: heard.gauges.health()[1].warnings == ())
    measured, *counted = heard.blows
    assert_true_to(truth, [measured])
    assert len(counted) <= len(unseen)
    assert all({"counted", "simulated"} <= set(blow.flags) for blow in counted)


@pytest.mark.slow
def test_gauges_that_disagree_are_warned_of(tmp_path):
    with SimulatedRig(tmp_path / "fast") as rig:
        rig.add_gauge(LinesGauge(50), tmp_path / "slow")
        fast, slow = rig.gauge_settings()
        slow |= {"role": "depth", "columns": ["time_us", "position_counts"], "scale": "2 mm"}
        with listening(fast, slow) as heard:
            rig.wait_for_reader()
            rig.idle(10)  # So soon after a gauge came up, a difference is excused.
            rig.drive(blows=3)
            assert "disagree by" in warns(rig, heard, "disagree", gauge=1)
    assert len(heard.blows) == 3


@pytest.mark.parametrize("restarts", [False, True])
def test_the_way_across_an_unplug_counts_unless_the_gauge_lost_its_zero(tmp_path, restarts):
    with SimulatedRig(tmp_path / "gauge") as rig, listening(*rig.gauge_settings()) as heard:
        rig.drive(1, None, blows=3)
        rig.unplug()
        unseen_mm = sum(blow.set_mm for blow in rig.drive(1, None, blows=3))
        if restarts:
            rig.restart_gauge()
        rig.plug()
        rig.drive(1, None, blows=1)
    assert heard.travel_mm == pytest.approx(rig.travel_mm - restarts * unseen_mm, abs=0.5)
