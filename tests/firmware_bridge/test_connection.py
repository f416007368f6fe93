"""What a connection makes of silence and damage, by a clock that the test moves."""

import threading
from pathlib import Path

import pytest

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.connection import GaugeConnection
from firmware_bridge.events import Blow, Gap, Movement
from firmware_bridge.health import Caution, Problem
from logger.service.gauges import gauge_setup
from logger.settings.gauges import GaugeSettings
from tests.firmware_bridge.clocks import SteppedClock
from tests.firmware_bridge.reading import position_lines


class Line:
    """A connection, and the port that it reads."""

    def __init__(self, **keys):
        self.clock, self.found, self._waiting = SteppedClock(), [], b""
        settings = GaugeSettings(protocol="lines", port="unused", **keys)
        setup = gauge_setup(settings, Path(), depth_only=False)
        self.connection = GaugeConnection(
            setup, self, lambda output, _: self.found.append(output), clock=self.clock
        )

    def read(self, wait_s):
        data, self._waiting = self._waiting, b""
        if not data:
            self.clock.sleep(wait_s)
        return data

    def write(self, data):
        assert not data

    def answer(self, ask):
        return b""

    def run(self, seconds, data=b""):
        self._waiting, until_s = data, self.clock.now_s() + seconds
        while self.clock.now_s() < until_s:
            self.connection.turn(threading.Event())
        return self.connection.health()

    def all(self, kind):
        return [output for output in self.found if isinstance(output, kind)]


def test_a_wrong_baud_rate_gets_a_hint():
    line, noise = Line(), b"\xf8\x80\x00\xfe" * 50
    assert line.run(1, noise).problem is Problem.STARTING
    health = line.run(1.2, noise)
    assert (health.problem, health.connected, health.measuring) == (Problem.GARBLED, True, False)
    assert "baud" in health.detail
    assert line.connection.timeline.settled_s > line.clock.now_s() - 0.1
    assert line.run(1).problem is Problem.SILENT


def test_a_stalled_stream_gives_up_its_last_blow_and_goes_on_without_a_gap():
    line = Line()
    line.run(th.STALL_S - 0.2, position_lines(0, 1300, [1000]))
    assert line.found == []
    line.run(0.5)
    assert len(line.all(Blow)) == 1
    line.run(0.1, position_lines(1300, 3000, [1000, 2000]))
    line.connection.end(None)
    sets = [blow.set_mm for blow in line.all(Blow)]
    assert (len(sets), line.all(Gap)) == (2, [])
    moved_mm = sum(each.distance_mm for each in line.all(Movement))
    assert sum(sets) + moved_mm == pytest.approx(8, abs=0.05)


@pytest.mark.parametrize(
    ("keys", "limit_s"),
    [
        ({"columns": ["ignore", "position_mm"], "rate": "1 kHz"}, th.OUTAGE_S),
        ({}, th.CLOCKED_OUTAGE_S),
    ],
)
def test_a_long_silence_is_one_gap_while_it_lasts(keys, limit_s):
    line = Line(**keys)
    assert line.run(limit_s - 0.2, position_lines(0, 1000)).problem is Problem.SILENT
    assert line.found == []
    line.run(20)
    assert [type(output) for output in line.found] == [Gap]
    assert line.run(0.1, position_lines(25_000, 26_000, [2000])).measuring
    line.connection.end(None)
    assert line.all(Blow) == line.all(Movement) == []
    assert len(line.all(Gap)) == 1


def test_a_bad_cable_is_warned_of_for_a_while():
    line = Line()
    for second in range(3):
        data = position_lines(1000 * second, 1000 * second + 1000)
        health = line.run(1, data.replace(b"0,", b"0;", 30))
    assert health.warnings == (Caution.LOST_SAMPLES,)
    assert "cable" in health.detail
    for second in range(3, 5 + round(th.CAUTION_S)):
        health = line.run(1, position_lines(1000 * second, 1000 * second + 1000))
    assert (health.measuring, health.warnings) == (True, ())
