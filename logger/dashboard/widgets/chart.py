"""Draws a chart in braille dots, or on the Linux console in whole cells."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, ruled, wrapped
from logger.presentation.graphics.axes import Axis
from logger.presentation.graphics.charts import Chart
from logger.presentation.tone import Tone
from logger.words import Words

_BRAILLE = 0x2800
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))  # four rows of two to a cell
_ROWS_PER_TICK, _COLUMNS_PER_TICK = 3, 6


class ChartView(Drawn[Chart]):
    """Draws every curve as a line. Textual has only Sparkline, with no axes and no second curve."""

    def draw(self, model: Chart, width: int, height: int) -> Sequence[Line]:
        title = ruled(model.title, width)
        if not model.points or height < 4 or width < 10:
            text = wrapped(model.empty, width, Tone.DIM)
            return [title, *[()] * ((height - 2) // 2), *(centred(line, width) for line in text)]
        words, rows = self.session.words, height - 2
        down = model.down(rows // _ROWS_PER_TICK)
        ticks = down.ticks(words, grouped=False)
        labels = {_dot(down, y, 4 * rows) // 4: text for y, text in ticks}
        margin = max(map(len, [*labels.values(), model.down_unit]))
        columns = width - margin - 1
        across = model.across(columns // _COLUMNS_PER_TICK)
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
        self, chart: Chart, across: Axis, down: Axis, columns: int, rows: int
    ) -> dict[tuple[int, int], tuple[str, Tone]]:
        cells: dict[tuple[int, int], tuple[str, Tone]] = {}
        if chart.limit:
            x = _dot(across, chart.limit, 2 * columns) // 2
            cells = {(x, y): ("│", Tone.TEXT) for y in range(rows)}
        for curve in chart.curves:
            dots = [
                (_dot(across, point[0], 2 * columns), _dot(down, point[1], 4 * rows))
                if point
                else None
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


def _dot(axis: Axis, value: float, dots: int) -> int:
    return round(axis.share(value) * (dots - 1))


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


def _scale(axis: Axis, columns: int, unit: str, words: Words) -> str:
    text, room = "", columns - len(unit) - 1
    for value, label in axis.ticks(words, grouped=False):
        start = max(_dot(axis, value, 2 * columns) // 2 - len(label) // 2, 0)
        if (start > len(text) or not text) and start + len(label) <= room:
            text = text.ljust(start) + label
    return f"{text:<{room}} {unit}"
