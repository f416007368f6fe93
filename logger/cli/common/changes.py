"""The piles that a command has changed, as a table or as JSON."""

from collections.abc import Sequence

from logger.cli.common.output import print_table
from logger.presentation.changes import PileChange, acceptance_text, standing
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words, translatable
from logger.words.terms import term


def print_changes(changes: Sequence[PileChange], words: Words) -> None:
    if not changes:
        return

    def both(before: str, after: str) -> str:
        return after if before == after else f"{before} → {after}"

    def row(change: PileChange) -> list[str]:
        return [
            change[1].pile,
            both(*(words.figure(pile.resistance, Measure.FORCE) for pile in change)),
            both(*(words.figure(pile.required, Measure.FORCE) for pile in change)),
            both(*(term(standing(pile)[0], words) for pile in change)),
            acceptance_text(change, words),
        ]

    forces = [
        words.heading(name, Measure.FORCE)
        for name in (translatable("Resistance"), translatable("Required"))
    ]
    print_table([words.say("Pile"), *forces, words.say("Verdict"), ""], map(row, changes))


def changes_document(changes: Sequence[PileChange]) -> list[dict[str, object]]:
    return [
        {"pile": after.pile, "before": _standing(before), "after": _standing(after)}
        for before, after in changes
    ]


def _standing(pile: PileSummary) -> dict[str, object]:
    def kilonewtons(force: float | None) -> float | None:
        return None if force is None else round(force / 1e3, 1)

    verdict, accepted = standing(pile)
    return {
        "verdict": verdict,
        "accepted": accepted,
        "resistance_kn": kilonewtons(pile.resistance),
        "required_kn": kilonewtons(pile.required),
    }


def print_kept(names: Sequence[str], words: Words) -> None:
    """Of driven piles whose row in the schedule was loosened."""
    if names:
        text = words.say(
            "These driven piles keep their stricter requirement: {piles}. "
            "To lower it: rammlog revise --pile",
            piles=", ".join(names),
        )
        print(text)
