"""A table in a text file or a workbook, as people really save it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from logger.errors import InputError
from logger.exchange.imports.hints import IGNORE, READ, AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.preview import ColumnReading
from logger.exchange.imports.setting_out import point_rows
from logger.exchange.imports.tabular import layout
from logger.exchange.imports.tabular.columns import Header, KnownColumn, likely_field
from logger.exchange.imports.tabular.csv_cells import (
    EMPTY,
    LARGEST_FILE,
    Cell,
    Row,
    filled,
    has_digit,
    line_of,
)
from logger.exchange.imports.tabular.finding_header import (
    count_known,
    header_index,
    holds_units,
    is_comment,
    most_known,
    numbered_columns,
)
from logger.exchange.imports.tabular.headers import Field, Meaning, described, plain
from logger.exchange.imports.tabular.qualifiers import check_qualifier, check_unread, meanings
from logger.exchange.imports.tabular.references import Reference
from logger.exchange.imports.tabular.separators import BLANKS, separator_of, text_rows
from logger.exchange.imports.tabular.values import CellReader, marks_in
from logger.exchange.imports.tabular.workbook_rows import sheet_source
from logger.exchange.imports.tabular.workbooks import is_workbook, read_workbook
from logger.textfile import NAME_THE_ENCODING, check_size, decode, read_bytes
from logger.validation.messages import plain_faults

__all__ = ["Field", "Hints", "Row", "Sheet", "read_sheet"]

_NOTHING = frozenset({"", "-", "–", "—", "--", "n/a", "na", "null", "none", "k.a.", "k. a."})
_TOTALS = frozenset({"total", "totals", "sum", "summe", "gesamt", "insgesamt", "mean", "mittel"})


class Sheet:
    """The rows under the header. A value is None where its cell is empty or its column missing."""

    def __init__(self, source: str, rows: list[Row], fields: Sequence[Field], hints: Hints) -> None:
        self.source, self.fields = source, fields
        self.columns: dict[str, KnownColumn] = {}
        self.page_tops: list[Row] = []  # where the header stands again
        self._notes: list[Note] = []
        self._take_header(rows, hints)
        with self.blaming(self.header):
            self._take_columns()
        for field in fields:
            if field.required and field.key not in self.columns:
                raise self.missing(field.key)
        # Names tell nothing of the decimal mark.
        figures = [c.position for c in self.columns.values() if c.field.is_figure]
        cells = (row.at(position) for row in self.rows for position in figures)
        self.reader = CellReader(hints.decimal_mark or marks_in(cells), hints)

    def _take_header(self, rows: list[Row], hints: Hints) -> None:
        kept = [row for row in rows if hints.lines.get(row.line) != IGNORE]
        start = header_index(kept, self.fields, hints)
        if start is None:
            hints = numbered_columns(self.source, kept, self.fields, hints)
            self.header = Row(0, [EMPTY] * max(len(row.cells) for row in kept))
        else:
            self.header = kept[start]
            if not count_known(self.header, self.fields, Hints()):
                note = Note(
                    "Line {line} is taken as the header. If there is none, add --no-header.",
                    line=self.header.line,
                )
                self._notes.append(note)
        self.hints, line = hints, self.header.line
        self.titles = kept[: start or 0]
        self.rows = [
            row
            for row in layout.with_merged_values(rows, line)
            if row.line > line and hints.lines.get(row.line) != IGNORE
        ]
        has_units = start is not None and self.rows and holds_units(self.rows[0])
        units = self.rows.pop(0) if has_units else None
        self.rows = [row for row in self.rows if not (units and units.reads_like(row))]
        self.headings = Header(self.header, hints, units)
        self._units = units

    def _take_columns(self) -> None:
        headings = self.headings
        if blocks := layout.blocks_of(headings, self.fields):
            self.rows = layout.stacked(self.rows, self.header, blocks)
            self.header = self.header._replace(cells=self.header.cells[: blocks[0].stop])
            headings = self.headings = Header(self.header, self.hints, self._units)
            note = Note(
                "{count} blocks stand side by side. They are read from left to right.",
                count=len(blocks),
            )
            self._notes.append(note)
        self.page_tops = [row for row in self.rows if self.header.reads_like(row)]
        self.rows = [row for row in self.rows if not self.header.reads_like(row)]
        self.columns = headings.columns(self.fields)
        if self.hints.hidden == IGNORE:
            self.titles = [row for row in self.titles if not self._is_hidden(row)]
            self.rows = [row for row in self.rows if not self._is_hidden(row)]
        used = {i for row in self.rows for i, cell in enumerate(row.cells) if cell.text}
        for column in self.columns.values():
            if column.position in used:
                check_qualifier(column, headings, self.fields)
                self._check_shown(column)
        used -= {column.position for column in self.columns.values()}
        self.unread = [position for position in sorted(used) if not headings.said_of(position)]
        for position in self.unread:
            if any(has_digit(row.at(position).text) for row in self.rows):
                check_unread(position, headings, self.fields, self.columns)

    def _check_shown(self, column: KnownColumn) -> None:
        cell = self.header.at(column.position)
        if (cell.hidden or cell.struck) and not column.mapped:
            question = InputError(
                'the column "{heading}" is hidden or struck through', heading=column.heading
            )
            as_headed = self.headings.mapping(column.position, column.as_headed)
            read = Choice(Note("it is read as {key}", key=column.field.key), as_headed)
            raise AmbiguityError(question, [read, *meanings(self.headings, column.position, [])])

    def cell(self, row: Row, key: str) -> Cell:
        return row.at(self.columns[key].position) if key in self.columns else EMPTY

    def text(self, row: Row, key: str) -> str | None:
        cell = self.cell(row, key)
        if cell.flaw:
            raise self.fault(row, key, InputError(cell.flaw, text=cell.text))
        if cell.merged_with and not (cell.text and self.columns[key].field.may_span):
            cause = InputError("this cell is merged with another: give it a value of its own")
            raise self.fault(row, key, cause)
        return cell.text or None

    def number(self, row: Row, key: str) -> float | None:
        """The cell's number: in SI, where the field has a dimension."""
        if (self.text(row, key) or "").casefold() in _NOTHING:
            return None
        return self.value(row, key, self.cell(row, key))

    def value(self, row: Row, key: str, cell: Cell) -> float:
        """The number of any cell, or of a part of one, as if it stood in this row and column."""
        column = self.columns[key]
        ground = self.number(row, "ground_level") if column.field.from_ground else None
        meaning = Meaning(column.field, column.unit, column.per, column.reference)
        try:
            return self.reader.value(cell, meaning, ground)
        except InputError as error:
            raise self.fault(row, key, error) from None

    def is_total(self, row: Row) -> bool:
        return plain(row.texts[0]) in _TOTALS and not self.is_forced(row) if row.texts else False

    def is_forced(self, row: Row) -> bool:
        """Whether the user has said that the line is to be read."""
        return self.hints.lines.get(row.line) == READ

    def is_withdrawn(self, row: Row) -> bool:
        """Whether the row is hidden or struck through, and the user has not said to read it."""
        return self._is_hidden(row) and self.hints.hidden != READ and not self.is_forced(row)

    def _is_hidden(self, row: Row) -> bool:
        read = [row.at(column.position) for column in self.columns.values()]
        cells = read if row.line > self.header.line and any(c.text for c in read) else row.cells
        return row.hidden or any(cell.struck and cell.text for cell in cells)

    def withdrawn(self, row: Row) -> InputError:
        choices = [
            Choice(Note("all such rows are read"), Hints(hidden=READ)),
            Choice(Note("all such rows are left out"), Hints(hidden=IGNORE)),
        ]
        question = InputError("this row is hidden or struck through")
        return self.fault(row, None, AmbiguityError(question, choices))

    def undecided(self, row: Row, question: InputError, if_read: Note | None = None) -> InputError:
        """Asks whether a line is to be left out. `if_read` says what reading it would mean."""
        choices = [Choice(Note("the line is left out"), Hints(lines={row.line: IGNORE}))]
        if if_read:
            choices.insert(0, Choice(if_read, Hints(lines={row.line: READ})))
        return self.fault(row, None, AmbiguityError(question, choices))

    def column_choices(self, key: str, meant: Iterable[tuple[Note, str]]) -> list[Choice]:
        """The choices to read the column of `key` in other ways."""
        position = self.columns[key].position
        return [Choice(label, self.headings.mapping(position, each)) for label, each in meant]

    def notes(self) -> list[str]:
        """A line for each column that is not read, with the field that it may be."""
        notes: list[str] = list(self._notes)
        for position in self.unread:
            heading = self.headings.heading(position)
            if field := self.likely_field(position):
                note = Note(
                    'The column "{heading}" is not read. If it is meant, say {options}.',
                    heading=heading,
                    options=self.headings.mapping(position, field.key).options(),
                )
            else:
                note = Note('The column "{heading}" is not read.', heading=heading)
            notes.append(note)
        return notes

    def likely_field(self, position: int) -> Field | None:
        free = [field for field in self.fields if field.key not in self.columns]
        return likely_field(self.headings.heading(position), self.described(position)[0], free)

    def described(self, position: int) -> tuple[str | None, Reference | None]:
        """The unit and reference of a column that is not read: by its heading or first cell."""
        unit, _, reference = described(self.headings.full_heading(position))
        first = next((row.at(position).text for row in self.rows if row.at(position).text), "")
        if unit is None and first[:1].isdigit():
            unit, _, reference = described(first)
        return unit, reference

    def unread_values(self, position: int, field: Field) -> list[float]:
        """The column's values if it were this field. There are none where it cannot be."""
        meaning = Meaning(field, self.described(position)[0])
        cells = [row.at(position) for row in self.rows if has_digit(row.at(position).text)]
        try:
            return [self.reader.value(cell, meaning) for cell in cells] if meaning.unit else []
        except InputError:
            return []

    def column_readings(self) -> list[ColumnReading]:
        readings = [
            ColumnReading(each.position + 1, each.heading, key, each.field.dimension, each.unit)
            for key, each in self.columns.items()
        ]
        others = {*self.unread, *(i for i, cell in enumerate(self.header.cells) if cell.text)}
        for position in others - {column.position for column in self.columns.values()}:
            heading = self.headings.heading(position)
            readings.append(ColumnReading(position + 1, heading, None, None, None))
        return sorted(readings, key=lambda reading: reading.number)

    def passed_over(self, row: Row) -> Note:
        return Note('Line {line} is not read: "{text}".', line=row.line, text=row.excerpt)

    def place(self, row: Row) -> str:
        return line_of(self.source, row.line) if row.line else self.source

    def fault(self, row: Row, key: str | None, cause: InputError) -> InputError:
        place = self.place(row)
        if key in self.columns:
            heading = self.columns[key].heading
            place = Note('{place}, column "{heading}"', place=place, heading=heading)
        return located(place, cause)

    @contextmanager
    def blaming(self, row: Row, key: str | None = None) -> Iterator[None]:
        """Gives a fault inside the block its place in the file."""
        try:
            with plain_faults():
                yield
        except InputError as error:
            raise self.fault(row, key, error) from None

    def missing(self, key: str) -> InputError:
        headings = ", ".join(f'"{text}"' for text in self.header.texts)
        cause = InputError(
            "none of the columns {headings} is known as {key}", headings=headings, key=key
        )
        choices = [
            Choice(Note("it is read as {key}", key=key), self.headings.mapping(position, key))
            for position in self.unread
            if (field := self.likely_field(position)) and field.key == key
        ]
        advice = InputError('{cause}. Name it: --column "HEADING={key}"', cause=cause, key=key)
        return self.fault(self.header, None, AmbiguityError(cause, choices) if choices else advice)


