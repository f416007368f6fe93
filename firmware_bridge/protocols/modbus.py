"""A position polled over Modbus RTU. pymodbus makes and checks the frames; the port stays ours."""

import math
import struct
from dataclasses import dataclass

from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU
from pymodbus.pdu.other_message import ReportDeviceIdRequest
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from firmware_bridge.health import GaugeError, Problem
from firmware_bridge.protocols.arrival import ArrivalClock
from firmware_bridge.protocols.codec import (
    FARTHEST_MM,
    SIMULATOR_MARK,
    Ask,
    Codec,
    Decoded,
    Dialogue,
)
from firmware_bridge.protocols.table import CodecOptions

_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_REQUESTS = {3: ReadHoldingRegistersRequest, 4: ReadInputRegistersRequest}
_EXCEPTION, _EXCEPTION_SIZE = 0x80, 5
_REPLY_WITHIN_S = 0.3


@dataclass(frozen=True)
class Register:
    """Where a device keeps its position, and in what form."""

    address: int
    function: int
    first: int
    value_type: str
    low_word_first: bool
    scale_mm: float
    no_target: float | None = None


class Modbus(Codec):
    absolute = True
    needs_start = True
    timed_by_arrival = True

    def __init__(self, register: Register, rate_hz: float, range_mm: float | None = None) -> None:
        super().__init__()
        self.range_mm = range_mm
        self._register = register
        self._value = struct.Struct(_FORMATS[register.value_type])
        self._framer = FramerRTU(DecodePDU(is_server=False))
        self._request = self._framer.buildFrame(
            _REQUESTS[register.function](
                dev_id=register.address, address=register.first, count=self._value.size // 2
            )
        )
        self._interval_s = 1 / rate_hz
        self._asked_s = -math.inf
        self._answered = True
        self._clock = ArrivalClock()
        self._rest = b""

    def dialogue(self) -> Dialogue:
        # Many devices ignore this question. The simulator names itself in the answer.
        about = yield Ask(
            self._framer.buildFrame(ReportDeviceIdRequest(dev_id=self._register.address)),
            timeout_s=0.6,
            quiet_s=_REPLY_WITHIN_S,
        )
        reply = yield Ask(self._request, lambda reply: bool(self._frames(reply)[0]), 1.0)
        self.simulated = SIMULATOR_MARK in about + reply
        frames = self._frames(reply)[0]
        if not frames:
            raise GaugeError(
                Problem.NO_REPLY,
                "The gauge does not answer. Check its power, that A and B are not swapped, "
                "`address`, `baud` and `parity`.",
            )
        if frames[0][0] & _EXCEPTION:
            raise GaugeError(
                Problem.REFUSED,
                f"The gauge answers with Modbus exception {frames[0][1]}. Check `function`, "
                "`first_register` (counted from 0) and `value_type`.",
            )

    def poll(self, now_s: float) -> bytes:
        """One question at a time, since the line is half duplex."""
        wait_s = self._interval_s if self._answered else max(self._interval_s, _REPLY_WITHIN_S)
        if now_s - self._asked_s < wait_s:
            return b""
        if not self._answered:
            self.lost += 1
        self._asked_s, self._answered = now_s, False
        return self._request

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        frames, self._rest = self._frames(self._rest + data)
        self._answered |= bool(frames)
        return self._clock.samples([self._position_mm(frame) for frame in frames], arrival_s)

    def _frames(self, data: bytes) -> tuple[list[bytes], bytes]:
        """The replies' contents, and the bytes that may yet become one.

        The framer drops all it is given on one bad CRC, so it gets one candidate at a time. That
        also passes over the echo of the request, which some RS-485 adapters give.
        """
        frames: list[bytes] = []
        function, at = self._register.function, 0
        while (at := data.find(self._register.address, at)) >= 0:
            head = data[at + 1 : at + 3]
            refusal = head[:1] == bytes([function | _EXCEPTION])
            size = _EXCEPTION_SIZE if refusal else 5 + self._value.size
            if refusal or bytes([function, self._value.size]).startswith(head):
                if len(data) < at + size:
                    return frames, data[at:]
                if content := self._framer.decode(data[at : at + size])[3]:
                    frames.append(content)
                    at += size - 1
            at += 1
        return frames, b""

    def _position_mm(self, content: bytes) -> float:
        if content[0] & _EXCEPTION:
            return math.nan
        words = content[2:]
        (value,) = self._value.unpack(
            words[2:] + words[:2] if self._register.low_word_first else words
        )
        position_mm: float = value * self._register.scale_mm
        seen = value != self._register.no_target and abs(position_mm) < FARTHEST_MM
        return position_mm if seen else math.nan


def build(options: CodecOptions) -> Codec:
    register = Register(
        address=options.address,
        function=options.function,
        first=options.first_register,
        value_type=options.value_type,
        low_word_first=options.low_word_first,
        scale_mm=options.count_mm or 1.0,
        no_target=options.no_target,
    )
    return Modbus(register, options.rate_hz, options.range_mm)
