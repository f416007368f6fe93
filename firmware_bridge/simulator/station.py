"""One simulated gauge on its stand: what it sees of the pile, and the line it sends it on."""

import math
import threading
from collections.abc import Callable

import numpy as np

from firmware_bridge.samples import Floats
from firmware_bridge.simulator.instrument import Instrument
from firmware_bridge.simulator.outlets import Outlet

Motion = Callable[[Floats], Floats]  # the rig's time to the head's travel; NaN where hidden

_HUM_HZ = 27.0
_LOSS_AFTER_IMPACT_S = 0.002  # the shock has reached the plug


class Station:
    def __init__(
        self,
        instrument: Instrument,
        outlet: Outlet,
        random: np.random.Generator,
        noise_mm: float,
        hum_mm: float,
    ) -> None:
        self.instrument = instrument
        self.outlet = outlet
        self._random = random
        self._noise_mm = noise_mm
        self._hum_mm = hum_mm
        self._seated_at_mm = 0.0
        self._impacts = 0
        self._loss_s = math.inf  # when the line begins to lose bytes
        self._to_lose = 0
        self._line = threading.Lock()  # a reply never cuts into a frame
        self._closing = threading.Event()
        self._listener = threading.Thread(target=self._listen, name="simulated gauge", daemon=True)
        self._listener.start()

    def close(self) -> None:
        self._closing.set()
        self._listener.join()
        self.outlet.unplug()

    def is_heard(self) -> bool:
        return self.outlet.has_reader() and self.instrument.streaming

    def range_left_mm(self, travel_mm: float) -> float:
        reading_mm = travel_mm - self._seated_at_mm + self.instrument.seat_mm
        return (self.instrument.range_mm or math.inf) - reading_mm

    def seat(self, travel_mm: float) -> None:
        self._seated_at_mm = travel_mm

    def expect_impact(self, time_s: float) -> None:
        self._impacts += 1
        if self.instrument.loses_bytes and self._impacts % 3 == 0:
            self._loss_s = time_s + _LOSS_AFTER_IMPACT_S

    def watch(self, motion: Motion, start_s: float, end_s: float, stop: Callable[[], bool]) -> None:
        with self._line:
            rate_hz = self.instrument.rate_hz
            time_s = np.arange(math.ceil(start_s * rate_hz), math.ceil(end_s * rate_hz)) / rate_hz
            reading = motion(time_s) - self._seated_at_mm + self.instrument.seat_mm
            reading += self._random.normal(0, self._noise_mm, len(time_s))
            reading += self._hum_mm * np.sin(2 * np.pi * _HUM_HZ * time_s)
            if range_mm := self.instrument.range_mm:
                reading[(reading < 0) | (reading > range_mm)] = np.nan
            data = self._after_losses(self.instrument.measure(time_s, reading), time_s)
            if self.instrument.streaming:
                self._send(data, stop)

    def _after_losses(self, data: bytes, time_s: Floats) -> bytes:
        first = 0
        if len(time_s) and time_s[-1] >= self._loss_s:
            first = len(data) * int(time_s.searchsorted(self._loss_s)) // len(time_s)
            self._loss_s, self._to_lose = math.inf, self.instrument.loses_bytes
        lost = min(self._to_lose, len(data) - first)
        self._to_lose -= lost
        return data[:first] + data[first + lost :]

    def say(self, words: Callable[[Instrument], bytes], stop: Callable[[], bool]) -> None:
        with self._line:
            self._send(words(self.instrument), stop)

    def _send(self, data: bytes, stop: Callable[[], bool]) -> None:
        """Waits for a slow reader. With none, the bytes are lost, as on a real line."""
        rest = memoryview(b"" if self.instrument.dead else data)
        while rest and self.outlet.has_reader():
            taken = self.outlet.send(rest)
            rest = rest[taken:]
            if not taken and stop():
                return

    def _listen(self) -> None:
        while not self._closing.wait(0.005):
            if heard := self.outlet.receive():
                with self._line:
                    self._send(self.instrument.hear(heard), self._closing.is_set)
