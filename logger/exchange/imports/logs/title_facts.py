"""What a table says of a whole log: in a title row such as "Ram: 4 t", or in a column."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from typing import NamedTuple

from logger.exchange.imports import vocabulary
from logger.exchange.imports.tabular.csv_cells import Cell
from logger.exchange.imports.tabular.headers import Field, known_unit, meaning_of
from logger.exchange.imports.tabular.sheets import Row, Sheet


class _Fact(NamedTuple):
    row: Row
    cell: Cell
    unit: str | None


class TitleFacts:
    def __init__(self, sheet: Sheet, rows: list[Row], notes: list[str]) -> None:
        self._sheet, self._notes = sheet, notes
        self._found: dict[str, list[_Fact]] = {field.key: [] for field in vocabulary.FACTS}
        for row in sheet.titles:
            stated = list(_labelled(row))
            for key, fact in stated:
                self._found[key].append(fact)
            if not stated and sum(bool(cell.text) for cell in row.cells) > 1:
                notes.append(sheet.passed_over(row))
        for key in self._found.keys() & sheet.columns.keys():
            facts = (_Fact(row, sheet.cell(row, key), sheet.columns[key].unit) for row in rows)
            self._found[key] += [fact for fact in facts if fact.cell.text]

    def text(self, field: Field) -> str | None:
        return ", ".join(dict.fromkeys(fact.cell.text for fact in self._found[field.key])) or None

    def quantity(self, field: Field) -> float | None:
        first = None
        for row, cell, unit in self._found[field.key]:
            with self._sheet.blaming(row):
                value = self._sheet.value(cell, field, unit)
            if first is not None and value != first:
                cause = f'"{cell.text}" is a second {field.key}: split the log where it changes'
                raise self._sheet.fault(row, None, cause)
            first = value
        return first

    def date(self) -> datetime | None:
        stated = self._found[vocabulary.DATE.key]
        if not stated:
            return None
        row, cell, _ = stated[0]
        moment = read_date(cell.text)
        if moment is None:
            self._notes.append(
                f'The date "{cell.text}" in line {row.line} is not read: give it with --date.'
            )
        return moment


def read_date(text: str) -> datetime | None:
    """Reads 2026-11-03 or 03.11.2026, in the site's time. A date with slashes is ambiguous."""
    text = re.sub(
        r"^(\d\d?)\.(\d\d?)\.(\d{4})", lambda m: f"{m[3]}-{m[2]:0>2}-{m[1]:0>2}", text.strip()
    )
    with suppress(ValueError):
        # Noon is that day in every zone that the record may be read in.
        day_only = len(text) <= len("2026-11-03")
        moment = (
            datetime.combine(date.fromisoformat(text), time(12))
            if day_only
            else datetime.fromisoformat(text)
        )
        return moment if 1971 <= moment.year <= 2200 else None
    return None


def _labelled(row: Row) -> Iterator[tuple[str, _Fact]]:
    cells = [cell for cell in row.cells if cell.text]
    for index, cell in enumerate(cells):
        label, _, rest = cell.text.partition(":")
        meaning = meaning_of(label, vocabulary.FACTS)
        following = [Cell(rest.strip())] if rest.strip() else cells[index + 1 : index + 3]
        if meaning and following and not meaning_of(following[0].text, vocabulary.FACTS):
            unit = meaning.unit or known_unit(following[-1].text)
            yield meaning.field.key, _Fact(row, following[0], unit)
