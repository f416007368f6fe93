"""The charts of a fit: the trace with the model over it, and energy against depth."""

from collections.abc import Sequence

from logger.engineering.judging.series import Series
from logger.engineering.wave.smith import Floats
from logger.presentation.graphics.axes import Point
from logger.presentation.graphics.charts import Chart, Curve
from logger.presentation.matches import match_of
from logger.presentation.tone import Tone
from logger.record.stored_fits import Overlay
from logger.words import Measure, Words, translatable

MEASURED, FITTED = Tone.DIM, Tone.ACCENT
OVERLAY_KEY = {translatable("measured"): MEASURED, translatable("fitted"): FITTED}
STATED, OF_RAM, IN_PILE = Tone.DIM, Tone.ACCENT, Tone.OTHER
ENERGY_KEY = {
    translatable("stated"): STATED,
    translatable("ram"): OF_RAM,
    translatable("in the pile"): IN_PILE,
}


def overlay_chart(series: Series | None, overlay: Overlay | None, words: Words) -> Chart:
    """The mean trace of a series, and the fitted motion."""
    scale, curves = words.convert(1, Measure.SET), []
    if overlay:
        time = 1000 * (overlay.measured.time - overlay.measured.time[0])

        def curve(way: Floats, tone: Tone) -> Curve:
            return Curve(list(zip(time.tolist(), (scale * way).tolist(), strict=True)), tone)

        curves = [curve(overlay.measured.way, MEASURED), curve(overlay.fitted, FITTED)]
    title = words.say("Trace of series {series}", series=series.number) if series else ""
    return Chart(title, curves, "ms", words.symbol(Measure.SET), words.say("no fit"))


def energy_chart(series: Sequence[Series], words: Words) -> Chart:
    """The stated energy of each fitted series, the ram's, and that in the pile."""
    across, down = words.convert(1, Measure.ENERGY), words.convert(1, Measure.LENGTH)
    lines: dict[Tone, list[Point]] = {STATED: [], IN_PILE: [], OF_RAM: []}
    for each in series:
        match = match_of(each)
        if match and match.impact and match.transferred and each.energy:
            energies = each.energy, match.transferred.value, match.impact.value
            for line, energy in zip(lines.values(), energies, strict=True):
                line.append((energy * across, each.depth * down))
    return Chart(
        words.say("Energy"),
        [Curve(points, tone) for tone, points in lines.items()],
        words.symbol(Measure.ENERGY),
        words.symbol(Measure.LENGTH),
        words.say("no fit"),
    )
