"""The catalogue's columns as the columns of a table on the screen."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from logger.dashboard.widgets.canvas import Span
from logger.dashboard.widgets.table import Column
from logger.presentation.tabular.column import Catalogue
from logger.words import Words

R = TypeVar("R")


def picker(catalogue: Catalogue[R], words: Words) -> Callable[..., Column[R]]:
    """A function that gives the column of a key. `cell` draws it in a colour of its own."""

    def pick(
        key: str, drop_priority: int = 0, *, cell: Callable[[R], Span] | None = None
    ) -> Column[R]:
        column = catalogue[key]
        return Column(
            words.say(column.short_label),
            cell or (lambda row: column.text(row, words)),
            column.unit(words),
            right=column.format.is_figure,
            drop_priority=drop_priority,
            order=column.order,
        )

    return pick


def filling(column: Column[R]) -> Column[R]:
    """The same column, but taking the room that the others leave."""
    return replace(column, fills=True)
