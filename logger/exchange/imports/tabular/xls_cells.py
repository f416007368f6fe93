"""The cells of a workbook in the format of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from logger.exchange.imports.tabular import workbook_rows
from logger.exchange.imports.tabular.csv_cells import (
    ERROR,
    MOST_COLUMNS,
    Cell,
    Row,
    filled,
    text_cell,
    too_wide,
)
from logger.exchange.imports.tabular.workbook_rows import CellBudget, Merge


def read_xls(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    grids, budget = {}, CellBudget(source)
    with xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    ) as book:
        sheets = {}
        for sheet in book:
            budget.spend(sum(sheet.row_len(index) + 1 for index in range(sheet.nrows)))
            sheets[sheet.name] = sheet
        visible = {name: not sheet.visibility for name, sheet in sheets.items()}
        for name in workbook_rows.sheets_to_read(visible, only, source):
            sheet, place = sheets[name], workbook_rows.sheet_source(source, name)
            merges = [
                Merge(range(top + 1, bottom + 1), range(left, right))
                for top, bottom, left, right in sheet.merged_cells
            ]
            hidden = {index for index, column in sheet.colinfo_map.items() if column.hidden}
            rows = filled(_rows(book, sheet, place), place)
            grids[name] = workbook_rows.as_laid_out(rows, merges, hidden, budget)
    return grids


def _rows(book: Any, sheet: Any, source: str) -> Iterator[Row]:
    for index in range(sheet.nrows):
        values = sheet.row_values(index)
        if any(value != "" for value in values[MOST_COLUMNS:]):
            raise too_wide(source, index + 1)
        if any(value != "" for value in values):
            cells = [_cell(book, cell) for cell in sheet.row(index)[:MOST_COLUMNS]]
            info = sheet.rowinfo_map.get(index)
            yield Row(index + 1, cells, hidden=bool(info and info.hidden))


def _cell(book: Any, cell: Any) -> Cell:
    style = book.xf_list[cell.xf_index]
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map[style.format_key].format_str
            content = workbook_rows.number_cell(cell.value, number_format or "")
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            content = Cell(str(moment).removesuffix(" 00:00:00"), flaw=workbook_rows.DATE)
        case xlrd.XL_CELL_ERROR:
            content = Cell(xlrd.error_text_from_code[cell.value], flaw=ERROR)
        case xlrd.XL_CELL_BOOLEAN:
            content = Cell(str(bool(cell.value)))
        case _:
            content = text_cell(cell.value)
    return content._replace(struck=bool(book.font_list[style.font_index].struck_out))
