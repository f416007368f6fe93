"""The last second or so of the stream."""

from itertools import pairwise
from statistics import median_low

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.samples import Floats, Samples


class SampleBuffer:
    def __init__(self) -> None:
        self._rows = np.empty((2, 0))
        self._count = 0
        self.newest_s = -np.inf

    def __len__(self) -> int:
        return self._count

    @property
    def time_s(self) -> Floats:
        return self._rows[0, : self._count]

    def append(self, time_s: Floats, position_mm: Floats) -> None:
        end = self._count + len(time_s)
        if end > self._rows.shape[1]:
            grown = np.empty((2, 2 * end))
            grown[:, : self._count] = self._rows[:, : self._count]
            self._rows = grown
        self._rows[0, self._count : end] = time_s
        self._rows[1, self._count : end] = position_mm
        self._count = end
        self.newest_s = float(time_s[-1])

    def between(self, start_s: float, end_s: float) -> Samples:
        """A view from `start_s` up to and with the first sample that reaches `end_s`."""
        first, last = self.time_s.searchsorted((start_s, end_s))
        span = slice(first, min(last + 1, self._count))
        return Samples(self._rows[0, span], self._rows[1, span])

    def interval_s(self, at_s: float) -> float:
        """The usual time between the samples that follow `at_s` or lead up to it."""
        last = max(int(self.time_s.searchsorted(at_s)) + 1, 3)
        times = self.time_s[:last][-th.RATE_SAMPLES :].tolist()
        steps = sorted(later - earlier for earlier, later in pairwise(times))
        # Lost samples are left out; the mean of the others evens out rounded times.
        longest = th.USUAL_STEP_TIMES * median_low(steps)
        usual = [step for step in steps if step < longest]
        return float(sum(usual) / len(usual))

    def forget_before(self, time_s: float) -> None:
        first = int(self.time_s.searchsorted(time_s)) - th.RATE_SAMPLES
        if first > 0:
            self._count -= first
            self._rows[:, : self._count] = self._rows[:, first : first + self._count]
