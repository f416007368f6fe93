"""A table in a CSV file or an XLSX workbook, as people really save it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from logger.errors import InputError
from logger.exchange.imports.hints import DECIMAL_MARKS, AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.preview import ColumnReading
from logger.exchange.imports.tabular.columns import (
    HEADER_WITHIN,
    KnownColumn,
    columns_of,
    count_known,
    header_index,
    holds_units,
    likely_field,
    most_known,
    no_header,
)
from logger.exchange.imports.tabular.csv_cells import (
    EMPTY,
    LARGEST_FILE,
    SEPARATORS,
    Cell,
    Row,
    csv_rows,
    filled,
)
from logger.exchange.imports.tabular.headers import Field, known_unit, plain
from logger.exchange.imports.tabular.xlsx_cells import is_workbook, read_workbook, sheet_source
from logger.textfile import NAME_THE_ENCODING, check_size, decode, read_bytes
from logger.validation.messages import plain_faults
from logger.validation.numbers import NUMBER, readings
from logger.validation.quantities import LONGEST_QUANTITY
from logger.validation.units import unit_factor

__all__ = ["Field", "Hints", "Row", "Sheet", "read_sheet"]

_LONGEST_MESSAGE = 1500
_NOTHING = frozenset({"", "-", "–", "—", "--", "n/a", "na", "null", "none", "k.a.", "k. a."})
_TOTALS = frozenset({"total", "totals", "sum", "summe", "gesamt", "insgesamt", "mean", "mittel"})
_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)")


class Sheet:
    """The rows under the header. A value is None where its cell is empty or its column missing."""

    def __init__(self, source: str, rows: list[Row], fields: Sequence[Field], hints: Hints) -> None:
        self.source = source
        start = header_index(rows, fields, hints)
        if start is None:
            raise no_header(source, rows, fields)
        self.titles, self.header = rows[:start], rows[start]
        self.rows = [row for row in rows[start + 1 :] if not self._is_aside(row)]
        self.columns: dict[str, KnownColumn] = {}
        units = self.rows.pop(0) if self.rows and holds_units(self.rows[0]) else Row(0, [])
        with self.blaming(self.header):
            self.columns = columns_of(self.header, units, fields, hints)
        for field in fields:
            if field.required and field.key not in self.columns:
                raise self.missing(field.key)
        self._fields = fields
        self.unknown = self._unknown_columns(hints)
        self._marks = hints.decimal_mark or self._marks_in_use()

    def cell(self, row: Row, key: str) -> Cell:
        return row.at(self.columns[key].position) if key in self.columns else EMPTY

    def text(self, row: Row, key: str) -> str | None:
        cell = self.cell(row, key)
        if cell.flaw:
            raise self.fault(row, key, f'"{cell.text}" {cell.flaw}')
        return cell.text or None

    def number(self, row: Row, key: str) -> float | None:
        """The cell's number: in SI, where the field has a dimension."""
        if (self.text(row, key) or "").casefold() in _NOTHING:
            return None
        column = self.columns[key]
        with self.blaming(row, key):
            return self.value(self.cell(row, key), column.field, column.unit)

    def value(self, cell: Cell, field: Field, unit: str | None) -> float:
        """The SI value of any cell, such as one in a title row."""
        value = self._in_si(cell, field, unit)
        if field.ceiling and abs(value) > field.ceiling:
            raise InputError(f'"{cell.text}" is too large for {field.key}: check value and unit')
        return value

    def _in_si(self, cell: Cell, field: Field, unit: str | None) -> float:
        if cell.number is not None:
            return cell.number * _factor(cell.text, field, unit)
        digits, suffix = _number_and_suffix(cell.text)
        own_unit = known_unit(suffix) if suffix and field.dimension else None
        values = readings(digits)
        if not values or (suffix and not own_unit):
            raise InputError(f'"{cell.text[:LONGEST_QUANTITY]}" is not a number: fix this cell')
        factor = _factor(cell.text, field, own_unit or unit)
        small, *large = sorted(set(values.values()), key=abs)
        if large and len(self._marks) == 1:
            return values[self._marks] * factor
        if large:
            raise AmbiguityError(
                InputError(
                    '"{text}" can mean {small} or {large}',
                    text=cell.text,
                    small=f"{small:g}",
                    large=f"{large[0]:.0f}",
                ),
                [
                    Choice(
                        Note("it is {value}", value=f"{values[mark]:.10g}"),
                        Hints(decimal_mark=mark),
                    )
                    for mark in DECIMAL_MARKS.values()
                ],
            )
        return small * factor

    def is_total(self, row: Row) -> bool:
        return plain(next(cell.text for cell in row.cells if cell.text)) in _TOTALS

    def notes(self) -> list[str]:
        """A line for each column that is not read, with the field that it may be."""
        free = [field for field in self._fields if field.key not in self.columns]
        notes = []
        for heading in self.unknown:
            key = likely_field(heading, free)
            advice = f' If it is meant, say --column "{heading}={key}".' if key else ""
            notes.append(f'The column "{heading}" is not read.{advice}')
        return notes

    def passed_over(self, row: Row) -> str:
        text = " ".join(cell.text for cell in row.cells if cell.text)
        return f'Line {row.line} is not read: "{text[:80]}".'

    def place(self, row: Row) -> str:
        return f"{self.source}, line {row.line}"

    def fault(self, row: Row, key: str | None, cause: object) -> InputError:
        column = f', column "{self.columns[key].heading}"' if key in self.columns else ""
        fault = (
            cause if isinstance(cause, InputError) else InputError(str(cause)[:_LONGEST_MESSAGE])
        )
        return located(f"{self.place(row)}{column}", fault)

    def column_readings(self) -> list[ColumnReading]:
        read = {column.position: column for column in self.columns.values()}
        return [
            ColumnReading(
                index + 1, column.heading, column.field.key, column.field.dimension, column.unit
            )
            if (column := read.get(index))
            else ColumnReading(index + 1, cell.text, None, None, None)
            for index, cell in enumerate(self.header.cells)
            if cell.text
        ]

    @contextmanager
    def blaming(self, row: Row, key: str | None = None) -> Iterator[None]:
        """Gives a fault inside the block its place in the file."""
        try:
            with plain_faults():
                yield
        except InputError as error:
            raise self.fault(row, key, error) from None

    def _is_aside(self, row: Row) -> bool:
        """Whether the row is a comment, or the header again at the top of a page."""
        return row.cells == self.header.cells or row.cells[0].text.startswith("# ")

    def missing(self, key: str) -> InputError:
        headings = ", ".join(f'"{cell.text}"' for cell in self.header.cells if cell.text)
        cause = f'none of {headings} is known as {key}. Name it: --column "HEADING={key}"'
        return self.fault(self.header, None, cause)

    def _unknown_columns(self, hints: Hints) -> list[str]:
        """The headings of the columns that hold something and are not read."""
        read = {column.position for column in self.columns.values()}
        mapped = set(map(plain, hints.columns))
        used = {i for row in self.rows for i, cell in enumerate(row.cells) if cell.text} - read
        headings = [self.header.at(index).text or f"column {index + 1}" for index in sorted(used)]
        return [heading for heading in headings if plain(heading) not in mapped]

    def _marks_in_use(self) -> str:
        """The decimal marks of the numbers that can be read in one way only. Ids tell nothing."""
        marks: set[str] = set()
        for key, column in self.columns.items():
            if column.field.dimension or column.field.number:
                for cell in {self.cell(row, key) for row in self.rows}:
                    match = _QUANTITY.match(cell.text[:LONGEST_QUANTITY])
                    if cell.number is None and match and len(values := readings(match[1])) == 1:
                        marks.update(values)
        return "".join(marks)


