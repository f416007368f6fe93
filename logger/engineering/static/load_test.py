"""Kafka's reading of a static load test: the elastic limit, and where the curve breaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from logger.errors import InputError

# The curve breaks where it goes on at least this many times as steeply.
BREAK = 3.0


class Point(NamedTuple):
    load: float
    settlement: float


@dataclass(frozen=True, slots=True)
class LoadTest:
    curve: tuple[Point, ...]  # of first loading, with the last reading at each load
    settlement: float  # the greatest
    last_load: float
    heave: float | None  # None where the pile was not unloaded
    elastic_limit: float | None
    break_load: float | None

    @property
    def greatest_load(self) -> float:
        return self.curve[-1].load


def evaluate(readings: Sequence[Point]) -> LoadTest:
    """`readings` are in the order in which they were taken, and no load is below zero."""
    if len({point.load for point in readings}) < 2:
        raise InputError("a load test needs readings at two loads at least")
    points = _from_origin(readings)
    curve = _first_loading(points)
    if len(curve) < 2 or curve[-1].settlement <= 0:
        raise InputError("load and settlement must grow: give the readings in their order")
    deepest, last = max(point.settlement for point in points), points[-1]
    heave = deepest - last.settlement if last.load < curve[-1].load else None
    limit = _load_at(curve, heave) if heave else None
    return LoadTest(tuple(curve), deepest, last.load, heave, limit, _break_load(curve))


def _from_origin(readings: Sequence[Point]) -> list[Point]:
    """Settlement from the start, down being positive whichever way the dial counts."""
    first = readings[0]
    datum = first.settlement if first.load == 0 else 0.0
    at_peak = max(reversed(readings), key=lambda point: point.load).settlement
    sign = -1 if at_peak < datum else 1
    points = [Point(load, sign * (settlement - datum)) for load, settlement in readings]
    return points if points[0].settlement == 0 else [Point(0.0, 0.0), *points]


def _first_loading(points: Sequence[Point]) -> list[Point]:
    curve = [points[0]]
    for point in points[1:]:
        if point.load > curve[-1].load:
            curve.append(point)
        elif point.load == curve[-1].load and len(curve) > 1:
            curve[-1] = max(point, curve[-1])
    return curve


def _load_at(curve: Sequence[Point], settlement: float) -> float | None:
    for low, high in pairwise(curve):
        if low.settlement < settlement <= high.settlement:
            share = (settlement - low.settlement) / (high.settlement - low.settlement)
            return low.load + share * (high.load - low.load)
    return None


def _break_load(curve: Sequence[Point]) -> float | None:
    """The load at the break: at the reading furthest from the chord of the whole curve."""
    first, last = curve[0], curve[-1]

    def slope(low: Point, high: Point) -> float:
        return (high.settlement - low.settlement) / (high.load - low.load)

    chord = slope(first, last)
    knee = max(curve[1:-1], key=lambda p: chord * p.load - p.settlement, default=None)
    return knee.load if knee and slope(knee, last) >= BREAK * slope(first, knee) else None
