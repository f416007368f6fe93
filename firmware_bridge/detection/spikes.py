"""Wild readings, as from rain and dust in a laser's beam.

A spike leaves the line with a jump and comes back with jumps that undo it. Taking only such
readings out leaves a blow's peak whole, which a median filter would blunt.
"""

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.detection import thresholds as th
from firmware_bridge.samples import Floats


def find_spikes(position_mm: Floats, interval_s: float, jitter_mm: float) -> NDArray[np.bool_]:
    """Mark the wild readings. `jitter_mm` is the noise from one sample to the next."""
    wild = np.zeros(len(position_mm), dtype=bool)
    steps = position_mm[1:] - position_mm[:-1]
    sizes = np.abs(steps)
    smallest = max(th.SPIKE_MM, th.SPIKE_JITTERS * jitter_mm)
    if not len(steps) or sizes.max() < smallest:
        return wild
    # No pile turns round at speed. This finds lone spikes even on a blow's steepest flank.
    sharp = np.minimum(sizes[1:], sizes[:-1]) > smallest + th.TURN_MM_S * interval_s
    wild[1:-1] = sharp & (steps[1:] * steps[:-1] < 0)
    if not wild.any():
        return _find_runs(steps, interval_s, smallest)
    tame = ~wild
    wild[tame] = _find_runs(np.diff(position_mm[tame]), interval_s, smallest)
    return wild


def _find_runs(steps: Floats, interval_s: float, smallest_mm: float) -> NDArray[np.bool_]:
    """Small spikes, and those of several samples."""
    wild = np.zeros(len(steps) + 1, dtype=bool)
    surplus = steps - _median_of_five(steps)
    at = np.flatnonzero(np.abs(surplus) > smallest_mm)
    places, jumps = at.tolist(), surplus[at].tolist()
    brief = max(1, int(th.BRIEF_SPIKE_S / interval_s))
    longest = max(brief, int(th.LONGEST_SPIKE_S / interval_s))
    impossible = max(smallest_mm, th.FASTEST_PILE_MM_S * interval_s)
    slack = th.SPIKE_SLACK_TIMES * smallest_mm + 2 * th.TURN_MM_S * interval_s
    first = 0
    while first < len(places):
        reach = longest if abs(jumps[first]) > impossible else brief
        last = _return_of(first, places, jumps, reach, slack)
        wild[places[first] + 1 : places[last] + 1] = True
        first = last + 1
    return wild


def _return_of(first: int, places: list[int], jumps: list[float], reach: int, slack: float) -> int:
    """The jump that brings the line back after jump `first`, or `first` itself if none does."""
    away = jumps[first]
    for last in range(first + 1, len(places)):
        if places[last] - places[first] > reach:
            break
        away += jumps[last]
        smaller = min(abs(jumps[first]), abs(jumps[last]))
        if abs(away) < min(th.SPIKE_RETURN_SHARE * smaller, slack + th.SPIKE_SLACK_SHARE * smaller):
            return last
    return first


def _median_of_five(values: Floats) -> Floats:
    # Ten times as fast as numpy.median over a sliding window.
    padded = np.concatenate(((0.0, 0.0), values, (0.0, 0.0)))
    a, b, c, d, e = (padded[shift : shift + len(values)] for shift in range(5))
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    median: Floats = np.maximum(np.minimum(low, high), np.minimum(np.maximum(low, high), e))
    return median
