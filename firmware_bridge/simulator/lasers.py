"""The simulated fast lasers. Each starts with the factory settings that its reader must undo."""

import numpy as np

from firmware_bridge.protocols.codec import SIMULATOR_MARK
from firmware_bridge.samples import Floats
from firmware_bridge.simulator.instrument import Instrument

_RANGE_MM = 500.0


def _holding_last(position_mm: Floats) -> Floats:
    seen = np.where(np.isnan(position_mm), 0, np.arange(len(position_mm)))
    return position_mm[np.maximum.accumulate(seen)]


class OptoNcdtGauge(Instrument):
    _model = "1420"
    range_mm = _RANGE_MM

    def __init__(self) -> None:
        super().__init__(rate_hz=2000.0)
        self.power_up(0.0)

    def settings(self) -> dict[str, object]:
        return {"protocol": f"optoncdt-{self._model}"}

    def power_up(self, time_s: float) -> bytes:
        self.rate_hz, self.streaming = 2000.0, False
        self._holds, self._counts, self._heard = True, False, b""
        return b""

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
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
                return "AVERAGE NONE"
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
        self.power_up(0.0)

    def settings(self) -> dict[str, object]:
        return {"protocol": "rf60x"}

    def power_up(self, time_s: float) -> bytes:
        self.streaming, self._heard = False, b""
        self._parameters = {0x04: 4, 0x06: 1, 0x08: 5000 % 256, 0x09: 5000 // 256, 0x10: 1}
        return b""

    def measure(self, time_s: Floats, position_mm: Floats) -> bytes:
        position_mm = _holding_last(position_mm) if self._parameters[0x10] else position_mm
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
            case [2, low, high]:
                return self._reply(bytes([self._parameters.get(high << 4 | low, 0)]))
            case [3, low, high, value_low, value_high]:
                self._parameters[high << 4 | low] = value_high << 4 | value_low
            case [7]:
                self.rate_hz = 1e6 / max(100, self._parameters[0x09] << 8 | self._parameters[0x08])
                self.streaming = True
            case [8]:
                self.streaming = False
        return b""

    def _reply(self, content: bytes) -> bytes:
        self._counter += 1
        top = 0x80 | self._counter % 4 << 4
        return bytes(top | nibble for byte in content for nibble in (byte & 15, byte >> 4))
