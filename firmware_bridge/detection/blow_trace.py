"""The short trace that is kept with each blow."""

import numpy as np

from firmware_bridge.detection.window import Window
from firmware_bridge.events import Trace

LEAD_S = 0.02
LENGTH_S = 0.28
MOST_SAMPLES = 600


def draw_trace(window: Window, impact_s: float, end_s: float, zero_mm: float) -> Trace:
    shown = window.between(impact_s - max(LEAD_S, 2 * window.interval_s), end_s)
    shown = shown.between(-np.inf, impact_s - LEAD_S + LENGTH_S)
    time, position = shown.time_s, shown.position_mm
    interval_s = window.interval_s * int(np.ceil(LENGTH_S / window.interval_s / MOST_SAMPLES))
    # The grid runs through the deepest sample, so that thinning keeps the peak.
    top_s = time[position.argmax()]
    first, last = (int((edge - top_s) / interval_s) for edge in (time[0], time[-1]))
    grid = top_s + interval_s * np.arange(first, last + 1)
    line = np.round(np.interp(grid, time, position) - zero_mm, 2)
    for hole in np.flatnonzero(np.diff(time) > 2.5 * window.interval_s).tolist():
        margin = window.interval_s / 2
        line[(grid > time[hole] + margin) & (grid < time[hole + 1] - margin)] = np.nan
    return Trace(float(grid[0]) - impact_s, interval_s, line)
