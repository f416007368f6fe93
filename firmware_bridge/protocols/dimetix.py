"""Dimetix laser distance sensors in tracking mode: long range, too slow for rebound."""

import math
import re

from firmware_bridge.health import GaugeError, Problem
from firmware_bridge.protocols.arrival import ArrivalClock
from firmware_bridge.protocols.codec import Ask, Break, Codec, Decoded, Dialogue
from firmware_bridge.protocols.line_buffer import LineBuffer
from firmware_bridge.protocols.table import CodecOptions


class Dimetix(Codec):
    absolute = True
    needs_start = True
    timed_by_arrival = True
    slowest_reading_s = 4.0  # on a dark or distant target

    def __init__(self, address: int = 0) -> None:
        super().__init__()
        self.farewell = b"s%dc\r\n" % address
        self._track = self._unsent = b"s%dh\r\n" % address
        self._ready = b"g%d?" % address
        self._reply = re.compile(rb"g%d(?:h([+-]\d{8})|@E\d+)" % address)
        self._clock = ArrivalClock()
        self._lines = LineBuffer()
        self._lines.in_mid_line = False  # half a reply lacks the prefix

    def dialogue(self) -> Dialogue:
        for _ in range(2):  # the second try is for junk in the gauge's input
            reply = yield Ask(self.farewell, lambda reply: self._ready + b"\r\n" in reply, 1.0)
            if self._ready in reply:
                return
        raise GaugeError(
            Problem.NO_REPLY,
            "The gauge does not answer. Check its power and cable, `address`, and `baud`, "
            "`data_bits` and `parity` (19200, 7 and even from the factory).",
        )

    def poll(self, now_s: float) -> bytes:
        request, self._unsent = self._unsent, b""
        return request

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        decoded: list[Decoded] = []
        positions: list[float] = []
        for line in self._lines.feed(data).split(b"\n")[:-1]:
            if reply := self._reply.fullmatch(line):
                positions.append(int(reply[1]) / 10 if reply[1] else math.nan)
            elif line.endswith(self._ready):  # unasked, so it has just powered up
                decoded += [*self._clock.samples(positions, arrival_s), Break("gauge_restart")]
                positions, self._unsent = [], self._track
            else:
                self.damaged += 1
        self.simulated = self._lines.saw_simulator
        return decoded + self._clock.samples(positions, arrival_s)


def build(options: CodecOptions) -> Codec:
    return Dimetix(options.address)
