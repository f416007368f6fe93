"""Simulated gauges that speak in lines of text."""

from functools import reduce
from operator import xor

import numpy as np

from firmware_bridge.protocols.codec import SIMULATOR_MARK
from firmware_bridge.samples import Floats
from firmware_bridge.simulator.driving import TrueBlow
from firmware_bridge.simulator.instrument import Instrument

_ANNOUNCEMENT = b"# " + SIMULATOR_MARK + b" by rammlog\n"


class LinesGauge(Instrument):
    """A long scale on a microcontroller, with a 32-bit microsecond clock."""

    def __init__(self, rate_hz: float = 2000.0) -> None:
        super().__init__(rate_hz)
        self._powered_s = 0.0
        self.stated_hz: float | None = None  # with this, its clock is not read

    def settings(self) -> dict[str, object]:
        table: dict[str, object] = {"protocol": "lines", "baud": 921600}
        if self.stated_hz:
            return table | {"columns": ["ignore", "position_mm"], "rate": f"{self.stated_hz:g} Hz"}
        return table | {"columns": ["time_us", "position_mm"]}

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        if not len(time_s):
            return b""
        ticks = np.rint((time_s - self._powered_s) * 1e6).astype(np.int64) % 2**32
        cells: list[float] = [0.0] * (2 * len(ticks))
        cells[0::2], cells[1::2] = ticks.tolist(), position_mm.tolist()
        return _ANNOUNCEMENT + (b"%d,%.3f\n" * len(ticks) % tuple(cells)).replace(b"nan", b"")

    def power_up(self, time_s: float) -> bytes:
        self._powered_s = time_s
        return b"\xff\x00\xf8\n"


class BlowReporter(Instrument):
    """Reads set and greatest displacement, as Kafka's apparatus does, and the drop."""

    def __init__(self) -> None:
        super().__init__(rate_hz=1.0)
        self._count = 0
        self.heartbeat = False  # once a second

    def settings(self) -> dict[str, object]:
        columns = ["counter", "time_ms", "set_mm", "peak_mm", "drop_mm"]
        table = {"protocol": "lines", "baud": 9600, "columns": columns, "checksum": "xor"}
        return {**table, "heartbeat": "1 s"} if self.heartbeat else table

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        return _ANNOUNCEMENT * len(time_s) if self.heartbeat else b""

    def report(self, blow: TrueBlow) -> bytes:
        self._count = (self._count + 1) % 2**16
        peak = f"{blow.set_mm + blow.rebound_mm:.2f}" if blow.peak_seen else ""
        body = f"{self._count},{blow.time_s * 1000:.0f},{blow.set_mm:.2f},{peak},{blow.drop_mm:.0f}"
        return _ANNOUNCEMENT + f"{body}*{reduce(xor, body.encode()):02X}\r\n".encode()

    def power_up(self, time_s: float) -> bytes:
        self._count = 0
        return b""


class DimetixGauge(Instrument):
    real_time_only = True
    _STANDOFF_MM = 1200.0

    def __init__(self) -> None:
        super().__init__(rate_hz=20.0)
        self.streaming = False
        self._heard = b""

    def settings(self) -> dict[str, object]:
        return {"protocol": "dimetix"}

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        return b"".join(
            b"g0@E255\r\n"
            if np.isnan(mm)
            else b"g0h%+09d\r\n" % round((self._STANDOFF_MM + mm) * 10)
            for mm in position_mm
        )

    def hear(self, data: bytes) -> bytes:
        *commands, self._heard = (self._heard + data).split(b"\r\n")
        reply = b""
        for command in commands:
            if command in (b"s0h", b"s0c"):
                self.streaming = command == b"s0h"
                reply += _ANNOUNCEMENT if self.streaming else b"g0?\r\n"
            else:
                reply += b"g0@E203\r\n"
        return reply

    def power_up(self, time_s: float) -> bytes:
        self.streaming = False
        return b"g0?\r\n"
