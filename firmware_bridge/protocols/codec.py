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
# What the record says of a gauge's averaging, where the gauge does not.
AVERAGING_UNKNOWN, AVERAGING_STATED_OFF = "UNKNOWN", "STATED OFF"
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
    # Its time is that of a clock of its own, and not a count of samples.
    tells_time = False
    # The longest that one reading may take, where that is more than a moment.
    slowest_reading_s = 0.0
    # Sent before the port is closed.
    farewell = b""

    def __init__(self) -> None:
        self.identity: dict[str, str] = {}
        self.range_mm: float | None = None  # readings run from 0 to this
        self.simulated = False
        self.damaged = 0  # frames that could not be read
        self.lost = 0  # samples that the stream shows to be missing
        self.interval_s: float | None = None  # supposed, where the time is a count of samples
        self.may_average = False  # its filters are not known to be off
        self.heartbeat_s: float | None = None
        self.heartbeats = 0
        self.asks_filters = True  # captures of the first release hold no replies to that
        self.period_step_us = 1  # the unit in which the gauge is told its period

    def dialogue(self) -> Dialogue:
        """Set the gauge up and start it. Raises GaugeError if it does not go along."""
        yield from ()

    def _note_averaging(self, found: str | None, *, harmless: bool, stated_off: bool) -> None:
        """Keep what was read back. The user's word counts only where the gauge does not say."""
        unread = AVERAGING_STATED_OFF if stated_off else AVERAGING_UNKNOWN
        self.identity["averaging"] = unread if found is None else found
        self.may_average = not (stated_off if found is None else harmless)

    def step_for_pace(self, pace: float) -> int | None:
        """The `period_step_us` that explains a gauge which sends `pace` times the rate asked."""
        return None

    def forget_held(self) -> None:  # noqa: B027 - most hold nothing back
        """Drop readings that wait for later ones, since those will not join on to them."""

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
