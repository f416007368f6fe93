"""What must be known to read one gauge."""

from collections.abc import Callable
from dataclasses import dataclass

from firmware_bridge.acquisition.capture import CaptureSetup
from firmware_bridge.acquisition.port import Wiring
from firmware_bridge.protocols.codec import Codec


@dataclass(frozen=True)
class GaugeSetup:
    name: str
    wiring: Wiring
    new_codec: Callable[[], Codec]  # called for each connection
    reverse: bool = False  # the reading falls as the pile goes down
    depth_only: bool = False
    simulated: bool = False
    serial_number: str | None = None  # that the record will name
    capture: CaptureSetup | None = None
