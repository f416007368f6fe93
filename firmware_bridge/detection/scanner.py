"""Walks along one run of samples: scans for a strike, waits for its end, measures it.

It works in steps at times that follow from the data alone, and each step reads no further than
its own time. That is why the result is the same however the stream is cut.
"""

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.blow_trace import draw_trace
from firmware_bridge.detection.buffer import SampleBuffer
from firmware_bridge.detection.measuring import Measurement, measure
from firmware_bridge.detection.rest import glance_at_rest
from firmware_bridge.detection.rhythm import Rhythm
from firmware_bridge.detection.strikes import Strike, find_strikes
from firmware_bridge.detection.travel import TravelTracker
from firmware_bridge.detection.window import Cleaner, Window, has_target, shortest_gap_s
from firmware_bridge.events import Blow, Event, Flag, Gap
from firmware_bridge.samples import Floats, Samples

_INSTANT_S = 1e-6  # less than any step between two samples
BATCH = 16384  # samples taken in at a time, which bounds the memory


class StrikeScanner:
    """One run of rising times."""

    def __init__(self, travel: TravelTracker) -> None:
        self._travel = travel
        self._buffer = SampleBuffer()
        self._cleaner = Cleaner()
        self._rhythm = Rhythm()
        self._interval_s = 0.0
        self._cursor_s = -np.inf  # all before it is dealt with
        self._stride_end_s = -np.inf
        self._due_s = -np.inf  # of the next step
        self._judged_s = -np.inf  # all strikes before it are dealt with
        self._oldest_s = -np.inf  # no step looks further back, nor past the last break
        self._lost_s: float | None = None  # set while there is no line
        self._no_target = False
        self._strike: Strike | None = None  # waits to be measured
        self._previous: Measurement | None = None

    @property
    def newest_s(self) -> float:
        return self._buffer.newest_s

    def feed(self, time: Floats, position: Floats) -> list[Event]:
        events: list[Event] = []
        for start in range(0, len(time), BATCH):
            self._buffer.append(time[start : start + BATCH], position[start : start + BATCH])
            if self.newest_s < self._due_s or not self._begin():
                continue
            while self._due_s <= self.newest_s:
                events += self._step()
            self._buffer.forget_before(self._oldest_s)
        return events

    def finish(self) -> list[Event]:
        events: list[Event] = []
        if self._begin():
            while self._strike or self._cursor_s < self.newest_s:
                events += self._step()
            if self._lost_s is not None:
                self._end_break(self.newest_s)
        return events + self._travel.close()

    def _begin(self) -> bool:
        """Start the steps, once there are samples enough to tell the rate."""
        if not self._interval_s and len(self._buffer) >= 3:
            first_s = float(self._buffer.time_s[0])
            self._interval_s = min(self._buffer.interval_s(first_s), th.FIRST_INTERVAL_S)
            self._lost_s = first_s - _INSTANT_S
            self._travel.lose(first_s)
            self._move_to(self._lost_s)
            self._due_s = max(self._due_s, float(self._buffer.time_s[2]))
        return bool(self._interval_s)

    def _move_to(self, time_s: float) -> None:
        self._cursor_s = time_s
        self._stride_end_s = time_s + max(th.STRIDE_S, th.STRIDE_SAMPLES * self._interval_s)
        self._due_s = self._stride_end_s + shortest_gap_s(self._interval_s) + th.LOOKAHEAD_S

    def _step(self) -> list[Event]:
        self._interval_s = self._buffer.interval_s(self._due_s)
        lookback_s = max(th.BEFORE_S + th.LOOKAHEAD_S, th.LOOKBACK_SAMPLES * self._interval_s)
        self._oldest_s = max(self._oldest_s, self._cursor_s - lookback_s)
        samples = self._buffer.between(self._oldest_s, self._due_s)
        if self._lost_s is not None:
            self._seek(samples)
            return []
        window = self._cleaner.clean(samples, self._interval_s)
        if not len(window):
            self._break_at(self._cursor_s)
            return []
        known_s = float(samples.time_s[-1])
        if self._strike:
            return self._measure(window, self._strike, known_s)
        return self._scan(window, known_s)

    def _seek(self, samples: Samples) -> None:
        """Look for the line after a break."""
        first = samples.time_s.searchsorted(self._cursor_s, side="right")
        seen = has_target(samples.position_mm[first:])
        self._no_target |= not seen[0]
        if seen.any():
            self._oldest_s = float(samples.time_s[first + seen.argmax()])
            self._end_break(self._oldest_s)
            self._move_to(self._oldest_s)
        else:
            self._move_to(float(samples.time_s[-1]))

    def _break_at(self, time_s: float) -> None:
        self._travel.lose(time_s)
        self._rhythm.interrupt()
        self._lost_s, self._no_target, self._previous = time_s, False, None
        self._move_to(time_s)

    def _end_break(self, time_s: float) -> None:
        cause = None
        if self._lost_s is not None and time_s - self._lost_s > shortest_gap_s(self._interval_s):
            cause = "no_target" if self._no_target else "lost_samples"
        self._travel.find(time_s, cause)
        self._lost_s = None

    def _strikes(self, window: Window, after_s: float) -> list[Strike]:
        if window.interval_s > th.SLOWEST_INTERVAL_S:
            return []
        strikes = find_strikes(window, self._cleaner.resolution_mm)
        return [strike for strike in strikes if strike.time_s >= after_s]

    def _scan(self, window: Window, known_s: float) -> list[Event]:
        """Go one stride ahead, or as far as the next strike or break."""
        break_s = window.first_break(self._cursor_s, known_s)
        line = window.between(-np.inf, break_s)
        self._rhythm.note_dropouts(line)
        # A little way back, since the onset of one strike may come out differently in each window.
        strikes = self._strikes(line, max(self._cursor_s - th.LOOKAHEAD_S, self._judged_s))
        if strikes and strikes[0].time_s <= self._stride_end_s + th.STRIDE_OVERLAP_S:
            self._strike = strikes[0]
            self._cursor_s = self._strike.time_s
            self._due_s = self._cursor_s + th.AFTER_S + th.LOOKAHEAD_S
            return []
        end_s = min(self._stride_end_s, break_s)
        settled_s = self._previous.end_s - th.REST_OVERLAP_S if self._previous else -np.inf
        stride = line.between(max(self._cursor_s - self._interval_s, settled_s), end_s)
        rest = glance_at_rest(stride)
        events = self._travel.watch(min(end_s, known_s), rest) if rest else []
        if break_s <= end_s:
            self._break_at(break_s)
        else:
            self._move_to(end_s)
        return events

    def _measure(self, window: Window, strike: Strike, known_s: float) -> list[Event]:
        self._strike = None
        self._judged_s = strike.time_s + th.SAME_ONSET_S
        # No second blow can hide in a break that is over before the pile has rung out.
        break_s = window.first_break(strike.time_s + th.RINGING_S, known_s)
        line = window.between(-np.inf, break_s)
        found = None
        if len(line.between(strike.time_s, strike.time_s + th.AFTER_S)):
            later = self._strikes(line, self._judged_s)
            found = measure(line, strike, later, self._previous)
        if found is None:
            self._move_to(strike.time_s)
            return []
        self._previous = found
        self._judged_s = max(self._judged_s, found.end_s - th.SAME_ONSET_S)
        self._move_to(found.end_s)
        return self._report(found, line)

    def _report(self, found: Measurement, line: Window) -> list[Event]:
        resolution_mm = self._cleaner.resolution_mm
        events, set_mm = self._travel.strike(
            found.time_s, found.before, found.after, resolution_mm or 0.0
        )
        if any(isinstance(event, Gap) for event in events):
            self._rhythm.interrupt()
        period_s, missed = self._rhythm.beat(found.time_s)
        flags = found.flags | ({Flag.DOUBTFUL} if set_mm and set_mm < 0 else set())
        zero_mm = found.before.level_mm if found.before else float(line.position_mm[0])
        blow = Blow(
            time_s=round(found.time_s, 6),
            set_mm=set_mm,
            rebound_mm=None if found.rebound_mm is None else round(found.rebound_mm, 3),
            flags=tuple(flag for flag in Flag if flag in flags),
            trace=draw_trace(line, found.time_s, found.end_s, zero_mm),
            period_s=period_s,
            resolution_mm=resolution_mm,
        )
        return [*events, *missed, blow]
