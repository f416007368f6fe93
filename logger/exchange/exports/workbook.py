"""All four tables as one XLSX workbook, with real numbers and dates."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from logger.exchange.exports.export import Export, software
from logger.exchange.exports.tables import TABLES, Table
from logger.presentation.standing import rating
from logger.presentation.tabular.column import Column
from logger.presentation.tabular.formats import Cell
from logger.words import Measure, Words

ROWS_OF_A_SHEET = 1_048_576
LONGEST_CELL = 32_767  # in UTF-16 units, as Excel counts
# Digits kept beyond those shown, so that sums in the sheet come out right.
_SPARE_DIGITS = 3
_ROW_COLOURS = {"bad": "#B3261E", "open": "#8A5A00"}
# In characters. Any other column is as wide as the longest word of its heading.
_WIDTHS = {
    **dict.fromkeys(("pile", "project", "state"), 16),
    **dict.fromkeys(("time", "started", "ended", "first", "last", "start", "end"), 21),
    **dict.fromkeys(("standing", "marks", "flags", "seal"), 26),
    **dict.fromkeys(("shortfall", "decision", "cause"), 42),
    **dict.fromkeys(("remarks", "changes"), 62),
    "text": 92,
}
_LEAST_WIDTH = 14


@contextmanager
def new_workbook(export: Export, path: Path) -> Iterator[Any]:
    # Zipped in memory: on a full disk, xlsxwriter leaves a zip open that fails again later.
    zipped = io.BytesIO()
    with tempfile.TemporaryDirectory(prefix="rammlog-") as scratch:
        book = xlsxwriter.Workbook(
            zipped, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        )
        book.set_properties(
            {
                "company": export.firm or "",
                "comments": software(),
                "created": export.created.replace(tzinfo=None),
            }
        )
        yield book
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    path.write_bytes(zipped.getbuffer())


def write_workbook(export: Export, path: Path) -> None:
    with new_workbook(export, path) as book:
        sheets = [Sheet(book, table, export.words) for table in TABLES.values()]
        for pile in export.details("XLSX"):
            words = export.words_for(pile.summary.project)
            for sheet in sheets:
                is_register = sheet.table.items is None
                colour = _ROW_COLOURS.get(rating(pile.summary)) if is_register else None
                for row in sheet.table.rows(pile, words):
                    sheet.add(row, words, colour)
        for sheet in sheets:
            sheet.finish()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>"):  # xlsxwriter would take it for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _fitted(text: str, words: Words) -> str:
    """The text, or as much as a cell holds with a notice of the cut."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * LONGEST_CELL:
        return text
    notice = words.say("[Too long for a cell. A CSV export has the whole text.]")
    kept = units[: 2 * (LONGEST_CELL - len(notice) - 2)].decode("utf-16-le", errors="ignore")
    return f"{notice} {kept}…"


def _width(column: Column[Any], words: Words) -> int:
    longest_word = max(map(len, column.heading(words).split()))
    return _WIDTHS.get(column.key, max(longest_word + 2, _LEAST_WIDTH))


class Sheet:
    """A table that goes on in a further sheet where one is full."""

    def __init__(self, book: Any, table: Table, words: Words) -> None:
        self.table = table
        self._book, self._words, self._columns = book, words, table.columns
        self._measures = [column.format.measure for column in self._columns]
        self._formats: dict[tuple[str, str | None], Any] = {}
        self._day = words.conventions.spreadsheet_date
        self._count = 0
        self._begin()

    def _begin(self) -> None:
        self._count += 1
        name = self._words.say(self.table.title)
        sheet = self._book.add_worksheet(name if self._count == 1 else f"{name} {self._count}")
        style = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8ECF0"}
        heading = self._book.add_format(style)
        sheet.set_row(0, 48)
        for index, column in enumerate(self._columns):
            sheet.set_column(index, index, _width(column, self._words))
            sheet.write_string(0, index, column.heading(self._words), heading)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        self._sheet, self._row = sheet, 0

    def finish(self) -> None:
        self._sheet.autofilter(0, 0, self._row, len(self._columns) - 1)

    def add(self, row: list[Cell], words: Words, colour: str | None) -> None:
        if self._row + 1 == ROWS_OF_A_SHEET:
            self.finish()
            self._begin()
        self._row += 1
        for index, (cell, measure) in enumerate(zip(row, self._measures, strict=True)):
            if cell is not None and cell != "":
                self._write(index, cell, measure, words, colour)

    def _write(
        self, index: int, cell: Cell, measure: Measure | None, words: Words, colour: str | None
    ) -> None:
        sheet, row = self._sheet, self._row
        if isinstance(cell, str):
            cell = _fitted(cell, words)
            style = self._format("@" if len(cell) < 256 else "General", colour)
            write_text(sheet, row, index, cell, style)
        elif isinstance(cell, datetime):
            local = words.local(cell).replace(tzinfo=None)
            sheet.write_datetime(row, index, local, self._format(f"{self._day} hh:mm:ss", colour))
        elif isinstance(cell, date):
            sheet.write_datetime(row, index, cell, self._format(self._day, colour))
        elif measure and cell is not None:
            digits = measure.unit(words.units).digits
            value = round(words.convert(cell, measure), digits + _SPARE_DIGITS)
            sheet.write_number(row, index, value, self._format(f"{0:.{digits}f}", colour))
        else:
            sheet.write_number(row, index, cell, self._format("General", colour))

    def _format(self, pattern: str, colour: str | None) -> Any:
        if (pattern, colour) not in self._formats:
            style = {"num_format": pattern} | ({"font_color": colour} if colour else {})
            self._formats[pattern, colour] = self._book.add_format(style)
        return self._formats[pattern, colour]
