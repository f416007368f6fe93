"""Keeps the depth true to a long-range gauge, while a fast one counts the blows.

The fast gauge's sets and movements add up to a travel. Wherever the depth gauge shows another,
a Movement makes up the difference. Times are the host's, the only ones that both share.

The fast gauge reports a run, or the travel across a gap, only when that is over. So a correction
is provisional: if that report follows, the correction is taken back, and no travel counts twice.
"""

import math
from collections import deque
from statistics import median

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.events import Blow, Event, Gap, Movement


class DepthKeeper:
    def __init__(self) -> None:
        self._steps: deque[tuple[float, float]] = deque()  # time and distance, still recent
        self._travel_mm = 0.0  # before those steps, with all corrections
        self._levels: deque[tuple[float, float]] = deque(maxlen=4096)  # yet to be compared
        self._window: list[tuple[float, float]] = []  # time, and level less travel
        self._offset_mm: float | None = None
        self._last_level_mm = math.nan
        self._driven_mm = 0.0  # since corrections were last confirmed
        self._provisional_mm = 0.0
        self._blind_s = -math.inf
        self._disagreement = (-math.inf, 0.0)

    def disagreement_mm(self, now_s: float) -> float | None:
        """How far the two have differed lately with both in sight of the pile."""
        at_s, difference_mm = self._disagreement
        return difference_mm if now_s - at_s < th.DISAGREE_S else None

    def take_level(self, level_mm: float, at_s: float) -> None:
        """Note a reading of the depth gauge. NaN says that the next do not join on to it."""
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
        taken_back_mm = _overlap(self._provisional_mm, distance_mm)
        self._provisional_mm -= taken_back_mm
        self._steps.append((at_s, distance_mm - taken_back_mm))
        return [Movement(event.time_s, -taken_back_mm), event] if taken_back_mm else [event]

    def take_counted(self, blow: Blow, at_s: float) -> None:
        """Note a blow that only the depth gauge saw. The fast gauge may yet report its travel."""
        self._steps.append((at_s, blow.set_mm or 0.0))
        self._provisional_mm += blow.set_mm or 0.0

    def reconcile(self, settled_s: float, *, blind: bool) -> list[Event]:
        """Compare, as far as the fast gauge's events are complete."""
        if blind:
            self._blind_s = settled_s
        corrections: list[Event] = []
        while self._levels and self._levels[0][0] < settled_s - th.LAG_S:
            at_s, level_mm = self._levels.popleft()
            if not abs(level_mm - self._last_level_mm) < th.AIMED_ANEW_MM:
                self._offset_mm, self._window = None, []
            self._last_level_mm = level_mm
            if math.isnan(level_mm):
                continue
            travel_mm = self._travel_mm + sum(mm for when_s, mm in self._steps if when_s <= at_s)
            self._window.append((at_s, level_mm - travel_mm))
            if at_s - self._window[0][0] < th.COMPARE_S:
                continue
            if correction_mm := self._correction_mm():
                self._travel_mm += correction_mm
                self._provisional_mm += correction_mm
                corrections.append(Movement(at_s, correction_mm))
            elif at_s - self._blind_s > th.REPORTED_WITHIN_S:
                self._confirm_corrections(at_s)
        while self._steps and self._steps[0][0] < settled_s - 4 * th.COMPARE_S:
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
        near_mm = [abs(mm) for when_s, mm in self._steps if when_s > times_s[0] - th.LAG_S]
        in_lag_mm = max([sum(near_mm) * th.LAG_S / (th.COMPARE_S + 2 * th.LAG_S), *near_mm])
        if abs(difference_mm) <= th.TOLERANCE_MM + in_lag_mm:
            return 0.0
        if difference_mm < -th.AIMED_ANEW_MM:  # taken up to the next pile's head
            self._offset_mm = None
            return 0.0
        return difference_mm

    def _confirm_corrections(self, at_s: float) -> None:
        if not self._provisional_mm:
            return
        beyond_scale = abs(self._provisional_mm) > max(
            th.TOLERANCE_MM, th.SCALE_ERROR_SHARE * self._driven_mm
        )
        if beyond_scale and at_s - self._blind_s > th.EXCUSED_S:
            self._disagreement = (at_s, self._provisional_mm)
        self._provisional_mm = self._driven_mm = 0.0


def _overlap(first_mm: float, second_mm: float) -> float:
    """The shorter of two distances if they go in one direction, or else zero."""
    return min(first_mm, second_mm, key=abs) if first_mm * second_mm > 0 else 0.0
