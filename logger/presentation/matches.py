"""What the fit of a trace shows, in words and as JSON."""

from logger.engineering.wave.results import Estimate, Match
from logger.words import Measure, Words, translatable
from logger.words.terms import term

MODELS_ONLY = translatable(
    "Tested against models alone, never on a real pile. Expect the resistance to scatter by 22 % "
    "or more against load tests."
)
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
