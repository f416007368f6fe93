"""The cells of an XLSX workbook, as its user sees them."""

import io
from collections.abc import Iterator
from contextlib import closing
from datetime import date, time, timedelta
from typing import Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from logger.exchange.imports.tabular import workbook_rows
from logger.exchange.imports.tabular.csv_cells import (
    EMPTY,
    ERROR,
    MOST_COLUMNS,
    Cell,
    Row,
    filled,
    text_cell,
    too_wide,
)
from logger.exchange.imports.tabular.workbook_rows import CellBudget, Merge


def read_xlsx(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    def opened(*, values: bool) -> closing[Any]:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        return closing(book)

    grids, budget = {}, CellBudget(source)
    with opened(values=True) as book, opened(values=False) as formulas:
        visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
        for name in workbook_rows.sheets_to_read(visible, only, source):
            place = workbook_rows.sheet_source(source, name)
            rows = filled(_rows(book[name], formulas[name], place, budget), place)
            layout = _Layout(book[name])
            rows = [row._replace(hidden=row.line in layout.hidden_lines) for row in rows]
            grids[name] = workbook_rows.as_laid_out(
                rows, layout.merges, layout.hidden_columns, budget
            )
    return grids


class _Layout:
    """What openpyxl tells only of a sheet that it holds in memory with all its merged cells."""

    def __init__(self, sheet: Any) -> None:
        self.merges: list[Merge] = []
        self.hidden_lines: set[int] = set()
        self.hidden_columns: set[int] = set()
        self._line = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._take
        with sheet._get_source() as xml:
            parser.ParseFile(xml)

    def _take(self, tag: str, attributes: dict[str, str]) -> None:
        size = attributes.get("ht", attributes.get("width"))
        is_hidden = attributes.get("hidden") in ("1", "true") or size == "0"
        match tag.rpartition(":")[2]:
            case "row":
                self._line = int(attributes.get("r", self._line + 1))
                if is_hidden:
                    self.hidden_lines.add(self._line)
            case "col" if is_hidden:
                last = min(int(attributes["max"]), MOST_COLUMNS)
                self.hidden_columns.update(range(max(int(attributes["min"]) - 1, 0), last))
            case "mergeCell":
                left, top, right, bottom = (n or 1 for n in range_boundaries(attributes["ref"]))
                self.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))


def _rows(values: Any, formulas: Any, source: str, budget: CellBudget) -> Iterator[Row]:
    values.reset_dimensions()  # Some programs state a wrong extent, which would cut rows off.
    formulas.reset_dimensions()
    for line, (row, written) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        budget.spend(len(row) + 1)
        if any(cell.value is not None for cell in written[MOST_COLUMNS:]):
            raise too_wide(source, line)
        cells = [_cell(*pair) for pair in zip(row[:MOST_COLUMNS], written, strict=False)]
        if any(cell.text for cell in cells):
            yield Row(line, cells)


def _cell(cell: Any, written: Any) -> Cell:
    if cell.value is not None:
        return _content(cell)._replace(struck=bool(cell.font and cell.font.strike))
    if written.data_type == "f" and cell.data_type != "str":
        return Cell("=", flaw=workbook_rows.NO_RESULT)
    return EMPTY


def _content(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Cell(str(value), flaw=ERROR)
    if isinstance(value, date | time | timedelta):
        return Cell(str(value).removesuffix(" 00:00:00"), flaw=workbook_rows.DATE)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return workbook_rows.number_cell(value, cell.number_format)
    return text_cell(str(value))
