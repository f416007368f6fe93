"""The drive against depth, the set card, and the plan of the piles."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import mode

from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.series import Series
from logger.exchange.exports.pdf import blocks
from logger.exchange.exports.pdf.blocks import Block, Ink
from logger.exchange.exports.pdf.canvas import Axis, Plot, Point, round_step
from logger.exchange.exports.pdf.typesetting import one_line
from logger.presentation.standing import rating
from logger.record.journal.traces import Trace
from logger.record.models.details import BlowDetail, DriveDetail, PileDetail
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words, translatable

_PANEL, _DEPTH_HEIGHT, _MARGIN = 36.5, 80, 11
_CARD_WIDTH, _CARD_HEIGHT = 164, 24
# A blow is over in this time; what a trace holds beyond it is rest.
_CARD_WINDOW_S = (-0.03, 0.17)
_PLAN_WIDTH, _PLAN_HEIGHT = 250, 135
_MM_PER_LETTER = 1.4


def against_depth(pile: PileDetail, words: Words) -> list[Block]:
    blows = [blow for drive in pile.drives for blow in drive.counted_blows]
    series = [each for drive in pile.drives for each in drive.series]
    increments = [each for drive in pile.drives for each in drive.increments()]
    if not increments:
        return []

    depth_scale = words.convert(1, Measure.LENGTH)

    def down(depth: float) -> float:
        return depth * depth_scale

    depths = [depth for each in increments for depth in (each.depth - each.length, each.depth)]
    depths += [each.depth for each in series] + [b.depth for b in blows if b.depth is not None]
    title = words.heading(translatable("Depth"), Measure.LENGTH)
    depth = Axis.around(title, map(down, depths), _DEPTH_HEIGHT, least_span=0.1)
    size = pile.drives[0].summary.start.increment
    counted = [each.penetration for each in series if each.increment and each.penetration]
    size = mode(counted) if counted else size
    # Left as it was counted, a short last increment would look like softer ground.
    rates = [each.blows * size / max(each.length, size / 10) for each in increments]
    title = words.say("Blows per {length}", length=words.quantity(size, Measure.LENGTH))
    counts = Plot(_from_zero(title, rates, 4), depth, _MARGIN)
    stairs = zip(rates, increments, strict=True)
    counts.line([(n, down(at)) for n, i in stairs for at in (i.depth - i.length, i.depth)], "data")
    sound = [blow for blow in blows if not doubts_among(blow.flags)]
    doubtful = [blow for blow in blows if doubts_among(blow.flags)]

    def panel(heading: str, name: str, measure: Measure, limit: float | None = None) -> Plot:
        scale = words.convert(1, measure)

        def points(items: Sequence[BlowDetail | Series]) -> list[Point]:
            pairs = ((getattr(each, name), each.depth) for each in items)
            return [
                (max(value, 0.0) * scale, down(at))
                for value, at in pairs
                if value is not None and at is not None
            ]

        limits = [words.convert(limit, measure)] if limit else []
        values = [*limits, *(x for x, _ in points([*blows, *series]))]
        across = _from_zero(words.heading(heading, measure), values, 0.1)
        if not values:
            across = replace(across, step=0)
        plot = Plot(across, replace(depth, title=""), 0)
        for at in limits:
            plot.line([(at, depth.start), (at, depth.end)], "plain", 0.25, dashed=True)
        plot.dots(points(sound), "faint", 0.5)
        plot.dots(points([each for each in series if not each.doubts]), "data", 1.1)
        plot.crosses(points([*doubtful, *(s for s in series if s.doubts)]), "bad", 1.1)
        if not values:
            middle = ((across.start + across.end) / 2, (depth.start + depth.end) / 2)
            plot.label(middle, words.say("not measured"))
        return plot

    plots = [
        counts,
        panel(translatable("Set"), "set", Measure.SET),
        panel(translatable("Rebound"), "rebound", Measure.SET),
        panel(translatable("Resistance"), "resistance", Measure.FORCE, pile.summary.required),
    ]
    widths = [plot.margin + _PANEL for plot in plots]
    key = words.say(
        "Small dots: blows. Large dots: means of a series. Crosses: doubtful, and no proof. "
        "Dashed: the required resistance. A short increment is scaled to full length."
    )
    return [
        blocks.together(
            blocks.heading(words.say("Driving against depth")),
            blocks.beside(*([plot.block(words)] for plot in plots), widths=widths, gutter=5.5),
            blocks.note(key),
        )
    ]


def _from_zero(title: str, values: Sequence[float], least_span: float) -> Axis:
    """With room to spare, so that no value hides under the frame."""
    return Axis.around(title, [0, 1.03 * max(values, default=0)], _PANEL, least_span)


def set_card(
    drive: DriveDetail, series: Series, trace_of: Callable[[int], Trace | None], words: Words
) -> Block | None:
    """The blows of a series side by side, each starting where the last one left the pile."""
    blows = [blow for blow in drive.counted_blows if blow.series == series.number]
    first, last = _CARD_WINDOW_S
    level, line = 0.0, list[Point]()
    scale = words.convert(1, Measure.SET)
    for index, blow in enumerate(blows):
        if trace := trace_of(blow.id):
            line += [
                (index + (time - first) / (last - first), (level + way) * scale)
                for time, way in zip(trace.time.tolist(), trace.position.tolist(), strict=True)
                if first <= time <= last
            ]
        else:
            line.append((math.nan, math.nan))
        level += blow.set or 0.0
    seen = [way for _, way in line if not math.isnan(way)]
    if not seen:
        return None
    title = words.say(
        "Series {series}: blows {first} to {last}, {seconds} s of each",
        series=series.number,
        first=blows[0].number,
        last=blows[-1].number,
        seconds=words.number(last - first, 1),
    )
    reach = max(max(seen), 0.01)
    top = min(min(seen), -0.04 * reach)
    heading = words.heading(translatable("Travel"), Measure.SET)
    way = Axis(heading, top, 1.05 * reach, _CARD_HEIGHT, round_step((reach - top) / 3))
    plot = Plot(Axis(title, 0, len(blows), _CARD_WIDTH, 0), way, _MARGIN)
    plot.line(line, "data", 0.25)
    return plot.block(words)


def plan(piles: Sequence[PileSummary], words: Words) -> list[Block]:
    placed = [
        (pile, (words.convert(pile.x, Measure.LENGTH), words.convert(pile.y, Measure.LENGTH)))
        for pile in piles
        if pile.x is not None and pile.y is not None
    ]
    if not placed:
        return [blocks.note(words.say("There is no plan, since no pile has a position."))]
    xs, ys = zip(*(point for _, point in placed), strict=True)
    spans = max(xs) - min(xs), max(ys) - min(ys)
    scale = min((_PLAN_WIDTH - 24) / max(spans[0], 5), (_PLAN_HEIGHT - 20) / max(spans[1], 5))
    height = spans[1] * scale + 20

    def axis(heading: str, values: Sequence[float], length: float, sign: int) -> Axis:
        middle, half = (min(values) + max(values)) / 2, sign * length / scale / 2
        title = words.heading(heading, Measure.LENGTH)
        return Axis(title, middle - half, middle + half, length, round_step(20 / scale))

    plot = Plot(
        axis(translatable("Position x"), xs, _PLAN_WIDTH, 1),
        axis(translatable("Position y"), ys, height, -1),
        20,
    )
    size = 2.2 if len(placed) < 500 else 1.0

    def points(tone: Ink, driven: bool = True) -> list[Point]:
        return [at for p, at in placed if rating(p) == tone and bool(p.drive) == driven]

    plot.dots(points("open", driven=False), "faint", size / 2)
    plot.dots(points("good"), "good", size)
    plot.rings(points("open"), "open", size)
    plot.crosses(points("bad") + points("bad", driven=False), "bad", size)
    _name_piles(plot, placed)
    key = words.say(
        "Dot: criteria met. Cross: not met, rejected or abandoned. Ring: unfinished or simulated. "
        "Small dot: not driven. Piles without a position: {count}.",
        count=words.number(len(piles) - len(placed)),
    )
    title = blocks.heading(words.say("Plan of the piles"))
    return [blocks.together(title, plot.block(words), blocks.note(key))]


def _name_piles(plot: Plot, placed: Sequence[tuple[PileSummary, Point]]) -> None:
    """As many names as have room, those of failed piles first."""
    taken: set[tuple[int, int]] = set()
    crowded = len(placed) >= 500
    for pile, point in sorted(placed, key=lambda pair: rating(pair[0]) != "bad"):
        if crowded and rating(pile) != "bad":
            break
        name = one_line(pile.pile, 16)
        x, y = round(plot.x.place(point[0])), round(plot.y.place(point[1]))
        half = math.ceil(len(name) * _MM_PER_LETTER / 2)
        cells = {(x + across, y + up) for across in range(-half, half + 1) for up in range(3)}
        if taken.isdisjoint(cells):
            taken |= cells
            plot.label(point, name)
