"""Reads real ports in tests."""

import json
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from firmware_bridge.events import Blow, Gap, Movement
from logger.service.gauges import open_gauges
from logger.settings.gauges import GaugeSettings
from tests.running import wait_for
from tests.sites import WITHOUT_MQTT, write_site


def site_for(folder, *tables):
    text = WITHOUT_MQTT.partition("[[gauges]]")[0]
    for table in tables:
        text += "[[gauges]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in table.items())
    return write_site(folder, text)


class Listener:
    def __init__(self, gauges):
        self.gauges = gauges
        self.readings = []

    def of_kind(self, *kinds):
        return [reading.event for reading in self.readings if isinstance(reading.event, kinds)]

    @property
    def blows(self):
        return self.of_kind(Blow)

    @property
    def gaps(self):
        return self.of_kind(Gap)

    @property
    def travel_mm(self):
        moved = sum(event.distance_mm or 0 for event in self.of_kind(Gap, Movement))
        return moved + sum(blow.set_mm or 0 for blow in self.blows)

    @property
    def health(self):
        return self.gauges.health()[0]

    def wait_connected(self):
        wait_for(lambda: all(health.connected for health in self.gauges.health()))

    def wait_settled(self):
        now = time.monotonic()
        wait_for(lambda: self.gauges.settled_s() >= now)


@contextmanager
def listening(*tables, folder=Path()):
    gauges = open_gauges([GaugeSettings.model_validate(table) for table in tables], folder)
    listener = Listener(gauges)
    gauges.start(listener.readings.extend)
    try:
        yield listener
    finally:
        gauges.stop()


def idle_until(rig, condition):
    """The reader may be several blows behind the rig, and a gauge that fell silent has no say."""

    def idle_and_look():
        rig.idle(0.1)
        return condition()

    return wait_for(idle_and_look)


def assert_true_to(truth, blows, set_mm=0.15, rebound_mm=0.3):
    assert [b.set_mm for b in blows] == pytest.approx([b.set_mm for b in truth], abs=set_mm)
    assert [b.rebound_mm for b in blows] == pytest.approx(
        [b.rebound_mm for b in truth], abs=rebound_mm
    )


def position_lines(start_ms, end_ms, blows_at_ms=()):
    """1 kHz; each blow goes 12 mm down within 10 ms, and comes 8 mm back."""
    lines = []
    for ms in range(start_ms, end_ms):
        since = [ms - at for at in blows_at_ms if ms > at]
        position = sum(min(1.2 * t, max(4, 12 - 0.4 * (t - 10))) for t in since)
        lines.append(b"%d,%.3f\n" % (ms * 1000, position))
    return b"".join(lines)
