"""The trade's ways to write a figure: feet and inches, fractions, rakes, and levels' datums."""

import math
import re
import unicodedata

from logger.errors import InputError
from logger.validation.numbers import NUMBER, parse_number
from logger.validation.units import INCH

PLUMB = frozenset({"vertical", "vert", "plumb", "lotrecht", "senkrecht", "vertikal"})

_MINUS = r"(?:(?P<minus>[-−–])|\+)?"
_FRACTION = r"(?P<over>\d+)/(?P<under>[1-9]\d*)"
_FEET_AND_INCHES = re.compile(
    rf"{_MINUS}(?P<feet>\d+)\s*(?:'|’|′|ft\.?|feet|foot)\s*[-–]?\s*(?=\d)"
    rf"(?:(?P<whole>\d{{1,2}}(?:[.,]\d+)?)(?:[\s-]+(?=\d+/)|(?![\d/])))?(?:{_FRACTION})?"
    r"\s*(?:\"|”|“|″|''|’’|in\.?|inch|inches)?",
    re.IGNORECASE,
)
_MIXED_NUMBER = re.compile(rf"{_MINUS}(?:(?P<whole>\d+)[\s-]+)?{_FRACTION}\s*(?P<unit>\D.*)?")
_FRACTION_SIGN = re.compile(r"(?<=\d)[\s-]*([¼-¾⅐-⅞])|([¼-¾⅐-⅞])")
_SLOPE = re.compile(
    rf"[hv]?\s*({NUMBER})\s*[hv]?\s*(?::|in|on|to|zu)\s*[hv]?\s*({NUMBER})\s*[hv]?", re.IGNORECASE
)
# Only heights above a datum. "u. GOK" and "below" turn the sign round, so they are never dropped.
_DATUM = re.compile(
    r"(?:(?<=[\d\s])m|(?<=[\d\s])ft\.?|['\"]|(?<=\d)(?=\s))(?P<datum>\s*(?:"
    r"(?:ü\.?|über|above|\+)?\s*"
    r"(?:NHN|N\.?N|HN|NAP|TAW|NGF|A?\.?O\.?D|ODN|AHD|A?MSL|A\.?S\.?L|NAVD\s?(?:88)?|NGVD\s?(?:29)?)"
    r"|ü\.?\s*[MA])\.?)$",
    re.IGNORECASE,
)
_LEVEL_PREFIX = re.compile(r"^(?:NHN|NN|NAP|EL|ELEV|RL)\.?\s*(?=[-+−–±\d])", re.IGNORECASE)


def with_plain_fractions(text: str) -> str:
    """Writes 1¼ as 1 1/4."""

    def spelled(found: re.Match[str]) -> str:
        return (" " if found[1] else "") + unicodedata.normalize("NFKC", found[1] or found[2])

    return _FRACTION_SIGN.sub(spelled, text).replace("⁄", "/")


def feet_and_inches(text: str) -> float | None:
    """The metres of 52'-6", 12'6 or "5 ft 1 1/2 in". None for other text."""
    match = _FEET_AND_INCHES.fullmatch(text)
    inches = _whole_and_fraction(match) if match else None
    if match is None or inches is None or inches >= 12:
        return None
    return (-1 if match["minus"] else 1) * (12 * int(match["feet"]) + inches) * INCH


def mixed_number(text: str) -> tuple[float, str] | None:
    """The value and the unit of "1 1/2 in" or "7/8". None for other text."""
    match = _MIXED_NUMBER.fullmatch(text)
    value = _whole_and_fraction(match) if match else None
    if match is None or value is None:
        return None
    return -value if match["minus"] else value, match["unit"] or ""


def _whole_and_fraction(match: re.Match[str]) -> float | None:
    """None for 11/2, which may be 1 1/2 with its blank lost, or blows for a distance."""
    fraction = int(match["over"]) / int(match["under"]) if match["over"] else 0.0
    return float((match["whole"] or "0").replace(",", ".")) + fraction if fraction < 1 else None


def slope(text: str) -> float | None:
    """The angle of a rake such as 4:1, "1 in 5" or "vertical". None for other text."""
    if text.casefold().rstrip(".") in PLUMB:
        return 0.0
    match = _SLOPE.fullmatch(text)
    if match is None and ":" not in text:
        return None
    # Germans write 4:1 and Americans 1:4. No pile leans beyond 1:1.
    across, down = sorted(map(parse_number, match.groups())) if match else (0, 0)
    if across < 0 or down <= 0:
        raise InputError('"{text}" is no rake: write it like "4:1" or "14 deg"', text=text)
    return math.atan2(across, down)


def without_datum(text: str) -> str:
    """A level such as "+2,40 m NHN" or "El. 12.5 ft" as a plain length."""
    match = _DATUM.search(text)
    return _LEVEL_PREFIX.sub("", text[: match.start("datum")] if match else text)
