"""The hours before the demo opens: piles driven from the surface, with stops, cuts and a survey.

These blows come from the simulator's wave model and ground, but pass no port and no detector,
since that would take minutes.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from firmware_bridge.samples import Floats
from firmware_bridge.simulator import DEFAULT_GROUND, START_DEPTH_M, Ground, Plant
from firmware_bridge.simulator.wave import head_motion
from logger.cli.demo import site
from logger.cli.demo.foreman import drives_on
from logger.engineering.judging import steps
from logger.record import Record
from logger.record.journal import traces
from logger.record.operations import driving, piles, recording
from logger.record.operations.recording import Observation
from logger.settings import Settings

# How far below its usual depth the ground's layers lie at each pile. The fourth finds a hollow.
_LAYERS_LOWER_M = (-0.55, -0.4, -0.3, 0.45, -0.1)
# How far each pile ends from its place, in x and y. The second has wandered.
_OFF_PLAN_M = ((0.02, -0.01), (0.11, 0.07), (-0.03, 0.02), (0.01, 0.04), (-0.02, -0.03))
# By the pile's place in the day: at what depth the hammer stops, why, and for how many minutes.
_STOPS = {1: (4.0, "Waiting for the crane", 18), 3: (9.0, "Break", 30)}
_CUT_PILES = 3
_MINUTE_S = 60.0
_BETWEEN_PILES_S = 14 * _MINUTE_S
_SEATING_S = 2.5 * _MINUTE_S
# The whole takes a little less than this.
_DURATION_S = 212 * _MINUTE_S
_PLANT = Plant()
_PERIOD_S = 60 / _PLANT.blows_per_minute
# The wave model runs for these resistances only, and each blow lies between two of them.
_RESISTANCES_N = np.geomspace(2e5, 2.4e6, 12)
_TRACE_S = np.arange(-0.02, 0.2, 0.0005)
_SLOW_GAUGE = ("low_rate", "counted", "simulated")


class History:
    """Writes the past with a clock of its own."""

    def __init__(self, settings: Settings) -> None:
        self._now_s = 0.0
        self._settings = settings
        self._random = np.random.default_rng(0)
        runs = (head_motion(_PLANT, _PLANT.drop_m, each) for each in _RESISTANCES_N)
        self._motions_m = np.array([np.interp(_TRACE_S, *run) for run in runs]) / 1000

    def write_day(self, planned: int, now_s: float) -> list[str]:
        """Plans the piles and drives the first, in the hours before `now_s`. Returns the others."""
        self._now_s = now_s - _DURATION_S
        with self._record() as record, record.write():
            names = site.plan_piles(record, planned)
            for place, (name, lower_m) in enumerate(zip(names, _LAYERS_LOWER_M, strict=False)):
                self._drive(record, name, lower_m, _STOPS.get(place))
                self._survey(record, name, _OFF_PLAN_M[place], cut=place < _CUT_PILES)
                self._now_s += _BETWEEN_PILES_S
        return names[len(_LAYERS_LOWER_M) :]

    def write_upper_part(self, name: str, now_s: float) -> None:
        """Opens a pile, and counts it down to where the simulated rig takes over at `now_s`."""
        sets = self._counted_sets(DEFAULT_GROUND, 0.0, START_DEPTH_M)
        self._now_s = now_s - len(sets) * _PERIOD_S - _SEATING_S
        with self._record() as record, record.write():
            driving.start(record, name)
            self._count(record, sets)
            self._seat(record)

    def _record(self) -> Record:
        return Record(self._settings, clock=lambda: self._now_s)

    def _drive(
        self, record: Record, name: str, lower_m: float, stop: tuple[float, str, int] | None
    ) -> None:
        top, *deeper = DEFAULT_GROUND.layers
        ground = Ground((top, *(replace(each, top_m=each.top_m + lower_m) for each in deeper)))
        depth_m, seating_m = 0.0, START_DEPTH_M + lower_m
        drive = driving.start(record, name)
        if stop:
            stop_m, reason, minutes = stop
            depth_m += self._count(record, self._counted_sets(ground, 0.0, stop_m))
            driving.pause(record, reason=reason)
            self._now_s += minutes * _MINUTE_S
        depth_m += self._count(record, self._counted_sets(ground, depth_m, seating_m))
        self._seat(record)
        while drives_on(drive) and depth_m < _PLANT.length_m:
            self._measure_series(record, ground, depth_m, drive.inputs.criteria.series)
            with record.read() as view:
                drive = view.drive_summary(drive.drive)
            depth_m = drive.depth
        self._now_s += _MINUTE_S
        driving.finish(record)

    def _motion(self, ground: Ground, depth_m: float) -> Floats:
        resistance_n = ground.resistance_n(_PLANT, depth_m) * self._random.normal(1, 0.015)
        place = float(np.interp(resistance_n, _RESISTANCES_N, range(len(_RESISTANCES_N))))
        below, above = self._motions_m[math.floor(place)], self._motions_m[math.ceil(place)]
        motion: Floats = below + (place % 1) * (above - below)
        return motion

    def _counted_sets(self, ground: Ground, from_m: float, to_m: float) -> list[float]:
        sets: list[float] = []
        while from_m < to_m:
            sets.append(float(self._motion(ground, from_m)[-1]))
            from_m += sets[-1]
        return sets

    def _observed(self, blow: steps.Blow, trace: bytes | None = None) -> Observation:
        self._now_s += _PERIOD_S
        return Observation(round(self._now_s * 1000), blow, trace)

    def _count(self, record: Record, sets: Sequence[float]) -> float:
        """Stores blows as a slow gauge counts them, and returns how far they took the pile."""
        blows = (steps.Blow(each, None, _SLOW_GAUGE, period=_PERIOD_S) for each in sets)
        recording.store(record, [self._observed(blow) for blow in blows])
        return sum(sets)

    def _seat(self, record: Record) -> None:
        driving.pause(record, reason="Seating the gauge")
        self._now_s += _SEATING_S

    def _measure_series(self, record: Record, ground: Ground, depth_m: float, blows: int) -> None:
        observations = []
        for _ in range(blows):
            motion = self._motion(ground, depth_m)
            set_m = float(motion[-1])
            blow = steps.Blow(set_m, float(motion.max()) - set_m, ("simulated",), period=_PERIOD_S)
            trace = traces.Trace(_TRACE_S[0], _TRACE_S[1] - _TRACE_S[0], motion)
            observations.append(self._observed(blow, traces.pack(trace)))
            depth_m += set_m
        recording.store(record, observations)

    def _survey(self, record: Record, name: str, off_m: tuple[float, float], *, cut: bool) -> None:
        key = driving.own_key(record, name)
        with record.read() as view:
            pile = view.known_summary(key)
        x, y = (pile.x or 0.0) + off_m[0], (pile.y or 0.0) + off_m[1]
        head = (pile.toe_level or 0.0) + _PLANT.length_m + self._random.normal(0, 0.01)
        piles.survey(record, key, x=x, y=y, head_level=round(head, 3), by="Surveyor")
        if cut and pile.plan and pile.plan.cut_off_level is not None:
            piles.cut_off(record, key, pile.plan.cut_off_level)
