"""What all protocols have in common. A codec serves one connection and does no I/O."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

from firmware_bridge.events import Blow
from firmware_bridge.protocols.table import PROTOCOLS, CodecOptions
from firmware_bridge.samples import Samples

# The simulator puts this into its stream or its identity.
SIMULATOR_MARK = b"SIMULATED"
FARTHEST_MM = 1e7  # no gauge measures so far, so such a reading stands for no target


@dataclass(frozen=True)
class Ask:
    """One step of a start-up dialogue: send the request, and gather the reply.

    The reply ends when `complete` says so or, without that, when the line falls quiet. At the
    time-out the codec gets whatever has come.
    """

    request: bytes
    complete: Callable[[bytes], bool] | None = None
    timeout_s: float = 2.0
    quiet_s: float = 0.15
    baud: int | None = None  # change to this first


@dataclass(frozen=True)
class Break:
    """What follows does not join on to what came before, in time or in position."""

    cause: str  # as in Gap


Dialogue = Generator[Ask, bytes, None]
Decoded = Samples | Blow | Break


def hold_dialogue(dialogue: Dialogue, answer: Callable[[Ask], bytes]) -> list[bytes]:
    """Run a dialogue to its end, and return the replies."""
    replies: list[bytes] = []
    with suppress(StopIteration):
        ask = next(dialogue)
        while True:
            replies.append(answer(ask))
            ask = dialogue.send(replies[-1])
    return replies


class Codec(ABC):
    reports_blows = False
    # The stream's own clock or counter would show any samples lost in a silence.
    has_clock = False
    # A reading means the same after the gauge has been without power.
    absolute = False
    # The gauge streams only when told to, so a silence is met with a new dialogue.
    needs_start = False
    # It has no time base, so its bytes are decoded as soon as they come.
    timed_by_arrival = False
    # Sent before the port is closed.
    farewell = b""

    def __init__(self) -> None:
        self.identity: dict[str, str] = {}
        self.range_mm: float | None = None  # readings run from 0 to this
        self.simulated = False
        self.damaged = 0  # frames that could not be read
        self.lost = 0  # samples that the stream shows to be missing

    def dialogue(self) -> Dialogue:
        """Set the gauge up and start it. Raises GaugeError if it does not go along."""
        yield from ()

    def poll(self, now_s: float) -> bytes:
        """What to send to the gauge now."""
        return b""

    @abstractmethod
    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        """Decode more of the stream. Only gauges without a time base use `arrival_s`."""


def build_codec(options: CodecOptions) -> Codec:
    """Make the codec that the table names. Only its own module is loaded, since some are slow."""
    module = import_module(f"firmware_bridge.protocols.{PROTOCOLS[options.protocol].codec}")
    codec: Codec = module.build(options)
    return codec
