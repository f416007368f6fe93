"""What a log's column of blows holds: counts, a running total, or blows for a length."""

import math
import re
from itertools import pairwise

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import AmbiguityError, Choice
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.headers import plain, unit_named
from logger.exchange.imports.tabular.sheets import Row, Sheet
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension

COUNT, TOTAL, RATE = KEYS = ("blows", "total_blows", "blows_per_length")

_LONGEST_COUNTED = 10.0  # m
_LONG_RISE = 7  # rows: counts that rise scatter too, and fall back before this


def counting_length(sheet: Sheet, key: str) -> float | None:
    """The length that blows are given for, such as the foot of "blows per foot"."""
    per = sheet.columns[key].per
    if key == TOTAL or (key == COUNT and (per is None or plain(per) in vocabulary.ONE_ROW)):
        return None
    parts = re.fullmatch(r"([\d.,]*)\s*(.*)", per or "")
    assert parts
    try:
        length = parse_quantity(f"{parts[1] or 1} {unit_named(parts[2])}", Dimension.LENGTH)
    except InputError:
        length = 0.0
    if not 0 < length <= _LONGEST_COUNTED:
        raise unknown_per(sheet, key, "Blows per 25 cm")
    return length


def unknown_per(sheet: Sheet, key: str, example: str) -> InputError:
    cause = InputError('this heading is not understood: write it like "{example}"', example=example)
    return sheet.fault(sheet.header, key, cause)


def count_or_rate(sheet: Sheet) -> list[Choice]:
    per = sheet.columns[COUNT].per
    rate = Note("they are scaled to blows per {per}", per=per), RATE
    return sheet.column_choices(COUNT, [(Note("they are the blows of each row"), COUNT), rate])


def check_no_total(sheet: Sheet, counts: list[float], notes: list[str], *, is_card: bool) -> None:
    """Asks about counts that rise as a running total does. A set card's counts rarely rise."""
    column = sheet.columns[COUNT]
    counts = counts[next((index for index, count in enumerate(counts) if count), 0) :]
    rises = [later - earlier for earlier, later in pairwise(counts)]
    is_declared = column.mapped or column.per or TOTAL in sheet.columns
    if is_declared or len(rises) < (1 if is_card else 2) or min(rises) < 0:
        return
    if sum(map(bool, rises)) < 0.75 * len(rises):
        return
    choices = sheet.column_choices(
        COUNT,
        [
            (Note("they are a running total"), TOTAL),
            (Note("they are the blows of each row"), COUNT),
        ],
    )
    starts_at_zero = rises[0] >= counts[0] / 2
    is_steady = len(rises) > 2 and max(rises) <= 2 * min(rises)
    if is_card or starts_at_zero or is_steady or len(counts) >= _LONG_RISE:
        question = InputError("these counts only rise, as a running total does")
        raise sheet.fault(sheet.header, COUNT, AmbiguityError(question, choices))
    notes.append(
        Note(
            "The counts only rise. If they are a running total, say {options}.",
            options=choices[0].hints.options(),
        )
    )


def from_totals(sheet: Sheet, rows: list[Row], totals: list[float | None]) -> list[float | None]:
    counts: list[float | None] = []
    reached, skipped = 0.0, None
    for row, total in zip(rows, totals, strict=True):
        if total is None:
            skipped = row if reached else None
            counts.append(None)
            continue
        if skipped:  # The next total would put its blows into too short a length.
            cause = InputError("this cell is empty: fill it, or remove the row")
            raise sheet.fault(skipped, TOTAL, cause)
        if total < reached:
            raise sheet.fault(row, TOTAL, InputError("a running total cannot fall: fix this cell"))
        counts.append(total - reached)
        reached = total
    return counts


def from_rate(rate: float, share: float) -> int:
    """The blows in a `share` of the rate's length. Only the rate's own rounding is made up for."""
    rounding = min(share / 2, 0.49) if rate == int(rate) else 0.0
    return math.floor(rate * share + rounding + 1e-6)
