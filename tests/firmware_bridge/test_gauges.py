"""The gauges on real ports, with the simulator at the other end."""

import logging
import os
import socket
import termios
import threading
import time
import tty

import pytest
import serial

from firmware_bridge.acquisition.reader import Reader
from firmware_bridge.events import Flag
from firmware_bridge.simulator import SimulatedRig
from logger.service.gauges import open_gauges
from logger.settings.gauges import GaugeSettings
from tests.firmware_bridge.reading import assert_true_to, listening, position_lines
from tests.running import wait_for


@pytest.fixture
def rig(tmp_path):
    with SimulatedRig(tmp_path / "gauge", seed=1) as rig:
        yield rig


@pytest.fixture
def wire():
    """A bare pty: the end to write to, and the settings that read it."""
    master, slave = os.openpty()
    tty.setraw(slave)
    with os.fdopen(master, "wb") as sender:
        yield sender, {"protocol": "lines", "port": os.ttyname(slave)}
    os.close(slave)


@pytest.mark.parametrize("on_pty", [True, False])
def test_simulated_piles_arrive_whole_and_marked(tmp_path, on_pty):
    with (
        SimulatedRig(tmp_path / "gauge" if on_pty else None) as rig,
        listening(*rig.gauge_settings()) as heard,
    ):
        before = time.monotonic()
        truth = rig.drive(1, None, blows=20) + rig.drive(2, None, blows=20)
        heard.wait_settled()
        assert_true_to(truth, heard.blows)
        assert all(Flag.SIMULATED in blow.flags for blow in heard.blows)
        assert heard.gaps == []
        times = [before, *(reading.monotonic_s for reading in heard.readings), time.monotonic()]
        assert times[1:] == sorted(times[1:])
        assert times[1] > before - 1
        assert heard.health.simulated
        assert heard.health.rate_hz == pytest.approx(2000, rel=0.01)


def test_a_live_blow_bears_the_hosts_time_of_its_impact(rig):
    with listening(*rig.gauge_settings()) as heard:
        rig.wait_for_reader()
        ends = []
        rig.drive(blows=1, on_blow=lambda _: ends.append(time.monotonic()))
        heard.wait_settled()
    assert heard.readings[0].monotonic_s < ends[0]


def test_an_unplug_is_a_gap_at_once_and_the_gauge_returns_under_its_link(rig, caplog):
    with caplog.at_level(logging.WARNING), listening(*rig.gauge_settings()) as heard:
        truth = rig.drive(1, None, blows=3)
        device = os.open(rig.port, os.O_RDONLY | os.O_NOCTTY)  # holds the old name
        rig.unplug()
        wait_for(lambda: heard.gaps and heard.health.problem == "absent")
        assert not heard.health.connected
        heard.wait_settled()
        rig.drive(1, None, blows=2)
        rig.plug()
        truth += rig.drive(1, None, blows=3)
        os.close(device)
        assert heard.gauges.alive()
    assert_true_to(truth, heard.blows)
    assert [gap.cause for gap in heard.gaps] == ["disconnected"]
    assert heard.blows[3].period_s is None
    assert caplog.text.count("is not there") == 1


@pytest.mark.parametrize("fault", [serial.SerialException(), OSError(5, ""), termios.error(5, "")])
def test_each_kind_of_port_fault_is_outlived(rig, monkeypatch, fault):
    faults, read = [], serial.Serial.read
    problems, report = [], Reader._report

    def read_or_fail(port, size):
        if faults:
            raise faults.pop()
        return read(port, size)

    def note_and_report(reader, health):  # A problem stands in the health only for a moment.
        report(reader, health)
        problems.append(health.problem)

    monkeypatch.setattr(serial.Serial, "read", read_or_fail)
    monkeypatch.setattr(Reader, "_report", note_and_report)
    with listening(*rig.gauge_settings()) as heard:
        rig.drive(1, None, blows=1)
        wait_for(lambda: heard.blows)
        faults.append(fault)
        wait_for(lambda: heard.gaps and "disconnected" in problems)
        heard.wait_connected()
        rig.drive(1, None, blows=1)
    assert len(heard.blows) == 2
    assert [gap.cause for gap in heard.gaps] == ["disconnected"]


