"""The cells of a log that hold more than a number: WOH, 50/3" and ranges of depth."""

import re

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.tabular.csv_cells import Cell
from logger.exchange.imports.tabular.headers import Meaning
from logger.exchange.imports.tabular.sheets import Row, Sheet

_FOR_LENGTH = re.compile(
    r"(\d+)\s*(?:blows|bl\.?|schläge)?\s*(?:/|for|für|auf|@)\s*([\d.,].*)", re.IGNORECASE
)
_RANGE = re.compile(r"(.*?[\d'\"a-z])\s*(?:[-–—]|to|bis|\.{2,3}|…)\s*([-−]?\d.*)", re.IGNORECASE)


def count_in(sheet: Sheet, row: Row, key: str) -> tuple[float | None, float | None]:
    """The cell's count, and the length that it is for if the cell gives one."""
    text = sheet.text(row, key) or ""
    if vocabulary.is_no_blow(text):
        return 0.0, None
    match = _FOR_LENGTH.fullmatch(text)
    if not match:
        return sheet.number(row, key), None
    if match[2][-1].isdigit():
        cause = InputError('"{text}" has no unit: write it like 50/3" or 50/75 mm', text=text)
        raise sheet.fault(row, key, cause)
    with sheet.blaming(row, key):
        return float(match[1]), sheet.reader.value(Cell(match[2]), Meaning(vocabulary.INCREMENT))


def span_in(sheet: Sheet, row: Row, key: str) -> tuple[float | None, float | None]:
    """Where the row begins, if the cell is a range such as 3-4, and where it ends."""
    try:
        return None, sheet.number(row, key)
    except InputError:
        match = _RANGE.fullmatch((sheet.text(row, key) or "")[:60])
        if not match:
            raise
    top, bottom = (sheet.value(row, key, Cell(part)) for part in match.groups())
    if (top - bottom if key == "toe_level" else bottom - top) <= 0:
        cause = InputError('"{text}" is no range from the top down: fix this cell', text=match[0])
        raise sheet.fault(row, key, cause)
    return top, bottom
