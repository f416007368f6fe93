"""Running figures of a stream, from which its health is told. Times are the host's."""

import math

import numpy as np

from firmware_bridge.samples import Floats, Samples

# Losses matter when they come to this share of a second's samples.
_LOSS_SHARE = 0.01
_CLEAR_MOTION_MM = 1.0
_RISES_IN_A_ROW = 3


class StreamStats:
    def __init__(self) -> None:
        self.bytes_s = -math.inf  # when bytes last came
        self.frame_s = -math.inf  # when they last made sense
        self.target_s = -math.inf  # when they last held a position
        self.lossy_s = -math.inf
        self.rising_s = -math.inf  # when the pile last came to rest higher, time after time
        self.reading_mm: float | None = None  # as the gauge gives it
        self.rate_hz: float | None = None
        self.bytes = 0
        self.samples = 0
        self.blind = 0
        self.skipped = 0  # by the steps in the gauge's time
        self._rest_mm = -math.inf
        self._rises = 0
        self._last_time_s: float | None = None
        self._interval_s: float | None = None
        self._window = (0.0, 0)  # gauge seconds and samples since the rate was last taken
        self._last_look = (-math.inf, 0, 0)  # host time, samples and faults at the last look

    def take(self, samples: Samples, arrival_s: float) -> None:
        self.frame_s = arrival_s
        self.samples += len(samples)
        seen = samples.position_mm[~np.isnan(samples.position_mm)]
        self.blind += len(samples) - len(seen)
        if len(seen):
            self.target_s = arrival_s
            self.reading_mm = _middle(seen[-15:])
        times = samples.time_s
        if self._last_time_s is not None:
            times = np.concatenate(([self._last_time_s], times))
        self._last_time_s = float(times[-1])
        steps = times[1:] - times[:-1]
        if len(steps) >= 8:
            self._interval_s = _middle(steps[-63:])
        if self._interval_s:
            long = steps > 1.9 * self._interval_s
            self.skipped += int(np.rint(steps[long] / self._interval_s - 1).sum())
            steps = steps[~long]
        span_s, count = self._window[0] + float(steps.sum()), self._window[1] + len(steps)
        if span_s >= 1 or (span_s > 0 and self.rate_hz is None):
            self.rate_hz = count / span_s
        self._window = (span_s, count) if span_s < 1 else (0.0, 0)

    def take_report(self, arrival_s: float) -> None:
        self.frame_s = arrival_s
        self.samples += 1

    def note_rest(self, level_mm: float | None) -> None:
        if level_mm is None or abs(level_mm - self._rest_mm) < _CLEAR_MOTION_MM:
            return
        self._rises = self._rises + 1 if level_mm < self._rest_mm else 0
        self._rest_mm = level_mm
        if self._rises >= _RISES_IN_A_ROW:
            self.rising_s = self.frame_s
        elif not self._rises:
            self.rising_s = -math.inf

    def note_faults(self, codec_faults: int, now_s: float) -> None:
        then_s, samples, faults = self._last_look
        if now_s - then_s >= 1:
            total = max(codec_faults, self.skipped)
            if samples and total - faults > max(2, _LOSS_SHARE * (self.samples - samples)):
                self.lossy_s = now_s
            self._last_look = (now_s, self.samples, total)

    def start_over(self) -> None:
        self._last_time_s = self._interval_s = None


def _middle(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])
