"""What all setting-out files share: points, their groups, their unit, and their rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.csv_cells import EMPTY, MOST_COLUMNS, Cell, Row, text_cell
from logger.exchange.imports.tabular.headers import meaning_of
from logger.validation.units import Dimension, unit_factor

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_POINTS = 10_000
ALL_GROUPS = "*"

_MOST_CHOICES = 12
_FARTHEST = 1e12  # in any unit
_AT_ONCE = 100  # places whose distances are held in memory together
# No piles stand closer or farther apart, so beyond these the file's unit is wrong.
_SPACINGS = (0.15, 300.0)  # m
_SITE_IN_DEGREES = 0.1  # about 10 km. As metres, it is less than one pile.
_UNITS = {
    "m": Note("metres"),
    "mm": Note("millimetres"),
    "cm": Note("centimetres"),
    "ft": Note("feet"),
    "in": Note("inches"),
}


@dataclass
class Point:
    number: int  # in the file, from 1
    x: float  # to the east
    y: float  # to the north
    z: float | None = None
    group: str = ""  # its layer or code
    cells: dict[str, Cell] = field(default_factory=dict)  # its name and the like, by heading

    def __post_init__(self) -> None:
        if not all(abs(value) < _FARTHEST for value in (self.x, self.y, self.z or 0.0)):
            raise InputError("point {number} has no usable coordinates", number=self.number)


class PointFile(NamedTuple):
    points: list[Point]
    unit: str | None  # None if the file does not say


def chosen(points: list[Point], hints: Hints) -> list[Point]:
    """The points of the group that holds the piles. Others may be benchmarks or corners."""
    groups = Counter(point.group for point in points)
    if not groups:
        raise InputError("holds no points")
    if hints.sheet == ALL_GROUPS or (len(groups) == 1 and hints.sheet is None):
        found = points
    else:
        found = [point for point in points if point.group == hints.sheet]
    if not found:
        choices = [
            Choice(Note("{name}: {count} of the points", name=name, count=count), Hints(sheet=name))
            for name, count in groups.most_common(_MOST_CHOICES)
        ]
        choices.append(Choice(Note("all points are piles"), Hints(sheet=ALL_GROUPS)))
        raise AmbiguityError(InputError("say which layer or code holds the piles"), choices)
    if len(found) > MOST_POINTS:
        raise InputError("more than the limit of {limit} points", limit=MOST_POINTS)
    return found


def names_a_pile(heading: str) -> bool:
    return _key_of(heading) == "pile"


@lru_cache(maxsize=MOST_COLUMNS)
def _key_of(heading: str) -> str | None:
    meaning = meaning_of(heading, vocabulary.SCHEDULE)
    return meaning.field.key if meaning else None


def in_degrees() -> InputError:
    return InputError(
        "the coordinates are degrees of longitude and latitude. "
        "Export them in the site's grid, in metres or feet"
    )


def could_be_degrees(points: Sequence[Point]) -> bool:
    """Whether the points lie within one site, if their figures are read as degrees."""
    xs, ys = [point.x for point in points], [point.y for point in points]
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    return extent < _SITE_IN_DEGREES and max(map(abs, xs + ys)) <= 180


def two_nearest(
    places: Sequence[tuple[float, float]], points: Sequence[Point]
) -> "tuple[NDArray[np.intp], NDArray[np.float64], NDArray[np.float64]]":
    """For each place: the nearest point's index, its distance, and the distance of the next."""
    import numpy as np

    xs, ys = np.array([(point.x, point.y) for point in points]).T
    nearest, first, second = [], [], []
    for start in range(0, len(places), _AT_ONCE):
        some = np.array(places[start : start + _AT_ONCE])
        squares = (some[:, :1] - xs) ** 2 + (some[:, 1:] - ys) ** 2
        best = np.arange(len(some)), squares.argmin(axis=1)
        nearest.append(best[1])
        first.append(squares[best])
        squares[best] = np.inf
        second.append(squares.min(axis=1))
    return np.concatenate(nearest), np.sqrt(np.concatenate(first)), np.sqrt(np.concatenate(second))


def usual_spacing(points: Sequence[Point]) -> float:
    """The median distance from a point to its neighbour. Infinite for a single point."""
    sample = points[:: len(points) // _AT_ONCE + 1]
    distances = sorted(two_nearest([(point.x, point.y) for point in sample], points)[2])
    return float(distances[len(distances) // 2])


def rows_of(file: PointFile, source: str, hints: Hints) -> list[Row]:
    points = file.points
    try:
        if len({(point.x, point.y) for point in points}) > 1 and could_be_degrees(points):
            raise in_degrees()
        unit = _unit(file, hints)
        headings = dict.fromkeys(heading for point in points for heading in point.cells)
        if len(headings) > MOST_COLUMNS:
            raise InputError("more than the limit of {limit} attributes", limit=MOST_COLUMNS)
    except InputError as error:
        raise located(source, error) from None
    # A GIS often repeats the coordinates among a point's properties.
    others = [heading for heading in headings if _key_of(heading) not in ("x", "y")]
    axes = "xyz" if any(point.z for point in points) else "xy"  # A flat drawing has z = 0.
    header = [*others[:1], *(f"{axis} [{unit}]" for axis in axes), *others[1:]]
    rows = [Row(0, list(map(text_cell, header)))]
    for point in points:
        cells = [point.cells.get(heading, EMPTY) for heading in others]
        place = [number_cell(getattr(point, axis)) for axis in axes]
        rows.append(Row(point.number, [*cells[:1], *place, *cells[1:]]))
    return rows


def number_cell(value: float | None) -> Cell:
    return EMPTY if value is None else Cell(f"{value:.15g}", float(value))


def _unit(file: PointFile, hints: Hints) -> str:
    if named := hints.units.get("x") or hints.units.get("y"):
        return named
    if file.unit is None:
        question = InputError("the file does not say the unit of its coordinates")
    else:
        spacing = usual_spacing(file.points) * unit_factor(file.unit, Dimension.LENGTH)
        if len(file.points) == 1 or _SPACINGS[0] <= spacing <= _SPACINGS[1]:
            return file.unit
        question = InputError(
            "the file's unit is {unit}, but then its points are {spacing} m apart",
            unit=file.unit,
            spacing=f"{spacing:.4g}",
        )
    choices = [Choice(label, Hints(units={"x": unit, "y": unit})) for unit, label in _UNITS.items()]
    raise AmbiguityError(question, choices)
