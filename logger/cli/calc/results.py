"""Results as text or as JSON, whose keys carry their unit."""

from collections.abc import Mapping, Sequence
from typing import Annotated, NamedTuple

from cyclopts import Parameter

from logger.cli.common.output import print_json, print_table
from logger.words import Measure, Units, Words
from logger.words.formatting import UNKNOWN
from logger.words.measures import Unit

InUnits = Annotated[Units, Parameter(help="The units of the result.")]
_IN_KEYS = str.maketrans({"·": "_", "²": "2", "/": "_per_"})


class Result(NamedTuple):
    key: str
    label: str
    value: float | str | None
    measure: Measure | None = None
    digits: int = 3  # of a plain number

    def text(self, words: Words) -> str:
        if self.value is None or isinstance(self.value, str):
            return UNKNOWN if self.value is None else self.value
        if self.measure is None:
            return words.number(self.value, self.digits)
        return words.figure(self.value, self.measure)

    def heading(self, words: Words) -> str:
        return words.heading(self.label, self.measure) if self.measure else self.label


def keyed(
    key: str, value: float | Mapping[str, float | None] | None, measure: Measure, units: Units
) -> dict[str, object]:
    """A value under JSON keys that name its unit: always in SI, and in US units if chosen."""
    found: dict[str, object] = {}
    for unit in (measure.unit("si"), measure.unit(units)):
        name = f"{key}_{unit.symbol.lower().translate(_IN_KEYS)}"
        if isinstance(value, Mapping):
            found[name] = {part: _in_unit(each, unit) for part, each in value.items()}
        else:
            found[name] = _in_unit(value, unit)
    return found


def _in_unit(value: float | None, unit: Unit) -> float | None:
    return None if value is None else value / unit.factor


def times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def document(figures: Sequence[Result], units: Units) -> dict[str, object]:
    found: dict[str, object] = {}
    for each in figures:
        if each.measure is None or isinstance(each.value, str):
            found[each.key] = each.value
        else:
            found |= keyed(each.key, each.value, each.measure, units)
    return found


def print_figures(figures: Sequence[Result], words: Words) -> None:
    width = max(len(each.label) for each in figures)
    for each in figures:
        unit = f" {words.symbol(each.measure)}" if each.measure and each.value is not None else ""
        print(f"{each.label:{width}}  {each.text(words)}{unit}")


def print_rows(rows: Sequence[Sequence[Result]], words: Words) -> None:
    cells = ([each.text(words) for each in row] for row in rows)
    print_table([each.heading(words) for each in rows[0]], cells)


def report(
    figures: Sequence[Result],
    units: Units,
    *,
    json: bool,
    rows: Sequence[Sequence[Result]] = (),
    notes: Sequence[str] = (),
) -> None:
    """Single figures, then a table, then what the reader must know."""
    if json:
        table = {"rows": [document(row, units) for row in rows]} if rows else {}
        print_json({**document(figures, units), **table, "notes": list(notes)})
        return
    words = Words(units=units)
    print_figures(figures, words)
    if rows:
        print()
        print_rows(rows, words)
    if notes:
        print("", *notes, sep="\n")
