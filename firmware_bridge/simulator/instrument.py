"""What the rig needs of a simulated gauge."""

from abc import ABC, abstractmethod

from firmware_bridge.samples import Floats
from firmware_bridge.simulator.driving import TrueBlow


class Instrument(ABC):
    """Does no I/O. It shares no code with the codec that reads it, so each checks the other."""

    range_mm: float | None = None
    seat_mm = 20.0  # its reading when freshly seated
    # Its reader times the readings by their arrival, so it cannot be hurried.
    real_time_only = False

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz
        self.streaming = True
        self.dead = False  # it sends nothing, but its port stays open
        self.loses_bytes = 0  # at every third impact

    @abstractmethod
    def settings(self) -> dict[str, object]:
        """The keys of the [[gauges]] table that reads it, except the port."""

    @abstractmethod
    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        """The bytes sent for these readings; NaN is no target."""

    def report(self, blow: TrueBlow) -> bytes:
        """The bytes sent when a blow is over."""
        return b""

    def hear(self, data: bytes) -> bytes:
        """The reply to bytes from the reader."""
        return b""

    def power_up(self, time_s: float) -> bytes:
        """Forget what a gauge forgets without power; the bytes sent on waking."""
        return b""
