"""The cells of an OpenDocument spreadsheet."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree as ET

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

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# Other numbers are shown rounded, or with the marks of a language.
_SHOWN_AS_MEANT = re.compile(r"[^\d\s-]*\d+(?:\.\d+)?|.*\d ?[^\W\d].*")


def read_ods(archive: zipfile.ZipFile, source: str, only: str | None) -> dict[str, list[Row]]:
    """The archive's size has been checked, and that it defines no XML entities."""
    names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    parts = [ET.fromstring(archive.read(name)) for name in names]
    styles = [style for part in parts for style in part.iter(f"{_STYLE}style")]
    struck = _styles_with(styles, f"{_STYLE}text-line-through-style", usual="none")
    hidden = _styles_with(styles, f"{_TABLE}display", usual="true")
    tables = {each.get(f"{_TABLE}name", ""): each for each in parts[-1].iter(f"{_TABLE}table")}
    visible = {
        name: table.get(f"{_TABLE}style-name") not in hidden for name, table in tables.items()
    }
    budget = CellBudget(source)
    return {
        name: _Table(tables[name], workbook_rows.sheet_source(source, name), struck, budget).rows()
        for name in workbook_rows.sheets_to_read(visible, only, source)
    }


def _styles_with(styles: list[ET.Element], attribute: str, *, usual: str) -> set[str | None]:
    """The names of the styles that give the attribute another value, or inherit one."""
    found: set[str | None] = set()
    for style in styles:
        stated = [part.get(attribute) for part in style if attribute in part.attrib]
        if stated[0] != usual if stated else style.get(f"{_STYLE}parent-style-name") in found:
            found.add(style.get(f"{_STYLE}name", ""))
    return found


class _Table:
    def __init__(
        self, table: ET.Element, source: str, struck: set[str | None], budget: CellBudget
    ) -> None:
        self._table, self._source, self._struck, self._budget = table, source, struck, budget
        self._merges: list[Merge] = []
        self._columns: list[ET.Element] = []
        for column in table.iter(f"{_TABLE}table-column"):
            room = MOST_COLUMNS - len(self._columns)
            self._columns += [column] * min(_count(column, "columns-repeated"), room)

    def rows(self) -> list[Row]:
        rows = filled(self._rows(), self._source)
        hidden = {index for index, column in enumerate(self._columns) if _is_hidden(column)}
        return workbook_rows.as_laid_out(rows, self._merges, hidden, self._budget)

    def _rows(self) -> Iterator[Row]:
        line = 1
        for row in self._table.iter(f"{_TABLE}table-row"):
            repeats = _count(row, "rows-repeated")
            if cells := self._cells(row, line):
                for each in range(line, line + repeats):
                    self._budget.spend(len(cells))
                    yield Row(each, list(cells), hidden=_is_hidden(row))
            line += repeats

    def _cells(self, row: ET.Element, line: int) -> list[Cell]:
        cells: list[Cell] = []
        position = 0
        for element in row:
            repeats, content = _count(element, "columns-repeated"), _content(element)
            if content.text:
                if position + repeats > MOST_COLUMNS:
                    raise too_wide(self._source, line)
                cells += [EMPTY] * (position - len(cells))
                for each in range(position, position + repeats):
                    cells.append(content._replace(struck=self._is_struck(element, row, each)))
                down, across = _count(element, "rows-spanned"), _count(element, "columns-spanned")
                if down * across > 1:
                    merge = Merge(range(line, line + down), range(position, position + across))
                    self._merges.append(merge)
            position += repeats
        return cells

    def _is_struck(self, cell: ET.Element, row: ET.Element, position: int) -> bool:
        defaults = [row, *self._columns[position : position + 1]]
        styles = [cell.get(f"{_TABLE}style-name")]
        styles += [each.get(f"{_TABLE}default-cell-style-name") for each in defaults]
        spans = {span.get(f"{_TEXT}style-name") for span in cell.iter(f"{_TEXT}span")}
        return not self._struck.isdisjoint({next(filter(None, styles), None), *spans})


def _count(element: ET.Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def _is_hidden(element: ET.Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _content(cell: ET.Element) -> Cell:
    shown = text_cell("\n".join(map(_text, cell.findall(f"{_TEXT}p"))))
    kind, has_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or shown.flaw:
        return Cell(shown.text or "=", flaw=ERROR)
    if kind in ("float", "percentage", "currency"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        is_meant = _SHOWN_AS_MEANT.fullmatch(shown.text[:80])
        return Cell(shown.text if is_meant else f"{number:.15g}", number)
    if kind in ("date", "time"):
        return Cell(cell.get(f"{_OFFICE}date-value", shown.text), flaw=workbook_rows.DATE)
    if kind == "boolean":
        return Cell(cell.get(f"{_OFFICE}boolean-value", shown.text))
    if has_formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return Cell("=", flaw=workbook_rows.NO_RESULT)
    return shown


def _text(element: ET.Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
