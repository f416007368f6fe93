"""The hammer's beat: the period of each blow, and the blow that a brief dropout swallowed."""

from collections import deque

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.window import Window
from firmware_bridge.events import Gap


class Rhythm:
    def __init__(self) -> None:
        self._blow_s: float | None = None
        self._period_s: float | None = None
        self._dropouts_s: deque[float] = deque(maxlen=64)

    def interrupt(self) -> None:
        self._blow_s = None

    def note_dropouts(self, window: Window) -> None:
        waits = window.time_s[1:] - window.time_s[:-1]
        hiding_s = max(th.HIDING_S, th.HIDING_SAMPLES * window.interval_s)
        self._dropouts_s.extend(window.time_s[:-1][waits > hiding_s])

    def beat(self, time_s: float) -> tuple[float | None, list[Gap]]:
        """The period of the blow at `time_s`, or the gap where a beat before it went unseen."""
        last_s, self._blow_s = self._blow_s, time_s
        if last_s is None or time_s - last_s > th.LONGEST_PERIOD_S:
            return None, []
        usual_s, period_s = self._period_s, time_s - last_s
        if usual_s and abs(period_s / 2 - usual_s) < th.MISSED_BEAT_SHARE * usual_s:
            due_s = last_s + period_s / 2
            if (np.abs(np.array(self._dropouts_s) - due_s) < th.MISSED_BEAT_SHARE * usual_s).any():
                return None, [Gap(round(due_s, 6), "missed_blows")]
        self._period_s = period_s
        return round(period_s, 6), []
