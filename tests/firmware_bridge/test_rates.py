"""Gauges that lose samples or have another rate, and senders that only look so.

The host's clock is moved by the test, so that no load on the computer changes a result.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from firmware_bridge.acquisition.capture import MAGIC, RECORD
from firmware_bridge.acquisition.pipeline import Pipeline
from firmware_bridge.events import Blow, Flag, Gap
from firmware_bridge.protocols.codec import hold_dialogue
from firmware_bridge.simulator import GAUGES, Plant
from firmware_bridge.simulator.wave import head_motion
from firmware_bridge.tools.replay import replay_capture
from logger.service.gauges import captured_setup, gauge_setup
from logger.settings.gauges import GaugeSettings

BLOW_S, BLOW_MM = head_motion(Plant(), 0.5, 1.5e6)
SET_MM, REBOUND_MM = BLOW_MM[-1], BLOW_MM.max() - BLOW_MM[-1]
IMPACTS_S = np.arange(3.0, 12.0)
RATE_HZ = 2000


def readings(rate_hz=RATE_HZ):
    time_s = np.arange(13 * rate_hz) / rate_hz
    travel = sum(np.interp(time_s - at_s, BLOW_S, BLOW_MM) for at_s in IMPACTS_S)
    return time_s, 20 + travel + np.random.default_rng(0).normal(0, 0.02, len(time_s))


def started(protocol):
    gauge = GAUGES[protocol]()
    keys = {"columns": ["ignore", "position_mm"]} if protocol == "lines" else {}
    settings = GaugeSettings(protocol=protocol, port="unused", rate=RATE_HZ, **keys)
    setup = gauge_setup(settings, Path(), depth_only=False)
    codec = setup.new_codec()
    replies = hold_dialogue(codec.dialogue(), lambda ask: gauge.hear(ask.request))
    return gauge, Pipeline(setup, codec), replies


def read(time_s, position_mm, arrival_s, protocol="rf60x"):
    """The events of readings that reach the port at these times, and are decoded every 80 ms."""
    gauge, pipeline, _ = started(protocol)
    turns, found = np.floor(arrival_s / 0.08), []
    for batch in np.split(np.arange(len(turns)), np.flatnonzero(np.diff(turns)) + 1):
        data = gauge.measure(time_s[batch], position_mm[batch])
        found += pipeline.feed(data, float(arrival_s[batch[-1]]))
    return found + pipeline.finish()


def of_kind(kind, events):
    return [event for event in events if isinstance(event, kind)]


def is_true(blow):
    return (blow.set_mm, blow.rebound_mm) == pytest.approx((SET_MM, REBOUND_MM), abs=0.25)


def proves(blow):
    return set(blow.flags) <= {Flag.SIMULATED, Flag.DROPOUT} and blow.rebound_mm is not None


def without(lost_s, after_impact_s):
    time_s, position_mm = readings()
    since_s = time_s[:, None] - IMPACTS_S[2::3] - after_impact_s
    kept = ~((since_s > 1e-6) & (since_s <= lost_s + 1e-6)).any(axis=1)
    return time_s[kept], position_mm[kept]


def assert_no_loss_is_hidden(events):
    blows = of_kind(Blow, events)
    assert all(is_true(blow) for blow in blows if proves(blow))
    assert len(blows) + len(of_kind(Gap, events)) >= len(IMPACTS_S) >= len(blows)
    assert sum(map(proves, blows)) >= 6


@pytest.mark.parametrize("lost_s", [0.032, 0.5])
@pytest.mark.parametrize("after_impact_s", [-0.004, 0.001, 0.003, 0.005, 0.006])
def test_a_loss_that_the_counter_cannot_show_is_a_gap_or_a_flag(lost_s, after_impact_s):
    time_s, position_mm = without(lost_s, after_impact_s)
    assert_no_loss_is_hidden(read(time_s, position_mm, time_s))


@pytest.mark.parametrize("protocol", ["rf60x", "optoncdt-1750", "lines"])
def test_a_step_that_no_pile_can_make_shows_a_loss_at_any_pace(protocol):
    time_s, position_mm = without(0.5, 0.0)
    assert_no_loss_is_hidden(read(time_s, position_mm, time_s / 7, protocol))


def stalled(time_s):
    return np.where((time_s % 2 > 0.9) & (time_s % 2 < 1.7), time_s // 2 * 2 + 1.7, time_s)


def sleeping_loop(time_s):
    delays = np.random.default_rng(1).exponential(0.0003, len(time_s))
    delays[::700] += 0.03
    return time_s + np.cumsum(delays / 20)


@pytest.mark.parametrize(
    "arrival_s",
    [
        pytest.param(lambda t: np.ceil(t / 0.016) * 0.016, id="USB bursts"),
        pytest.param(stalled, id="a stalled host"),
        pytest.param(lambda t: t / 3, id="faster"),
        pytest.param(lambda t: t * 1.3, id="slower"),
        pytest.param(lambda t: t * 4, id="much slower"),
        pytest.param(lambda t: (t + 0.995) // 1 * 1.7, id="bursts with pauses"),
        pytest.param(lambda t: t + 0.9 * np.maximum((t + 0.05) // 1 - 3, 0), id="pauses at rest"),
        pytest.param(lambda t: t + 0.7 * (t > 5.012) + 0.7 * (t > 8.005), id="pauses in blows"),
        pytest.param(sleeping_loop, id="a loop that sleeps"),
    ],
)
def test_the_pace_of_a_sender_changes_no_blow(arrival_s):
    time_s, position_mm = readings()
    plain, paced = (read(time_s, position_mm, at_s) for at_s in (0 * time_s, arrival_s(time_s)))
    assert len(paced) == len(IMPACTS_S) and all(map(proves, paced))
    figures = [[(b.time_s, b.set_mm, b.rebound_mm, b.period_s) for b in x] for x in (plain, paced)]
    assert figures[0] == figures[1]


@pytest.mark.parametrize("real_hz", [200, 500])
def test_a_gauge_that_is_slower_than_stated_is_read_at_its_real_rate(real_hz):
    time_s, position_mm = readings(real_hz)
    events = read(time_s, position_mm, time_s, "lines")
    assert "wrong_rate" in [gap.cause for gap in of_kind(Gap, events)]
    blows = of_kind(Blow, events)
    assert not any(map(proves, blows))
    assert [blow.set_mm for blow in blows[-5:]] == pytest.approx([SET_MM] * 5, abs=0.1)
    assert blows[-1].period_s == pytest.approx(1, abs=0.02)


def test_a_gauge_that_is_faster_than_stated_has_doubtful_periods():
    time_s, position_mm = readings(4000)
    gauge, pipeline, _ = started("lines")
    found = []
    for at in np.split(np.arange(len(time_s)), 130):
        data = gauge.measure(time_s[at], position_mm[at]).partition(b"\n")[2]  # not simulated
        found += pipeline.feed(data, time_s[at[-1]])
    assert [blow.period_doubtful for blow in of_kind(Blow, found)] == [True] * len(IMPACTS_S)


def test_a_capture_of_the_first_release_replays_without_the_later_questions(tmp_path):
    gauge, _, replies = started("optoncdt-1750")
    replies = [reply.hex() for reply in replies if b"AVERAGE" not in reply]
    settings = {"protocol": "optoncdt-1750", "port": "unused", "rate": RATE_HZ}
    parts = {
        b"O": json.dumps({"settings": settings, "replies": replies}).encode(),
        b"D": gauge.measure(*readings()),
    }
    records = (RECORD.pack(kind, 0, len(data)) + data for kind, data in parts.items())
    (path := tmp_path / "old.capture").write_bytes(MAGIC + b"".join(records))
    assert [proves(b) and is_true(b) for b in replay_capture([path], captured_setup)] == [True] * 9