def read_sheet(path: Path, fields: Sequence[Field], hints: Hints | None = None) -> Sheet:
    return sheet_from(read_bytes(path, LARGEST_FILE), str(path), fields, hints or Hints())


def sheet_from(data: bytes, source: str, fields: Sequence[Field], hints: Hints) -> Sheet:
    check_size(data, source, LARGEST_FILE)
    if is_workbook(data):
        grids = read_workbook(data, source, hints.sheet)
        # Two known headings make a table. One may be a word on a cover sheet.
        merits = {name: min(most_known(rows, fields, hints), 2) for name, rows in grids.items()}
        tables = [name for name, merit in merits.items() if 0 < merit == max(merits.values())]
        if len(tables) > 1:
            raise InputError(
                f"{source}: several sheets hold such a table: {', '.join(tables)}. "
                f'Name one: --sheet "{tables[0]}"'
            )
        name = next(iter(tables or grids), "")
        return Sheet(sheet_source(source, name), grids.get(name, []), fields, hints)
    text = decode(data, source, hints.encoding, NAME_THE_ENCODING)
    rows = csv_rows(text, _separator(text, source, fields, hints), source)
    sheet = Sheet(source, filled(rows, source), fields, hints)
    _check_widths(sheet)
    return sheet


def _separator(text: str, source: str, fields: Sequence[Field], hints: Hints) -> str:
    """The separator under which the most headings are known."""

    def merit(separator: str) -> tuple[int, int]:
        rows = islice(csv_rows(text, separator, source, strict=False), HEADER_WITHIN)
        return max(
            ((count_known(row, fields, hints), len(row.cells)) for row in rows), default=(0, 0)
        )

    return max(SEPARATORS, key=merit)


def _check_widths(sheet: Sheet) -> None:
    width = len(sheet.header.cells)
    for row in sheet.rows:
        if any(cell.text for cell in row.cells[width:]):
            raise sheet.fault(
                row,
                None,
                f"{len(row.cells)} cells stand under {width} headings. "
                'Put a value that holds the separator in quotes, as in "2,5"',
            )


def _number_and_suffix(text: str) -> tuple[str, str]:
    """The number that a cell starts with, and the rest. Both are empty where there is none."""
    match = _QUANTITY.fullmatch(text) if len(text) <= LONGEST_QUANTITY else None
    return (match[1], match[2]) if match else ("", "")


def _factor(text: str, field: Field, unit: str | None) -> float:
    if field.dimension is None:
        return 1.0
    if unit is None:
        example = field.dimension.example.split()[1]
        raise InputError(
            f'"{text}" has no unit. Put it in the heading, as in "[{example}]", '
            f"or name it, as in --unit {field.key}={example}"
        )
    return unit_factor(unit, field.dimension)
