"""The short trace that is kept with each blow."""

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.window import Window
from firmware_bridge.events import Trace


def draw_trace(window: Window, impact_s: float, end_s: float, zero_mm: float) -> Trace:
    lead_s = max(th.TRACE_LEAD_S, th.TRACE_LEAD_SAMPLES * window.interval_s)
    shown = window.between(impact_s - lead_s, end_s)
    shown = shown.between(-np.inf, impact_s - th.TRACE_LEAD_S + th.TRACE_LENGTH_S)
    time, position = shown.time_s, shown.position_mm
    thinning = int(np.ceil(th.TRACE_LENGTH_S / window.interval_s / th.TRACE_SAMPLES))
    interval_s = window.interval_s * thinning
    # The grid runs through the deepest sample, so that thinning keeps the peak.
    top_s = time[position.argmax()]
    first, last = (int((edge - top_s) / interval_s) for edge in (time[0], time[-1]))
    grid = top_s + interval_s * np.arange(first, last + 1)
    line = np.round(np.interp(grid, time, position) - zero_mm, 2)
    for hole in np.flatnonzero(np.diff(time) > th.HOLE_SAMPLES * window.interval_s).tolist():
        margin = window.interval_s / 2
        line[(grid > time[hole] + margin) & (grid < time[hole + 1] - margin)] = np.nan
    return Trace(float(grid[0]) - impact_s, interval_s, line)
