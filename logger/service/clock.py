"""The wall clock, watched against the monotonic one. Many site computers have no clock battery."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from firmware_bridge.host_clock import HOST_CLOCK, HostClock
from logger.record.view import View

# No blow was recorded by this program before it was written.
EARLIEST_S = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
JUMP_S = 5.0


class SiteClock:
    def __init__(self, wall: Callable[[], float] = time.time, host: HostClock = HOST_CLOCK) -> None:
        self._wall = wall
        self.host = host
        self._offset = wall() - host.now_s()
        self._earliest = EARLIEST_S

    def not_before(self, time_s: float) -> None:
        """Note the time of the record's last entry. A clock that shows less is doubtful."""
        self._earliest = max(EARLIEST_S, time_s - JUMP_S)

    @property
    def doubtful(self) -> bool:
        return self.host.now_s() + self._offset < self._earliest

    def now(self) -> datetime:
        return datetime.fromtimestamp(self._wall(), UTC)

    def time_ms(self, monotonic_s: float | None = None) -> int:
        moment = self.host.now_s() if monotonic_s is None else monotonic_s
        return round((moment + self._offset) * 1000)

    def jump(self) -> float | None:
        """How far the clock was set since the last call."""
        before = self.host.now_s()
        wall = self._wall()
        if self.host.now_s() - before > 1:  # The process was held up between the two readings.
            return None
        offset = wall - before
        change, self._offset = offset - self._offset, offset
        return change if abs(change) > JUMP_S else None


def last_entry_s(view: View) -> float:
    """The time of the last entry that this computer wrote, or 0."""
    own = view.own_origins()
    return max(
        (each.time.timestamp() for each in view.origins() if each.origin in own), default=0.0
    )
