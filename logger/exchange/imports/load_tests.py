"""The readings of a static load test."""

from itertools import pairwise
from pathlib import Path

from logger.engineering.static.load_test import Point
from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import READ, AmbiguityError, Choice, Hints
from logger.exchange.imports.notes import Note
from logger.exchange.imports.sections import section_of
from logger.exchange.imports.tabular.sheets import Row, Sheet, read_sheet
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension

# No pile gives this many times more under its first load than under the next.
_SOFTEST_START = 3.0


def read_load_test(path: Path, hints: Hints) -> tuple[list[Point], list[str]]:
    """The readings of one pile in their order, and notes on the file."""
    sheet = read_sheet(path, vocabulary.LOAD_TEST, hints)
    notes = sheet.notes()
    section = section_of(sheet, hints.from_pile, [vocabulary.PILE], notes)
    if hints.from_pile and section.name != hints.from_pile:
        raise InputError(
            '{source}: has no pile "{pile}"', source=sheet.source, pile=hints.from_pile
        )
    rows = [row for row in section.rows if row.texts != [sheet.cell(row, "pile").text]]
    points: list[Point] = []
    for row in rows:
        points.append(_point(sheet, row, points[-1].load if points else None))
    _check_one_test(sheet, rows, points)
    if hints.dial_zero is None:
        _check_zero(sheet, rows, points)
        return points, notes
    zero = parse_quantity(hints.dial_zero, Dimension.SET)
    return [Point(load, round(reading - zero, 12)) for load, reading in points], notes


def _point(sheet: Sheet, row: Row, held: float | None) -> Point:
    """A row with no load is a further reading while the last load is held."""
    load, settlement = sheet.number(row, "load"), sheet.number(row, "settlement")
    load = held if load is None else load
    if load is None or settlement is None:
        cause = InputError("this cell is empty: fill it, or remove the row")
        raise sheet.fault(row, "load" if load is None else "settlement", cause)
    if not 0 <= load <= Dimension.FORCE.ceiling:
        cause = InputError("this is no whole load on a pile: check value and unit")
        raise sheet.fault(row, "load", cause)
    if abs(settlement) > Dimension.LENGTH.ceiling:
        raise sheet.fault(row, "settlement", InputError("this is too large: check value and unit"))
    return Point(load, settlement)


def _check_one_test(sheet: Sheet, rows: list[Row], points: list[Point]) -> None:
    """Refuses readings that begin again. A pile that was loaded does not come back all the way."""
    for row, (before, point) in zip(rows[1:-1], pairwise(points), strict=False):
        if point != points[0] or before == point or sheet.is_forced(row):
            continue
        choices = [
            Choice(Note("this column names the piles"), sheet.headings.mapping(position, "pile"))
            for position in sheet.unread
            if row.at(position).text not in ("", rows[0].at(position).text)
            if "pile" not in sheet.columns
        ]
        choices.append(Choice(Note("one pile is loaded again"), Hints(lines={row.line: READ})))
        question = InputError("the readings begin again, as if for another pile")
        raise sheet.fault(row, None, AmbiguityError(question, choices))


def _check_zero(sheet: Sheet, rows: list[Row], points: list[Point]) -> None:
    """Refuses a first reading under load that is too large to be settlement, or runs backward."""
    if not points or not (points[0].load and points[0].settlement):
        return
    first = points[0]
    second = next((point for point in points if point.load > first.load), None)
    if second is None:
        return
    at_first = first.settlement / first.load
    after = (second.settlement - first.settlement) / (second.load - first.load)
    if at_first * after > 0 and abs(at_first) <= _SOFTEST_START * abs(after):
        return
    reading = f"{first.settlement * 1000:.4f}".removesuffix("00") + " mm"
    choices = [Choice(Note("settlement counts from this reading"), Hints(dial_zero=reading))]
    if at_first * after >= 0:
        choices.append(Choice(Note("this reading is settlement"), Hints(dial_zero="0 mm")))
    question = InputError("the dial does not seem to start at zero")
    raise sheet.fault(rows[0], "settlement", AmbiguityError(question, choices))
