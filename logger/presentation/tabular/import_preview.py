"""How a schedule's columns were read, with its first rows in the reader's units."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from logger.words import Measure, Words, translatable

_FIELDS: dict[str, tuple[str, Measure | None]] = {
    "pile": (translatable("Pile"), None),
    "type": (translatable("Pile type"), None),
    "x": ("x", Measure.LENGTH),
    "y": ("y", Measure.LENGTH),
    "ground_level": (translatable("Ground level"), Measure.LENGTH),
    "cut_off_level": (translatable("Cut-off level"), Measure.LENGTH),
    "head_level": (translatable("Head level"), Measure.LENGTH),
    "toe_level": (translatable("Toe level"), Measure.LENGTH),
    "length": (translatable("Pile length"), Measure.LENGTH),
    "rake": (translatable("Rake"), Measure.ANGLE),
    "required_resistance": (translatable("Required resistance"), Measure.FORCE),
    "min_depth": (translatable("Least depth"), Measure.LENGTH),
    "test_pile": (translatable("Test pile"), None),
}


class _Reading(Protocol):
    @property
    def number(self) -> int: ...
    @property
    def heading(self) -> str: ...
    @property
    def key(self) -> str | None: ...
    @property
    def unit(self) -> str | None: ...


class ColumnLine(NamedTuple):
    heading: str  # in the file, with the unit that it was read in
    meaning: str  # with the unit of the values
    values: list[str]  # of the first rows. A column that is not read has none.


def column_lines(
    columns: Iterable[_Reading], rows: Sequence[Mapping[str, object]], words: Words
) -> list[ColumnLine]:
    return [_line(column, rows, words) for column in columns]


def _line(column: _Reading, rows: Sequence[Mapping[str, object]], words: Words) -> ColumnLine:
    heading = " ".join(column.heading.split()) or str(column.number)
    if column.key is None:
        return ColumnLine(heading, words.say("not read"), [])
    if column.unit and column.unit not in re.split(r"[\s_()\[\]]", heading):
        heading = f"{heading} [{column.unit}]"
    label, measure = _FIELDS.get(column.key, (column.key, None))
    meaning = f"{words.say(label)} [{words.symbol(measure)}]" if measure else words.say(label)
    values = [_shown(row.get(column.key), measure, words) for row in rows]
    return ColumnLine(heading, meaning, values)


def _shown(value: object, measure: Measure | None, words: Words) -> str:
    if isinstance(value, bool):
        return words.say("yes") if value else words.say("no")
    if measure and isinstance(value, int | float):
        # With no thousands marks, a misread decimal mark stands out.
        return words.figure(value, measure, grouped=False)
    return "–" if value is None else str(value)
