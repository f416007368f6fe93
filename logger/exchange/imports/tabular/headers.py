"""What a column's heading means: its field and its unit."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from logger.errors import InputError
from logger.exchange.imports.tabular.references import Reference, split_reference
from logger.validation.units import Dimension, unit_factor

LONGEST_HEADING = 120
TON = "ton"  # of one kind or another

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PER = re.compile(r"(?:/|(?<![a-z])(?:per|pro|je)(?![a-z]))[\s_]*", re.IGNORECASE)
_LENGTH = re.compile(r"[\d.,\s]*(?:[cdm]?m|ft|in)")
_TRAILING_UNIT = re.compile(r"(.+?)[\s_,/]+([^\s_,/]+)")
# Headings come in capitals or in small letters throughout, so their case tells nothing.
_UNITS = {
    spelling.casefold(): unit
    for unit, others in {
        "m": "meter meters metre metres",
        "cm": "",
        "dm": "",
        "mm": "",
        "ft": "ft. foot feet fuß '",
        "in": 'in. inch inches zoll "',
        "N": "",
        "kN": "",
        "MN": "",
        "t": "tonne tonnes tonnen",
        "kg": "",
        "lb": "lbs",
        "kip": "kips klbf",
        "lbf": "",
        TON: "tons",
        "deg": "° grad degree degrees",
        "bpm": "1/min /min blows/min schläge/min bl/min",
        "Hz": "",
        "s": "",
        "min": "",
    }.items()
    for spelling in (unit, *others.split())
}
_SHORTHANDS = {
    "bpf": "blows per foot",
    "blowsft": "blows per foot",
    "bpi": "blows per inch",
    **dict.fromkeys(
        ("bpm", "blowsperminute", "blowspermin", "blowsmin", "schlaegemin", "schlaegeprominute"),
        "rate [bpm]",
    ),
}


@dataclass(frozen=True)
class Field:
    """A column that a reader knows. `names` are its other headings, with commas between."""

    key: str
    names: str = ""
    dimension: Dimension | None = None
    required: bool = False
    number: bool = False  # a plain one, with no unit
    ceiling: float | None = None  # the most that a value can be
    takes_per: bool = False  # as in "blows per foot"
    fallbacks: str = ""  # headings such as "No.", which count only where no other does
    needs_per: bool = False
    # A pattern of words. It marks a field that decides a verdict, so that text which speaks of it
    # is never passed over.
    clues: str = ""
    measures: Literal["level", "depth"] | None = None
    of_toe: bool = False
    from_ground: bool = False  # a level that may be given from the row's ground level
    may_span: bool = True  # a cell that is merged over several rows holds for each of them
    orders_rows: bool = False  # so that blocks side by side can be put in order

    @property
    def is_figure(self) -> bool:
        return self.number or self.dimension is not None

    def allows(self, value: float) -> bool:
        """Whether a real value can be of this size."""
        floor = self.dimension.floor if self.dimension and value else 0.0
        return self.ceiling is None or floor <= abs(value) <= self.ceiling

    def is_named_in(self, text: str) -> bool:
        words = text[: 4 * LONGEST_HEADING].casefold().translate(_UMLAUTS).replace("_", " ")
        return bool(self.clues and re.search(self.clues, words))

    @cached_property
    def spellings(self) -> frozenset[str]:
        names = f"{self.key},{self.names},{self.fallbacks}"
        return frozenset(map(plain, names.split(","))) - {""}

    def is_fallback(self, heading: str) -> bool:
        return plain(heading) in map(plain, self.fallbacks.split(","))


class Meaning(NamedTuple):
    field: Field
    unit: str | None = None
    per: str | None = None
    reference: Reference | None = None


def plain(name: str) -> str:
    """One spelling for "Gelände-Höhe", "GELAENDEHOEHE" and "gelaende_hoehe"."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", name).casefold().translate(_UMLAUTS))


def known_unit(text: str) -> str | None:
    text = text[:LONGEST_HEADING].strip("()[] ").removeprefix("in ").replace(" ", "")
    return _UNITS.get(text.casefold())


def fits(unit: str | None, field: Field) -> bool:
    """Whether the text is a unit for the field, and nothing more."""
    if not unit or field.dimension is None or len(unit) > LONGEST_HEADING:
        return False
    try:
        unit_factor("t" if unit == TON else unit, field.dimension)
    except InputError:
        return False
    return True


def described(heading: str) -> tuple[str | None, str | None, Reference | None]:
    """The unit, the "per" and the reference of a heading whose name is not known."""
    bare, reference = split_reference(heading[:LONGEST_HEADING])
    found = list(_readings(bare))
    unit = next((unit for _, unit, _ in found if unit), None)
    return unit, next((per for _, _, per in found if per), None), reference


def unit_named(text: str) -> str:
    return known_unit(text) or text.strip()


def meaning_of(heading: str, fields: Sequence[Field]) -> Meaning | None:
    if len(heading) > LONGEST_HEADING:
        return None
    heading = _SHORTHANDS.get(plain(heading), heading)
    heading, reference = split_reference(" ".join(unicodedata.normalize("NFKC", heading).split()))
    for name, unit, per in _readings(heading):
        spelled = plain(name)
        for field in fields:
            if spelled in field.spellings and (per is None or field.takes_per):
                if field.takes_per and not field.dimension and _LENGTH.fullmatch(unit or ""):
                    return Meaning(field, per=unit)  # as in "blows/ft" and "blows (25 cm)"
                return Meaning(field, unit, per, reference)
    return None


def _readings(heading: str) -> Iterator[tuple[str, str | None, str | None]]:
    """Name, unit and "per" in each way that the heading can be taken apart, plainest first."""
    unit = per = None
    name = heading
    if brackets := list(_BRACKETS.finditer(heading)):
        last = next((b for b in reversed(brackets) if known_unit(b[1])), brackets[-1])
        name, unit = heading[: last.start()] + heading[last.end() :], last[1].strip()
        if _PER.search(unit) and not known_unit(unit):
            unit, per = _PER.split(unit, maxsplit=1)
        unit = unit_named(unit) if unit.strip(" -–1") else None
    for bare, its_unit in _without_unit(name, unit):
        yield bare, its_unit, per
    if per is None and _PER.search(name):
        for bare, its_unit in _without_unit(name, unit):
            parts = _PER.split(bare, maxsplit=1)
            if len(parts) == 2 and parts[1].strip(" _")[-1:].isalpha():
                for stem, stem_unit in _without_unit(parts[0].strip(" _"), its_unit):
                    yield stem, stem_unit, parts[1].replace("_", " ").strip()
    if brackets and unit and not known_unit(unit):
        yield heading, None, None


def _without_unit(name: str, unit: str | None) -> Iterator[tuple[str, str | None]]:
    """The name with a unit at its end taken off, as in "x_m" or "Tiefe in m", and as it is."""
    trailing = _TRAILING_UNIT.fullmatch(name.strip())
    if unit is None and trailing and (found := known_unit(trailing[2])):
        yield re.sub(r"[\s_]in$", "", trailing[1], flags=re.IGNORECASE), found
    yield name, unit
