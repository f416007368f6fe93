"""Micro-Epsilon optoNCDT 1420, 1750 and 1900, over RS422.

A word is three bytes of six bits, lowest first, whose top bits are 00, 01 and 1F. There is no
checksum, so these flags are all there is to find the frames by.
"""

import re
from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.health import GaugeError, Problem
from firmware_bridge.protocols.codec import SIMULATOR_MARK, Ask, Break, Codec, Decoded, Dialogue
from firmware_bridge.protocols.gauge_clock import GaugeClock
from firmware_bridge.protocols.table import CodecOptions
from firmware_bridge.samples import Floats, Samples

_PROMPT = b"->"
_REFUSAL = re.compile(r"\bE\d{3}\b[^\r\n]*")
_COUNTER_MODULUS = 2**18
_SHARP = ("NONE", "MEDIAN 3")  # a median of three takes next to nothing off a peak


class OptoNcdt(Codec):
    """Until a dialogue says otherwise, the stream is taken to hold distance words alone."""

    absolute = True
    needs_start = True
    farewell = b"OUTPUT NONE\r\n"

    def __init__(
        self, model: str, rate_hz: float, range_mm: float | None = None, averaging_off: bool = False
    ) -> None:
        super().__init__()
        self.interval_s = 1 / rate_hz
        self._stated_off = averaging_off
        self.range_mm = range_mm
        self._model = model
        self._rate_hz = rate_hz
        self._words = ["DIST1"]
        self._clock = GaugeClock(1 / rate_hz, _COUNTER_MODULUS)
        self._rest = b""
        self._last_start: int | None = None  # of the last frame, from the start of `_rest`
        self._slot = -1

    def dialogue(self) -> Dialogue:
        # Replies mix into a running stream. The second try is for junk in the gauge's input.
        for _ in range(2):
            stopped = yield Ask(self.farewell, lambda reply: _PROMPT in reply, timeout_s=1.0)
            if _PROMPT in stopped and not _REFUSAL.search(stopped[-200:].decode("latin-1")):
                break
        if _PROMPT not in stopped:
            raise _no_reply("OUTPUT NONE")
        yield Ask(b"")
        self._identify((yield from _command("GETINFO")))
        yield from _command(f"MEASRATE {self._rate_hz / 1000:g}", "Choose another `rate`.")
        yield from _command("OUTREDUCEDEVICE NONE")
        yield from _command("OUTHOLD NONE")  # else a lost target repeats the last value
        if self._model == "1420":
            yield from _command("MASTERMV NONE")  # else the scale shifts
            yield from _command("OUTADD_RS422 COUNTER")
        else:
            # Sources disagree on how these mark a frame's first word, so they send only one.
            yield from _try("MASTERMV NONE")
            if (yield from _try("OUTADD_RS422 NONE")) is None:
                yield from _command("OUT_RS422 DIST1")
        if self.asks_filters or self._model == "1420":
            yield from self._stop_averaging()
        self._take_word_order((yield from _command("GETOUTINFO_RS422")))
        yield Ask(b"OUTPUT RS422\r\n", timeout_s=0)  # the reply cannot pass for a word

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        data = self._rest + data
        size = 3 * len(self._words)
        raw = np.frombuffer(data, np.uint8)
        starts = self._frame_starts(raw >> np.uint8(6))
        used = max(len(data) - size + 1, int(starts[-1]) + size if len(starts) else 0, 0)
        self._rest = data[used:]
        slots = self._slots(starts, size, used)
        if not len(starts):
            return []
        bits = (raw[starts[:, None] + np.arange(size)] & 0x3F).astype(np.int64)
        words = bits[:, 0::3] | bits[:, 1::3] << 6 | bits[:, 2::3] << 12
        position = self._millimetres(words[:, self._words.index("DIST1")])
        if not self.has_clock:
            return [Samples(slots / self._rate_hz, position)]
        rows = np.column_stack((words[:, self._words.index("COUNTER")], position))
        return [
            part if isinstance(part, Break) else Samples(part[:, 0].copy(), part[:, 1].copy())
            for part in self._clock.feed(rows)
        ]

    def _stop_averaging(self) -> Dialogue:
        found = yield from _averaging("AVERAGE")
        if found != "NONE" and self.asks_filters:
            taken = (yield from _averaging("AVERAGE NONE")) is not None
            # A gauge that takes the command, and names no setting before or after, has none.
            found = (yield from _averaging("AVERAGE")) or found or ("NONE" if taken else None)
        if found or self.asks_filters:
            self._note_averaging(found, harmless=found in _SHARP, stated_off=self._stated_off)

    def _frame_starts(self, flags: NDArray[np.uint8]) -> NDArray[np.intp]:
        pattern = [0, 1, 2] + [0, 1, 3] * (len(self._words) - 1)
        if self._model != "1420":
            flags = np.minimum(flags, 2)
        fits = np.ones(max(len(flags) - len(pattern) + 1, 0), bool)
        for offset, flag in enumerate(pattern):
            fits &= flags[offset : offset + len(fits)] == flag
        return np.flatnonzero(fits)

    def _slots(self, starts: NDArray[np.intp], size: int, used: int) -> Floats:
        """Each frame's place in time, where the bytes between two frames count as damaged ones."""
        if self._last_start is None:
            if not len(starts):
                return np.empty(0)
            self._last_start = int(starts[0]) - size
        steps = np.rint(np.diff(starts, prepend=self._last_start) / size)
        slots: Floats = self._slot + np.cumsum(steps)
        self.damaged += int(steps.sum()) - len(steps)
        if len(starts):
            self._slot, self._last_start = int(slots[-1]), int(starts[-1])
        self._last_start -= used
        return slots

    def _millimetres(self, words: NDArray[np.int64]) -> Floats:
        # The error codes lie above these limits. Cut to 16 bits, they would pass for distances.
        if self._model == "1420":
            share = np.where(words <= 65520, (102 * words / 65520 - 1) / 100, np.nan)
        else:
            share = np.where(words <= 230604, (words - 98232) / 65536, np.nan)
        return share * (self.range_mm or np.nan)

    def _identify(self, info: str) -> None:
        facts = {k.strip(): v.strip() for k, v in re.findall(r"([^:\r\n]+):([^\r\n]*)", info)}
        name = facts.get("Name", "")
        span = re.match(r"\d{1,4}(\.\d+)?", facts.get("Measuring range", ""))
        if not span or not float(span[0]):
            raise GaugeError(
                Problem.GARBLED, "The gauge names no measuring range. Is it an optoNCDT?"
            )
        found = re.search(r"1420|1750|1900", name)
        if found and (found[0] == "1420") != (self._model == "1420"):
            raise GaugeError(
                Problem.REFUSED,
                f'The gauge is an optoNCDT {found[0]}: set protocol = "optoncdt-{found[0]}".',
            )
        self.range_mm = float(span[0])
        self.identity = {"model": name, "serial_number": facts.get("Serial", "")}
        self.simulated = SIMULATOR_MARK.decode() in info

    def _take_word_order(self, reply: str) -> None:
        words = ["DIST1" if w == "DIST" else w for w in reply.split() if w != "GETOUTINFO_RS422"]
        if "DIST1" not in words or len(words) > (8 if self._model == "1420" else 1):
            raise GaugeError(
                Problem.REFUSED,
                f"The gauge would send {reply[:80]!r}. Select the distance with its maker's tool.",
            )
        self._words = words
        self.has_clock = "COUNTER" in words


