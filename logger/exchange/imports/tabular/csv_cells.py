"""The cells of a CSV file, and what they share with those of a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from logger.errors import InputError

LARGEST_FILE = 10_000_000
MOST_ROWS = 20_000
MOST_COLUMNS = 200
SEPARATORS = (";", ",", "\t", "|")

_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\xad]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how programs keep a spreadsheet from reading 007 as 7


class Cell(NamedTuple):
    text: str
    number: float | None = None  # where a workbook stores one, which needs no decimal mark
    flaw: str | None = None  # why what is stored may not be what was meant


EMPTY = Cell("")


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else EMPTY


def text_cell(text: str) -> Cell:
    text = _INVISIBLE.sub("", text).replace("\xa0", " ").strip()
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return Cell(kept[1] if kept else text)


def printable(message: str) -> str:
    """Escapes line breaks and terminal codes, so that a cell's text cannot act in a message."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in message)


def csv_rows(text: str, separator: str, source: str, *, strict: bool = True) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for cells in reader:
            if any(cells):
                if any(cells[MOST_COLUMNS:]):
                    raise too_wide(source, line)
                yield Row(line, [text_cell(cell) for cell in cells[:MOST_COLUMNS]])
            line = reader.line_num + 1
    except csv.Error as error:
        if strict and "field limit" in str(error):
            limit = csv.field_size_limit()
            raise InputError(
                f"{source}, line {line}: a cell is longer than the limit of {limit:,} characters"
            ) from None
        if strict:
            raise InputError(
                f'{source}, line {line}: a cell opens with " and does not close with it. '
                "Remove the quotation mark, or save the file again from a spreadsheet."
            ) from None


def too_wide(source: str, line: int) -> InputError:
    return InputError(f"{source}, line {line}: more than the limit of {MOST_COLUMNS} columns")


def filled(rows: Iterable[Row], source: str) -> list[Row]:
    """The rows, without empty ones and ruled lines."""
    kept = []
    for count, row in enumerate(rows):
        if count > MOST_ROWS:
            raise InputError(f"{source}: more than the limit of {MOST_ROWS:,} rows")
        if any(cell.flaw or re.search(r"[^\W_]", cell.text) for cell in row.cells):
            kept.append(row)
    return kept
