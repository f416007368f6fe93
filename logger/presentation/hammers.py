"""A hammer in one line."""

from logger.engineering.plant.hammer import Hammer
from logger.words import Measure, Words


def hammer_text(name: str, hammer: Hammer, words: Words) -> str:
    ram, drop = (
        words.quantity(hammer.ram, Measure.MASS),
        words.quantity(hammer.drop, Measure.LENGTH),
    )
    return f"{name}: {ram} × {drop}"
