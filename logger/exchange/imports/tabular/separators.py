"""What parts the cells of a text file: a sign, or blanks."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from logger.exchange.imports.hints import Hints
from logger.exchange.imports.tabular.csv_cells import (
    MOST_COLUMNS,
    Row,
    csv_rows,
    text_cell,
    too_wide,
)
from logger.exchange.imports.tabular.finding_header import HEADER_WITHIN, count_numbers, most_known
from logger.exchange.imports.tabular.headers import Field

BLANKS = " "
_SIGNS = (";", ",", "\t", "|")
# A unit in brackets stays with the heading before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]{1,30}[)\]])?)')


def separator_of(text: str, source: str, fields: Sequence[Field], hints: Hints) -> str:
    """The one under which the most headings are known, or else the most cells are numbers."""
    unmapped = Hints(columns={h: key for h, key in hints.columns.items() if not h.isdigit()})

    def merit(separator: str) -> tuple[int, int, int]:
        rows = list(islice(text_rows(text, separator, source, strict=False), HEADER_WITHIN))
        known = most_known(rows, fields, unmapped)
        numbers = 0 if known else sum(map(count_numbers, rows))
        return known, numbers, max((len(row.cells) for row in rows), default=0)

    merits = {sign: merit(sign) for sign in _SIGNS}
    best = max(merits, key=merits.__getitem__)
    known, numbers, width = merits[best]
    if known > 1 or (known and width > 1):
        return best
    return BLANKS if merit(BLANKS)[:2] > (known, numbers) else best


def text_rows(text: str, separator: str, source: str, *, strict: bool = True) -> Iterator[Row]:
    if separator != BLANKS:
        yield from csv_rows(text, separator, source, strict=strict)
        return
    for line, written in enumerate(text.split("\n"), 1):
        words = list(islice(_WORD.finditer(written), MOST_COLUMNS + 1))
        if strict and len(words) > MOST_COLUMNS:
            raise too_wide(source, line)
        if words:
            yield Row(line, [text_cell(word[1] or word[2] or "") for word in words])
