"""Numbers as people write them: with a decimal point or comma, and with thousands marks."""

import math
import re

from logger.errors import InputError

NUMBER = r"[-+−–]?(?:\d(?:[\d.,]|['’\s](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][-+]?\d+)?"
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


def parse_number(text: str, ceiling: float = math.inf) -> float:
    """The one value that `text` can mean.

    "1.500" is 1.5 or 1500, depending on who wrote it. It is read as 1.5 only where 1500 lies
    above `ceiling`, the most that such a value can be.
    """
    found = {read_number(text, mark) for mark in ".,"}
    readings = sorted((value for value in found if value is not None), key=abs)
    if not readings:
        raise InputError('"{text}" is not a number', text=text)
    if len(readings) > 1 and abs(readings[1]) <= ceiling:
        raise InputError(
            '"{text}" can mean {small} or {large}: write {padded} or {large}',
            text=text.strip(),
            small=f"{readings[0]:g}",
            large=f"{readings[1]:.0f}",
            padded=f"{text.strip()}0",
        )
    return readings[0]
