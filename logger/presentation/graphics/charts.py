"""What each chart shows, in the reader's units. Its second axis runs down, as depth does."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from statistics import mode
from typing import Literal, NamedTuple

from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.series import Series
from logger.presentation.graphics.axes import Axis, Point
from logger.presentation.tone import Tone
from logger.record.journal.traces import Trace
from logger.record.models.details import BlowDetail, DriveDetail, Increment, PileDetail
from logger.words import Measure, Words, translatable

SHORT_INCREMENTS = translatable("A short increment is scaled to full length.")
# A few blows over a very short distance would otherwise dwarf the rest of the chart.
_MOST_SCALING = 10
# An axis from zero ends beyond its highest value, so that the frame hides none.
_HEADROOM = 1.03
# A blow is over in this time; what a trace holds beyond it is rest.
_CARD_WINDOW_S = (-0.03, 0.17)

_Quantity = Literal["set", "rebound", "resistance"]
_QUANTITIES: dict[_Quantity, tuple[str, Measure]] = {
    "set": (translatable("Set"), Measure.SET),
    "rebound": (translatable("Rebound"), Measure.SET),
    "resistance": (translatable("Resistance"), Measure.FORCE),
}


class Stroke(Enum):
    LINE = auto()
    SMALL_DOTS = auto()
    DOTS = auto()
    CROSSES = auto()


class Curve(NamedTuple):
    points: Sequence[Point | None]  # across and down; None breaks a line
    tone: Tone = Tone.ACCENT
    stroke: Stroke = Stroke.LINE


@dataclass(frozen=True)
class Chart:
    title: str
    curves: Sequence[Curve]  # the last lies on top
    across_unit: str
    down_unit: str
    empty: str = ""  # what to say where there is no point
    limit: float | None = None  # an upright line
    reach: Sequence[float] = ()  # further values that the downward axis spans
    least_across: float = 0.1

    @property
    def points(self) -> list[Point]:
        return [point for curve in self.curves for point in curve.points if point]

    def across(self, ticks: float) -> Axis:
        """The axis to the right, which includes zero. It has no ticks where it has no values."""
        values = [x for x, _ in self.points]
        if self.limit:
            values.append(self.limit)
        if not values:
            return Axis(0.0, 1.0, 0.0)
        return Axis.over([0.0, min(values), _HEADROOM * max(values)], ticks, self.least_across)

    def down(self, ticks: float) -> Axis:
        return Axis.over([*self.reach, *(y for _, y in self.points)], ticks)


def trace_chart(title: str, trace: Trace | None, words: Words) -> Chart:
    """The pile's movement during one blow."""
    scale = words.convert(1, Measure.SET)
    points = [
        (1000 * time, scale * position) if math.isfinite(position) else None
        for time, position in _samples(trace)
    ]
    return Chart(title, [Curve(points)], "ms", words.symbol(Measure.SET), words.say("no trace"))


def set_card(
    drive: DriveDetail, series: Series, trace_of: Callable[[int], Trace | None], words: Words
) -> Chart | None:
    """The blows of a series side by side, each starting where the last one left the pile.

    Each blow is one unit wide. None where no blow has a trace.
    """
    blows = [blow for blow in drive.counted_blows if blow.series == series.number]
    first, last = _CARD_WINDOW_S
    scale, level = words.convert(1, Measure.SET), 0.0
    points: list[Point | None] = []
    for index, blow in enumerate(blows):
        trace = trace_of(blow.id)
        if trace is None:
            points.append(None)
        for time, position in _samples(trace):
            if first <= time <= last:
                point = index + (time - first) / (last - first), (level + position) * scale
                points.append(point if math.isfinite(position) else None)
        level += blow.set or 0.0
    if not any(points):
        return None
    title = words.say(
        "Series {series}: blows {first} to {last}, {seconds} s of each",
        series=series.number,
        first=blows[0].number,
        last=blows[-1].number,
        seconds=words.number(last - first, 1),
    )
    deepest = max(y for _, y in filter(None, points))
    margins = -0.04 * deepest, 1.05 * deepest
    unit = words.symbol(Measure.SET)
    return Chart(title, [Curve(points)], "", unit, reach=margins, least_across=len(blows))


def _samples(trace: Trace | None) -> Iterable[tuple[float, float]]:
    return zip(trace.time.tolist(), trace.position.tolist(), strict=True) if trace else ()


def resistance_chart(
    drives: Sequence[tuple[Sequence[Series], Tone]], required: float | None, words: Words
) -> Chart:
    """The resistance of each series against depth, a line for each drive."""
    curves = [Curve(_line(series, "resistance", words), tone) for series, tone in drives]
    chart = _of_quantity("resistance", curves, words, required)
    return replace(chart, reach=[d for series, _ in drives for d in _ends(series, words)])


