"""The cells of a CSV file, and what they share with those of a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.hints import located
from logger.exchange.imports.notes import Note
from logger.validation.numbers import NUMBER
from logger.words import translatable

LARGEST_FILE = 10_000_000
MOST_ROWS = 20_000
MOST_COLUMNS = 200

ERROR = translatable('"{text}" is an error of the spreadsheet: fix its formula')

_ERROR = re.compile(r"#[A-Z/0]{3,}[!?]|#N/?[AV]|Err:\d+")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\xad]")
_NUMBER = re.compile(NUMBER)
_DIGIT = re.compile(r"\d")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how programs keep a spreadsheet from reading 007 as 7


class Cell(NamedTuple):
    text: str
    number: float | None = None  # where a workbook stores one, which needs no decimal mark
    flaw: str | None = None  # why what is stored may not be what was meant: a template of {text}
    merged_with: tuple[int, int] | None = None  # the line and column of the cell that covers it
    struck: bool = False
    hidden: bool = False  # with its column


EMPTY = Cell("")


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    hidden: bool = False

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else EMPTY

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]

    @property
    def excerpt(self) -> str:
        return " ".join(self.texts)[:80]

    def reads_like(self, other: "Row") -> bool:
        return self.texts == other.texts


def has_digit(text: str) -> bool:
    return bool(_DIGIT.search(text))


def is_number(cell: Cell) -> bool:
    return cell.number is not None or (len(cell.text) < 40 and bool(_NUMBER.fullmatch(cell.text)))


def line_of(source: str, line: int) -> Note:
    return Note("{source}, line {line}", source=source, line=line)


def text_cell(text: str) -> Cell:
    text = _INVISIBLE.sub("", text).replace("\xa0", " ").strip()
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return Cell(kept[1] if kept else text, flaw=ERROR if _ERROR.fullmatch(text) else None)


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
        if not strict:
            return
        cause = InputError(
            'a cell opens with " and does not close with it. '
            "Remove the quotation mark, or save the file again from a spreadsheet."
        )
        if "field limit" in str(error):
            limit = f"{csv.field_size_limit():,}"
            cause = InputError("a cell is longer than the limit of {limit} characters", limit=limit)
        raise located(line_of(source, line), cause) from None


def too_wide(source: str, line: int) -> InputError:
    cause = InputError("more than the limit of {limit} columns", limit=MOST_COLUMNS)
    return located(line_of(source, line), cause)


def filled(rows: Iterable[Row], source: str) -> list[Row]:
    """The rows, without empty ones and ruled lines."""
    kept = []
    for count, row in enumerate(rows):
        if count > MOST_ROWS:
            raise InputError(
                "{source}: more than the limit of {limit} rows",
                source=source,
                limit=f"{MOST_ROWS:,}",
            )
        if any(cell.flaw or re.search(r"[^\W_]", cell.text) for cell in row.cells):
            kept.append(row)
    return kept
