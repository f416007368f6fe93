"""Keeps the depth true to a long-range gauge, while a fast one counts the blows.

The fast gauge's sets and movements add up to a travel. Wherever the depth gauge shows another,
a Movement makes up the difference. Times are the host's, the only ones that both share.

A correction is at first a loan: the fast gauge tells of a run, or of the way across a gap, only
when that is over, and the same way must not count twice.
"""

import math
from collections import deque
from statistics import median

from firmware_bridge.events import Blow, Event, Gap, Movement

TOLERANCE_MM = 5.0
_WINDOW_S = 1.5
_LAG_S = 1.0  # the most by which the two gauges' times may differ
_JUMP_MM = 250.0  # no pile moves so far between two readings: the gauge was aimed anew
_SCALE_ERROR = 0.02  # of the travel; a drift below this is mended without a warning
_TOLD_WITHIN_S = 5.0  # of its return, the fast gauge tells the way across its gap
_EXCUSED_S = 10.0  # after the fast gauge was blind, a difference is expected
_WARN_S = 60.0


class DepthKeeper:
    def __init__(self) -> None:
        self._steps: deque[tuple[float, float]] = deque()  # time and distance, still recent
        self._travel_mm = 0.0  # before those steps, with all corrections
        self._levels: deque[tuple[float, float]] = deque(maxlen=4096)  # yet to be compared
        self._window: list[tuple[float, float]] = []  # time, and level less travel
        self._offset_mm: float | None = None
        self._last_level_mm = math.nan
        self._driven_mm = 0.0  # since the last loan was closed
        self._provisional_mm = 0.0
        self._blind_s = -math.inf
        self._disagreement = (-math.inf, 0.0)

    def disagreement_mm(self, now_s: float) -> float | None:
        """How far the two have differed lately with both in sight of the pile."""
        at_s, difference_mm = self._disagreement
        return difference_mm if now_s - at_s < _WARN_S else None

    def take_level(self, level_mm: float, at_s: float) -> None:
        """NaN says that the depth gauge's readings do not join on to its earlier ones."""
        self._levels.append((at_s, level_mm))

    def take_event(self, event: Event, at_s: float) -> list[Event]:
        """Note an event of the fast gauge, and give what is to be recorded for it."""
        if isinstance(event, Blow):
            self._confirm_corrections(at_s)  # all movement before a blow has been told
            self._steps.append((at_s, event.set_mm or 0.0))
            self._driven_mm += event.set_mm or 0.0
            if event.set_mm is None:
                self._blind_s = at_s
            return [event]
        if isinstance(event, Gap):
            self._blind_s = at_s
        distance_mm = event.distance_mm or 0.0
        taken_back_mm = median(
            (0.0, self._provisional_mm, distance_mm)
        )  # the lesser, if of one sign
        self._provisional_mm -= taken_back_mm
        self._steps.append((at_s, distance_mm - taken_back_mm))
        return [Movement(event.time_s, -taken_back_mm), event] if taken_back_mm else [event]

    def reconcile(self, settled_s: float, *, blind: bool) -> list[Event]:
        """Compare, as far as the fast gauge's events are complete."""
        if blind:
            self._blind_s = settled_s
        corrections: list[Event] = []
        while self._levels and self._levels[0][0] < settled_s - _LAG_S:
            at_s, level_mm = self._levels.popleft()
            if not abs(level_mm - self._last_level_mm) < _JUMP_MM:
                self._offset_mm, self._window = None, []
            self._last_level_mm = level_mm
            if math.isnan(level_mm):
                continue
            travel_mm = self._travel_mm + sum(mm for when_s, mm in self._steps if when_s <= at_s)
            self._window.append((at_s, level_mm - travel_mm))
            if at_s - self._window[0][0] < _WINDOW_S:
                continue
            if correction_mm := self._correction_mm():
                self._travel_mm += correction_mm
                self._provisional_mm += correction_mm
                corrections.append(Movement(at_s, correction_mm))
            elif at_s - self._blind_s > _TOLD_WITHIN_S:
                self._confirm_corrections(at_s)
        while self._steps and self._steps[0][0] < settled_s - 4 * _WINDOW_S:
            self._travel_mm += self._steps.popleft()[1]
        return corrections

    def _correction_mm(self) -> float:
        times_s, offsets_mm = zip(*self._window, strict=True)
        offset_mm: float = median(offsets_mm)
        self._window = []
        if self._offset_mm is None:
            self._offset_mm = offset_mm
        difference_mm = round(offset_mm - self._offset_mm, 3)
        # While the pile goes down, a lag between the gauges looks like a difference.
        near_mm = [abs(mm) for when_s, mm in self._steps if when_s > times_s[0] - _LAG_S]
        in_lag_mm = max([sum(near_mm) * _LAG_S / (_WINDOW_S + 2 * _LAG_S), *near_mm])
        if abs(difference_mm) <= TOLERANCE_MM + in_lag_mm:
            return 0.0
        if difference_mm < -_JUMP_MM:  # taken up to the next pile's head
            self._offset_mm = None
            return 0.0
        return difference_mm

    def _confirm_corrections(self, at_s: float) -> None:
        if not self._provisional_mm:
            return
        beyond_scale = abs(self._provisional_mm) > max(TOLERANCE_MM, _SCALE_ERROR * self._driven_mm)
        if beyond_scale and at_s - self._blind_s > _EXCUSED_S:
            self._disagreement = (at_s, self._provisional_mm)
        self._provisional_mm = self._driven_mm = 0.0
