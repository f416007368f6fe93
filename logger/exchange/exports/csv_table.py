"""One table as CSV, the way that Excel in the reader's language expects it."""

import csv
import re
from datetime import date, datetime
from functools import lru_cache
from itertools import repeat
from pathlib import Path

from logger.exchange.exports.export import Export
from logger.exchange.exports.tables import TABLES, TableName
from logger.presentation.days import day_text
from logger.presentation.tabular.formats import Cell
from logger.words import Measure, Words

# Also after a separator or a line break, where an Excel in the other language starts a cell.
_FORMULA_START = re.compile(r'(?:^|(?<=[;,\n]))(?="*[=+\-@])')
# A zero-width space shows as nothing, and no spreadsheet trims it to find a formula behind it.
_UNSEEN = "\u200b"
# Names that Excel would turn into a date or another number: 007, 1.10, 3-4, 1E5.
_NUMBER_LIKE = re.compile(r"0\d+|\d{12,}|\d+(?:[.,/:-]\d*){1,2}|\d+[eE]\d+")


def write_csv(export: Export, path: Path, table: TableName | None = None) -> None:
    chosen = TABLES[table or _usual_table(export)]
    columns = chosen.columns
    measures = [column.format.measure for column in columns]
    separator = export.words.conventions.csv_separator
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        # A leading tab stays only inside quotes, and Excel reads a quoted number as a number.
        writer = csv.writer(file, delimiter=separator, quoting=csv.QUOTE_ALL)
        writer.writerow(column.heading(export.words) for column in columns)
        for pile in export.details("CSV"):
            words = export.words_for(pile.summary.project)
            for row in chosen.rows(pile, words):
                writer.writerow(map(_shown, row, measures, repeat(words)))


def _usual_table(export: Export) -> TableName:
    if export.scope.pile is None:
        return "register"
    drives = export.view.pile(export.piles[0].key).drives
    return "series" if any(s.manual for drive in drives for s in drive.series) else "blows"


@lru_cache(maxsize=256)  # Every row repeats its pile, caveats and project.
def _kept_as_text(text: str) -> str:
    """The text, guarded so that a spreadsheet reads neither a number nor a formula in it."""
    return f"\t{text}" if _NUMBER_LIKE.fullmatch(text) else _FORMULA_START.sub(_UNSEEN, text)


def _shown(cell: Cell, measure: Measure | None, words: Words) -> str:
    if cell is None:
        return ""
    if measure and isinstance(cell, (float, int)):
        return words.figure(cell, measure, grouped=False)
    if isinstance(cell, str):
        return _kept_as_text(cell)
    if isinstance(cell, datetime):
        return words.moment(cell)
    if isinstance(cell, date):
        return day_text(cell, words)
    return words.number(cell, 0 if isinstance(cell, int) else 3, grouped=False)
