"""A chart's curves and axes, scaled to an SVG picture."""

from collections.abc import Callable
from typing import NamedTuple

from logger.presentation.graphics.axes import Point
from logger.presentation.graphics.charts import Chart, Curve, Stroke
from logger.presentation.tone import Tone
from logger.words import Words

TALL, WIDE = (300, 340), (360, 220)
_LEFT, _TOP, _RIGHT, _BOTTOM = 48, 24, 18, 8
_TICK_DISTANCE = (70, 50)


class Path(NamedTuple):
    data: str
    tone: Tone
    stroke: str


class ChartDrawing(NamedTuple):
    title: str
    units: str
    size: tuple[int, int]
    frame: tuple[int, int, int, int]  # left, top, right, bottom
    across: list[tuple[float, str]]  # each tick's place and label
    down: list[tuple[float, str]]
    paths: list[Path]
    limit: float | None
    empty: str


def draw_chart(chart: Chart, words: Words, size: tuple[int, int] = TALL) -> ChartDrawing:
    right, bottom = size[0] - _RIGHT, size[1] - _BOTTOM
    width, height = right - _LEFT, bottom - _TOP
    across, down = chart.across(width / _TICK_DISTANCE[0]), chart.down(height / _TICK_DISTANCE[1])

    def x_of(value: float) -> float:
        return round(_LEFT + width * across.share(value), 1)

    def y_of(value: float) -> float:
        return round(_TOP + height * down.share(value), 1)

    def place(point: Point) -> str:
        return f"{x_of(point[0]):g} {y_of(point[1]):g}"

    units = [
        f"{arrow} {unit}"
        for arrow, unit in (("→", chart.across_unit), ("↓", chart.down_unit))
        if unit
    ]
    has_points = bool(chart.points)
    return ChartDrawing(
        title=chart.title,
        units=", ".join(units),
        size=size,
        frame=(_LEFT, _TOP, right, bottom),
        across=[(x_of(value), label) for value, label in across.ticks(words)],
        down=[(y_of(value), label) for value, label in down.ticks(words)] if has_points else [],
        paths=[
            Path(data, curve.tone, curve.stroke.name.lower())
            for curve in chart.curves
            if (data := _path_data(curve, place))
        ],
        limit=x_of(chart.limit) if chart.limit else None,
        empty="" if has_points else chart.empty,
    )


def _path_data(curve: Curve, place: Callable[[Point], str]) -> str:
    """A dot is a line of no length with round ends."""
    if curve.stroke is not Stroke.LINE:
        shape = "m-3 -3l6 6m0 -6l-6 6" if curve.stroke is Stroke.CROSSES else "h0"
        places = dict.fromkeys(place(point) for point in curve.points if point)
        return "".join(f"M{each}{shape}" for each in places)
    parts, is_drawing = [], False
    for point in curve.points:
        if point:
            parts.append(f"L{place(point)}" if is_drawing else f"M{place(point)}h0")
        is_drawing = point is not None
    return "".join(parts)
