"""A stretch of the stream, cleared of spikes and of readings without a target."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.spikes import find_spikes
from firmware_bridge.samples import Floats, Samples

# For normal noise: the median size is 0.6745 deviations, and a bend scatters √3 times a step.
_MEDIAN_BEND_JITTERS = 0.6745 * 3**0.5


def median(values: Floats) -> float:
    """The upper median, without numpy.median's overhead."""
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle])


def has_target(position_mm: Floats) -> NDArray[np.bool_]:
    """False for NaN, and for values that no gauge can have measured."""
    return np.abs(position_mm) < th.FARTHEST_READING_MM


def shortest_gap_s(interval_s: float) -> float:
    return max(th.GAP_S, th.GAP_SAMPLES * interval_s)


@dataclass(frozen=True)
class Window:
    time_s: Floats
    position_mm: Floats
    interval_s: float
    jitter_mm: float  # standard deviation of the step from one sample to the next, at rest

    def __len__(self) -> int:
        return len(self.time_s)

    def between(self, start_s: float, end_s: float) -> "Window":
        first = self.time_s.searchsorted(start_s)
        span = slice(first, self.time_s.searchsorted(end_s, side="right"))
        return Window(self.time_s[span], self.position_mm[span], self.interval_s, self.jitter_mm)

    def without(self, start_s: float, end_s: float) -> "Window":
        keep = (self.time_s < start_s) | (self.time_s > end_s)
        return Window(self.time_s[keep], self.position_mm[keep], self.interval_s, self.jitter_mm)

    def first_break(self, after_s: float, known_until_s: float) -> float:
        """The time of the last sample before the line breaks off, or infinity.

        It breaks where the pile is out of sight for long, or jumps as no pile can.
        """
        first = max(int(self.time_s.searchsorted(after_s, side="right")) - 1, 0)
        time, position = self.time_s[first:], self.position_mm[first:]
        waits, steps = time[1:] - time[:-1], position[1:] - position[:-1]
        gap_s = shortest_gap_s(self.interval_s)
        broken = waits > gap_s
        if len(steps) and np.abs(steps).max() > th.JUMP_MM:
            broken |= steps < -np.maximum(th.JUMP_MM, th.FASTEST_LIFT_MM_S * waits)
            fastest_mm_s = th.JUMP_SPEED_TIMES * th.FASTEST_PILE_MM_S
            broken |= steps > np.maximum(th.JUMP_MM, fastest_mm_s * waits)
        if broken.any():
            return float(time[broken.argmax()])
        return float(time[-1]) if known_until_s - time[-1] > gap_s else np.inf


class Cleaner:
    """Makes windows, and learns the gauge's jitter and resolution on the way."""

    def __init__(self) -> None:
        self.resolution_mm: float | None = None
        self._jitter_mm = 0.0
        self._seen = 0

    def clean(self, samples: Samples, interval_s: float) -> Window:
        time, position = samples.time_s, samples.position_mm
        seen = has_target(position)
        if not seen.all():
            time, position = time[seen], position[seen]
        if len(time) > 2:
            self._learn(position)
            for _ in range(th.SPIKE_PASSES):
                wild = find_spikes(position, interval_s, self._jitter_mm)
                if not wild.any():
                    break
                time, position = time[~wild], position[~wild]
        return Window(time, position, interval_s, self._jitter_mm)

    def _learn(self, position_mm: Floats) -> None:
        # Second differences ignore a steady run, and show the step of a scale that is in motion.
        steps = position_mm[1:] - position_mm[:-1]
        bends = np.abs(steps[1:] - steps[:-1])
        jitter = median(bends) / _MEDIAN_BEND_JITTERS
        self._seen = min(self._seen + len(bends), max(th.JITTER_MEMORY_SAMPLES, len(bends)))
        self._jitter_mm += (jitter - self._jitter_mm) * len(bends) / self._seen
        smallest = float(bends.min(where=bends > th.SMALLEST_RESOLUTION_MM, initial=np.inf))
        if smallest < (self.resolution_mm or np.inf):
            self.resolution_mm = round(smallest, 6)
