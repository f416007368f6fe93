"""What a table says of a whole log: in a line such as "Ram: 4 t", or in a column."""

import re
from contextlib import suppress
from datetime import date, datetime, time

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.notes import Note
from logger.exchange.imports.sections import Section
from logger.exchange.imports.tabular.headers import Field, Meaning
from logger.exchange.imports.tabular.sheets import Sheet
from logger.exchange.imports.tabular.text_lines import Fact, not_understood


class TitleFacts:
    def __init__(self, sheet: Sheet, section: Section, notes: list[str]) -> None:
        self._sheet, self._section, self._notes = sheet, section, notes

    def _found(self, field: Field) -> list[Fact]:
        found = [fact for _, fact in self._section.facts if fact.key == field.key]
        if column := self._sheet.columns.get(field.key):
            meaning = Meaning(field, column.unit, reference=column.reference)
            cells = ((row, row.at(column.position)) for row in self._section.rows)
            found += [Fact(row, cell, meaning) for row, cell in cells if cell.text]
        return found

    def _value(self, fact: Fact) -> float:
        with self._sheet.blaming(fact.row):
            return self._sheet.reader.value(fact.cell, fact.meaning)

    def _second(self, fact: Fact) -> InputError:
        cause = InputError(
            '"{text}" is a second {key}: split the log where it changes',
            text=fact.cell.text,
            key=fact.key,
        )
        return self._sheet.fault(fact.row, None, cause)

    def text(self, field: Field) -> str | None:
        return ", ".join(dict.fromkeys(fact.cell.text for fact in self._found(field))) or None

    def quantity(self, field: Field) -> float | None:
        first = None
        for fact in self._found(field):
            value = self._value(fact)
            if first is not None and value != first:
                raise self._second(fact)
            first = value
        return first

    def drops(self) -> list[float | None]:
        """For each row, the drop that the last line above it gives."""
        count = len(self._section.rows)
        stated = [each for each in self._section.facts if each[1].key == vocabulary.DROP.key]
        if vocabulary.DROP.key in self._sheet.columns:
            if between := [fact for before, fact in stated if 0 < before < count]:
                raise not_understood(self._sheet, between[0].row)
            return [None] * count
        if all(before in (0, count) for before, _ in stated):
            return [self.quantity(vocabulary.DROP)] * count
        changes: dict[int, float] = {}
        for before, fact in stated:
            value = self._value(fact)
            if before == count:  # Then each line may stand under its rows, and not above them.
                raise not_understood(self._sheet, fact.row)
            if changes.setdefault(before, value) != value:
                raise self._second(fact)
        drops: list[float | None] = []
        for index in range(count):
            drops.append(changes.get(index, drops[-1] if drops else None))
        return drops

    def date(self) -> datetime | None:
        stated = self._found(vocabulary.DATE)
        if not stated:
            return None
        row, cell, _ = stated[0]
        moment = read_date(cell.text)
        if moment is None:
            note = Note(
                'The date "{text}" in line {line} is not read: give it with --date.',
                text=cell.text,
                line=row.line,
            )
            self._notes.append(note)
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
