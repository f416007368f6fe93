"""Follows a change of hammer, which the dashboard makes while the service runs."""

import math
from contextlib import suppress

from firmware_bridge.host_clock import HostClock
from logger.errors import RammlogError
from logger.record import Record
from logger.record.operations.mounting import as_mounted
from logger.settings import Settings

# Nobody changes the hammer, starts a pile and strikes it within this time.
_LOOK_EVERY_S = 1.0


def _takes_drop_from_rate(settings: Settings) -> bool:
    return settings.hammers[settings.site()[1].hammer].drop_from == "blow_rate"


class MountedHammer:
    """The storer's thread calls `follow`, so that no gauge waits for the record."""

    def __init__(self, record: Record, clock: HostClock) -> None:
        self._record, self._clock = record, clock
        self._looked_s = -math.inf
        self.drop_from_rate = _takes_drop_from_rate(record.settings)

    def follow(self) -> None:
        if self._clock.now_s() - self._looked_s >= _LOOK_EVERY_S:
            self._looked_s = self._clock.now_s()
            with suppress(RammlogError), self._record.read_any_format() as view:
                self.drop_from_rate = _takes_drop_from_rate(as_mounted(self._record.settings, view))
