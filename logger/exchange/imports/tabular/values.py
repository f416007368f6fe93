"""The SI value of a cell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import Cell
from logger.exchange.imports.tabular.headers import TON, Field, Meaning, fits, unit_named
from logger.exchange.imports.tabular.qualifiers import suits
from logger.exchange.imports.tabular.references import Reference, split_reference
from logger.validation.numbers import NUMBER, readings
from logger.validation.quantities import LONGEST_QUANTITY, parse_quantity
from logger.validation.units import Dimension, unit_factor

_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)")
_LENGTHS = ("m", "cm", "mm", "ft", "in")
_USUAL_UNITS = {
    Dimension.LENGTH: _LENGTHS,
    Dimension.POSITION: _LENGTHS,
    Dimension.SET: ("mm", "cm", "in"),
    Dimension.FORCE: ("kN", "MN", "t", "kip", "short_ton"),
    Dimension.MASS: ("kg", "t", "lb", "kip"),
    Dimension.ANGLE: ("deg",),
    Dimension.FREQUENCY: ("bpm", "Hz"),
}
_ONE_UNIT = ("x", "y")


def marks_in(cells: Iterable[Cell]) -> str:
    """The decimal marks of the numbers that can be read in one way only."""
    marks: set[str] = set()
    for text in {cell.text for cell in cells if cell.number is None}:
        match = _QUANTITY.match(text[:LONGEST_QUANTITY])
        if match and len(values := readings(match[1])) == 1:
            marks.update(values)
    return "".join(marks)


@dataclass(frozen=True)
class CellReader:
    marks: str  # the decimal marks that the file uses
    hints: Hints

    def value(self, cell: Cell, meaning: Meaning, ground: float | None = None) -> float:
        """A level comes out above the datum. One that is given from the ground needs `ground`."""
        field, text = meaning.field, cell.text[: LONGEST_QUANTITY + 1]
        bare, own_reference = (text, None) if text[-1:].isdigit() else split_reference(text)
        value = self._in_si(cell._replace(text=bare), field, meaning.unit)
        if field.ceiling and abs(value) > field.ceiling:
            raise InputError(
                '"{text}" is too large for {key}: check value and unit', text=text, key=field.key
            )
        reference = own_reference or meaning.reference
        if reference and not suits(reference, field):
            raise InputError('"{text}" is measured from elsewhere: fix this cell', text=text)
        return _level(value, reference, ground, text) if field.measures == "level" else value

    def _in_si(self, cell: Cell, field: Field, unit: str | None) -> float:
        match = _QUANTITY.fullmatch(cell.text) if len(cell.text) <= LONGEST_QUANTITY else None
        digits, suffix = match.groups() if match else ("", "")
        own_unit = unit_named(suffix) if fits(unit_named(suffix), field) else None
        if cell.number is not None:
            return cell.number * self._factor(cell.text, cell.number, field, own_unit or unit)
        values = readings(digits)
        if not values or (suffix and not own_unit):
            return self._as_typed(cell.text, field, unit)
        factor = self._factor(cell.text, min(values.values()), field, own_unit or unit)
        return self._one_of(values, cell.text, field, factor) * factor

    def _as_typed(self, text: str, field: Field, unit: str | None) -> float:
        """Feet and inches, fractions and the like, which are read as in an option."""
        if field.dimension:
            unit = unit or self.hints.units.get(field.key)
            try:
                return parse_quantity(text, field.dimension, unit)
            except InputError:
                if unit is None and re.fullmatch(r"[\d\s]+/\d+", text):
                    raise _no_unit(text, None, field) from None
        raise InputError('"{text}" is not a number: fix this cell', text=text)

    def _one_of(self, values: dict[str, float], text: str, field: Field, factor: float) -> float:
        if len(self.marks) == 1 and self.marks in values:
            return values[self.marks]
        small, *large = sorted(set(values.values()), key=abs)
        if not large or not field.allows(large[0] * factor):
            return small
        if not field.allows(small * factor):
            return large[0]
        question = InputError(
            '"{text}" can mean {small} or {large}',
            text=text,
            small=f"{small:g}",
            large=f"{large[0]:.0f}",
        )
        choices = [
            Choice(Note("it is {value}", value=f"{value:g}"), Hints(decimal_mark=mark))
            for mark, value in values.items()
        ]
        raise AmbiguityError(question, choices)

    def _factor(self, text: str, number: float, field: Field, unit: str | None) -> float:
        if field.dimension is None:
            return 1.0
        given = self.hints.units.get(field.key)
        if given and unit in (None, TON):
            unit = unit_named(given)
        if unit is None:
            raise _no_unit(text, number, field)
        if unit == TON:
            tons = {"t": "1000 kg", "short_ton": "2000 lb", "long_ton": "2240 lb"}
            choices = [
                Choice(Note("a ton of {weight}", weight=weight), Hints(units={field.key: name}))
                for name, weight in tons.items()
            ]
            raise AmbiguityError(InputError("there are several kinds of ton"), choices)
        return unit_factor(unit, field.dimension)


def _no_unit(text: str, number: float | None, field: Field) -> InputError:
    assert field.dimension
    units = _USUAL_UNITS[field.dimension]
    possible = [
        unit
        for unit in units
        if number is None or field.allows(number * unit_factor(unit, field.dimension))
    ]
    keys = _ONE_UNIT if field.key in _ONE_UNIT else (field.key,)
    choices = [
        Choice(Note("it is {value}", value=f"{text} {u}"), Hints(units=dict.fromkeys(keys, u)))
        for u in possible or units
    ]
    return AmbiguityError(InputError('"{text}" has no unit', text=text), choices)


def _level(value: float, reference: Reference | None, ground: float | None, text: str) -> float:
    if reference in (None, Reference.ABOVE_DATUM):
        return value
    if reference is not Reference.ABOVE_GROUND and value < 0:
        raise InputError(
            '"{text}" has a minus, and is also said to lie below: remove one of the two', text=text
        )
    if reference is Reference.BELOW_DATUM:
        return -value
    if ground is None:
        raise InputError(
            '"{text}" is measured from the ground, but this row gives no ground level: add it',
            text=text,
        )
    return round(ground + (value if reference is Reference.ABOVE_GROUND else -value), 9)