def movement_chart(series: Sequence[Series], words: Words) -> Chart:
    """Set and rebound of each series against depth."""
    curves = [Curve(_line(series, "rebound", words), Tone.DIM), Curve(_line(series, "set", words))]
    chart = _of_quantity("set", curves, words)
    return replace(chart, title=words.say("Set per blow"), reach=_ends(series, words))


def increment_size(drives: Sequence[DriveDetail]) -> float:
    """The length that blows are counted over: that of a counted log, or else the first drive's."""
    series = (each for drive in drives for each in drive.series)
    counted = [each.penetration for each in series if each.increment and each.penetration]
    return mode(counted) if counted else drives[0].summary.start.increment


def blows_chart(
    drives: Sequence[tuple[Sequence[Increment], Tone]], size: float, words: Words
) -> Chart:
    """The blows per increment of this size against depth, as steps."""
    scale = words.convert(1, Measure.LENGTH)

    def steps(increments: Sequence[Increment]) -> list[Point]:
        points = []
        for each in increments:
            if each.manual and not each.length:  # Its blows have not reached a mark yet.
                continue
            # Left as it was counted, a short increment would look like softer ground.
            blows = each.blows * size / max(each.length, size / _MOST_SCALING)
            points += [(blows, (each.depth - each.length) * scale), (blows, each.depth * scale)]
        return points

    title = words.say("Blows per {length}", length=words.quantity(size, Measure.LENGTH))
    curves = [Curve(steps(increments), tone) for increments, tone in drives]
    unit = words.symbol(Measure.LENGTH)
    return Chart(title, curves, "", unit, words.say("no values"), least_across=4)


def pile_charts(pile: PileDetail, words: Words) -> list[Chart]:
    """Blow count, set, rebound and resistance of all the pile's blows, over the same depths."""
    increments = [each for drive in pile.drives for each in drive.increments()]
    if not increments or pile.summary.depth is None:
        return []
    blows = [blow for drive in pile.drives for blow in drive.counted_blows]
    series = [each for drive in pile.drives for each in drive.series]
    doubtful: list[BlowDetail | Series] = [blow for blow in blows if doubts_among(blow.flags)]
    doubtful += [each for each in series if each.doubts]
    groups: list[tuple[Sequence[BlowDetail | Series], Tone, Stroke]] = [
        ([blow for blow in blows if not doubts_among(blow.flags)], Tone.DIM, Stroke.SMALL_DOTS),
        ([each for each in series if not each.doubts], Tone.ACCENT, Stroke.DOTS),
        (doubtful, Tone.BAD, Stroke.CROSSES),
    ]
    charts = [blows_chart([(increments, Tone.ACCENT)], increment_size(pile.drives), words)]
    for quantity in _QUANTITIES:
        curves = [Curve(_points(items, quantity, words), tone, how) for items, tone, how in groups]
        limit = pile.summary.required if quantity == "resistance" else None
        chart = _of_quantity(quantity, curves, words, limit)
        charts.append(replace(chart, empty=words.say("not measured")))
    depths = [depth for chart in charts for _, depth in chart.points]
    return [replace(chart, reach=(min(depths), max(depths))) for chart in charts]


def _of_quantity(
    quantity: _Quantity, curves: Sequence[Curve], words: Words, limit: float | None = None
) -> Chart:
    name, measure = _QUANTITIES[quantity]
    return Chart(
        words.say(name),
        curves,
        words.symbol(measure),
        words.symbol(Measure.LENGTH),
        words.say("no values"),
        limit=words.convert(limit, measure) if limit else None,
    )


def _points(
    items: Sequence[BlowDetail | Series], quantity: _Quantity, words: Words
) -> list[Point | None]:
    """The quantity against depth. Noise below zero is drawn at zero."""
    across, down = words.convert(1, _QUANTITIES[quantity][1]), words.convert(1, Measure.LENGTH)
    pairs = ((getattr(each, quantity), each.depth) for each in items)
    return [
        None if value is None or depth is None else (max(value, 0.0) * across, depth * down)
        for value, depth in pairs
    ]


def _line(series: Sequence[Series], quantity: _Quantity, words: Words) -> list[Point | None]:
    """The points of the series, with a break at each doubtful one."""
    points = _points(series, quantity, words)
    return [None if each.doubts else point for each, point in zip(series, points, strict=True)]


def _ends(series: Sequence[Series], words: Words) -> list[float]:
    """The depths where a drive begins and ends, so that charts side by side share them."""
    if not series:
        return []
    ends = series[0].depth - series[0].penetration, series[-1].depth
    return [words.convert(depth, Measure.LENGTH) for depth in ends]
