"""Axes and strokes, scaled to the page. document.typ draws them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from logger.exchange.exports.pdf.blocks import Block, Content, Ink
from logger.presentation.graphics.axes import Axis, Point
from logger.words import Words


@dataclass(frozen=True)
class Side:
    """An axis with its title and its length in mm."""

    title: str
    axis: Axis
    length: float

    def place(self, value: float) -> float:
        return round(self.axis.share(value) * self.length, 2)

    def block(self, words: Words) -> Block:
        ticks = [(self.place(value), label) for value, label in self.axis.ticks(words)]
        return {"title": self.title, "ticks": ticks}


@dataclass
class Canvas:
    x: Side
    y: Side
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
        self,
        points: Iterable[Point | None],
        tone: Ink,
        thickness: float = 0.3,
        *,
        dashed: bool = False,
    ) -> None:
        """Draws a line, which breaks off at None."""
        lines: list[list[Point]] = [[]]
        for point in points:
            if point is None:
                lines.append([])
            else:
                lines[-1].append(self._placed(point))
        self._stroke([_thinned(line) for line in lines if len(line) > 1], tone, thickness, dashed)

    def dots(self, points: Iterable[Point], tone: Ink, size: float) -> None:
        """Draws dots, and only one of those that would hide each other."""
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
    """The line without the points that no printer could tell from the one before."""
    kept = line[:1]
    for point in line[1:-1]:
        if math.dist(point, kept[-1]) >= 0.1:
            kept.append(point)
    return [*kept, line[-1]]
