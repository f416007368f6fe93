"""The simulated fast lasers. Each starts with the factory settings that its reader must undo."""

import numpy as np

from firmware_bridge.protocols.codec import SIMULATOR_MARK
from firmware_bridge.samples import Floats
from firmware_bridge.simulator.instrument import Instrument

_RANGE_MM = 500.0


def _holding_last(position_mm: Floats) -> Floats:
    seen = np.where(np.isnan(position_mm), 0, np.arange(len(position_mm)))
    return position_mm[np.maximum.accumulate(seen)]


class _MovingMean:
    def __init__(self) -> None:
        self._earlier: Floats = np.empty(0)

    def of(self, position_mm: Floats, count: int) -> Floats:
        if count < 2 or not len(position_mm):
            return position_mm
        earlier = self._earlier if len(self._earlier) else position_mm[:1]
        joined = np.concatenate((np.resize(earlier, count - 1), position_mm))
        self._earlier = joined[1 - count :]
        return np.convolve(joined, np.ones(count) / count, "valid")


class OptoNcdtGauge(Instrument):
    _model = "1420"
    range_mm = _RANGE_MM

    def __init__(self) -> None:
        super().__init__(rate_hz=2000.0)
        self.averages = 1  # readings; it keeps this without power
        self.locked = False  # it refuses to change that
        self._mean = _MovingMean()
        self.power_up(0.0)

    def settings(self) -> dict[str, object]:
        return {"protocol": f"optoncdt-{self._model}"}

    def power_up(self, time_s: float) -> bytes:
        self.rate_hz, self.streaming = 2000.0, False
        self._holds, self._counts, self._heard = True, False, b""
        return b""

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        position_mm = self._mean.of(position_mm, self.averages)
        share = (_holding_last(position_mm) if self._holds else position_mm) / _RANGE_MM
        code = (100 * share + 1) * 65520 / 102 if self._model == "1420" else share * 65536 + 98232
        values = [np.where(np.isnan(code), 262076, code)]
        if self._counts:
            values.insert(0, time_s * self.rate_hz)
        words = np.rint(np.column_stack(values)).astype(np.int64) % 2**18
        high = np.where(np.arange(len(values)) == 0, 0x80, 0xC0)
        parts = (words & 63, 0x40 | words >> 6 & 63, high | words >> 12)
        return np.stack(parts, axis=-1).astype(np.uint8).tobytes()

    def hear(self, data: bytes) -> bytes:
        *commands, self._heard = (self._heard + data).split(b"\n")
        replies = (self._obey(command.decode("latin-1").split()) for command in commands)
        return "".join(f"{reply}\r\n->" for reply in replies).encode()

    def _obey(self, command: list[str]) -> str:
        match command:
            case ["OUTPUT", "NONE" | "RS422" as output]:
                self.streaming = output == "RS422"
            case ["GETINFO"]:
                return (
                    f"Name:          ILD{self._model}-500 {SIMULATOR_MARK.decode()}\r\n"
                    f"Serial:        00000000\r\nMeasuring range: {_RANGE_MM:.2f}mm"
                )
            case ["MEASRATE", "0.25" | "0.5" | "1" | "2" | "4" as khz]:
                self.rate_hz = float(khz) * 1000
            case ["MEASRATE", _]:
                return "E236 Value is out of range or the format is invalid"
            case ["OUTHOLD", "NONE"]:
                self._holds = False
            case ["OUTADD_RS422", "COUNTER" | "NONE" as added] if self._model != "1900":
                self._counts = added == "COUNTER"
            case ["GETOUTINFO_RS422"]:
                return "GETOUTINFO_RS422 " + ("COUNTER DIST1" if self._counts else "DIST1")
            case ["AVERAGE"]:
                return f"AVERAGE MOVING {self.averages}" if self.averages > 1 else "AVERAGE NONE"
            case ["AVERAGE", "NONE"] if not self.locked:
                self.averages = 1
            case ["OUT_RS422", "DIST1"] if self._model == "1900":
                pass
            case [] | ["OUTREDUCEDEVICE", "NONE"] | ["MASTERMV", "NONE"]:
                pass
            case _:
                return "E210 Unknown command"
        return ""


class OptoNcdt1750Gauge(OptoNcdtGauge):
    _model = "1750"


class OptoNcdt1900Gauge(OptoNcdtGauge):
    _model = "1900"


class Rf60xGauge(Instrument):
    range_mm = _RANGE_MM

    def __init__(self) -> None:
        super().__init__(rate_hz=200.0)
        self._counter = 0
        self.period_step_us = 1
        self.control = 0  # parameter 02h, as it is stored
        self.locked = False  # it ignores a change of that
        self._mean = _MovingMean()
        self.power_up(0.0)

    def settings(self) -> dict[str, object]:
        return {"protocol": "rf60x"}

    def power_up(self, time_s: float) -> bytes:
        self.streaming, self._heard = False, b""
        self._parameters = {0x04: 4, 0x06: 1, 0x08: 5000 % 256, 0x09: 5000 // 256, 0x10: 1}
        self._control: int | None = None
        return b""

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        position_mm = _holding_last(position_mm) if self._parameters[0x10] else position_mm
        if self._control_now & 0x20:
            position_mm = self._mean.of(position_mm, round(0.005 * self.rate_hz))
        counts = np.rint(np.nan_to_num(position_mm) * 16384 / _RANGE_MM).astype(np.int64)
        counters = (self._counter + 1 + np.arange(len(counts))) % 4
        self._counter += len(counts)
        nibbles = counts[:, None] >> np.array([0, 4, 8, 12]) & 15
        return np.asarray(0xC0 | counters[:, None] << 4 | nibbles, np.uint8).tobytes()

    def hear(self, data: bytes) -> bytes:
        reply = b""
        for byte in data:
            self._heard = bytes([byte]) if byte < 0x80 else self._heard[:6] + bytes([byte])
            if self._heard[0] == 1:
                reply += self._obey([part & 15 for part in self._heard[1:]])
        return reply

    def _obey(self, request: list[int]) -> bytes:
        match request:
            case [1]:  # type, firmware and serial number of zero mark the simulator
                return self._reply(
                    bytes([0, 0, 0, 0, 125, 0]) + int(_RANGE_MM).to_bytes(2, "little")
                )
            case [2, 2, 0]:
                return self._reply(bytes([self._control_now]))
            case [3, 2, 0, value_low, value_high]:
                self._control = None if self.locked else value_high << 4 | value_low
            case [2, low, high]:
                return self._reply(bytes([self._parameters.get(high << 4 | low, 0)]))
            case [3, low, high, value_low, value_high]:
                self._parameters[high << 4 | low] = value_high << 4 | value_low
            case [7]:
                period = self._parameters[0x09] << 8 | self._parameters[0x08]
                self.rate_hz = 1e6 / max(100, period * self.period_step_us)
                self.streaming = not self._control_now & 0x01  # else it waits for a trigger
            case [8]:
                self.streaming = False
        return b""

    @property
    def _control_now(self) -> int:
        return self.control if self._control is None else self._control

    def _reply(self, content: bytes) -> bytes:
        self._counter += 1
        top = 0x80 | self._counter % 4 << 4
        return bytes(top | nibble for byte in content for nibble in (byte & 15, byte >> 4))
