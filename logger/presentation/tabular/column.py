"""What a column is. The columns themselves are listed in catalogue.py."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, Generic, TypeVar

from logger.presentation.tabular.formats import Cell, Format
from logger.words import Words
from logger.words.formatting import UNKNOWN

R = TypeVar("R")


class Column(Generic[R]):
    """One value of a row, with its label and its format.

    `value` reads it from the row, by default as the attribute named `key`. `short` is a label for
    narrow tables. `order` gives what the column sorts by, by default its value.
    """

    def __init__(
        self,
        key: str,
        label: str,
        format: Format,
        value: Callable[[R], Any] | None = None,
        *,
        short: str | None = None,
        order: Callable[[R], Any] | None = None,
    ) -> None:
        self.key, self.label, self.format = key, label, format
        self.value: Callable[[R], Any] = value or attrgetter(key)
        self.short_label = short or label
        self.order = order or self.value
        self.json_key = key + format.key_suffix

    def unit(self, words: Words) -> str:
        return words.symbol(self.format.measure) if self.format.measure else ""

    def heading(self, words: Words, *, short: bool = False) -> str:
        """The label and the unit, such as "Depth [m]"."""
        label, unit = words.say(self.short_label if short else self.label), self.unit(words)
        return f"{label} [{unit}]" if unit else label

    def text(self, row: R, words: Words) -> str:
        """The value as people read it, without its unit."""
        value = self.value(row)
        return UNKNOWN if value is None else self.format.text(value, words)

    def cell(self, row: R, words: Words) -> Cell:
        """The value for a spreadsheet, where numbers and times stay what they are."""
        value = self.value(row)
        return None if value is None else self.format.cell(value, words)


class Catalogue(dict[str, Column[R]]):
    """All columns of one kind of row, by their keys."""

    def __init__(self, *columns: Column[R]) -> None:
        super().__init__((column.key, column) for column in columns)
        if len(self) < len(columns):
            raise ValueError("Two columns have the same key.")

    def pick(self, *keys: str) -> list[Column[R]]:
        return [self[key] for key in keys]
