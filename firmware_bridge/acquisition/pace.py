"""Holds the rate that a gauge is supposed to have against the host's clock."""

import math
from collections import deque

import numpy as np

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.detection import Detector
from firmware_bridge.events import Blow
from firmware_bridge.samples import Samples

_PARTS = 4  # of the time that is looked at; each must show the same pace


class PaceWatch:
    """`pace` is the gauge's seconds in one of the host's, or None unless that is steady.

    A gauge with the wrong rate is as steady as its crystal. So is a file that is played slowly
    by a timer, but its blows take as long as real ones, by its own time.
    """

    def __init__(self) -> None:
        self.pace: float | None = None
        self._batches: deque[tuple[float, float]] = deque(maxlen=1024)  # host's and gauge's time
        self._looked_s = -math.inf
        self._trial: Detector | None = None
        self._trial_pace = 1.0
        self._too_quick: deque[bool] = deque(maxlen=th.PACE_BLOWS)

    @property
    def is_wrong(self) -> bool:
        return self.pace is not None and abs(self.pace - 1) > th.RATE_ERROR_SHARE

    @property
    def spoils_blows(self) -> bool:
        """Whether the stream is steadily slow, and its blows show that it is no slow replay."""
        slow = self.pace is not None and self.pace < th.SLOW_PACE_SHARE
        return slow and 2 * sum(self._too_quick) > len(self._too_quick)

    def add(self, gauge_s: float, arrival_s: float) -> None:
        batches = self._batches
        if batches and gauge_s < batches[-1][1]:
            batches.clear()
        batches.append((arrival_s, gauge_s))
        if arrival_s - self._looked_s < th.PACE_EVERY_S:
            return
        self._looked_s = arrival_s
        while len(batches) > th.PACE_BATCHES and arrival_s - batches[1][0] >= th.PACE_FOR_S:
            batches.popleft()
        enough = len(batches) >= th.PACE_BATCHES and arrival_s - batches[0][0] >= th.PACE_FOR_S
        self.pace = self._steady_pace() if enough else None

    def try_real_rate(self, samples: Samples) -> None:
        """Look for blows at the real rate too: at a tenth of the rate, the usual way sees none."""
        if self.pace and not math.isclose(self.pace, self._trial_pace, rel_tol=th.RATE_ERROR_SHARE):
            self._trial_pace = self.pace
            self._trial = Detector() if self.pace < th.SLOW_PACE_SHARE else None
        if self._trial:
            real = Samples(samples.time_s / self._trial_pace, samples.position_mm)
            for event in self._trial.feed(real):
                if isinstance(event, Blow):
                    self.note_blow(event, self._trial_pace)

    def note_blow(self, blow: Blow, pace: float = 1.0) -> None:
        """Note how quickly a blow rose. `pace` takes its times back to the gauge's."""
        if (trace := blow.trace) and not np.isnan(trace.position_mm).any():
            risen = trace.position_mm >= th.RISEN_SHARE * trace.position_mm.max()
            rise_s = trace.start_s + trace.interval_s * int(risen.argmax())
            least_s = max(th.QUICKEST_RISE_S / pace, th.FEWEST_RISE_SAMPLES * trace.interval_s)
            self._too_quick.append(rise_s < least_s)

    def _steady_pace(self) -> float | None:
        batches = list(self._batches)
        (first_s, first_gauge_s), (last_s, last_gauge_s) = batches[0], batches[-1]
        rough = (last_gauge_s - first_gauge_s) / (last_s - first_s)
        parts: list[list[tuple[float, float]]] = [[] for _ in range(_PARTS)]
        for batch in batches:
            part = int(_PARTS * (batch[0] - first_s) / (last_s - first_s))
            parts[min(part, _PARTS - 1)].append(batch)
        if not (rough and all(parts)):
            return None
        # Batches are only ever late, so the least late one of each part stands for it.
        first, *middle, last = (min(part, key=lambda b: b[0] - b[1] / rough) for part in parts)
        pace = (last[1] - first[1]) / (last[0] - first[0])
        off = (abs(pace * (at_s - first[0]) - (gauge_s - first[1])) for at_s, gauge_s in middle)
        return pace if max(off) < pace * th.STEADY_S else None
