"""A pile's deviations as built, in words."""

from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words, translatable

# By the names of the tolerances.
_DEVIATIONS = {
    "position": (translatable("Position off by"), Measure.WIDTH),
    "rake": (translatable("Rake off by"), Measure.ANGLE),
    "head_level": (translatable("Head off by"), Measure.WIDTH),
    "toe_level": (translatable("Toe off by"), Measure.WIDTH),
}


def deviation(pile: PileSummary, name: str) -> float | None:
    value: float | None = getattr(pile.as_built.deviations, name) if pile.as_built else None
    return value


def is_out_of_tolerance(pile: PileSummary) -> bool:
    return bool(pile.as_built and pile.as_built.beyond)


def deviation_rows(pile: PileSummary, words: Words) -> list[tuple[str, str, str]]:
    """Name, label and text of each deviation that is known. The text holds its tolerance."""
    rows = []
    for name, (label, measure) in _DEVIATIONS.items():
        if pile.as_built is None or (value := deviation(pile, name)) is None:
            continue
        text = words.quantity(value, measure)
        if (allowed := getattr(pile.as_built.tolerances, name)) is not None:
            figures = {"value": text, "allowed": words.quantity(allowed, measure)}
            if name in pile.as_built.beyond:
                text = words.say("{value}: MORE than {allowed}", **figures)
            else:
                text = words.say("{value} (allowed: {allowed})", **figures)
        rows.append((name, words.say(label), text))
    return rows


def excesses(pile: PileSummary, words: Words) -> list[str]:
    """Each deviation that is beyond its tolerance."""
    if pile.as_built is None:
        return []
    rows = deviation_rows(pile, words)
    return [f"{label} {text}" for name, label, text in rows if name in pile.as_built.beyond]
