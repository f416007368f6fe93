"""The cells of an XLSX workbook, as its user sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, time, timedelta
from typing import Any

from logger.errors import InputError
from logger.exchange.imports.tabular.csv_cells import (
    EMPTY,
    MOST_COLUMNS,
    MOST_ROWS,
    Cell,
    Row,
    filled,
    text_cell,
    too_wide,
)

LARGEST_UNPACKED = 20_000_000
# Empty cells that bear a format count too: they take as long to read.
_MOST_CELLS = MOST_ROWS * MOST_COLUMNS
_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PADDED = re.compile(r'(?:"([^"]*)")?(0+)(?:\.(0+))?')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OR_LOCKED))


def sheet_source(source: object, name: str) -> str:
    return f'{source}, sheet "{name}"'


def read_workbook(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    """The rows of each visible sheet, or of the one that is named."""
    try:
        _check_archive(data, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            return _read(data, source, only)
    except InputError:
        raise
    except Exception:  # A damaged archive fails in the libraries in a dozen ways.
        raise InputError(
            f"{source}: this is no XLSX workbook, or it is damaged or has a password. "
            "Save it again as XLSX or CSV."
        ) from None


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than the size that a member states.
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(
                f"{source}: unpacks to more than the limit of {LARGEST_UNPACKED / 1e6:g} MB. "
                "Save the one sheet as CSV."
            )
        for member in archive.infolist():
            if b"<!ENTITY" in archive.read(member).replace(b"\0", b""):
                raise InputError(f"{source}: defines XML entities, which are not read")


def _read(data: bytes, source: str, only: str | None) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    def opened(*, values: bool) -> closing[Any]:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        return closing(book)

    with opened(values=True) as book, opened(values=False) as formulas:
        names = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if only is not None:
            known = [sheet.title for sheet in book.worksheets]
            names = [name for name in known if name.casefold().strip() == only.casefold().strip()]
            if not names:
                raise InputError(f'{source}: has no sheet "{only}". It has: {", ".join(known)}')
        places = {name: sheet_source(source, name) for name in names}
        return {
            name: filled(_rows(book[name], formulas[name], place), place)
            for name, place in places.items()
        }


def _rows(values: Any, formulas: Any, source: str) -> Iterator[Row]:
    values.reset_dimensions()  # Some programs state a wrong extent, which would cut rows off.
    formulas.reset_dimensions()
    seen = 0
    for line, (row, written) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        seen += len(row) + 1
        if seen > _MOST_CELLS:
            raise InputError(f"{source}: more than the limit of {_MOST_CELLS:,} cells")
        if any(cell.value is not None for cell in written[MOST_COLUMNS:]):
            raise too_wide(source, line)
        cells = [_cell(*pair) for pair in zip(row[:MOST_COLUMNS], written, strict=False)]
        if any(cell.text for cell in cells):
            yield Row(line, cells)


def _cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None:
        if written.data_type == "f" and cell.data_type != "str":
            return Cell("=", flaw="is a formula with no result: open the workbook and save it")
        return EMPTY
    if cell.data_type == "e":
        return Cell(str(value), flaw="is an error of the spreadsheet: fix its formula")
    if isinstance(value, date | time | timedelta):
        flaw = "is stored as a date or time: format the column as text and type it again"
        return Cell(str(value).removesuffix(" 00:00:00"), flaw=flaw)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(_shown(value, cell.number_format), float(value))
    return text_cell(str(value))


def _shown(number: float, number_format: str) -> str:
    """A number as its cell shows it: a 7 that is shown as 007 names pile 007."""
    padded = _PADDED.fullmatch(number_format)
    if not padded:
        return f"{number:.15g}"
    decimals = len(padded[3] or "")
    width = len(padded[2]) + (decimals and decimals + 1)
    return f"{padded[1] or ''}{number:0{width}.{decimals}f}"
