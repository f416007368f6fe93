"""A few moments of a pile's driving, from which its days follow in any time zone."""

from collections.abc import Iterable
from datetime import datetime

from logger.record.journal.chain import to_time
from logger.record.models.summaries import DriveSummary

_SHORTEST_DAY_MS = 23 * 3600 * 1000  # when summer time begins


class BlowTimes:
    """The times of a drive's blows, thinned out so that every day with a blow keeps one."""

    def __init__(self) -> None:
        self._kept_ms: list[int] = []

    def add(self, time_ms: int) -> None:
        kept = self._kept_ms
        # No whole day fits between these two, so the blow between them shares a day with one.
        if len(kept) >= 2 and abs(time_ms - kept[-2]) <= _SHORTEST_DAY_MS:
            kept.pop()
        kept.append(time_ms)

    def kept(self) -> tuple[datetime, ...]:
        return tuple(map(to_time, self._kept_ms))


def driving_times(drives: Iterable[DriveSummary]) -> tuple[datetime, ...]:
    """The start of each dated drive, and the times of its blows."""
    times = set()
    for drive in drives:
        if drive.is_dated:
            first, last = sorted((drive.started, drive.last_blow or drive.started))
            # A blow outside them was stamped by a wrong clock.
            times |= {first, last, *(time for time in drive.blow_times if first < time < last)}
    return tuple(sorted(times))
