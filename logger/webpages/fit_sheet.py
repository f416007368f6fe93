"""What a pile's page shows of a drive's fit by the wave equation."""

from typing import NamedTuple

from logger.presentation import matches
from logger.presentation.facts import Fact
from logger.presentation.graphics import match_charts
from logger.presentation.tone import Phrase
from logger.record.models.details import DriveDetail
from logger.record.stored_fits import overlay_of
from logger.record.view import View
from logger.webpages.chart_drawing import WIDE, ChartDrawing, draw_chart
from logger.words import Words


class FitSheet(NamedTuple):
    title: str
    facts: list[Fact]
    charts: list[tuple[ChartDrawing, list[Phrase]]]  # each with its legend
    caveat: str


def fit_sheet(drive: DriveDetail, view: View | None, words: Words) -> FitSheet | None:
    """Without a `view` it has the figures alone."""
    judged = [each for each in drive.series if each.number in drive.summary.verdict.series]
    series = matches.telling_series(judged) or matches.telling_series(drive.series)
    if series is None:
        return None
    charts = []
    if view is not None:
        overlay = match_charts.overlay_chart(series, overlay_of(view, series), words)
        energy = match_charts.energy_chart(drive.series, words)
        for chart, key in ((overlay, match_charts.OVERLAY_KEY), (energy, match_charts.ENERGY_KEY)):
            if chart.points:
                legend = [Phrase(words.say(name), tone) for name, tone in key.items()]
                charts.append((draw_chart(chart, words, WIDE), legend))
    return FitSheet(
        title=words.say("Measured by the wave equation, series {series}", series=series.number),
        facts=[Fact(label, label, text) for label, text in matches.series_facts(series, words)],
        charts=charts,
        caveat=words.say(matches.MODELS_ONLY),
    )
