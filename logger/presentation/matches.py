"""What the fit of a trace shows, in words and as JSON."""

from collections.abc import Sequence

from logger.engineering.judging.drop_guard import differs_widely
from logger.engineering.judging.series import Series
from logger.engineering.wave.results import Estimate, Match
from logger.words import Measure, Words, translatable
from logger.words.formatting import UNKNOWN
from logger.words.terms import term

MODELS_ONLY = translatable(
    "Tested against models alone, never on a real pile. Expect the resistance to scatter by 22 % "
    "or more against load tests."
)
NO_FITS = translatable("No series has a fit, so the drop was not checked against the traces.")
NO_FIT = translatable("This series has no fit. Only a whole, sound series with traces gets one.")
# By the names of `Match`: the label, the measure, and the end of the JSON key.
FIGURES = {
    "impact": (translatable("Ram's energy"), Measure.ENERGY, "kj"),
    "transferred": (translatable("Energy in the pile"), Measure.ENERGY, "kj"),
    "compression": (translatable("Greatest compression"), Measure.STRESS, "mpa"),
    "resistance": (translatable("Static resistance"), Measure.FORCE, "kn"),
}


def estimate_text(estimate: Estimate, measure: Measure, words: Words) -> str:
    return words.say(
        "{value} ({low} to {high})",
        value=words.quantity(estimate.value, measure),
        low=words.figure(estimate.low, measure),
        high=words.figure(estimate.high, measure),
    )


def match_facts(match: Match, share: float | None, words: Words) -> list[tuple[str, str]]:
    """Each figure with its band, or else why there is none. `share` is of the stated energy."""
    facts = []
    for name, (label, measure, _) in FIGURES.items():
        estimate = getattr(match, name)
        text = estimate_text(estimate, measure, words) if estimate else term(match.why_none, words)
        facts.append((words.say(label), text))
    if share is not None:
        facts.insert(1, (words.say("Share of the stated energy"), percent(share, words)))
    if match.misfit is not None:
        facts.append((words.say("Misfit, of the peak"), percent(match.misfit, words, 1)))
    return facts


def percent(share: float, words: Words, digits: int = 0) -> str:
    return f"{words.number(100 * share, digits)} %"


def match_document(match: Match, share: float | None) -> dict[str, object]:
    values: dict[str, object] = {}
    bands: dict[str, object] = {}
    for name, (_, measure, unit) in FIGURES.items():
        key, estimate = f"{name}_{unit}", getattr(match, name)
        values[key] = bands[key] = None
        if estimate:
            shown = estimate.times(1 / measure.unit("si").factor)
            values[key] = round(shown.value, 3)
            bands[key] = [round(shown.low, 3), round(shown.high, 3)]
    return {
        **values,
        "bands": bands,
        "energy_share": None if share is None else round(share, 3),
        "misfit": match.misfit,
        "why_none": match.why_none,
        "tested_against": "models",
    }


def match_of(series: Series) -> Match | None:
    return series.check.match if series.check else None


def measured_share(series: Series) -> float | None:
    return series.check.share if series.check and series.check.is_measured else None


def telling_series(series: Sequence[Series]) -> Series | None:
    """The one whose fit to show: the last with a measured energy, or else the last with a fit."""
    fitted = [each for each in series if match_of(each)]
    return next(reversed([each for each in fitted if measured_share(each)] or fitted), None)


def series_document(series: Series) -> dict[str, object] | None:
    match = match_of(series)
    return match_document(match, measured_share(series)) if match else None


def series_facts(series: Series, words: Words) -> list[tuple[str, str]]:
    """The fit's figures, with the formula's resistance beside its own."""
    match = match_of(series)
    if match is None:
        return []
    facts = match_facts(match, measured_share(series), words)
    if series.resistance is not None and not series.formula.needs_trace:
        text = words.quantity(series.resistance, Measure.FORCE)
        if differs_widely(series):
            text = f"{text}: {words.say('differs widely')}"
        facts.append((words.say("By {formula}", formula=series.formula.label), text))
    return facts


def headings(words: Words) -> list[str]:
    """Those of `row`."""
    return [
        words.say("Series"),
        words.heading(translatable("Depth"), Measure.LENGTH),
        *(words.heading(label, measure) for label, measure, _ in FIGURES.values()),
        words.heading(translatable("Formula"), Measure.FORCE),
        words.say("Of stated energy"),
        words.say("Misfit"),
        words.say("Notes"),
    ]


def row(series: Series, words: Words) -> list[str]:
    """A series' fit in a table. Each figure has its band."""
    match, share = match_of(series) or Match(), measured_share(series)

    def cell(estimate: Estimate | None, measure: Measure) -> str:
        if estimate is None:
            return UNKNOWN
        low, high = words.figure(estimate.low, measure), words.figure(estimate.high, measure)
        return f"{words.figure(estimate.value, measure)} ({low}–{high})"

    notes = [term(match.why_none, words)] if match.why_none else []
    notes += [words.say("differs widely")] if differs_widely(series) else []
    return [
        words.number(series.number),
        words.figure(series.depth, Measure.LENGTH),
        *(cell(getattr(match, name), measure) for name, (_, measure, _) in FIGURES.items()),
        words.figure(series.resistance, Measure.FORCE),
        UNKNOWN if share is None else percent(share, words),
        UNKNOWN if match.misfit is None else percent(match.misfit, words, 1),
        ", ".join(notes),
    ]
