"""Running figures of a stream, from which its health is told. Times are the host's."""

import math

import numpy as np

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.detection.thresholds import DROPOUT_SAMPLES
from firmware_bridge.detection.window import median
from firmware_bridge.samples import Samples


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
        self.blows = 0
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
            self.reading_mm = median(seen[-th.READING_SAMPLES :])
        times = samples.time_s
        if self._last_time_s is not None:
            times = np.concatenate(([self._last_time_s], times))
        self._last_time_s = float(times[-1])
        steps = times[1:] - times[:-1]
        if len(steps) >= th.FEWEST_INTERVAL_SAMPLES:
            self._interval_s = median(steps[-th.INTERVAL_SAMPLES :])
        if self._interval_s:
            long = steps > DROPOUT_SAMPLES * self._interval_s
            self.skipped += int(np.rint(steps[long] / self._interval_s - 1).sum())
            steps = steps[~long]
        span_s, count = self._window[0] + float(steps.sum()), self._window[1] + len(steps)
        if span_s >= th.RATE_PERIOD_S or (span_s > 0 and self.rate_hz is None):
            self.rate_hz = count / span_s
        self._window = (span_s, count) if span_s < th.RATE_PERIOD_S else (0.0, 0)

    def take_report(self, arrival_s: float) -> None:
        self.frame_s = arrival_s
        self.samples += 1

    def note_rest(self, level_mm: float | None) -> None:
        if level_mm is None or abs(level_mm - self._rest_mm) < th.CLEAR_MOTION_MM:
            return
        self._rises = self._rises + 1 if level_mm < self._rest_mm else 0
        self._rest_mm = level_mm
        if self._rises >= th.REVERSED_RISES:
            self.rising_s = self.frame_s
        elif not self._rises:
            self.rising_s = -math.inf

    def note_faults(self, total: int, now_s: float) -> None:
        then_s, samples, faults = self._last_look
        if now_s - then_s >= th.LOSS_PERIOD_S:
            harmless = max(th.LOSS_SAMPLES, th.LOSS_SHARE * (self.samples - samples))
            if samples and total - faults > harmless:
                self.lossy_s = now_s
            self._last_look = (now_s, self.samples, total)

    def start_over(self) -> None:
        self._window = (0.0, 0)
        self._last_time_s = self._interval_s = None
