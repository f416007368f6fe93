"""The depth gauge as a stand-in and a witness, while the fast gauge does not see the pile.

Times are the host's, the only ones that both gauges share.
"""

import math
from collections import deque
from dataclasses import replace
from statistics import median

import numpy as np

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.pipeline import Level
from firmware_bridge.detection import Detector
from firmware_bridge.detection.thresholds import SLOWEST_INTERVAL_S
from firmware_bridge.events import Blow, Event, Flag, Gap
from firmware_bridge.samples import Samples

Timed = tuple[Event, float]


class SlowCount:
    def __init__(self) -> None:
        self._detector = Detector()
        self._levels: deque[tuple[Level, float]] = deque(maxlen=th.STAND_IN_SAMPLES)
        self._unbroken_s = math.inf  # since when it has watched the pile
        self._moved_s = -math.inf
        self._rest_mm = math.nan
        self._pending: deque[tuple[Blow, float]] = deque()
        self._breaks: list[Timed] = []
        self._fast_blows_s: deque[float] = deque(maxlen=64)
        self._blind = (math.inf, -math.inf)  # the fast gauge's last spell without sight

    def counts(self, now_s: float) -> bool:
        """Whether its readings come fast enough, and are fresh."""
        levels = self._levels.copy()  # Another thread may ask.
        if len(levels) < th.STAND_IN_SAMPLES or now_s - levels[-1][1] > th.STALE_S:
            return False
        return levels[-1][0].time_s - levels[0][0].time_s < SLOWEST_INTERVAL_S * (len(levels) - 1)

    def take_level(self, level: Level, at_s: float) -> None:
        if self._levels and not 0 < level.time_s - self._levels[-1][0].time_s < th.UNWATCHED_S:
            self.break_off()
        self._levels.append((level, at_s))
        self._unbroken_s = min(self._unbroken_s, at_s)
        level_mm = median(each.position_mm for each, _ in list(self._levels)[-th.RESTING_SAMPLES :])
        if not abs(level_mm - self._rest_mm) <= th.STOOD_STILL_MM:
            self._moved_s, self._rest_mm = at_s, level_mm
        samples = Samples(np.array([level.time_s]), np.array([level.position_mm]))
        self._take(self._detector.feed(samples))

    def break_off(self) -> None:
        """The next readings do not join on to those so far."""
        if self._levels:
            self._note_break(self._levels[-1][1])
        self.finish()

    def finish(self) -> None:
        if self._levels:
            self._take(self._detector.finish())
        self._detector, self._unbroken_s = Detector(), math.inf
        self._levels.clear()

    def witness(self, event: Event, at_s: float, now_s: float) -> Event:
        """Takes an event of the fast gauge. A gap gets what this gauge saw of it."""
        if isinstance(event, Blow):
            self._fast_blows_s.append(at_s)
        if not isinstance(event, Gap) or not self.counts(now_s):
            return event
        if event.duration_s is None:  # It has only begun. `collect` tells if the count fails.
            return replace(event, witness="counted") if event.cause == "disconnected" else event
        was_blind = self._blind[1] >= at_s
        # The host's time of a long gap's start may be too late.
        start_s = min(at_s, self._blind[1] - event.duration_s) if was_blind else at_s
        if self._unbroken_s > start_s + th.JOINS_WITHIN_S:
            return event
        if max(self._moved_s, self._unbroken_s) < start_s:
            return replace(event, witness="still")
        return replace(event, witness="counted") if was_blind else event

    def collect(self, fast_settled_s: float, now_s: float, *, blind: bool) -> list[Timed]:
        """The blows that only this gauge saw, and a gap where neither saw the pile."""
        if blind:
            goes_on = now_s - self._blind[1] < th.STALE_S
            self._blind = (self._blind[0] if goes_on else now_s - th.STALE_S, now_s)
        if self._levels and now_s - self._levels[-1][1] > th.OUTAGE_S:
            self.break_off()
        found = [each for each in self._breaks if self._was_blind(each[1])]
        self._breaks = []
        while self._pending and self._pending[0][1] + th.ONE_BLOW_S < fast_settled_s:
            blow, at_s = self._pending[0]
            if all(abs(at_s - fast_s) > th.ONE_BLOW_S for fast_s in self._fast_blows_s):
                if self._was_blind(at_s):
                    found.append((blow, at_s))
                elif now_s < at_s + th.STALE_S + th.ONE_BLOW_S:
                    break  # It is not known yet whether the fast gauge has lost its target.
            self._pending.popleft()
        return found

    def settled_s(self, now_s: float) -> float:
        """Every blow before this time that only this gauge saw has been collected."""
        times_s = [at_s for _, at_s in self._pending]
        if self.counts(now_s) and self._was_blind(now_s):
            times_s.append(self._levels[-1 - th.FINAL_AFTER_SAMPLES][1] - th.FINAL_AFTER_S)
        return min(times_s, default=math.inf)

    def _was_blind(self, at_s: float) -> bool:
        return self._blind[0] - th.ONE_BLOW_S <= at_s <= self._blind[1] + th.ONE_BLOW_S

    def _take(self, events: list[Event]) -> None:
        level, now_s = self._levels[-1]
        for event in events:
            at_s = now_s - (level.time_s - event.time_s)
            if isinstance(event, Blow):
                self._moved_s = max(self._moved_s, at_s)
                flags = tuple(dict.fromkeys((*event.flags, Flag.LOW_RATE, Flag.COUNTED)))
                self._pending.append(
                    (replace(event, rebound_mm=None, trace=None, flags=flags), at_s)
                )
            elif isinstance(event, Gap):
                self._note_break(at_s)
                self._unbroken_s = now_s

    def _note_break(self, at_s: float) -> None:
        if len(self._levels) == th.STAND_IN_SAMPLES:  # Else it was not counting yet.
            self._breaks.append((Gap(at_s, "not_measuring"), at_s))
