"""Accounts for every millimetre that the gauge saw: as a set, a movement or a gap."""

from dataclasses import dataclass

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.rest import Rest
from firmware_bridge.events import Event, Gap, Movement


@dataclass
class _Unrest:
    """From when the pile leaves its place or the gauge's sight, until it is seen still again."""

    start_s: float
    moved_s: float
    lost_s: float | None = None
    found_s: float = 0.0
    cause: str | None = None  # None while nothing was unseen for long enough to hide a blow
    unseen_mm: float = 0.0
    blind: bool = False


class TravelTracker:
    def __init__(self) -> None:
        self.level_mm: float | None = None
        self.noise_mm: float | None = None
        self._booked_mm: float | None = None  # the position that the events so far add up to
        self._seen_mm: float | None = None
        self._seen_s = 0.0
        self._last_set_end_mm: float | None = None
        self._unrest: _Unrest | None = None

    def lose(self, time_s: float) -> None:
        """Note that the line breaks off."""
        if self._unrest is None:
            self._unrest = _Unrest(time_s, time_s)
        unrest = self._unrest
        if unrest.lost_s is None:
            unrest.lost_s = time_s
        unrest.blind = True

    def find(self, time_s: float, cause: str | None) -> None:
        """Note that the line goes on. `cause` is given if the break could have hidden a blow."""
        if unrest := self._unrest:
            unrest.found_s = unrest.moved_s = time_s
            unrest.cause = unrest.cause or cause

    def watch(self, time_s: float, rest: Rest) -> list[Event]:
        """Take note of the position while no blow falls."""
        if self._booked_mm is None or self._seen_mm is None:
            self._see(time_s, rest)
            return self._settle()
        change_mm = max(abs(rest.level_mm - self._seen_mm), abs(rest.drift_mm))
        still = change_mm < th.STILL_MM + min(rest.noise_mm, th.STILL_NOISE_MM)
        distance = rest.level_mm - self._booked_mm
        if self._unrest is None and abs(distance) >= th.SMALLEST_MOVEMENT_MM:
            self._unrest = _Unrest(self._seen_s, time_s)
        self._see(time_s, rest, resting=still)
        if (unrest := self._unrest) is None:
            return []
        if not still:
            unrest.moved_s = time_s
        if time_s - unrest.moved_s >= th.STILL_FOR_S:
            return self._settle()
        running = distance >= th.RUN_REPORT_MM and unrest.lost_s is None
        if running or time_s - unrest.start_s >= th.LONGEST_UNREST_S:
            return self._settle(th.SMALLEST_SWAY_MM)
        return []

    def strike(
        self, time_s: float, before: Rest | None, after: Rest | None, resolution_mm: float
    ) -> tuple[list[Event], float | None]:
        """Book a blow. Gives what happened before it, and its set."""
        if first_seen := before or after:
            self._see(time_s, first_seen)
        events = self._settle(th.SMALLEST_MOVEMENT_MM / 2)
        start_mm, self._last_set_end_mm = self._last_set_end_mm, None
        if before is None or after is None or self._booked_mm is None:
            return events, None
        tolerance = th.SAME_LEVEL_MM + th.SAME_LEVEL_NOISES * max(before.noise_mm, after.noise_mm)
        # Starting where the last set ended keeps errors from adding up over a series.
        if start_mm is None or abs(before.level_mm - start_mm) > tolerance:
            start_mm = before.level_mm
        set_mm = round(after.level_mm - start_mm, 3)
        if -tolerance - min(resolution_mm, th.COARSEST_RESOLUTION_MM) <= set_mm <= 0:
            set_mm = 0.0
        self._last_set_end_mm = start_mm + set_mm
        self._booked_mm += set_mm
        self._see(time_s, after)
        return events, set_mm

    def close(self) -> list[Event]:
        """Report what is left. A later stream may count from another zero."""
        events = self._settle(th.SMALLEST_MOVEMENT_MM / 2)
        self._booked_mm = self._seen_mm = self._last_set_end_mm = None
        return events

    def _settle(self, smallest_mm: float = th.SMALLEST_MOVEMENT_MM) -> list[Event]:
        """Report all up to the last position seen. Less than `smallest_mm` is carried forward."""
        unrest = self._unrest or _Unrest(self._seen_s, self._seen_s)
        self._unrest = None
        booked, seen = self._booked_mm, self._seen_mm
        if booked is None or seen is None:
            self._booked_mm = seen
            return _gap(unrest, None)
        distance = seen - booked
        if _is_reseated(unrest, distance):
            self._booked_mm = seen
            return [
                Gap(round(unrest.start_s, 6), "reseated", round(unrest.moved_s - unrest.start_s, 6))
            ]
        unseen = 0.0
        if unrest.cause:
            all_unseen = abs(distance - unrest.unseen_mm) < th.ALL_UNSEEN_MM
            unseen = distance if all_unseen else unrest.unseen_mm
        unseen = 0.0 if unrest.blind else round(unseen, 3)
        events = _gap(unrest, None if unrest.blind else unseen)
        moved = round(distance - unseen, 3)
        if abs(moved) < smallest_mm:
            moved = 0.0
        else:
            events.append(Movement(round(unrest.moved_s, 6), moved))
        self._booked_mm = booked + unseen + moved
        if unrest.blind:
            self._booked_mm = self._seen_mm = None
        return events

    def _see(self, time_s: float, rest: Rest, *, resting: bool = True) -> None:
        if (unrest := self._unrest) and unrest.blind:
            unrest.blind = False
            if self._seen_mm is not None:
                unrest.unseen_mm += rest.level_mm - self._seen_mm
        self._seen_mm, self._seen_s = rest.level_mm, time_s
        if resting:
            self.level_mm, self.noise_mm = rest.level_mm, rest.noise_mm


def _gap(unrest: _Unrest, distance_mm: float | None) -> list[Event]:
    if unrest.cause is None or unrest.lost_s is None:
        return []
    return [Gap(unrest.lost_s, unrest.cause, round(unrest.found_s - unrest.lost_s, 6), distance_mm)]


def _is_reseated(unrest: _Unrest, distance_mm: float) -> bool:
    if unrest.lost_s is not None:
        # Unseen, a pile may be driven or run some way down, but it does not rise or leap.
        unseen_s = unrest.found_s - unrest.lost_s
        furthest = th.RESEAT_MM + th.UNSEEN_RUN_MM_S * unseen_s if unrest.cause else th.JUMP_MM
        if not -th.JUMP_MM < unrest.unseen_mm < furthest:
            return True
    rising_s = unrest.moved_s - unrest.start_s - th.RESEAT_GRACE_S
    return -distance_mm >= max(th.RESEAT_MM, th.RESEAT_MM_S * rising_s)
