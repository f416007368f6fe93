"""What all formats of workbook share: their sheets, merged cells, number formats and limits."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import EMPTY, MOST_COLUMNS, MOST_ROWS, Cell, Row
from logger.words import translatable

# Empty cells that bear a format count too: they take as long to read.
MOST_CELLS = MOST_ROWS * MOST_COLUMNS

NO_RESULT = translatable('"{text}" is a formula with no result: open the workbook and save it')
DATE = translatable(
    '"{text}" is stored as a date or time: format the column as text and type it again'
)

_PADDED = re.compile(r'(?:"([^"]*)")?(0+)(?:\.(0+))?')
_WITH_UNIT = re.compile(r'[#0.,]+(?:\\? )?"([^"]+)"')


class Merge(NamedTuple):
    lines: range  # from 1
    columns: range  # from 0


def sheet_source(source: str, name: str) -> Note:
    return Note('{source}, sheet "{name}"', source=source, name=name)


def sheets_to_read(visible: Mapping[str, bool], only: str | None, source: str) -> list[str]:
    if only is None:
        return [name for name, is_visible in visible.items() if is_visible]
    names = [name for name in visible if name.casefold().strip() == only.casefold().strip()]
    if not names:
        raise InputError(
            '{source}: has no sheet "{name}". It has: {names}',
            source=source,
            name=only,
            names=", ".join(visible),
        )
    return names


class CellBudget:
    """Refuses a workbook whose few bytes stand for more cells than can be read quickly."""

    def __init__(self, source: str) -> None:
        self._source, self._left = source, MOST_CELLS

    def spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise InputError(
                "{source}: more than the limit of {limit} cells",
                source=self._source,
                limit=f"{MOST_CELLS:,}",
            )


def number_cell(number: float, number_format: str) -> Cell:
    """A number as its cell shows it: a 7 that is shown as 007 names pile 007."""
    if with_unit := _WITH_UNIT.fullmatch(number_format):
        return Cell(f"{number:.15g} {with_unit[1].strip()}", float(number))
    padded = _PADDED.fullmatch(number_format)
    if not padded:
        return Cell(f"{number:.15g}", float(number))
    decimals = len(padded[3] or "")
    width = len(padded[2]) + (decimals and decimals + 1)
    return Cell(f"{padded[1] or ''}{number:0{width}.{decimals}f}", float(number))


def as_laid_out(
    rows: list[Row], merges: Iterable[Merge], hidden_columns: set[int], budget: CellBudget
) -> list[Row]:
    """Marks the cells that a merged cell covers, and those in hidden columns."""
    lines = [row.line for row in rows]
    for merge in merges:
        first = (merge.lines.start, merge.columns.start)
        columns = range(merge.columns.start, min(merge.columns.stop, MOST_COLUMNS))
        covered = rows[bisect_left(lines, first[0]) : bisect_right(lines, merge.lines[-1])]
        budget.spend(len(covered) * len(columns))
        for row in covered:
            row.cells.extend([EMPTY] * (columns.stop - len(row.cells)))
            for column in columns:
                if (row.line, column) != first:
                    row.cells[column] = Cell("", merged_with=first)
    for row in rows:
        for column in hidden_columns.intersection(range(len(row.cells))):
            row.cells[column] = row.cells[column]._replace(hidden=True)
    return [row for row in rows if row.texts]
