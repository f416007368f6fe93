"""Which columns of a trace hold the time and the position, and in which units."""

import csv
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from logger.errors import InputError
from logger.validation.numbers import readings
from logger.validation.units import Dimension, unit_factor

HEADER_WITHIN_LINES = 100

_SEPARATORS = ";\t|, "
_CLOCK = re.compile(r"\d:\d\d:\d\d")


class _Field(NamedTuple):
    heading: str  # in our own files
    dimension: Dimension
    scale: float  # from SI to the unit of a sample
    units: str  # to offer
    likely: str  # a pattern of its headings in other programs


FIELDS = {
    "time": _Field("time_s", Dimension.TIME, 1.0, "s, ms or us", r"time|zeit|^t\b"),
    "position": _Field(
        "position_mm", Dimension.SET, 1e3, "mm, um, m or in", r"dist|pos|displ|abstand|weg"
    ),
}


class LineError(ValueError):
    """A fault in the line that was read last."""


@dataclass(frozen=True)
class Layout:
    """What the user says of the file, by the keys of FIELDS."""

    columns: Mapping[str, str] = field(default_factory=dict)  # a heading, or a number from 1
    units: Mapping[str, str] = field(default_factory=dict)
    is_upward: bool = False


class Column(NamedTuple):
    place: int
    heading: str
    factor: float  # to seconds, or to millimetres downward


class Header(NamedTuple):
    separator: str
    width: int
    time: Column
    position: Column
    has_clock: bool  # Its times are written as 12:30:01.125.
    is_foreign: bool  # Its time is another program's, and may count from any day.


def find_header(lines: Iterable[str], layout: Layout) -> tuple[Header, list[str]]:
    """The header, and the line of figures that was read in finding it, if any."""
    wanted = {key: layout.columns.get(key, each.heading) for key, each in FIELDS.items()}
    seen: list[str] = []
    for line in islice(lines, HEADER_WITHIN_LINES):
        for separator in _SEPARATORS:
            cells = _cells(line, separator)
            if all(name.isdecimal() for name in wanted.values()):
                places = {key: int(name) - 1 for key, name in wanted.items()}
                if _holds_figures(cells, places.values()):
                    above = _cells(seen[-1], separator) if seen else []
                    headings = above if len(above) == len(cells) else [""] * len(cells)
                    return _header(separator, headings, [], cells, places, layout), [line]
            elif places := _places(cells, wanted):
                return _named_header(lines, separator, cells, places, layout)
        seen.append(line)
    names = " and ".join(wanted.values())
    raise LineError(f"found no header with the columns {names} up to here. {_advice(seen)}")


def _named_header(
    lines: Iterable[str],
    separator: str,
    headings: list[str],
    places: dict[str, int],
    layout: Layout,
) -> tuple[Header, list[str]]:
    filled = (line for line in lines if re.search(r"\w", line) and not line.startswith("#"))
    line = next(filled, "")
    units = _cells(line, separator)
    if all(_unit_in(_at(units, places[key]), FIELDS[key].dimension) for key in FIELDS):
        line = next(filled, "")
    else:
        units = []
    return _header(separator, headings, units, _cells(line, separator), places, layout), [line]


def _header(
    separator: str,
    headings: list[str],
    units: list[str],
    first: list[str],
    places: dict[str, int],
    layout: Layout,
) -> Header:
    if places["time"] == places["position"]:
        raise LineError("time and position cannot be the same column")
    is_foreign = "time" in layout.columns
    has_clock = is_foreign and bool(_CLOCK.search(_at(first, places["time"])))
    columns = {}
    for key, place in places.items():
        heading = headings[place].strip() or f"column {place + 1}"
        is_clock = has_clock and key == "time"
        factor = 1.0 if is_clock else _factor(key, [heading, _at(units, place)], layout)
        is_reversed = layout.is_upward and key == "position"
        columns[key] = Column(place, heading, -factor if is_reversed else factor)
    time, position = columns["time"], columns["position"]
    return Header(separator, len(headings), time, position, has_clock, is_foreign)


def _factor(key: str, texts: list[str], layout: Layout) -> float:
    """The factor of the one unit that heading, row of units and option name."""
    known = FIELDS[key]
    units = [_unit_in(text, known.dimension) for text in texts] + [layout.units.get(key)]
    try:
        factors = {unit_factor(unit, known.dimension): unit for unit in units if unit}
    except InputError as error:
        raise InputError(f"--unit {key}: {error}") from None
    if not factors:
        raise LineError(f'"{texts[0]}" has no unit. Add --unit {key}=UNIT, with {known.units}')
    if len(factors) > 1:
        raise LineError(f'"{texts[0]}" cannot be in both {" and ".join(factors.values())}')
    return next(iter(factors)) * known.scale


def _unit_in(heading: str, dimension: Dimension) -> str | None:
    """The unit that ends a heading such as "Distance (mm)" or "time_us"."""
    for last in re.findall(r"[^\W_]+", heading)[-1:]:
        with suppress(InputError):
            unit_factor(last, dimension)
            return str(last)
    return None


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])


def _at(cells: list[str], place: int) -> str:
    return cells[place] if 0 <= place < len(cells) else ""


def _plain(heading: str) -> str:
    """A heading's letters and digits. Others may be garbled by an old code page."""
    return re.sub(r"[^a-z0-9]+", "_", heading.lower()).strip("_") or heading.strip()


def _places(cells: list[str], wanted: dict[str, str]) -> dict[str, int]:
    """Where the wanted columns stand, if this is their header."""
    names = list(map(_plain, cells))
    places = {}
    for key, name in wanted.items():
        if name.isdecimal() and 0 < int(name) <= len(cells):
            places[key] = int(name) - 1
        elif _plain(name) in names:
            places[key] = names.index(_plain(name))
        else:
            return {}
    if any(names.count(_plain(name)) > 1 for name in wanted.values()):
        raise LineError(f"{' and '.join(wanted.values())} may each head one column only")
    return places


def _holds_figures(cells: list[str], places: Iterable[int]) -> bool:
    return all(readings(text := _at(cells, place)) or _CLOCK.search(text) for place in places)


def _advice(lines: list[str]) -> str:
    for headings in _likely_headers(lines):
        found = {
            key: [each for each in headings if re.search(known.likely, each, re.IGNORECASE)]
            for key, known in FIELDS.items()
        }
        if all(len(each) == 1 and each[0].isprintable() for each in found.values()):
            options = [f"--column {shlex.quote(f'{each[0]}={key}')}" for key, each in found.items()]
            return f"If these are the columns, add: {' '.join(options)}"
    return (
        "Name each by its heading or its number from 1: "
        '--column "HEADING=time" --column "HEADING=position"'
    )


def _likely_headers(lines: list[str]) -> Iterator[list[str]]:
    """The lines with several cells, from the last to the first."""
    for line in reversed(lines):
        for separator in _SEPARATORS.strip(" "):
            if len(cells := _cells(line, separator)) > 1:
                yield [cell.strip() for cell in cells]
