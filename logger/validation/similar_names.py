"""Pile names that differ only in how they are written."""

import re
import unicodedata
from collections.abc import Callable, Iterable

# Cyrillic and Greek letters that are printed like Latin ones.
_LATIN = str.maketrans(
    "АВЕКМНОРСТУХІаеорсухіΑΒΕΖΗΙΚΜΝΟΡΤΥΧο",
    "ABEKMHOPCTYXIaeopcyxiABEZHIKMNOPTYXo",
)
# A capital L and a small i look like no digit, which keeps the rows I and L of a grid apart.
_DIGITS = str.maketrans("OoIl|", "00111")
_SEPARATOR = r"\s_.,:;/\\#·−‐-―-"
_PARTS = re.compile(rf"(\d+)|([^\d{_SEPARATOR}]+)")

Shape = tuple[str | int, ...]


def _shape(text: str, number: Callable[[str], str | int]) -> Shape:
    """Numbers and the text between them. Two numbers stay two, so 1.11 is not 11.1."""
    parts: list[str | int] = []
    between = ""
    for digits, letters in _PARTS.findall(text.casefold()):
        if digits:
            parts += [between, number(digits)]
        between = "" if digits else between + letters
    return (*parts, between)


def name_shapes(name: str) -> list[Shape]:
    """How the name is spelt and how it looks. Similar names are equal in one of the two."""
    if not name.isascii():
        plain = unicodedata.normalize("NFKC", name).translate(_LATIN)
        name = "".join(each for each in plain if unicodedata.category(each) != "Cf")
    # Look-alikes keep their zeros, or else O11 and I1 of a grid would both be 11.
    return [_shape(name, int), _shape(name.translate(_DIGITS), str)]


class SimilarNames:
    """Finds a name but for case, blanks, separators, leading zeros and look-alike characters."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._by_shape: dict[Shape, str] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        for shape in name_shapes(name):
            self._by_shape.setdefault(shape, name)

    def like(self, name: str) -> str | None:
        found = (self._by_shape.get(shape) for shape in name_shapes(name))
        return next((each for each in found if each not in (None, name)), None)
