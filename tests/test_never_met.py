"""Simulator, detector and verdict together: three piles that must never show "met"."""

from itertools import islice

import numpy as np
import pytest

from firmware_bridge.acquisition.gauge_set import Reading
from firmware_bridge.detection import Detector
from firmware_bridge.samples import Samples
from firmware_bridge.simulator import DEFAULT_GROUND, START_DEPTH_M, Faults, SimulatedRig
from firmware_bridge.simulator.driving import strokes
from logger.engineering.judging.steps import Blow
from logger.engineering.judging.verdict import ReasonCode, VerdictState
from logger.service.clock import SiteClock
from logger.service.observations import observe
from tests.engineering.drives import CONCRETE, new_drive, whys
from tests.firmware_bridge.reading import listening
from tests.running import wait_for

RATE_HZ = 1000
# The sound pile is met at blow 40 at the earliest.
FIRST_BLOWS = (2, 3, 4, 6, 10, 11, 17, 20, 21, 28, 30)


def seen_by_the_gauge(faults, seed, depth_m, blows):
    """What the service would store. The port is left out, to allow for many piles."""
    random = np.random.default_rng(seed)
    level, parts = 0.0, [np.zeros(RATE_HZ)]
    for stroke in islice(strokes(CONCRETE, DEFAULT_GROUND, depth_m, faults, random), blows):
        time_s = np.arange(round(stroke.period_s * RATE_HZ)) / RATE_HZ
        way = level + np.interp(time_s, stroke.time_s, stroke.motion_mm)
        if stroke.blind:
            way[np.abs(time_s - stroke.time_s[stroke.motion_mm.argmax()]) < 0.008] = np.nan
        parts.append(way)
        level += stroke.motion_mm[-1]
    position = np.concatenate(parts)
    time_s = np.arange(len(position)) / RATE_HZ
    position += random.normal(0, 0.02, len(position)) + 0.03 * np.sin(2 * np.pi * 27 * time_s)
    detector, clock = Detector(), SiteClock()
    events = detector.feed(Samples(time_s, position)) + detector.finish()
    return [observe(Reading(event, 0.0), clock).what for event in events]


def driven(faults, seed, depth_m=START_DEPTH_M, blows=90, **criteria):
    steps = seen_by_the_gauge(faults, seed, depth_m, blows)
    return judged(steps, new_drive(inputs={"depth": depth_m}, **criteria))


def judged(steps, drive):
    """The drive, and the numbers of the blows after which it was met."""
    met = []
    for each in steps:
        (drive.strike if isinstance(each, Blow) else drive.apply)(each)
        if drive.verdict().state is VerdictState.MET:
            met.append(drive.blow_count)
    assert drive.blow_count >= 50
    return drive, met


@pytest.mark.parametrize("seed", range(5))
def test_a_sound_pile_is_met_and_stays_so(seed):
    drive, met = driven(Faults(), seed)
    assert met[0] in (40, 50)
    assert met == list(range(met[0], 91))
    assert not any(series.doubts for series in drive.closed_series)


@pytest.mark.parametrize("first", [1, *FIRST_BLOWS])
@pytest.mark.parametrize("fault", ["slack_from", "broken_from", "blind_from"])
def test_a_faulty_pile_is_never_met(fault, first):
    for seed in (first, 100 + first):
        assert driven(Faults(**{fault: first}), seed)[1] == []


@pytest.mark.parametrize("depth_m", [1, 5, 10, 14])
@pytest.mark.parametrize("first", [2, 12])
def test_a_slack_hammer_in_soft_ground_is_never_met(depth_m, first):
    drive, met = driven(Faults(slack_from=first), first, depth_m)
    assert met == []
    assert ReasonCode.WEAK_NOW in whys(drive)


@pytest.mark.parametrize("criteria", [{"max_set": "40 mm"}, {"min_depth": "14.62 m"}])
def test_a_slack_hammer_meets_no_other_criterion(criteria):
    assert driven(Faults(slack_from=9), 1, required_resistance=None, **criteria)[1] == []


@pytest.mark.parametrize("first", [2, 5, 25, 55, 59, 60, 61])
def test_a_broken_pile_is_not_met_from_its_first_blow_on_even_where_the_rest_would_do(first):
    drive, met = driven(Faults(broken_from=first), first, required_resistance="900 kN", blows=130)
    assert [number for number in met if number >= first] == []
    assert ReasonCode.BROKEN in whys(drive)


@pytest.mark.parametrize("fault", [None, "slack_from", "broken_from", "blind_from"])
def test_the_same_over_a_real_port(fault):
    with SimulatedRig() as rig, listening(*rig.gauge_settings()) as heard:
        heard.wait_connected()
        rig.drive(speed=None, blows=60, faults=Faults(**{fault: 25} if fault else {}))
        wait_for(lambda: len(heard.blows) == 60)
    steps = [observe(reading, SiteClock()).what for reading in heard.readings]
    assert bool(judged(steps, new_drive())[1]) is (fault is None)
