"""The deepest point of a blow, or the finding that the gauge may have missed it."""

from dataclasses import dataclass

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.window import Window


@dataclass(frozen=True)
class Peak:
    time_s: float
    position_mm: float


def find_peak(blow: Window, final_mm: float, speed_mm_s: float) -> Peak | None:
    """Find the deepest point, or give None if the gauge may have missed it.

    `blow` runs from the last sample at rest; `speed_mm_s` is the pile's speed at impact.
    """
    top = int(blow.position_mm.argmax())
    if not 0 < top < len(blow) - 1 or _is_held(blow, top):
        return None
    waits = blow.time_s[1:] - blow.time_s[:-1]
    for hole in np.flatnonzero(waits > th.BRIDGED_S).tolist():
        if _may_hide_peak(blow, hole, top, final_mm, speed_mm_s):
            return None
    return _fit(blow, top)


def _is_held(blow: Window, top: int) -> bool:
    """Whether the peak is cut flat: the gauge's range ended, or it repeated its last value."""
    position = blow.position_mm
    flat = position[top : top + round(th.HELD_S / blow.interval_s) + 1]
    approach = position[top] - position[max(top - round(th.HELD_APPROACH_S / blow.interval_s), 0)]
    return bool(approach > th.HELD_APPROACH_MM and (flat == position[top]).all())


def _may_hide_peak(blow: Window, hole: int, top: int, final_mm: float, speed_mm_s: float) -> bool:
    time, position = blow.time_s, blow.position_mm
    length_s = time[hole + 1] - time[hole]
    edge_mm = max(position[hole], position[hole + 1])
    below_top_mm = position[top] - edge_mm - th.EDGE_JITTERS * blow.jitter_mm
    is_long = length_s > th.LONG_HOLE_TIMES * th.BRIDGED_S
    # The pile needs half of a hole's time to go down, and half to come back.
    if hole < top:
        went_on = position[hole + 1] - position[hole] > th.WENT_ON_SHARE * speed_mm_s * length_s
        if length_s > th.WHOLE_PEAK_S or (is_long and not went_on):
            return True
        return bool(speed_mm_s * length_s / 2 >= below_top_mm)

    # A later swing goes deeper than the first only while the pile is still gaining ground.
    rebound_mm = position[top] - final_mm
    near_top_mm = th.NEAR_TOP_SHARE * rebound_mm
    is_spent = rebound_mm > th.SPENT_REBOUND_SHARE * (position[top] - position[0])
    if is_spent and below_top_mm > near_top_mm:
        return False
    if time[hole] - time[0] > th.SWINGING_S:
        swings = blow.between(time[hole] - th.LAST_SWING_S, time[hole]).position_mm
        return bool(np.ptp(swings) >= below_top_mm)
    if is_long and below_top_mm < near_top_mm:
        return True  # waves in a long pile put several humps on the top
    if length_s > th.WHOLE_PEAK_S:
        swings = blow.between(max(time[top], time[hole] - th.LAST_SWING_S), time[hole]).position_mm
        just_after_top = time[hole] - time[top] < th.LAST_SWING_S
        return bool(just_after_top or np.ptp(swings) >= th.SWING_REACH_SHARE * below_top_mm)
    span = max(1, round(th.EDGE_SPEED_S / blow.interval_s))
    edges = (position[max(hole - span, 0) : hole + 1], position[hole + 1 : hole + 2 + span])
    edge_speed_mm_s = max(float(np.ptp(edge)) for edge in edges) / (span * blow.interval_s)
    return bool(edge_speed_mm_s * length_s / 2 >= below_top_mm)


def _fit(blow: Window, top: int) -> Peak:
    """The top of a curve through the nearest samples: less noisy than the highest of them."""
    reach_s = th.NARROW_FIT_S if blow.jitter_mm < th.QUIET_JITTER_MM else th.WIDE_FIT_S
    reach_s = max(reach_s, th.FIT_SAMPLES * blow.interval_s)
    centre_s = float(blow.time_s[top])
    first, last = blow.time_s.searchsorted((centre_s - reach_s, centre_s + reach_s))
    near = slice(max(min(first, top - 2), 0), max(last, top + 3))
    offsets = (blow.time_s[near] - centre_s) / reach_s
    if len(offsets) < 4:
        return Peak(centre_s, float(blow.position_mm[top]))
    powers = np.vander(offsets, 4)
    curve = np.linalg.solve(powers.T @ powers, powers.T @ blow.position_mm[near])
    trusted = th.FIT_TRUSTED_SHARE
    grid = np.linspace(max(offsets[0], -trusted), min(offsets[-1], trusted), th.FIT_POINTS)
    heights = np.vander(grid, 4) @ curve
    best = int(heights.argmax())
    return Peak(centre_s + float(grid[best]) * reach_s, float(heights[best]))
