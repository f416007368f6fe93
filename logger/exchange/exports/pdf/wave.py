"""The part of a pile's report that shows what the wave equation measured. Sizes are in mm."""

from logger.exchange.exports.pdf import blocks
from logger.exchange.exports.pdf.blocks import Block, Ink
from logger.exchange.exports.pdf.canvas import Canvas, Side
from logger.exchange.exports.pdf.final_series import carded_series
from logger.presentation import matches
from logger.presentation.graphics import match_charts
from logger.presentation.graphics.charts import Chart
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail
from logger.record.stored_fits import overlay_of
from logger.record.view import View
from logger.words import Measure, Words, translatable

_TRACE_WIDTH, _ENERGY_WIDTH, _HEIGHT, _MARGIN = 95, 52, 42, 11
_TICK_DISTANCE = 12
# Ink, thickness, and whether it is dashed. The lines must differ on a printer with no colour.
_PENS: dict[Tone, tuple[Ink, float, bool]] = {
    Tone.DIM: ("faint", 0.9, False),
    Tone.ACCENT: ("data", 0.3, False),
    Tone.OTHER: ("plain", 0.3, True),
}


def measured_blow(drive: DriveDetail, view: View, words: Words) -> list[Block]:
    """Of the last judged series that has a fit."""
    say = words.say
    series = matches.telling_series(carded_series(drive))
    if series is None:
        return [blocks.note(say(matches.NO_FITS))] if drive.blows else []
    facts = matches.series_facts(series, words)
    half = (len(facts) + 1) // 2
    parts = [
        blocks.heading(say("Measured by the wave equation, series {series}", series=series.number)),
        blocks.beside([blocks.facts(facts[:half], 42)], [blocks.facts(facts[half:], 42)]),
    ]
    trace = match_charts.overlay_chart(series, overlay_of(view, series), words)
    energy = match_charts.energy_chart(drive.series, words)
    if trace.points or energy.points:
        travel = words.heading(translatable("Travel"), Measure.SET)
        depth = words.heading(translatable("Depth"), Measure.LENGTH)
        panels = (
            _panel(trace, travel, _TRACE_WIDTH, words),
            _panel(energy, depth, _ENERGY_WIDTH, words),
        )
        key = say(
            "Left: the mean of the measured traces in grey, and the fitted motion over it. Right: "
            "the stated energy in grey, the ram's as a line, and that in the pile dashed."
        )
        widths = [_MARGIN + _TRACE_WIDTH, _MARGIN + _ENERGY_WIDTH]
        parts += [blocks.beside(*panels, widths=widths, gutter=5), blocks.note(key)]
    return [blocks.together(*parts, blocks.note(say(matches.MODELS_ONLY)))]


def _panel(chart: Chart, down_title: str, width: float, words: Words) -> list[Block]:
    if not chart.points:
        return [blocks.note(chart.empty)]
    across = chart.across(width / _TICK_DISTANCE).rounded()
    down = chart.down(_HEIGHT / _TICK_DISTANCE).rounded()
    title = f"{chart.title} [{chart.across_unit}]"
    canvas = Canvas(Side(title, across, width), Side(down_title, down, _HEIGHT), _MARGIN)
    for points, tone, _ in chart.curves:
        ink, thickness, dashed = _PENS[tone]
        canvas.line(points, ink, thickness, dashed=dashed)
        if len(points) == 1:
            canvas.dots(filter(None, points), ink, 1.1)
    return [canvas.block(words)]
