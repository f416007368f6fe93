"""Gauges that differ from what is expected of them, on real ports."""

import threading
import time

import pytest

from firmware_bridge.events import Flag
from firmware_bridge.simulator import GAUGES, SimulatedRig
from firmware_bridge.simulator.misbehaviour import misbehave
from tests.firmware_bridge.reading import assert_true_to, idle_until, listening
from tests.running import wait_for

pytestmark = pytest.mark.slow

LASERS = ["optoncdt-1420", "optoncdt-1750", "optoncdt-1900", "rf60x"]


def rig_with(folder, protocol, fault):
    gauge = GAUGES[protocol]()
    assert misbehave(gauge, fault)
    return SimulatedRig(folder / "gauge", gauge=gauge)


@pytest.mark.parametrize("protocol", LASERS)
def test_averaging_that_was_left_on_is_turned_off(tmp_path, protocol):
    with (
        rig_with(tmp_path, protocol, "averaging") as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        truth = rig.drive(1, None, blows=3)
        wait_for(lambda: heard.health.identity.get("averaging") == "NONE")
    assert_true_to(truth, heard.blows)
    assert {blow.flags for blow in heard.blows} == {(Flag.SIMULATED,)}


@pytest.mark.parametrize("protocol", ["optoncdt-1420", "rf60x"])
def test_averaging_that_stays_on_is_flagged_whatever_the_user_says(tmp_path, protocol):
    with (
        rig_with(tmp_path, protocol, "locked-averaging") as rig,
        listening(rig.gauge_settings()[0] | {"averaging": "off"}) as heard,
    ):
        rig.drive(1, None, blows=3)
        idle_until(rig, lambda: "averaging" in heard.health.warnings)
    assert [Flag.AVERAGED in blow.flags for blow in heard.blows] == [True] * 3


def test_an_rf60x_that_waits_for_a_trigger_is_made_to_stream(tmp_path):
    gauge = GAUGES["rf60x"]()
    gauge.control = 0x03
    with SimulatedRig(tmp_path / "gauge", gauge=gauge) as rig, listening(*rig.gauge_settings()):
        assert rig.wait_for_reader(30)
    assert gauge.hear(b"\x01\x82\x82\x80")[0] & 15 == 0x02  # its other bit is kept


@pytest.mark.parametrize(
    ("protocol", "question", "reply", "keys"),
    [
        ("optoncdt-1750", b"AVERAGE", b"E210 Unknown command\r\n->", {}),
        ("optoncdt-1900", b"AVERAGE", b"", {"averaging": "off"}),
        ("rf60x", b"\x01\x82\x82\x80", b"", {}),
    ],
)
def test_a_gauge_that_cannot_be_asked_still_gives_its_blows(
    tmp_path, protocol, question, reply, keys
):
    gauge = GAUGES[protocol]()
    hear = gauge.hear
    gauge.hear = lambda data: reply if data.startswith(question) else hear(data)
    with (
        SimulatedRig(tmp_path / "gauge", gauge=gauge) as rig,
        listening(rig.gauge_settings()[0] | keys) as heard,
    ):
        truth = rig.drive(1, None, blows=2)
    assert_true_to(truth, heard.blows)
    assert [Flag.AVERAGED in blow.flags for blow in heard.blows] == [not keys] * 2


def test_an_rf60x_that_counts_its_period_in_10_us_is_set_up_again(tmp_path):
    with (
        rig_with(tmp_path, "rf60x", "wrong-rate") as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        rig.wait_for_reader()
        assert rig.gauge.rate_hz == 200
        idle_until(rig, lambda: rig.gauge.rate_hz == 2000)
        truth = rig.drive(1, None, blows=5)
    assert_true_to(truth, heard.blows)
    assert [gap.cause for gap in heard.gaps] == ["wrong_rate"]


@pytest.mark.parametrize(
    ("lost_bytes", "speed"),
    [(256, None), (4000, None), pytest.param(256, 1.0, marks=pytest.mark.slow)],
)
def test_an_rf60x_that_loses_bytes_at_impacts_hides_no_blow(tmp_path, lost_bytes, speed):
    with (
        rig_with(tmp_path, "rf60x", "lost-bytes") as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        rig.gauge.loses_bytes = lost_bytes
        rig.wait_for_reader()
        truth = rig.drive(1, speed, blows=9)
    whole = [blow for blow in heard.blows if blow.rebound_mm is not None]
    assert_true_to([blow for number, blow in enumerate(truth, 1) if number % 3], whole)
    assert len(heard.blows) + len(heard.gaps) >= 9
    assert heard.travel_mm == pytest.approx(rig.travel_mm, abs=0.5)


def test_a_blow_reporter_is_missed_when_its_heartbeat_stops(tmp_path):
    with (
        rig_with(tmp_path, "blow-lines", "dies") as rig,
        listening(rig.gauge_settings()[0] | {"heartbeat": "0.5 s"}) as heard,
    ):
        rig.gauge.rate_hz = 10
        idle_until(rig, lambda: heard.health.measuring)
        before, rig.gauge.dead = len(heard.gaps), True
        idle_until(rig, lambda: heard.health.problem == "silent" and len(heard.gaps) > before)
        rig.gauge.dead = False
        idle_until(rig, lambda: heard.health.measuring)
        assert not heard.health.may_be_dead
    assert [gap.cause for gap in heard.gaps[before:]] == ["not_measuring"]


def test_a_clock_in_the_wrong_unit_is_refused(tmp_path):
    with SimulatedRig(tmp_path / "gauge", gauge=GAUGES["lines"](500)) as rig:
        measure = rig.gauge.measure
        rig.gauge.measure = lambda time_s, position_mm: measure(time_s / 1000, position_mm)
        with listening(*rig.gauge_settings()) as heard:
            idle_until(rig, lambda: heard.health.problem == "wrong_clock" and heard.gaps)
    assert heard.gaps[0].cause == "wrong_rate"


def test_a_dimetix_on_a_dark_target_counts_as_measuring(tmp_path):
    with (
        rig_with(tmp_path, "dimetix", "dark-target") as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        rig.wait_for_reader()
        engine = threading.Thread(target=rig.idle, args=(7.5,))
        engine.start()
        wait_for(lambda: heard.health.measuring)
        while engine.is_alive():
            assert heard.health.measuring
            time.sleep(0.1)
    assert heard.gaps == []
