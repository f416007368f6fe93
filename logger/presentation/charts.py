"""A drive's curves, in the reader's units."""

import math
from collections.abc import Callable, Sequence

from logger.dashboard.theme import Tone
from logger.dashboard.widgets.chart import Curve, Plot, Point
from logger.engineering.judging.series import Series
from logger.record.journal.traces import Trace
from logger.record.models.details import Increment
from logger.words import Measure, Words

Toned = tuple[Sequence[Series], Tone]


def trace_plot(title: str, trace: Trace | None, words: Words) -> Plot:
    points: list[Point | None] = []
    if trace:
        for time, position in zip(trace.time.tolist(), trace.position.tolist(), strict=True):
            seen = math.isfinite(position)
            points.append((1000 * time, words.convert(position, Measure.SET)) if seen else None)
    unit = words.symbol(Measure.SET)
    return Plot(title, [Curve(points)], unit, "ms", empty=words.say("no trace"))


def _by_depth(
    series: Sequence[Series], value: Callable[[Series], float | None], kind: Measure, words: Words
) -> list[Point | None]:
    """A doubtful series leaves a break."""
    return [
        None
        if (found := value(each)) is None or each.doubts
        else (words.convert(found, kind), words.convert(each.depth, Measure.LENGTH))
        for each in series
    ]


def _depth_plot(
    title: str,
    curves: Sequence[Curve],
    unit: str,
    words: Words,
    drives: Sequence[Sequence[Series]] = (),
    limit: float | None = None,
) -> Plot:
    """It spans the drives from their start, so that plots side by side share their depths."""
    ends = [d for s in drives if s for d in (s[0].depth - s[0].penetration, s[-1].depth)]
    reach = [words.convert(depth, Measure.LENGTH) for depth in ends]
    empty = words.say("no values")
    return Plot(title, curves, words.symbol(Measure.LENGTH), unit, limit, empty, reach)


def resistance_plot(drives: Sequence[Toned], required: float | None, words: Words) -> Plot:
    curves = [
        Curve(_by_depth(series, lambda each: each.resistance, Measure.FORCE, words), tone)
        for series, tone in drives
    ]
    limit = required and words.convert(required, Measure.FORCE)
    title, unit = words.say("Resistance"), words.symbol(Measure.FORCE)
    return _depth_plot(title, curves, unit, words, [series for series, _ in drives], limit)


def movement_plot(series: Sequence[Series], words: Words) -> Plot:
    curves = [
        Curve(_by_depth(series, lambda each: each.rebound, Measure.SET, words), Tone.DIM),
        Curve(_by_depth(series, lambda each: each.set, Measure.SET, words)),
    ]
    title, unit = words.say("Set per blow"), words.symbol(Measure.SET)
    return _depth_plot(title, curves, unit, words, [series])


def blows_plot(
    drives: Sequence[tuple[Sequence[Increment], Tone]], size: float, words: Words
) -> Plot:
    """Steps of the blows that were counted, never scaled up for a part of an increment."""
    curves = [
        Curve(
            [
                (each.blows, words.convert(depth, Measure.LENGTH))
                for each in increments
                for depth in (each.depth - each.length, each.depth)
            ],
            tone,
        )
        for increments, tone in drives
    ]
    title = words.say("Blows/{length}", length=words.quantity(size, Measure.LENGTH))
    return _depth_plot(title, curves, "", words)
