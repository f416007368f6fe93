"""Draws the drive against depth, the set card and the plan of the piles. Sizes are in mm."""

import math
from collections.abc import Callable, Sequence

from logger.engineering.judging.series import Series
from logger.exchange.exports.pdf import blocks
from logger.exchange.exports.pdf.blocks import Block, Ink
from logger.exchange.exports.pdf.canvas import Canvas, Side
from logger.exchange.exports.pdf.typesetting import one_line
from logger.presentation.graphics import charts
from logger.presentation.graphics.axes import Axis, Point
from logger.presentation.graphics.charts import Chart, Stroke
from logger.presentation.graphics.plan import CROWD, Cell, Spot, Viewport, place_labels, plan_of
from logger.presentation.standing import rating
from logger.presentation.tone import Tone
from logger.record.journal.traces import Trace
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import Caveat, PileSummary
from logger.words import Measure, Words, translatable
from logger.words.terms import term

_PANEL_WIDTH, _PANEL_HEIGHT, _MARGIN = 36.5, 80, 11
_CARD_WIDTH, _CARD_HEIGHT = 164, 24
_PLAN_SIZE, _PLAN_MARGINS = (250, 135), (24, 20)
_TICK_DISTANCE, _PLAN_TICK_DISTANCE = 11, 20
_LETTER_WIDTH, _LETTER_HEIGHT = 1.4, 3
_INKS: dict[Tone, Ink] = {Tone.ACCENT: "data", Tone.DIM: "faint", Tone.BAD: "bad"}


def against_depth(pile: PileDetail, words: Words) -> list[Block]:
    found = charts.pile_charts(pile, words)
    if not found:
        return []
    panels = [_panel(chart, words, first=chart is found[0]) for chart in found]
    key = words.say(
        "Small dots: blows. Large dots: means of a series. Crosses: doubtful, and no proof. "
        "Dashed: the required resistance."
    )
    widths = [panel.margin + _PANEL_WIDTH for panel in panels]
    return [
        blocks.together(
            blocks.heading(words.say("Driving against depth")),
            blocks.beside(*([panel.block(words)] for panel in panels), widths=widths, gutter=5.5),
            blocks.note(f"{key} {words.say(charts.SHORT_INCREMENTS)}"),
        )
    ]


def _panel(chart: Chart, words: Words, *, first: bool) -> Canvas:
    """One chart against depth. Only the first names the depth."""
    across = chart.across(_PANEL_WIDTH / _TICK_DISTANCE).rounded()
    down = chart.down(_PANEL_HEIGHT / _TICK_DISTANCE).rounded()
    title = f"{chart.title} [{chart.across_unit}]" if chart.across_unit else chart.title
    depth = words.heading(translatable("Depth"), Measure.LENGTH) if first else ""
    canvas = Canvas(
        Side(title, across, _PANEL_WIDTH), Side(depth, down, _PANEL_HEIGHT), _MARGIN if first else 0
    )
    if chart.limit:
        canvas.line(
            [(chart.limit, down.start), (chart.limit, down.end)], "plain", 0.25, dashed=True
        )
    elif not chart.points:
        canvas.label(((across.start + across.end) / 2, (down.start + down.end) / 2), chart.empty)
    for points, tone, stroke in chart.curves:
        if stroke is Stroke.LINE:
            canvas.line(points, _INKS[tone])
        elif stroke is Stroke.CROSSES:
            canvas.crosses(filter(None, points), _INKS[tone], 1.1)
        else:
            canvas.dots(filter(None, points), _INKS[tone], 1.1 if stroke is Stroke.DOTS else 0.5)
    return canvas


def set_card(
    drive: DriveDetail, series: Series, trace_of: Callable[[int], Trace | None], words: Words
) -> Block | None:
    chart = charts.set_card(drive, series, trace_of, words)
    if chart is None:
        return None
    blows = Side(chart.title, Axis(0, chart.least_across, step=0), _CARD_WIDTH)
    down = chart.down(ticks=3.2)
    travel = Side(words.heading(translatable("Travel"), Measure.SET), down, _CARD_HEIGHT)
    canvas = Canvas(blows, travel, _MARGIN)
    canvas.line(chart.curves[0].points, "data", 0.25)
    return canvas.block(words)


def plan(piles: Sequence[PileSummary], words: Words) -> list[Block]:
    model = plan_of(piles, words)
    if not model.spots:
        return [blocks.note(words.say("There is no plan, since no pile has a position."))]
    view = Viewport.fit(model.spots, _PLAN_SIZE, _PLAN_MARGINS, trim=True)
    across, down = view.axes(_PLAN_TICK_DISTANCE, words)
    canvas = Canvas(
        Side(words.heading(translatable("Position x"), Measure.LENGTH), across, view.width),
        Side(words.heading(translatable("Position y"), Measure.LENGTH), down, view.height),
        margin=20,
    )

    def point(spot: Spot) -> Point:
        return words.convert(spot.x, Measure.LENGTH), words.convert(spot.y, Measure.LENGTH)

    def name(spot: Spot) -> list[tuple[str, set[Cell]]]:
        sign = "! " if spot.stands_out else ""
        text, (x, y) = sign + one_line(spot.key.pile, 16), view.place(spot)
        half = math.ceil(len(text) * _LETTER_WIDTH / 2)
        columns = range(round(x) - half, round(x) + half + 1)
        return [(text, {(at, round(y) + up) for at in columns for up in range(_LETTER_HEIGHT)})]

    groups: dict[str, list[Point]] = {"planned": [], "good": [], "open": [], "bad": []}
    for spot in model.spots:
        ink = rating(spot.pile)
        groups["planned" if ink == "open" and not spot.pile.drive else ink].append(point(spot))
    size = 2.2 if len(model.spots) < CROWD else 1.0
    canvas.dots(groups["planned"], "faint", size / 2)
    canvas.dots(groups["good"], "good", size)
    canvas.rings(groups["open"], "open", size)
    canvas.crosses(groups["bad"], "bad", size)
    for spot, text in place_labels(model.spots, name):
        canvas.label(point(spot), text)
    key = words.say(
        "Dot: criteria met. Cross: not met, rejected or abandoned. Ring: unfinished or simulated. "
        "Small dot: not driven. Piles without a position: {count}.",
        count=words.number(model.unplaced),
    )
    if any(spot.stands_out for spot in model.spots):
        key += f" !: {term(Caveat.OUT_OF_TOLERANCE, words)}."
    title = blocks.heading(words.say("Plan of the piles"))
    return [blocks.together(title, canvas.block(words), blocks.note(key))]
