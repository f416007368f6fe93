"""The piles that a command has changed, as a table or as JSON."""

from collections.abc import Iterator, Sequence

from logger.cli.common.output import print_table
from logger.presentation.changes import PileChange, acceptance_text, verdict_and_acceptance
from logger.presentation.tabular.catalogue import PILES
from logger.record.models.summaries import PileSummary
from logger.words import Words

_COLUMNS = PILES.pick("pile", "resistance", "required_resistance", "standing")


def print_changes(changes: Sequence[PileChange], words: Words) -> None:
    """Prints a table in which each changed value reads "before → after"."""

    def row(change: PileChange) -> Iterator[str]:
        for column in _COLUMNS:
            before, after = (column.text(pile, words) for pile in change)
            yield after if before == after else f"{before} → {after}"
        yield acceptance_text(change, words)

    if changes:
        headings = [column.heading(words) for column in _COLUMNS]
        print_table([*headings, ""], (list(row(change)) for change in changes))


def changes_document(changes: Sequence[PileChange]) -> list[dict[str, object]]:
    return [
        {"pile": after.pile, "before": _standing(before), "after": _standing(after)}
        for before, after in changes
    ]


def _standing(pile: PileSummary) -> dict[str, object]:
    def kilonewtons(force: float | None) -> float | None:
        return None if force is None else round(force / 1e3, 1)

    verdict, accepted = verdict_and_acceptance(pile)
    return {
        "verdict": verdict,
        "accepted": accepted,
        "resistance_kn": kilonewtons(pile.resistance),
        "required_kn": kilonewtons(pile.required),
    }


def print_kept(names: Sequence[str], words: Words) -> None:
    """Names the piles whose row in the schedule was loosened."""
    if names:
        text = words.say(
            "These piles keep their stricter requirement: {piles}. "
            "To lower it: rammlog revise --pile",
            piles=", ".join(names),
        )
        print(text)
