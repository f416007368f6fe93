import pytest

from firmware_bridge.acquisition.host_time import Timeline


def test_a_live_event_is_dated_back_from_its_batch():
    timeline = Timeline(100.0)
    timeline.add(5.1, 100.1)
    timeline.advance(100.1, pending=True)
    timeline.add(5.2, 100.2)
    assert timeline.host_s(5.04, 100.2) == pytest.approx(100.04)


def test_an_event_of_a_hurried_stream_is_not_dated_before_its_bytes_came():
    timeline = Timeline(100.0)
    timeline.advance(101.0, pending=False)
    timeline.add(600.0, 101.1)
    assert timeline.host_s(3.0, 101.1) == 101.0


def test_a_moment_is_settled_only_when_the_detector_has_seen_past_it():
    timeline = Timeline(100.0)
    settled = []
    for step in range(1, 5):
        timeline.add(step * 0.4, 100.0 + step)
        timeline.advance(100.0 + step, pending=True)
        settled.append(timeline.settled_s)
    assert settled == [100, 100, 101, 102]
    timeline.advance(106.0, pending=False)
    assert timeline.settled_s == 106


def test_a_backlog_holds_the_settled_time_back():
    timeline = Timeline(100.0)
    for step in range(1, 50):
        timeline.add(step * 10.0, 100.0 + step)
        timeline.advance(100.0, pending=True)
    assert timeline.settled_s == 100
