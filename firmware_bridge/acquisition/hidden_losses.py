"""Turns losses that no counter shows into holes in the stream's time, for the detector to judge.

There are two witnesses: the host's clock, and a step that no pile can make.
"""

import math

import numpy as np

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.lag import LagWatch, Loss
from firmware_bridge.detection import thresholds as detection
from firmware_bridge.detection.window import median
from firmware_bridge.samples import Floats, Samples


class HiddenLosses:
    """Serves a stream that is timed by counting. It holds samples back only while in doubt."""

    def __init__(self, interval_s: float) -> None:
        self.lost = 0  # samples, where the clock tells how many
        self.lost_at_rest = False  # for the caller to reset
        self._interval_s = interval_s
        self._is_fast = interval_s <= 1 / detection.REBOUND_RATE_HZ  # else every blow is a step
        self._context = max(math.ceil(th.AROUND_STEP_S / interval_s), th.FEWEST_INTERVAL_SAMPLES)
        self._lag = LagWatch()
        self._time: Floats = np.empty(0)
        self._position: Floats = np.empty(0)
        self._passed = 0  # so many at the start were given out, and are kept for comparison
        self._holes: dict[float, float] = {}  # seconds, by the time of the sample before
        self._cuts: list[tuple[float, float]] = []
        self._shift_s = 0.0
        self._resolution_mm = math.inf

    def feed(self, samples: Samples, arrival_s: float) -> Samples:
        self._time = np.concatenate((self._time, samples.time_s))
        self._position = np.concatenate((self._position, samples.position_mm))
        if loss := self._lag.add(float(self._time[-1]), arrival_s):
            self._place(loss)
        if self._lag.undecided:
            return Samples(self._time[:0], self._position[:0])
        return self._give(float(self._time[-1]) - th.AROUND_STEP_S)

    def flush(self) -> Samples:
        return self._give(math.inf)

    def _give(self, until_s: float) -> Samples:
        """The samples up to `until_s`, or all of them if none of the later ones is in doubt."""
        end = len(self._time)
        for index in self._sudden_steps():
            if self._time[index] > until_s:
                end = index + 1
                break
            if self._is_impossible(index):
                self._holes.setdefault(float(self._time[index]), th.UNKNOWN_LOSS_S)
        if self._is_fast and until_s < math.inf:
            end = max(min(end, len(self._time) - 1), self._passed)  # a step needs its neighbour
        given = self._with_holes(slice(self._passed, end))
        kept = max(end - self._context, 0)
        self._time, self._position = self._time[kept:], self._position[kept:]
        self._passed = end - kept
        return given

    def _with_holes(self, span: slice) -> Samples:
        counted_s, position = self._time[span], self._position[span]
        time = counted_s + self._shift_s
        for after_s in [at_s for at_s in self._holes if (counted_s > at_s).any()]:
            time[counted_s > after_s] += self._holes[after_s]
            self._shift_s += self._holes.pop(after_s)
        keep = np.ones(len(time), bool)
        while self._cuts:
            start_s, end_s = self._cuts.pop()
            keep &= (counted_s <= start_s) | (counted_s > end_s)
        return Samples(time[keep], position[keep])

    def _sudden_steps(self) -> list[int]:
        """The samples after which the reading changes by far more than just before and after."""
        if not self._is_fast:
            return []
        sizes = np.abs(self._position[1:] - self._position[:-1])
        self._resolution_mm = sizes.min(
            where=sizes > detection.SMALLEST_RESOLUTION_MM, initial=self._resolution_mm
        )
        least_mm = th.STEP_MM + th.STEP_MM_S * self._interval_s
        if not (sizes > least_mm).any():
            return []
        unseen_s = np.diff(self._time) - self._interval_s
        beside = np.concatenate(([0.0], sizes, [0.0]))
        surplus = sizes - beside[:-2] - beside[2:]
        sudden = np.flatnonzero(surplus > least_mm + detection.FASTEST_PILE_MM_S * unseen_s)
        return [index for index in sudden.tolist() if index >= self._passed - 1]

    def _is_impossible(self, index: int) -> bool:
        """False for a spike, noise, a coarse scale, and a gauge that was moved."""
        step_mm = float(self._position[index + 1] - self._position[index])
        near = self._around(float(self._time[index]), th.AROUND_STEP_S)
        steps = np.diff(near)
        if np.isnan(steps).any() or (steps / step_mm < -th.SPIKE_RETURN_SHARE).any():
            return False
        usual_mm = max(
            th.STEP_NOISES * median(np.abs(steps)), th.STEP_RESOLUTIONS * self._resolution_mm
        )
        return usual_mm < abs(step_mm) < detection.JUMP_MM and not self._is_peak(index, near)

    def _is_peak(self, index: int, near: Floats) -> bool:
        """Whether the step ends at a peak from which the pile springs back as after a blow."""
        before_mm, top_mm = self._position[index : index + 2]
        back_mm = max(th.SPRING_BACK_MM, th.SPRING_BACK_SHARE * (top_mm - before_mm))
        return bool(top_mm > near.max() - th.STEP_MM and top_mm - near[-1] > back_mm)

    def _place(self, loss: Loss) -> None:
        if not (count := round(loss.seconds / self._interval_s)):
            return
        self.lost += count
        start_s, end_s = loss.start_s, loss.end_s
        steps_s = [self._time[at] for at in self._sudden_steps() if self._is_impossible(at)]
        places_s = [float(at_s) for at_s in steps_s if start_s <= at_s <= end_s]
        if loss.seconds >= th.ENDS_BATCH_S:
            places_s += filter(self._breaks_at, loss.breaks_s)
        elif (
            not places_s
            and _span_mm(self._between(start_s - th.AROUND_STEP_S, end_s)) > th.IN_MOTION_MM
        ):
            self._cuts.append((start_s, end_s))  # the peak may be missing from any part of it
            places_s = [start_s]
        if places_s:
            self._holes[min(places_s)] = loss.seconds
        else:
            self.lost_at_rest = True  # or the sender paused, which looks the same

    def _breaks_at(self, time_s: float) -> bool:
        """Whether the pile fails to go on from here as it went. After a mere pause it does."""
        index = int(self._time.searchsorted(time_s))
        # A codec may keep a frame until the next one begins, so the break may be a sample later.
        steps = np.diff(self._position[max(index - self._context, 0) : index + 4])
        if len(steps) < 4 or np.isnan(steps[-4:]).any():
            return False  # the detector deals with a lost target
        noise_mm = th.STEP_NOISES * median(np.abs(steps[~np.isnan(steps)]))
        return bool(np.abs(np.diff(steps[-4:])).max() > th.JOINS_MM + noise_mm)

    def _around(self, time_s: float, reach_s: float) -> Floats:
        return self._between(time_s - reach_s, time_s + reach_s)

    def _between(self, start_s: float, end_s: float) -> Floats:
        first = self._time.searchsorted(start_s)
        return self._position[first : self._time.searchsorted(end_s, side="right")]


def _span_mm(position_mm: Floats) -> float:
    seen = position_mm[~np.isnan(position_mm)]
    return float(np.ptp(seen)) if len(seen) else 0.0