def test_an_absent_gauge_is_waited_for(tmp_path):
    with listening({"protocol": "lines", "port": "later"}, folder=tmp_path) as heard:
        wait_for(lambda: heard.health.problem == "absent")
        heard.wait_settled()
        with SimulatedRig(tmp_path / "later") as rig:
            truth = rig.drive(1, None, blows=2)
            heard.wait_settled()
            assert heard.gaps == []
    assert_true_to(truth, heard.blows)


def test_a_second_reader_is_refused(rig):
    with listening(*rig.gauge_settings()) as first:
        first.wait_connected()
        with listening(*rig.gauge_settings()) as second:
            wait_for(lambda: second.health.problem == "busy")
            rig.drive(1, None, blows=3)
    assert (len(first.blows), len(second.blows)) == (3, 0)


def test_a_gauge_that_restarts_gives_no_blow_and_no_jump_in_depth(rig):
    with listening(*rig.gauge_settings()) as heard:
        truth = rig.drive(1, None, blows=3)
        rig.restart_gauge()
        truth += rig.drive(1, None, blows=3)
    assert_true_to(truth, heard.blows)
    assert [gap.cause for gap in heard.gaps] == ["gauge_restart"]
    assert heard.travel_mm == pytest.approx(rig.travel_mm, abs=0.5)


def test_the_clock_wraps_in_the_middle_of_a_blow(rig):
    rig.time_s = 2**32 / 1e6 - 1.055
    with listening(*rig.gauge_settings()) as heard:
        truth = rig.drive(1, None, blows=3)
    assert_true_to(truth, heard.blows)
    assert heard.gaps == []


def test_stopping_delivers_what_had_reached_the_port(wire):
    sender, table = wire
    with listening(table) as heard:
        heard.wait_connected()
        sender.write(position_lines(0, 20_300, range(1000, 20_300, 1000)))
        sender.flush()
    assert [blow.set_mm for blow in heard.blows] == pytest.approx([4] * 20, abs=0.05)
    assert all(Flag.SIMULATED not in blow.flags for blow in heard.blows)
    assert heard.gaps == []


def test_a_stuck_or_failing_caller_loses_nothing(rig, tmp_path):
    gauges = open_gauges([GaugeSettings(**table) for table in rig.gauge_settings()], tmp_path)
    release, calls = threading.Event(), []

    def deliver(readings):
        calls.append(readings)
        if len(calls) == 1:
            release.wait(60)
            raise RuntimeError("not now")

    gauges.start(deliver)
    truth = rig.drive(1, None, blows=30)
    assert gauges.settled_s() < time.monotonic()
    release.set()
    gauges.stop()
    assert_true_to(truth, [reading.event for readings in calls[1:] for reading in readings])
    assert not gauges.alive()


def test_a_site_without_gauges_settles():
    with listening() as heard:
        heard.wait_settled()
        assert heard.gauges.alive()
        assert heard.gauges.health() == []


def test_a_sender_that_writes_at_once_and_hangs_up_loses_nothing():
    with socket.create_server(("127.0.0.1", 0)) as server:
        table = {"protocol": "lines", "port": f"socket://127.0.0.1:{server.getsockname()[1]}"}
        with listening(table | {"columns": ["counter", "set_mm", "rebound_mm"]}) as heard:
            with server.accept()[0] as line:
                line.sendall(b"".join(b"%d,3.5,9\n" % count for count in range(1, 31)))
            wait_for(lambda: heard.gaps)
    assert [(blow.set_mm, blow.rebound_mm) for blow in heard.blows] == [(3.5, 9)] * 30
