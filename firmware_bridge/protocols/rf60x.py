"""RIFTEK RF60x, also sold as Acuity AR100 and AR500.

Each byte of a reply holds a 1, a new-result bit, a two-bit frame counter and a nibble, lowest
first. A result is four bytes with equal top halves.
"""

from collections.abc import Generator

import numpy as np

from firmware_bridge.health import GaugeError, Problem
from firmware_bridge.protocols.codec import Ask, Codec, Decoded, Dialogue
from firmware_bridge.protocols.table import CodecOptions
from firmware_bridge.samples import Samples

_IDENTIFY, _READ, _WRITE, _STREAM, _STOP = 1, 2, 3, 7, 8
_BAUD, _AVERAGING, _PERIOD_LOW, _PERIOD_HIGH, _HOLD = 0x04, 0x06, 0x08, 0x09, 0x10
_CONTROL = 0x02
_CONTROL_BITS = {0x20: "TIME 5 MS", 0x01: "TRIGGERED"}  # with either, it misses the peak
_COARSE_STEP_US = 10  # of the period, on the RF605
_COARSE_PACES = (0.09, 0.11)
_FACTORY_BAUD, _BAUD_STEP = 9600, 2400
_FULL_SCALE = 16384
_LONGEST_RUN = 8  # two results, with three lost between them


class Rf60x(Codec):
    absolute = True
    needs_start = True

    def __init__(
        self,
        rate_hz: float,
        range_mm: float | None = None,
        address: int = 1,
        baud: int = 115200,
        averaging_off: bool = False,
    ) -> None:
        super().__init__()
        self.range_mm = range_mm
        self._address = address
        self._baud = baud
        self._stated_off = averaging_off
        self.interval_s: float = 1 / rate_hz
        self.farewell = self._request(_STOP)
        self._rest = b""
        self._counter: int | None = None
        self._slot = -1

    def dialogue(self) -> Dialogue:
        identity = yield from self._identify()
        steps, remainder = divmod(self._baud, _BAUD_STEP)
        if identity is None and self._baud != _FACTORY_BAUD and not remainder and steps < 256:
            # What is written is forgotten without power, so it may be back at its factory speed.
            if (yield from self._identify(_FACTORY_BAUD)):
                yield Ask(self._request(_WRITE, _BAUD, steps))
            identity = yield from self._identify(self._baud)
        if identity is None:
            raise GaugeError(
                Problem.NO_REPLY,
                "The gauge does not answer. Check its power and cable, `baud`, `address`, and "
                '`parity`: "even" as a rule, "odd" on some.',
            )
        kind, firmware = identity[:2]
        serial, _, range_mm = np.frombuffer(identity[2:], "<u2").tolist()
        self.range_mm = float(range_mm)
        self.identity = {"model": f"type {kind}, firmware {firmware}", "serial_number": str(serial)}
        self.simulated = (kind, firmware, serial) == (0, 0, 0)

        period = round(self.interval_s * 1e6 / self.period_step_us)
        self.interval_s = period * self.period_step_us / 1e6
        high, low = divmod(period, 256)
        # Holding the last value would hide dropouts, and averaging would blunt the peak.
        wanted = {_PERIOD_LOW: low, _PERIOD_HIGH: high, _HOLD: 0, _AVERAGING: 1}
        writes = b"".join(self._request(_WRITE, *setting) for setting in wanted.items())
        yield Ask(writes, quiet_s=0.05)
        for parameter, value in wanted.items():
            if (yield from self._ask(1, _READ, parameter)) != bytes([value]):
                raise GaugeError(
                    Problem.REFUSED,
                    f"The gauge did not take the value {value} for its parameter {parameter:#04x}. "
                    "Try a lower `rate`, and check the cable.",
                )
        if self.asks_filters:
            yield from self._sample_by_time()
        yield Ask(self._request(_STREAM), timeout_s=0)

    def step_for_pace(self, pace: float) -> int | None:
        coarse = self.period_step_us == 1 and _COARSE_PACES[0] < pace < _COARSE_PACES[1]
        return _COARSE_STEP_US if coarse else None

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        raw = np.frombuffer(self._rest + data, np.uint8)
        tops = raw >> 4
        edges = np.concatenate(([0], np.flatnonzero(tops[1:] != tops[:-1]) + 1))
        # The last run waits for its end: only its length tells where its results begin.
        self._rest = raw[edges[-1] :][: _LONGEST_RUN + 1].tobytes()
        starts, lengths = edges[:-1], np.diff(edges)
        whole = ((lengths == 4) | (lengths == _LONGEST_RUN)) & (tops[starts] >= 8)
        starts = np.sort(np.concatenate((starts[whole], starts[whole & (lengths > 4)] + 4)))
        if not len(starts):
            return []
        counters = (tops[starts] & 3).astype(np.int64)
        before = counters[0] - 1 if self._counter is None else self._counter
        skipped = (np.diff(counters, prepend=before) - 1) % 4
        slots = self._slot + np.cumsum(skipped + 1)
        self._counter, self._slot = int(counters[-1]), int(slots[-1])
        self.lost += int(skipped.sum())

        counts = (raw[starts[:, None] + np.arange(4)] & 0xF) @ np.array([1, 16, 256, 4096])
        seen = (counts > 0) & (counts <= _FULL_SCALE)
        position = np.where(seen, counts * (self.range_mm or np.nan) / _FULL_SCALE, np.nan)
        fresh = (tops[starts] & 4 > 0) | ~seen  # a repeated result was not measured then
        return [Samples(slots[fresh] * self.interval_s, position[fresh])] if fresh.any() else []

    def _sample_by_time(self) -> Dialogue:
        """Turn off the trigger and the averaging over time. The byte's other bits are kept."""
        control, unwanted = (yield from self._ask(1, _READ, _CONTROL)), sum(_CONTROL_BITS)
        if control and control[0] & unwanted:
            yield Ask(self._request(_WRITE, _CONTROL, control[0] & ~unwanted), quiet_s=0.05)
            control = (yield from self._ask(1, _READ, _CONTROL)) or control
        left = [name for bit, name in _CONTROL_BITS.items() if control and control[0] & bit]
        found = (", ".join(left) or "NONE") if control else None
        self._note_averaging(found, harmless=not left, stated_off=self._stated_off)

    def _identify(self, baud: int | None = None) -> Generator[Ask, bytes, bytes | None]:
        yield Ask(self._request(_STOP), timeout_s=1.0, baud=baud)
        identity = yield from self._ask(8, _IDENTIFY)
        return identity if identity and any(identity[6:]) else None

    def _ask(self, size: int, code: int, *arguments: int) -> Generator[Ask, bytes, bytes | None]:
        reply = yield Ask(self._request(code, *arguments), lambda r: len(r) >= 2 * size, 1.0)
        if len(reply) != 2 * size or reply[0] < 0x80 or len({byte >> 4 for byte in reply}) != 1:
            return None
        return bytes(reply[at] & 0xF | (reply[at + 1] & 0xF) << 4 for at in range(0, len(reply), 2))

    def _request(self, code: int, *arguments: int) -> bytes:
        nibbles = [nibble for byte in arguments for nibble in (byte & 0xF, byte >> 4)]
        return bytes([self._address, *(0x80 | part for part in (code, *nibbles))])


def build(options: CodecOptions) -> Codec:
    return Rf60x(
        options.rate_hz, options.range_mm, options.address, options.baud, options.averaging_off
    )
