"""The simulated rig: it plays blows and pauses to its gauges, paced or flat out."""

import math
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from firmware_bridge.samples import Floats
from firmware_bridge.simulator.driving import Faults, Stroke, TrueBlow, strokes
from firmware_bridge.simulator.ground import DEFAULT_GROUND, Ground
from firmware_bridge.simulator.instrument import Instrument
from firmware_bridge.simulator.outlets import open_outlet
from firmware_bridge.simulator.station import Motion, Station
from firmware_bridge.simulator.text_gauges import LinesGauge
from firmware_bridge.simulator.wave import Plant

START_DEPTH_M = 14.5

Stop = Callable[[], bool]

_PLANT, _NO_FAULTS = Plant(), Faults()
_TICK_S = 0.02  # of the wall clock, between two writes
_BEFORE_IMPACT_S = 0.05
_REST_S = 1.0  # before and after a drive, and around a re-seating
_RESEAT_AT_MM = 25.0


def _never() -> bool:
    return False


class SimulatedRig:
    """Its gauge sends only during `idle` and `drive`.

    `speed` is a multiple of real time, or None for as fast as the reader takes it. Paced, the rig
    goes on whether or not anyone reads; flat out, it waits for a reader unless it is unplugged.
    `stop` is asked often; a blow that has begun is played to its end.
    """

    def __init__(
        self,
        link: Path | None = None,
        seed: int = 0,
        *,
        gauge: Instrument | None = None,
        plant: Plant = _PLANT,
        ground: Ground = DEFAULT_GROUND,
        noise_mm: float = 0.02,
        hum_mm: float = 0.03,
        socket_number: int = 0,
    ) -> None:
        self.time_s = 0.0
        self.travel_mm = 0.0  # of all piles together
        self._seed = seed
        self._plant = plant
        self._ground = ground
        self._noise = (noise_mm, hum_mm)
        self._due_s = 0.0
        self._stations: list[Station] = []
        self.port = self.add_gauge(gauge or LinesGauge(), link, socket_number)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for station in self._stations:
            station.close()

    def add_gauge(self, gauge: Instrument, link: Path | None, socket_number: int = 0) -> str:
        """Have one more gauge watch the pile. Returns its port."""
        outlet = open_outlet(link, socket_number)
        random = np.random.default_rng([self._seed, 0, len(self._stations)])
        self._stations.append(Station(gauge, outlet, random, *self._noise))
        return outlet.port

    def gauge_settings(self) -> list[dict[str, object]]:
        """The [[gauges]] tables that read this rig."""
        return [{**s.instrument.settings(), "port": s.outlet.port} for s in self._stations]

    def wait_for_reader(self, timeout_s: float = math.inf, stop: Stop = _never) -> bool:
        """Wait until each gauge that is plugged in is being read."""
        until_s = time.monotonic() + timeout_s
        while any(s.outlet.plugged and not s.is_heard() for s in self._stations):
            if stop() or time.monotonic() > until_s:
                return False
            time.sleep(0.01)
        return True

    @property
    def gauge(self) -> Instrument:
        """The first gauge, which a test may make misbehave."""
        return self._stations[0].instrument

    def unplug(self) -> None:
        self._stations[0].outlet.unplug()

    def plug(self) -> None:
        self._stations[0].outlet.plug()

    def restart_gauge(self) -> None:
        """As after a loss of power: its clock starts again, and its settings are gone."""
        self._stations[0].say(lambda gauge: gauge.power_up(self.time_s), _never)

    def idle(self, seconds: float, speed: float | None = 1.0, stop: Stop = _never) -> None:
        """The engine runs, and the pile stands."""
        self._hold(self.travel_mm, seconds, speed, stop)

    def drive(
        self,
        pile_number: int = 1,
        speed: float | None = 1.0,
        stop: Stop = _never,
        *,
        faults: Faults = _NO_FAULTS,
        blows: int | None = None,
        start_depth_m: float = START_DEPTH_M,
        on_blow: Callable[[TrueBlow], None] | None = None,
    ) -> list[TrueBlow]:
        """Drive a pile to refusal, for so many `blows`, or until `stop`. Returns the truth.

        The same seed and number give the same pile.
        """
        random = np.random.default_rng([self._seed, 1, pile_number])
        planned = strokes(self._plant, self._ground, start_depth_m, faults, random)
        truth: list[TrueBlow] = []
        self.idle(_REST_S, speed, stop)
        for stroke in islice(planned, blows):
            self._keep_in_range(float(stroke.motion_mm.max()), speed, stop)
            if stop() or (speed is None and not self.wait_for_reader(stop=stop)):
                break
            truth.append(self._strike(stroke, speed, stop))
            if on_blow:
                on_blow(truth[-1])
        self._hold(self.travel_mm, _REST_S, speed, stop, to_the_end=bool(truth))
        return truth

    def _strike(self, stroke: Stroke, speed: float | None, stop: Stop) -> TrueBlow:
        impact_s, rest_mm = self.time_s + _BEFORE_IMPACT_S, self.travel_mm
        set_mm, peak_mm = float(stroke.motion_mm[-1]), float(stroke.motion_mm.max())
        peak_s = impact_s + stroke.time_s[stroke.motion_mm.argmax()]

        def motion(time_s: Floats) -> Floats:
            travel = rest_mm + np.interp(time_s - impact_s, stroke.time_s, stroke.motion_mm)
            if stroke.blind:
                travel[np.abs(time_s - peak_s) < 0.008] = np.nan
            return travel

        blow = TrueBlow(
            time_s=impact_s,
            set_mm=set_mm,
            rebound_mm=peak_mm - set_mm,
            drop_mm=stroke.drop_mm,
            depth_m=stroke.depth_m,
            resistance_kn=stroke.resistance_n / 1000,
            peak_seen=not stroke.blind,
        )
        for station in self._stations:
            station.expect_impact(impact_s)
        self._play(motion, stroke.period_s, speed, stop, to_the_end=True)
        self.travel_mm += set_mm
        for station in self._stations:
            station.say(lambda gauge: gauge.report(blow), stop)
        return blow

    def _keep_in_range(self, next_peak_mm: float, speed: float | None, stop: Stop) -> None:
        for station in self._stations:
            if station.range_left_mm(self.travel_mm + next_peak_mm) < _RESEAT_AT_MM:
                self.idle(_REST_S, speed, stop)
                station.seat(math.nan)  # it sees nothing while it is carried
                self.idle(2 * _REST_S, speed, stop)
                station.seat(self.travel_mm)
                self.idle(2 * _REST_S, speed, stop)

    def _hold(
        self,
        at_mm: float,
        seconds: float,
        speed: float | None,
        stop: Stop,
        to_the_end: bool = False,
    ) -> None:
        self._play(lambda time_s: np.full(len(time_s), at_mm), seconds, speed, stop, to_the_end)

    def _play(
        self, motion: Motion, seconds: float, speed: float | None, stop: Stop, to_the_end: bool
    ) -> None:
        if any(station.instrument.real_time_only for station in self._stations):
            speed = 1.0
        end_s = self.time_s + seconds
        step_s = min(_TICK_S * speed, 2.0) if speed else 2.0
        while self.time_s < end_s and (to_the_end or not stop()):
            until_s = min(end_s, self.time_s + step_s)
            if speed is None:
                self.wait_for_reader(stop=stop)
            else:
                self._pace((until_s - self.time_s) / speed)
            for station in self._stations:
                station.watch(motion, self.time_s, until_s, stop)
            self.time_s = until_s

    def _pace(self, wall_s: float) -> None:
        now_s = time.monotonic()
        if now_s - self._due_s > 0.5:  # a pause between two calls is not made up for
            self._due_s = now_s
        self._due_s += wall_s
        time.sleep(max(0.0, self._due_s - now_s))
