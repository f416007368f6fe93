"""What holds for the stream as such: chunks, delay, memory, its end, and nonsense."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_bridge.detection import Detector
from firmware_bridge.events import Blow, Flag, Gap
from firmware_bridge.samples import Samples
from tests.firmware_bridge.detection.recordings import RIGS, Recording, only

SEEDED = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def comparable(events):
    return [
        (replace(event, trace=None), event.trace.start_s, event.trace.position_mm.tobytes())
        if isinstance(event, Blow)
        else event
        for event in events
    ]


def detect_in_chunks(recording, sizes):
    detector, events, start = Detector(), [], 0
    while start < len(recording.time_s):
        for size in sizes:
            span = slice(start, start + size)
            events += detector.feed(Samples(recording.time_s[span], recording.position_mm[span]))
            start += size
    return events + detector.finish()


def eventful(rig, rate_hz, seed):
    recording = Recording.at_rest(12, rate_hz, seed).drive(0.5, 4, RIGS[rig]).drive(9, 2, RIGS[rig])
    recording.move(5, 1, 80).jump(7.2, -200).hum().bounce().noise(0.05).spikes().dropouts()
    return recording.blind(recording.random.uniform(1, 8), 0.6).lose(10.3, 0.3)


def nonsense(seed):
    """Stretches of any rate and any values, with clocks that stand, leap and go back."""
    random = np.random.default_rng(seed)
    waits, values = [], []
    for _ in range(random.integers(1, 25)):
        count = random.choice([1, 2, 5, 40, 600])
        wait = random.choice([0, 1e-6, 2e-4, 2e-4, 1e-3, 1e-3, 1e-3, 0.01, 0.1, 3])
        waits.append(wait * random.choice([1, 1, random.uniform(0, 2)], count))
        waits[-1][0] = random.choice([wait] * 12 + [0.05, 0.2, -1, 1e6])
        scatter = random.normal(0, random.choice([0, 0.02, 0.02, 1, 50]), count)
        level = random.choice([0, 0, 3, 8, 12, 300, np.nan, np.inf, 1e300])
        values.append(level + (scatter.cumsum() if random.random() < 0.3 else scatter))
    return Recording(np.concatenate(waits).cumsum(), np.concatenate(values), random)


CHUNK_SIZES = st.lists(st.integers(0, 3000), min_size=1, max_size=6).filter(lambda s: sum(s) > 20)


@SEEDED
@given(st.sampled_from(list(RIGS)), st.sampled_from([20, 1000, 5000]), st.integers(0), CHUNK_SIZES)
def test_the_result_does_not_depend_on_the_chunks(rig, rate_hz, seed, sizes):
    recording = eventful(rig, rate_hz, seed)
    assert comparable(detect_in_chunks(recording, sizes)) == comparable(recording.detect())


def test_sample_by_sample_gives_the_same():
    recording = eventful("concrete", 1000, 1)
    assert comparable(detect_in_chunks(recording, [1])) == comparable(recording.detect())


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(0, 300, 50))
def test_nonsense_raises_nothing_and_gives_the_same_in_chunks(seed):
    for recording in map(nonsense, range(seed, seed + 50)):
        assert comparable(detect_in_chunks(recording, [1, 7, 90])) == comparable(recording.detect())


@pytest.mark.parametrize("rig", RIGS)
def test_a_blow_is_final_within_600_ms(rig):
    recording = Recording.driven(RIGS[rig], 12).hum().bounce().noise().spikes()
    detector = Detector()
    delays = [
        chunk.time_s[-1] - blow.time_s
        for chunk in recording.chunks(40)
        for blow in only(Blow, detector.feed(chunk))
    ]
    assert len(delays) == 12
    assert max(delays) < 0.6


@pytest.mark.parametrize("after_s", [0.006, 0.015, 0.05, 0.11])
def test_a_blow_cut_short_is_counted_without_values(after_s):
    (blow,) = Recording.at_rest(1 + after_s).strike(1.0).noise().detect()
    assert (blow.set_mm, blow.rebound_mm) == (None, None)
    assert Flag.NO_SET in blow.flags


@pytest.mark.parametrize("rig", RIGS)
def test_a_stream_that_ends_early_gives_no_wrong_value_unflagged(rig):
    for after_s in np.arange(0.02, 0.6, 0.01):
        recording = Recording.at_rest(1 + after_s).strike(1.0, RIGS[rig]).noise()
        (blow,) = only(Blow, recording.detect())
        if after_s > 0.35 or not blow.flags:
            assert blow.set_mm == pytest.approx(recording.blows[0].set_mm, abs=0.25)


@pytest.mark.parametrize("first_s", [0.03, 0.1, 0.3])
def test_a_blow_right_after_the_start_is_measured(first_s):
    recording = Recording.at_rest(2).strike(first_s).noise()
    (blow,) = recording.detect()
    assert blow.set_mm == pytest.approx(recording.blows[0].set_mm, abs=0.05)


def test_level_and_noise_follow_the_gauge():
    detector = Detector()
    assert (detector.level_mm, detector.noise_mm, detector.finish()) == (None, None, [])
    recording = Recording.driven().noise(0.05)
    detector.feed(Samples(recording.time_s, recording.position_mm))
    assert detector.level_mm == pytest.approx(40 + sum(b.set_mm for b in recording.blows), abs=0.02)
    assert detector.noise_mm == pytest.approx(0.05, abs=0.01)


def test_a_clock_that_starts_anew_gives_a_gap_and_no_jump_in_depth():
    detector = Detector()
    first, second = (Recording.driven(count=2, seed=seed).noise() for seed in (1, 2))
    events = detector.feed(Samples(first.time_s, first.position_mm))
    events += detector.feed(Samples(second.time_s, second.position_mm - 30)) + detector.finish()
    assert [type(event) for event in events] == [Blow, Blow, Gap, Blow, Blow]
    assert events[2].cause == "gauge_restart"


@pytest.mark.parametrize("decimals", [4, 6])
def test_rounded_times_of_a_large_clock_give_the_same_blows(decimals):
    recording = Recording.driven(rate_hz=3000).noise()
    expected = [value for blow in recording.detect() for value in (blow.set_mm, blow.rebound_mm)]
    recording.time_s = np.round(recording.time_s + 1.8e9, decimals)
    found = [value for blow in recording.detect() for value in (blow.set_mm, blow.rebound_mm)]
    assert found == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("blind", [False, True])
def test_memory_is_bounded(blind):
    recording = Recording.driven(count=100, rate_hz=5000).noise().blind(5, 500 if blind else 0)
    detector = Detector()
    tracemalloc.start()
    for chunk in recording.chunks(500):
        detector.feed(chunk)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000 < recording.position_mm.nbytes
