"""What register and report both say."""

from collections.abc import Iterable
from typing import Any

from logger.exchange.exports.pdf import blocks
from logger.exchange.exports.pdf.blocks import Block
from logger.presentation.facts import Fact
from logger.presentation.tabular.column import Column
from logger.words import Words


def fact_list(facts: Iterable[Fact], label_width: float = 33) -> Block:
    return blocks.facts(((fact.label, fact.text) for fact in facts), label_width)


def column_head(
    column: Column[Any], width: float, words: Words, *, short: bool = False
) -> blocks.Column:
    """A column of the catalogue as the head of a table's column."""
    return column.heading(words, short=short), width, "r" if column.format.is_figure else "l"


def closing(words: Words, *before: Block) -> list[Block]:
    """The method's limits and the lines to sign."""
    say = words.say
    limits = say(
        "A driving formula estimates the resistance during driving, which can be half or twice "
        "the static one, and holds for a site only once load tests have calibrated it. It relies "
        "on the stated drop and efficiency, and says nothing of settlement, group action or "
        "changes with time."
    )
    roles = [say("Foreman"), say("Site engineer"), say("Checking engineer")]
    return [
        blocks.heading(say("Limits of the method")),
        blocks.paragraph(limits),
        *before,
        blocks.signatures(roles, say("Name, date, signature")),
    ]
