"""How each kind of value is written: as text for people, as a spreadsheet's cell, and in JSON."""

import math
from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Any

from logger.engineering.dynamic.formulas import Formula
from logger.words import Measure, Words
from logger.words.terms import term

Cell = str | int | float | date | datetime | None  # SI, and UTC


def metres(value: float | None) -> float | None:
    # Adding zero turns -0.0 into 0.0.
    return None if value is None else round(value, 5) + 0.0


def millimetres(value: float | None) -> float | None:
    return None if value is None else round(value * 1000, 3) + 0.0


def kilo(value: float | None) -> float | None:
    return None if value is None else round(value / 1000, 3) + 0.0


def iso_time(time: datetime | None) -> str | None:
    return None if time is None else time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def term_list(codes: Iterable[str], words: Words) -> str:
    return ", ".join(term(code, words) for code in codes)


# JSON has the same units for every reader. Each is named at the end of the key.
_JSON_UNITS: dict[Measure, tuple[str, Callable[[float], float | None]]] = {
    Measure.LENGTH: ("_m", metres),
    Measure.SET: ("_mm", millimetres),
    Measure.FINE_SET: ("_mm", millimetres),
    Measure.WIDTH: ("_mm", millimetres),
    Measure.MASS: ("_kg", lambda mass: round(mass, 1)),
    Measure.FORCE: ("_kn", kilo),
    Measure.ENERGY: ("_kj", kilo),
    Measure.ANGLE: ("_deg", lambda angle: round(math.degrees(angle), 2)),
}


class Format:
    """Writes a value as plain text, and is the base of all formats. No value is ever None."""

    measure: Measure | None = None
    key_suffix = ""
    is_figure = False

    def text(self, value: Any, words: Words) -> str:
        return str(value)

    def cell(self, value: Any, words: Words) -> Cell:
        return self.text(value, words)

    def json(self, value: Any, words: Words) -> object:
        return value


class Number(Format):
    """A number without a unit."""

    is_figure = True

    def __init__(self, digits: int = 0, *, grouped: bool = True) -> None:
        self._digits, self._grouped = digits, grouped

    def text(self, value: float, words: Words) -> str:
        return words.number(value, self._digits, grouped=self._grouped)

    def cell(self, value: float, words: Words) -> Cell:
        return value


class Quantity(Format):
    """An SI value, shown in the reader's unit."""

    is_figure = True
    measure: Measure

    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        self.key_suffix, self._in_json_unit = _JSON_UNITS[measure]

    def text(self, value: float, words: Words) -> str:
        return words.figure(value, self.measure)

    def cell(self, value: float, words: Words) -> Cell:
        return value

    def json(self, value: float, words: Words) -> object:
        return self._in_json_unit(value)


class Time(Format):
    """A moment, shown in the site's time."""

    def text(self, value: datetime, words: Words) -> str:
        return words.moment(value)

    def cell(self, value: datetime, words: Words) -> Cell:
        return value

    def json(self, value: datetime, words: Words) -> object:
        return iso_time(value)


class Day(Time):
    def text(self, value: datetime, words: Words) -> str:
        return words.date(value)

    def cell(self, value: datetime, words: Words) -> Cell:
        return words.local(value).date()


class TimeOfDay(Time):
    def text(self, value: datetime, words: Words) -> str:
        return words.clock(value)


class Code(Format):
    """A stored code: in words for people, and as it is in JSON."""

    def text(self, value: str, words: Words) -> str:
        return term(value, words)

    def json(self, value: str, words: Words) -> object:
        return str(value)


class FormulaName(Code):
    def text(self, value: str, words: Words) -> str:
        return Formula(value).label


class Codes(Format):
    def text(self, value: Iterable[str], words: Words) -> str:
        return term_list(value, words)

    def json(self, value: Iterable[str], words: Words) -> object:
        return [str(code) for code in value]


class YesNo(Format):
    def text(self, value: bool, words: Words) -> str:
        return words.say("yes") if value else words.say("no")


class Worded(Format):
    """A text that a function words in the reader's language."""

    def __init__(self, wording: Callable[[Any, Words], str]) -> None:
        self._wording = wording

    def text(self, value: Any, words: Words) -> str:
        return self._wording(value, words)

    def json(self, value: Any, words: Words) -> object:
        return self.text(value, words)


class WordedList(Format):
    """Several such texts: joined for people, and a list in JSON."""

    def __init__(self, wording: Callable[[Any, Words], list[str]]) -> None:
        self._wording = wording

    def text(self, value: Any, words: Words) -> str:
        return "; ".join(self._wording(value, words))

    def json(self, value: Any, words: Words) -> object:
        return self._wording(value, words)


TEXT, CODE, CODES, FORMULA, YES_NO = Format(), Code(), Codes(), FormulaName(), YesNo()
TIME, DAY, TIME_OF_DAY = Time(), Day(), TimeOfDay()
COUNT, FACTOR = Number(), Number(3)
SERIAL = Number(grouped=False)  # People type it into commands.
LENGTH, WIDTH = Quantity(Measure.LENGTH), Quantity(Measure.WIDTH)
SET, FINE_SET = Quantity(Measure.SET), Quantity(Measure.FINE_SET)
MASS, FORCE, ENERGY = Quantity(Measure.MASS), Quantity(Measure.FORCE), Quantity(Measure.ENERGY)
ANGLE = Quantity(Measure.ANGLE)