def read_sheet(path: Path, fields: Sequence[Field], hints: Hints | None = None) -> Sheet:
    return sheet_from(read_bytes(path, LARGEST_FILE), str(path), fields, hints or Hints())


def sheet_from(data: bytes, source: str, fields: Sequence[Field], hints: Hints) -> Sheet:
    check_size(data, source, LARGEST_FILE)
    if (points := point_rows(data, source, hints)) is not None:
        return Sheet(source, points, fields, hints)
    if is_workbook(data):
        grids = read_workbook(data, source, hints.sheet)
        name = _sheet_with_table(grids, source, fields, hints)
        return Sheet(sheet_source(source, name), grids.get(name, []), fields, hints)
    text = decode(data, source, hints.encoding, NAME_THE_ENCODING)
    separator = separator_of(text, source, fields, hints)
    rows = filled(text_rows(text, separator, source), source)
    sheet = Sheet(source, rows, fields, hints)
    _check_widths(sheet, rows, separator)
    return sheet


def _sheet_with_table(
    grids: dict[str, list[Row]], source: str, fields: Sequence[Field], hints: Hints
) -> str:
    # Two known headings make a table. One may be a word on a cover sheet.
    merits = {name: min(most_known(rows, fields, hints), 2) for name, rows in grids.items() if rows}
    tables = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(tables) > 1 and (merits[tables[0]] or hints.columns):
        choices = [Choice(Note("this sheet is read"), Hints(sheet=name)) for name in tables]
        question = InputError("several sheets hold such a table")
        raise located(source, AmbiguityError(question, choices))
    return next(iter(tables or grids), "")


def _check_widths(sheet: Sheet, rows: list[Row], separator: str) -> None:
    """Refuses a row whose cells may have slipped into the wrong columns."""
    read = {row.line for row in sheet.rows}
    body = [row for row in rows if row.line in read and not is_comment(row)]
    header = [row for row in rows if row.line == sheet.header.line]
    width = next((len(row.cells) for row in header + body), 0)
    for row in body:
        if separator == BLANKS and len(row.cells) != width:
            cause = InputError(
                "blanks part the cells, and this row has {count} in place of {width}. "
                "Part them with semicolons",
                count=len(row.cells),
                width=width,
            )
            raise sheet.fault(row, None, cause)
        if any(cell.text for cell in row.cells[width:]):
            cause = InputError(
                "{count} cells stand under {width} headings. "
                'Put a value that holds the separator in quotes, as in "2,5"',
                count=len(row.cells),
                width=width,
            )
            raise sheet.fault(row, None, cause)
