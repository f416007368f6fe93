"""Finding a table's header among its first rows, or finding that it has none."""

from collections.abc import Sequence
from dataclasses import replace

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.columns import Header
from logger.exchange.imports.tabular.csv_cells import Row, has_digit, is_number
from logger.exchange.imports.tabular.headers import Field, known_unit, plain
from logger.exchange.imports.tabular.references import split_reference

HEADER_WITHIN = 60  # rows


def header_index(rows: list[Row], fields: Sequence[Field], hints: Hints) -> int | None:
    """The row with the most known headings. A title row has a value beside its known word."""
    if hints.no_header:
        return None
    merits = [
        (count_known(row, fields, hints), not any(c.text[:1].isdigit() for c in row.cells))
        for row in rows[:HEADER_WITHIN]
    ]
    # However many words a form's title rows know, the header is a row with no figure in it.
    best = max(merits, key=lambda merit: (merit[0] > 1 and merit[1], merit), default=(0, False))
    return merits.index(best) if best[0] else None


def count_known(row: Row, fields: Sequence[Field], hints: Hints) -> int:
    # A column's number fits any row, so it points to a header only among words.
    if len(row.texts) < 2 or is_comment(row) or any(has_digit(text[:4]) for text in row.texts):
        named = {name: key for name, key in hints.columns.items() if not name.isdigit()}
        hints = replace(hints, columns=named)
    known = list(Header(row, hints).matches(fields))
    if any(is_number(row.at(column.position)) for column in known):
        return 0
    keys = {column.field.key for column in known}
    # Among figures, one known word is a point's code, such as PILE.
    return 0 if len(keys) == 1 and count_numbers(row) > 1 else len(keys)


def count_numbers(row: Row) -> int:
    return sum(map(is_number, row.cells))


def most_known(rows: list[Row], fields: Sequence[Field], hints: Hints) -> int:
    return max((count_known(row, fields, hints) for row in rows[:HEADER_WITHIN]), default=0)


def holds_units(row: Row) -> bool:
    """Whether the row has units and no figures, so that it belongs to the header above it."""
    texts = [split_reference(cell.text)[0].strip("-–[]() ") for cell in row.cells]
    texts = [text for text in texts if text]
    if all(map(known_unit, texts)):
        return True
    if any(map(has_digit, texts)):
        return False
    return any(known_unit(text.split()[0]) for text in texts) and all(
        known_unit(cell.text.partition(" ")[0]) or cell.text[:1] in "-–[(" for cell in row.cells
    )


def numbered_columns(source: str, rows: list[Row], fields: Sequence[Field], hints: Hints) -> Hints:
    """For a table with no header, the hints with each column named by its number."""
    if not rows:
        raise InputError("{source}: is empty", source=source)
    rows = [row for row in rows if not is_comment(row)] or rows
    first = [plain(cell.text) for cell in rows[0].cells]
    width = max(len(row.cells) for row in rows)
    if not hints.columns:
        raise located(source, _no_header(rows, fields))
    if all(name.isdigit() and 0 < int(name) <= width for name in hints.columns):
        return hints
    if all(first.count(plain(name)) == 1 for name in hints.columns):
        numbered = {str(first.index(plain(name)) + 1): key for name, key in hints.columns.items()}
        return replace(hints, columns=numbered)
    raise located(source, _no_header([], fields))


def _no_header(rows: list[Row], fields: Sequence[Field]) -> InputError:
    keys = [field.key for field in fields]
    if not (rows and "x" in keys and all(map(_is_point, rows[:HEADER_WITHIN]))):
        return InputError(
            "no row holds known headings. Add a header, or name the columns by heading or by "
            'number, as in --column "1=FIELD". The fields are: {keys}',
            keys=", ".join(keys),
        )
    return AmbiguityError(
        InputError("there is no header, so the columns must be named by their numbers"),
        [
            Choice(Note("name, east, north"), Hints(columns={"1": "pile", "2": "x", "3": "y"})),
            Choice(Note("name, north, east"), Hints(columns={"1": "pile", "2": "y", "3": "x"})),
        ],
    )


def is_comment(row: Row) -> bool:
    return row.at(0).text.startswith("#") and not count_numbers(row)


def _is_point(row: Row) -> bool:
    return is_number(row.at(1)) and is_number(row.at(2))