def _exchange(command: str) -> Generator[Ask, bytes, str]:
    reply = yield Ask(command.encode() + b"\r\n", lambda reply: _PROMPT in reply)
    if _PROMPT not in reply:
        raise _no_reply(command)
    text = reply.partition(_PROMPT)[0].decode("latin-1")
    return re.sub(r"\bW\d{3}\b[^\r\n]*", "", text).strip()  # a warning is no refusal


def _try(command: str) -> Generator[Ask, bytes, str | None]:
    reply = yield from _exchange(command)
    return None if _REFUSAL.search(reply) else reply


def _averaging(command: str) -> Generator[Ask, bytes, str | None]:
    """The setting that the reply names, if any. None if there is no reply, or a refusal."""
    try:
        reply = yield from _try(command)
    except GaugeError:
        return None
    return None if reply is None else " ".join(reply.rpartition("AVERAGE")[2].split())


def _command(command: str, advice: str = "Check `protocol`.") -> Generator[Ask, bytes, str]:
    reply = yield from _exchange(command)
    if refusal := _REFUSAL.search(reply):
        raise GaugeError(
            Problem.REFUSED, f"The gauge refuses {command}: {refusal[0][:80]!r}. {advice}"
        )
    return reply


def _no_reply(command: str) -> GaugeError:
    return GaugeError(
        Problem.NO_REPLY,
        f"The gauge does not answer {command}. Check its power, both pairs of the RS422 cable, "
        "and `baud` (921600 from the factory).",
    )


def build(options: CodecOptions) -> Codec:
    model = options.protocol.removeprefix("optoncdt-")
    return OptoNcdt(model, options.rate_hz, options.range_mm, options.averaging_off)
