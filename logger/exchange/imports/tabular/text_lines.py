"""Lines of text above, between and under a table's rows, such as "Drop: 30 cm"."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import Cell, Row, has_digit
from logger.exchange.imports.tabular.finding_header import count_known
from logger.exchange.imports.tabular.headers import (
    LONGEST_HEADING,
    Field,
    Meaning,
    fits,
    known_unit,
    meaning_of,
)
from logger.exchange.imports.tabular.sheets import Sheet

_PAGE = re.compile(r"(?:page|sheet|seite|blatt)\W*\d+(?:\s*(?:of|von|/)\s*\d+)?", re.IGNORECASE)
_BEFORE_VALUE = re.compile(r"\s*[:=]\s*|\s+(?=[-+−±]?\d)")
_LABELLED_QUANTITY = re.compile(r"\D{2,}\d[\d.,]*\s*(?P<unit>[^\d\s]{1,6})")
# "Pile K2" names a pile, and "Pile driving record" does not.
_BEFORE_NAME = re.compile(r"\s+(?=[^\s\d]{1,3}\s?\d\S*$)")


class Fact(NamedTuple):
    """A value with its label."""

    row: Row
    cell: Cell
    meaning: Meaning

    @property
    def key(self) -> str:
        return self.meaning.field.key


def facts_in(row: Row, fields: Sequence[Field]) -> Iterator[Fact]:
    cells = [cell for cell in row.cells if cell.text and not cell.merged_with]
    for index, cell in enumerate(cells):
        meaning, rest = _label_and_rest(cell.text.lstrip("# "), fields)
        following = [Cell(rest)] if rest else cells[index + 1 : index + 3]
        if meaning and following and not meaning_of(following[0].text, fields):
            unit = meaning.unit or known_unit(following[-1].text)
            yield Fact(row, following[0], meaning._replace(unit=unit))


def begins_with_label(row: Row, fields: Sequence[Field]) -> bool:
    return any(facts_in(row, fields)) and bool(
        _label_and_rest(row.texts[0].lstrip("# "), fields)[0]
    )


def _label_and_rest(text: str, fields: Sequence[Field]) -> tuple[Meaning | None, str]:
    if ":" not in text and (meaning := meaning_of(text, fields)):
        return meaning, ""
    for parting in (_BEFORE_VALUE, _BEFORE_NAME):
        for gap in parting.finditer(text[:LONGEST_HEADING]):
            if meaning := meaning_of(text[: gap.start()], fields):
                return meaning, text[gap.end() :]
    return None, ""


def speaks_of(row: Row, fields: Sequence[Field]) -> bool:
    """Whether the line has a figure, and a word for something that decides a verdict."""
    text = " ".join(row.texts)
    return has_digit(text) and any(field.is_named_in(text) for field in fields)


def may_state(row: Row, fields: Sequence[Field]) -> bool:
    """Whether the line is an unknown label with one quantity that such a field could have."""
    found = _LABELLED_QUANTITY.fullmatch(" ".join(row.texts)[: 2 * LONGEST_HEADING])
    unit = known_unit(found["unit"]) if found else None
    return any(fits(unit, field) for field in fields)


def is_page_number(row: Row) -> bool:
    return bool(_PAGE.fullmatch(row.excerpt))


def not_understood(sheet: Sheet, row: Row, if_read: Note | None = None) -> InputError:
    question = InputError('"{text}" is not understood, and may change the result', text=row.excerpt)
    return sheet.undecided(row, question, if_read)


def check_no_header(sheet: Sheet, row: Row) -> None:
    """Refuses a second header, under which the columns or their units may be others."""
    if not any(has_digit(text[:1]) for text in row.texts) and (
        count_known(row, sheet.fields, sheet.hints) >= max(len(sheet.columns) - 1, 2)
    ):
        cause = InputError("another table begins here: give each table a file of its own")
        raise sheet.fault(row, None, cause)


def uncommented(sheet: Sheet, row: Row) -> Row:
    """Asks about a row of cells that begins with #. "# 1" is a name, if names stand there."""
    first = row.at(0)
    is_name = "pile" in sheet.columns and sheet.columns["pile"].position == 0
    if not first.text.startswith("#") or first.flaw or len(row.texts) == 1:
        return row
    if is_name and re.fullmatch(r"#\s*\d+|#\S+", first.text):
        return row
    if not sheet.is_forced(row):
        question = InputError('"{text}" may be a comment or a row', text=row.excerpt)
        raise sheet.undecided(row, question, Note("it is read, without its #"))
    return row._replace(cells=[Cell(first.text.lstrip("# ")), *row.cells[1:]])
