"""The wall clock, watched against the monotonic one. Many site computers have no clock battery."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

# No blow was recorded by this program before it was written.
EARLIEST_S = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
JUMP_S = 5.0


class SiteClock:
    def __init__(
        self,
        wall: Callable[[], float] = time.time,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        self._wall = wall
        self._monotonic = monotonic
        self._offset = wall() - monotonic()
        self._earliest = EARLIEST_S

    def not_before(self, time_s: float) -> None:
        """Note the time of the record's last entry. A clock that shows less is doubtful."""
        self._earliest = max(EARLIEST_S, time_s - JUMP_S)

    @property
    def doubtful(self) -> bool:
        return self._monotonic() + self._offset < self._earliest

    def time_ms(self, monotonic_s: float | None = None) -> int:
        moment = self._monotonic() if monotonic_s is None else monotonic_s
        return round((moment + self._offset) * 1000)

    def jump(self) -> float | None:
        """How far the clock was set since the last call."""
        before = self._monotonic()
        wall = self._wall()
        if self._monotonic() - before > 1:  # The process was held up between the two readings.
            return None
        offset = wall - before
        change, self._offset = offset - self._offset, offset
        return change if abs(change) > JUMP_S else None
