"""Axes and strokes, scaled to the page. document.typ draws them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from logger.exchange.exports.pdf.blocks import Block, Content, Ink
from logger.words import Words

Point = tuple[float, float]
_MM_PER_TICK = 11


@dataclass(frozen=True)
class Axis:
    title: str
    start: float  # at the left, or at the top
    end: float
    length: float
    step: float

    @classmethod
    def around(
        cls, title: str, values: Iterable[float], length: float, least_span: float = 1.0
    ) -> Self:
        """From one round figure to another."""
        values = list(values) or [0.0]
        low = min(values)
        high = max(*values, low + least_span)
        step = round_step((high - low) * _MM_PER_TICK / length)
        return cls(
            title, math.floor(low / step) * step, math.ceil(high / step) * step, length, step
        )

    def place(self, value: float) -> float:
        return round((value - self.start) / (self.end - self.start) * self.length, 2)

    def block(self, words: Words) -> Block:
        if not self.step:
            return {"title": self.title, "ticks": []}
        low, high = sorted((self.start / self.step, self.end / self.step))
        values = [n * self.step for n in range(math.ceil(low - 1e-6), math.floor(high + 1e-6) + 1)]
        digits = max(0, -math.floor(math.log10(self.step) + 1e-6))
        ticks = [(self.place(value), words.number(value, digits)) for value in values]
        return {"title": self.title, "ticks": ticks}


def round_step(rough: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= 0.8 * rough)


@dataclass
class Plot:
    x: Axis
    y: Axis
    margin: float  # left of the frame, for the figures and title of y
    _strokes: list[Block] = field(default_factory=list)
    _labels: list[tuple[float, float, Content]] = field(default_factory=list)

    def _placed(self, point: Point) -> Point:
        return self.x.place(point[0]), self.y.place(point[1])

    def _stroke(
        self, lines: Sequence[Sequence[Point]], tone: Ink, thickness: float, dashed: bool = False
    ) -> None:
        if lines:
            self._strokes.append(
                {"lines": lines, "tone": tone, "thickness": thickness, "dashed": dashed}
            )

    def line(
        self, points: Iterable[Point], tone: Ink, thickness: float = 0.3, *, dashed: bool = False
    ) -> None:
        """It breaks off at a NaN."""
        lines: list[list[Point]] = [[]]
        for point in points:
            if math.isnan(point[0]) or math.isnan(point[1]):
                lines.append([])
            else:
                lines[-1].append(self._placed(point))
        self._stroke([_thinned(line) for line in lines if len(line) > 1], tone, thickness, dashed)

    def dots(self, points: Iterable[Point], tone: Ink, size: float) -> None:
        """Dots that would hide each other are drawn once."""
        placed = (self._placed(point) for point in points)
        apart = {(round(2 * x / size), round(2 * y / size)): (x, y) for x, y in placed}
        self._stroke([((x, y), (x + 0.01, y)) for x, y in apart.values()], tone, size)

    def rings(self, points: Sequence[Point], tone: Ink, size: float) -> None:
        self.dots(points, tone, size)
        self.dots(points, "paper", 0.65 * size)

    def crosses(self, points: Iterable[Point], tone: Ink, size: float) -> None:
        arm = size / 2
        placed = dict.fromkeys(self._placed(point) for point in points)
        lines = [((x - arm, y - s), (x + arm, y + s)) for x, y in placed for s in (arm, -arm)]
        self._stroke(lines, tone, size / 5)

    def label(self, point: Point, text: Content, above: float = 1.6) -> None:
        x, y = self._placed(point)
        self._labels.append((x, y - above, text))

    def block(self, words: Words) -> Block:
        return {
            "kind": "plot",
            "width": self.x.length,
            "height": self.y.length,
            "margin": self.margin,
            "x": self.x.block(words),
            "y": self.y.block(words),
            "strokes": self._strokes,
            "labels": self._labels,
        }


def _thinned(line: list[Point]) -> list[Point]:
    """Without the points that no printer could tell from the one before."""
    kept = line[:1]
    for point in line[1:-1]:
        if math.dist(point, kept[-1]) >= 0.1:
            kept.append(point)
    return [*kept, line[-1]]
