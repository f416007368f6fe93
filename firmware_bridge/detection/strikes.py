"""Sudden starts downward: blows, but also ram bounces and knocks against the stand."""

from dataclasses import dataclass

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.window import Window


@dataclass(frozen=True)
class Strike:
    time_s: float  # of the last sample at rest
    rise_mm: float  # the greatest travel within RISE_S
    partly_seen: bool  # a dropout hides some of its first swing


def find_strikes(window: Window, resolution_mm: float | None) -> list[Strike]:
    """Find where the pile goes down much faster than it moved just before."""
    time, position = window.time_s, window.position_mm
    floor = th.SMALLEST_RISE_MM
    if resolution_mm and resolution_mm <= th.COARSEST_RESOLUTION_MM:
        floor = max(floor, th.FLICKER_TIMES * resolution_mm)
    span = max(1, round(th.RISE_S / window.interval_s))
    lead = max(2 * span, th.LEAD_SAMPLES)
    if len(time) <= lead + span or position.max() - position.min() < floor:
        return []
    rises = position[span:] - position[:-span]
    places = np.flatnonzero(rises[lead:] > floor) + lead
    if not len(places):
        return []

    cap = max(th.BACKGROUND_CAP_MM, th.BACKGROUND_CAP_MM_S * window.interval_s)
    unrest = np.concatenate(((0.0,), np.minimum(np.abs(rises), cap).cumsum()))
    ends = places - span + 1
    starts = np.maximum(ends - max(th.LEAD_SAMPLES, round(th.BACKGROUND_S / window.interval_s)), 0)
    background = (unrest[ends] - unrest[starts]) / (ends - starts)
    # Across a dropout, a running pile goes further without having been struck.
    speed = (position[places] - position[starts]) / (time[places] - time[starts])
    unseen_s = time[places + span] - time[places] - span * window.interval_s
    sudden = rises[places] - np.maximum(speed, 0) * unseen_s
    unrest_mm = th.BACKGROUND_TIMES * background + th.BACKGROUND_JITTERS * window.jitter_mm
    places = places[sudden > np.maximum(floor, unrest_mm)]

    strikes = []
    while len(places):
        first = int(places[0])
        count = int(time[places].searchsorted(time[first + span] + th.ONE_STRIKE_S))
        rise = float(rises[first : places[count - 1] + span + 1].max())
        strikes.append(_strike_at(window, _onset(window, first, span, rise), rise))
        places = places[count:]
    return strikes


def _strike_at(window: Window, onset_s: float, rise_mm: float) -> Strike:
    span = round(th.PACE_S / window.interval_s)
    first = int(window.time_s.searchsorted(onset_s))
    swing = slice(first, first + th.FIRST_SWING_TIMES * span)
    time, position = window.time_s[swing], window.position_mm[swing]
    if not 0 < span < len(time):
        return Strike(onset_s, rise_mm, partly_seen=False)
    waits = time[span:] - time[:-span]
    if waits.max() < th.PARTLY_SEEN_TIMES * th.PACE_S:
        return Strike(onset_s, rise_mm, partly_seen=False)
    # The pace on either side of the dropout tells how hard the strike was.
    in_sight = waits < (span + 0.5) * window.interval_s
    travel = float(np.abs(position[span:] - position[:-span]).max(where=in_sight, initial=0.0))
    pace = (travel - th.PACE_JITTERS * window.jitter_mm) / (span * window.interval_s)
    return Strike(onset_s, max(rise_mm, th.PACE_KEPT_SHARE * th.RISE_S * pace), partly_seen=True)


def _onset(window: Window, first: int, span: int, rise_mm: float) -> float:
    climb = window.position_mm[first : first + 2 * span + 1] - window.position_mm[first]
    moving_mm = min(th.UNDER_WAY_SHARE * rise_mm, th.UNDER_WAY_CLIMB_SHARE * climb.max())
    resting_mm = th.AT_REST_SHARE * rise_mm + th.AT_REST_JITTERS * window.jitter_mm
    under_way = int((climb > moving_mm).argmax())
    at_rest = np.flatnonzero(climb[:under_way] <= resting_mm)
    return float(window.time_s[first + (at_rest[-1] if len(at_rest) else 0)])
