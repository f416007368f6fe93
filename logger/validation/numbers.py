"""Numbers as people write them: with a decimal point or comma, and with thousands marks."""

import math
import re

from logger.errors import InputError

NUMBER = r"[-+−–]?(?:\d(?:[\d.,]|['’\s](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][-+]?\d+)?"
_LARGEST_FACTOR = 999  # so that "1.000" is one
_GROUPERS = {".": r"[,'’\s]", ",": r"[.'’\s]"}


def read_number(text: str, decimal_mark: str) -> float | None:
    """The value of `text` under one decimal mark, or None where it is no number under that mark."""
    grouper = _GROUPERS[decimal_mark]
    mark = re.escape(decimal_mark)
    digits = rf"(?:\d+|[1-9]\d{{0,2}}(?:{grouper}\d{{3}})+)(?:{mark}\d*)?|{mark}\d+"
    text = text.strip().replace("−", "-").replace("–", "-")
    if not re.fullmatch(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", text):
        return None
    value = float(re.sub(grouper, "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that it can be read with."""
    values = {mark: read_number(text, mark) for mark in ".,"}
    return {mark: value for mark, value in values.items() if value is not None}


def parse_number(text: str, ceiling: float = math.inf, floor: float = 0.0) -> float:
    """The one value that `text` can mean.

    "1.500" is 1.5 or 1500, depending on who wrote it. It is read only where one of the two lies
    below `floor` or above `ceiling`, the least and the most that such a value can be.
    """
    values = sorted(set(readings(text).values()), key=abs)
    if not values:
        raise InputError('"{text}" is not a number', text=text)
    small, large = values[0], values[-1]
    if small == large or abs(large) > ceiling:
        return small
    if abs(small) < floor:
        return large
    raise InputError(
        '"{text}" can mean {small} or {large}: write {large} or {padded}',
        text=text.strip(),
        small=f"{small:g}",
        large=f"{large:.0f}",
        padded=_beyond_doubt(small),
    )


def _beyond_doubt(value: float) -> str:
    """A spelling whose decimal point cannot be taken for a thousands mark."""
    text = f"{value:g}"
    return text if len(set(readings(text).values())) == 1 else f"{text}0"


def parse_factor(text: str) -> float:
    """A share or a small factor, written plainly or in per cent."""
    text = text.strip()
    value = parse_number(text.removesuffix("%"), _LARGEST_FACTOR)
    return value / 100 if text.endswith("%") else value
