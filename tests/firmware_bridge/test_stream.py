"""From bytes to events, without a port."""

from functools import partial

import numpy as np
import pytest

from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.pipeline import Pipeline
from firmware_bridge.acquisition.port import Wiring
from firmware_bridge.events import Blow, Gap, Movement
from firmware_bridge.protocols.columns import Column, Layout
from firmware_bridge.protocols.lines import Lines
from firmware_bridge.simulator import Plant
from firmware_bridge.simulator.text_gauges import LinesGauge
from firmware_bridge.simulator.wave import head_motion

RATE_HZ = 2000
BLOW_S, BLOW_MM = head_motion(Plant(), 0.5, 1.5e6)


def driving(blows, start_mm=20.0, sign=1):
    """The bytes of a blow each second, from a clock that starts at zero."""
    time_s = np.arange((blows + 1) * RATE_HZ) / RATE_HZ
    travel = sum(np.interp(time_s - 1 - n, BLOW_S, BLOW_MM) for n in range(blows))
    noise = np.random.default_rng(0).normal(0, 0.02, len(time_s))
    return LinesGauge().measure(time_s, start_mm + sign * travel + noise)


def new_stream(**setup):
    new_codec = partial(Lines, Layout((Column("time", 1e-6), Column("position"))))
    return Pipeline(GaugeSetup("gauge", Wiring("unused"), new_codec, **setup), new_codec())


def events(data, size, **setup):
    stream = new_stream(**setup)
    found = [e for at in range(0, len(data), size) for e in stream.feed(data[at : at + size], 0.0)]
    return found + stream.finish()


def sets(found):
    return [event.set_mm for event in found if isinstance(event, Blow)]


def test_bursts_of_16_ms_give_the_same_blows():
    data = driving(5)
    burst = round(len(data) / 6 * 0.016)
    assert sets(events(data, burst)) == sets(events(data, len(data))) == sets(events(data, 61))
    assert sets(events(data, burst)) == pytest.approx([BLOW_MM[-1]] * 5, abs=0.05)


def test_an_arduino_that_resets_gives_no_false_blow_and_no_jump_in_depth():
    before = driving(2, start_mm=-300)[:-4]
    found = events(before + b"\x00\xfe\xff12,\xe0" + driving(2, start_mm=0), 500)
    assert sets(found) == pytest.approx([BLOW_MM[-1]] * 4, abs=0.05)
    others = [event for event in found if isinstance(event, Gap | Movement)]
    assert [(gap.cause, gap.distance_mm) for gap in others] == [("gauge_restart", None)]


def test_a_gauge_mounted_upside_down_is_turned_by_a_setting():
    found = events(driving(3, sign=-1), 4096, reverse=True)
    assert sets(found) == pytest.approx([BLOW_MM[-1]] * 3, abs=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_cable_loses_no_blow_and_invents_none(seed):
    random = np.random.default_rng(seed)
    data = np.frombuffer(driving(10), np.uint8).copy()
    data[random.integers(len(data), size=60)] = random.integers(256, size=60)
    data = np.delete(data, random.integers(len(data), size=60))
    assert sets(events(data.tobytes(), 4096)) == pytest.approx([BLOW_MM[-1]] * 10, abs=0.1)


@pytest.mark.parametrize("stall_s", [1.005, 1.02, 1.1, 1.3, 1.7])
def test_a_stall_at_any_moment_counts_each_blow_and_millimetre_once(stall_s):
    data, stream = driving(2), new_stream()
    cut = data.index(b"\n%d," % round(stall_s * 1e6))
    found = stream.feed(data[:cut], 0) + stream.pause() + stream.pause()
    found += stream.feed(data[cut:], 0) + stream.finish()
    moved = sum(event.distance_mm for event in found if isinstance(event, Movement))
    assert len(sets(found)) == 2
    assert moved + sum(filter(None, sets(found))) == pytest.approx(2 * BLOW_MM[-1], abs=0.1)
