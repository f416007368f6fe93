"""Finding a table's header, and which field each of its columns is."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.hints import IGNORE, Hints
from logger.exchange.imports.tabular.csv_cells import Row
from logger.exchange.imports.tabular.headers import (
    Field,
    known_unit,
    meaning_of,
    plain,
    unit_in,
    unit_named,
)
from logger.validation.units import Dimension

HEADER_WITHIN = 60  # rows
_FORCES = ("N", "kN", "MN", "kip")


class KnownColumn(NamedTuple):
    position: int
    heading: str
    field: Field
    unit: str | None
    per: str | None
    mapped: bool  # by the user, who has thereby said what it means


def header_index(rows: list[Row], fields: Sequence[Field], hints: Hints) -> int | None:
    """The row with the most known headings. A title row has a value beside its known word."""
    merits = [
        (count_known(row, fields, hints), not any(c.text[:1].isdigit() for c in row.cells))
        for row in rows[:HEADER_WITHIN]
    ]
    # However many words a form's title rows know, the header is a row with no figure in it.
    best = max(merits, key=lambda merit: (merit[0] > 1 and merit[1], merit), default=(0, False))
    return merits.index(best) if best[0] else None


def count_known(row: Row, fields: Sequence[Field], hints: Hints) -> int:
    return len({column.field.key for column in _matches(row, fields, hints)})


def most_known(rows: list[Row], fields: Sequence[Field], hints: Hints) -> int:
    return max((count_known(row, fields, hints) for row in rows[:HEADER_WITHIN]), default=0)


def no_header(source: str, rows: list[Row], fields: Sequence[Field]) -> InputError:
    if not rows:
        return InputError(f"{source}: is empty")
    return InputError(
        f"{source}: no row holds known headings. Add a header, or name its columns with "
        f'--column "HEADING=FIELD". The fields are: {", ".join(field.key for field in fields)}'
    )


def holds_units(row: Row) -> bool:
    return all(known_unit(cell.text) or not cell.text.strip("-–[]() ") for cell in row.cells)


def columns_of(
    header: Row, units: Row, fields: Sequence[Field], hints: Hints
) -> dict[str, KnownColumn]:
    _check_hints(header, fields, hints)
    columns: dict[str, KnownColumn] = {}
    for column in sorted(_matches(header, fields, hints), key=_rank):
        key = column.field.key
        if key in columns and _rank(columns[key]) < _rank(column):
            continue
        if key in columns:
            raise InputError(
                f'"{columns[key].heading}" and "{column.heading}" both mean {key}. '
                f'Rename one, or leave it out: --column "{column.heading}={IGNORE}"'
            )
        unit = column.unit or known_unit(units.at(column.position).text)
        given = unit_named(hints.units[key]) if key in hints.units else None
        if given and unit and known_unit(unit) and given != unit:
            raise InputError(f'"{column.heading}" is in {unit}, not in {given}: leave --unit out')
        columns[key] = column._replace(unit=given or unit)
    return columns


def _rank(column: KnownColumn) -> int:
    """Of two columns for one field, the one with the lower rank is read."""
    if column.mapped:
        return 0
    return 2 if column.field.is_fallback(column.heading) else 1


def _matches(row: Row, fields: Sequence[Field], hints: Hints) -> Iterator[KnownColumn]:
    mapped = {plain(heading): key for heading, key in hints.columns.items()}
    for position, cell in enumerate(row.cells):
        if not cell.text:
            continue
        key = mapped.get(plain(cell.text))
        if meaning := meaning_of(key or cell.text, fields):
            unit = meaning.unit or (unit_in(cell.text) if key else None)
            heading = " ".join(cell.text.split())
            yield KnownColumn(position, heading, meaning.field, unit, meaning.per, key is not None)


def likely_field(heading: str, fields: Sequence[Field]) -> str | None:
    """The field that an unknown heading may mean: by its spelling, or by a unit of force."""
    keys = {spelling: field.key for field in fields for spelling in field.spellings}
    close = get_close_matches(plain(re.split(r"[(\[]", heading)[0]), keys, n=1, cutoff=0.75)
    if close:
        return keys[close[0]]
    forces = [field.key for field in fields if field.dimension is Dimension.FORCE]
    return forces[0] if forces and unit_in(heading) in _FORCES else None


def _check_hints(header: Row, fields: Sequence[Field], hints: Hints) -> None:
    keys = [field.key for field in fields]
    unknown = [k for k in hints.columns.values() if k != IGNORE and not meaning_of(k, fields)]
    unknown += [key for key in hints.units if key not in keys]
    if unknown:
        raise InputError(f'there is no field "{unknown[0]}". The fields are: {", ".join(keys)}')
    headings = [cell.text for cell in header.cells if cell.text]
    for heading in hints.columns:
        if plain(heading) not in map(plain, headings):
            raise InputError(f'there is no column "{heading}". There are: {", ".join(headings)}')
