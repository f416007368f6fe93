"""A simulated draw-wire encoder that is polled over Modbus RTU."""

import math
import struct

from firmware_bridge.protocols.codec import SIMULATOR_MARK
from firmware_bridge.samples import Floats
from firmware_bridge.simulator.instrument import Instrument

_COUNT_MM = 0.05
_ZERO = 90_000
_REQUEST_SIZES = {3: 8, 4: 8, 0x11: 4}


class ModbusGauge(Instrument):
    real_time_only = True

    def __init__(self) -> None:
        super().__init__(rate_hz=200.0)
        self.streaming = False  # until it is first polled
        self._counts = _ZERO + round(self.seat_mm / _COUNT_MM)
        self._heard = b""

    def settings(self) -> dict[str, object]:
        return {"protocol": "modbus", "scale": f"{_COUNT_MM} mm"}

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        if len(position_mm) and not math.isnan(position_mm[-1]):  # a wire has no target to lose
            self._counts = _ZERO + round(position_mm[-1] / _COUNT_MM)
        return b""

    def hear(self, data: bytes) -> bytes:
        self._heard += data
        reply = b""
        while len(self._heard) >= 2:
            size = _REQUEST_SIZES.get(self._heard[1], 0)
            if len(self._heard) < size:
                break
            request = self._heard[:size]
            if request and request[0] == 1 and _with_crc(request[:-2]) == request:
                reply += _with_crc(b"\x01" + self._answer(request[1:-2]))
                self._heard = self._heard[size:]
            else:
                self._heard = self._heard[1:]
        return reply

    def _answer(self, request: bytes) -> bytes:
        if request == b"\x11":
            return bytes([0x11, len(SIMULATOR_MARK) + 1]) + SIMULATOR_MARK + b"\xff"
        if request != struct.pack(">BHH", 3, 0, 2):
            return bytes([request[0] | 0x80, 2])
        self.streaming = True
        return struct.pack(">BBI", 3, 4, self._counts)


def _with_crc(frame: bytes) -> bytes:
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return frame + crc.to_bytes(2, "little")
