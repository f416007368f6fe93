"""Curves whose second axis runs down, as depth and a pile's movement do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, ruled, wrapped
from logger.words import Words

Point = tuple[float, float]

_BRAILLE = 0x2800
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


class Curve(NamedTuple):
    points: Sequence[Point | None]  # in the reader's units; None lifts the pen
    tone: Tone = Tone.ACCENT


@dataclass(frozen=True)
class Plot:
    title: str
    curves: Sequence[Curve]  # the last lies on top
    down_unit: str
    across_unit: str
    limit: float | None = None  # an upright line
    empty: str = ""  # what to say where there is no point
    reach: Sequence[float] = ()  # further values that the downward axis spans


class _Axis(NamedTuple):
    low: float
    high: float
    step: float

    @classmethod
    def over(cls, values: Sequence[float], ticks: int) -> "_Axis":
        low, high = min(values), max(values)
        high = max(high, low + 0.1)
        rough = (high - low) / max(ticks, 2)
        power = 10.0 ** math.floor(math.log10(rough))
        return cls(low, high, next(power * n for n in (1, 2, 5, 10) if power * n >= rough * 0.75))

    def place(self, value: float, places: int) -> int:
        return round((value - self.low) / (self.high - self.low) * (places - 1))

    def ticks(self, words: Words) -> Iterator[tuple[float, str]]:
        digits = max(-math.floor(math.log10(self.step) + 1e-9), 0)
        first, last = self.low / self.step - 1e-9, self.high / self.step + 1e-9
        for n in range(math.ceil(first), math.floor(last) + 1):
            yield n * self.step, words.number(n * self.step, digits, grouped=False)


class Chart(Drawn[Plot]):
    def draw(self, model: Plot, width: int, height: int) -> Sequence[Line]:
        points = [point for curve in model.curves for point in curve.points if point]
        title = ruled(model.title, width)
        if not points or height < 4 or width < 10:
            text = wrapped(model.empty, width, Tone.DIM)
            return [title, *[()] * ((height - 2) // 2), *(centred(line, width) for line in text)]
        words, rows = self.session.words, height - 2
        down = _Axis.over([*model.reach, *(y for _, y in points)], rows // 3)
        labels = {down.place(y, 4 * rows) // 4: text for y, text in down.ticks(words)}
        margin = max(map(len, [*labels.values(), model.down_unit]))
        columns = width - margin - 1
        reach = [0.0, 1.05 * (model.limit or 0.0), *(x for x, _ in points)]
        across = _Axis.over(reach, columns // 6)
        cells = self._cells(model, across, down, columns, rows)
        lines: list[Line] = [title]
        for y in range(rows):
            row = (cells.get((x, y), (" ", Tone.TEXT)) for x in range(columns))
            runs = groupby(row, lambda cell: cell[1])
            lines.append(
                [
                    Span(labels.get(y, "").rjust(margin), Tone.DIM),
                    Span("┤" if y in labels else "│", Tone.RULE),
                    *(Span("".join(glyph for glyph, _ in run), tone) for tone, run in runs),
                ]
            )
        scale = _scale(across, columns, model.across_unit, words)
        return [*lines, [Span(f"{model.down_unit:>{margin}} {scale}", Tone.DIM)]]

    def _cells(
        self, plot: Plot, across: _Axis, down: _Axis, columns: int, rows: int
    ) -> dict[tuple[int, int], tuple[str, Tone]]:
        cells: dict[tuple[int, int], tuple[str, Tone]] = {}
        if plot.limit:
            x = across.place(plot.limit, 2 * columns) // 2
            cells = {(x, y): ("│", Tone.TEXT) for y in range(rows)}
        for curve in plot.curves:
            dots = [
                point and (across.place(point[0], 2 * columns), down.place(point[1], 4 * rows))
                for point in curve.points
            ]
            bits: dict[tuple[int, int], int] = {}
            for x, y in _stroke(dots):
                bits[x // 2, y // 4] = bits.get((x // 2, y // 4), 0) | _DOTS[y % 4][x % 2]
            for cell, pattern in bits.items():
                cells[cell] = (
                    "•" if self.session.look.console else chr(_BRAILLE + pattern),
                    curve.tone,
                )
        return cells


def _stroke(dots: Sequence[tuple[int, int] | None]) -> set[tuple[int, int]]:
    inked = {dot for dot in dots if dot}
    for start, end in set(pairwise(dots)):
        if start and end:
            dx, dy = end[0] - start[0], end[1] - start[1]
            steps = max(abs(dx), abs(dy))
            inked.update(
                (start[0] + round(dx * i / steps), start[1] + round(dy * i / steps))
                for i in range(1, steps)
            )
    return inked


def _scale(axis: _Axis, columns: int, unit: str, words: Words) -> str:
    text, room = "", columns - len(unit) - 1
    for value, label in axis.ticks(words):
        start = max(axis.place(value, 2 * columns) // 2 - len(label) // 2, 0)
        if (start > len(text) or not text) and start + len(label) <= room:
            text = text.ljust(start) + label
    return f"{text:<{room}} {unit}"
