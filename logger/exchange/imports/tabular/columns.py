"""Which field each of a table's columns is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.hints import IGNORE, AmbiguityError, Choice, Hints
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import Row
from logger.exchange.imports.tabular.headers import (
    TON,
    Field,
    Meaning,
    described,
    fits,
    known_unit,
    meaning_of,
    plain,
    unit_named,
)
from logger.exchange.imports.tabular.references import Reference
from logger.validation.units import Dimension


class KnownColumn(NamedTuple):
    position: int
    heading: str
    field: Field
    unit: str | None
    per: str | None
    reference: Reference | None
    mapped: bool  # by the user, who has thereby said what it means

    @property
    def as_headed(self) -> str:
        """The mapping that says what the heading says."""
        if self.per is None:
            return self.field.key
        return f"{self.field.key} [{self.unit if self.field.dimension else ''}/{self.per}]"


class Header:
    """A row of headings, with the row of units under it and what the user says of them."""

    def __init__(self, row: Row, hints: Hints, units: Row | None = None) -> None:
        self.row = row
        self._units = units or Row(0, [])
        self._hints = hints
        self._spellings = [plain(cell.text) for cell in row.cells]
        self._said = {self._spelling_of(heading): key for heading, key in hints.columns.items()}

    def _spelling_of(self, named: str) -> str:
        """The heading that the user means. "z" is enough for "z [m]", if no other is called so."""
        spelling = plain(named)
        if spelling in self._spellings or spelling.isdecimal():
            return spelling
        meant = [cell.text for cell in self.row.cells if bare_name(cell.text) == spelling]
        return plain(meant[0]) if len(meant) == 1 else spelling

    def heading(self, position: int) -> str:
        return " ".join(self.row.at(position).text.split()) or str(position + 1)

    def full_heading(self, position: int) -> str:
        """With its unit from the row below."""
        unit = self._units.at(position).text.strip("-–[]() ")
        return f"{self.heading(position)} [{unit}]" if unit else self.heading(position)

    def said_of(self, position: int) -> str | None:
        """What the user maps the column to, by its number or by its heading."""
        number = str(position + 1)
        by_number = None if number in self._spellings else self._said.get(number)
        text = self.row.at(position).text
        return by_number or (self._said.get(plain(text)) if text else None)

    def mapping(self, position: int, meaning: str) -> Hints:
        """The hint that gives this column, and no other, the meaning."""
        spelling = plain(self.row.at(position).text)
        is_unique = spelling and Counter(self._spellings)[spelling] == 1
        is_numbered = str(position + 1) in self._hints.columns or not is_unique
        name = str(position + 1) if is_numbered else self.heading(position)
        return Hints(columns={name: meaning})

    def leaving_out(self, positions: Sequence[int]) -> Hints:
        hints = Hints()
        for position in positions:
            hints |= self.mapping(position, IGNORE)
        return hints

    def matches(self, fields: Sequence[Field]) -> Iterator[KnownColumn]:
        for position, cell in enumerate(self.row.cells):
            said = self.said_of(position)
            if said == IGNORE or not (said or cell.text):
                continue
            heading = self.full_heading(position)
            meaning = _as_said(said, heading, fields) if said else meaning_of(heading, fields)
            if meaning is None and not said and heading != self.heading(position):
                meaning = meaning_of(cell.text, fields)  # which has a unit of its own
            if meaning:
                yield KnownColumn(position, self.heading(position), *meaning, said is not None)

    def columns(self, fields: Sequence[Field]) -> dict[str, KnownColumn]:
        self._check_hints(fields)
        columns: dict[str, KnownColumn] = {}
        for column in sorted(self.matches(fields), key=_rank):
            key = column.field.key
            if key not in columns:
                columns[key] = column._replace(unit=self._unit_of(column))
            elif _rank(columns[key]) == _rank(column):
                raise self._twice(columns[key], column)
        return columns

    def _unit_of(self, column: KnownColumn) -> str | None:
        unit, given = column.unit, self._hints.units.get(column.field.key)
        if given is None:
            return unit
        given = unit_named(given)
        if unit is None or (unit == TON and "t" in given):
            return given
        if known_unit(unit) and given != unit:
            raise InputError(
                '"{heading}" is in {unit}, not in {given}: leave --unit out',
                heading=column.heading,
                unit=unit,
                given=given,
            )
        # More words may say what a level is measured from, which a unit does not answer.
        return unit if column.field.measures and len(unit.split()) > 1 else given

    def _twice(self, one: KnownColumn, other: KnownColumn) -> AmbiguityError:
        question = InputError(
            '"{one}" and "{other}" both mean {key}',
            one=one.heading,
            other=other.heading,
            key=one.field.key,
        )
        choices = [
            Choice(
                Note("column {number} is read", number=kept.position + 1),
                self.mapping(dropped.position, IGNORE),
            )
            for kept, dropped in ((one, other), (other, one))
        ]
        return AmbiguityError(question, choices)

    def _check_hints(self, fields: Sequence[Field]) -> None:
        keys, hints = [field.key for field in fields], self._hints
        unknown = [k for k in hints.columns.values() if k != IGNORE and not meaning_of(k, fields)]
        unknown += [key for key in hints.units if key not in keys]
        if unknown:
            raise InputError(
                'there is no field "{key}". The fields are: {keys}',
                key=unknown[0],
                keys=", ".join(keys),
            )
        numbers = [str(position + 1) for position in range(len(self.row.cells))]
        for heading in hints.columns:
            if self._spelling_of(heading) not in [*self._spellings, *numbers]:
                headings = [cell.text for cell in self.row.cells if cell.text]
                raise InputError(
                    'there is no column "{heading}". There are: {headings}',
                    heading=heading,
                    headings=", ".join(headings or numbers),
                )


def _as_said(said: str, heading: str, fields: Sequence[Field]) -> Meaning | None:
    """The user's field. What they leave out, such as the unit, comes from the heading."""
    meaning = meaning_of(said, fields)
    if meaning is None:
        return None
    field, (unit, per, reference) = meaning.field, described(heading)
    if field.needs_per:
        return meaning._replace(per=meaning.per or per)
    if field.dimension is None:
        return meaning
    if meaning.unit or meaning.reference:
        return meaning._replace(unit=meaning.unit or (unit if fits(unit, field) else None))
    is_unit = fits(unit, field) or known_unit((unit or "").partition(" ")[0])
    return meaning._replace(unit=unit if is_unit else None, reference=reference)


def _rank(column: KnownColumn) -> int:
    """Of two columns for one field, the one with the lower rank is read."""
    if column.mapped:
        return 0
    return 2 if column.field.is_fallback(column.heading) else 1


def bare_name(heading: str) -> str:
    return plain(re.split(r"[(\[]", heading)[0])


def likely_field(heading: str, unit: str | None, fields: Sequence[Field]) -> Field | None:
    """The field that an unknown heading may mean: by a telling unit, or by its spelling."""
    for field in fields:
        if field.dimension in (Dimension.FORCE, Dimension.FREQUENCY) and fits(unit, field):
            return field
    spelled = {spelling: field for field in fields for spelling in field.spellings}
    close = get_close_matches(bare_name(heading), spelled, n=1, cutoff=0.75)
    return spelled[close[0]] if close else None
