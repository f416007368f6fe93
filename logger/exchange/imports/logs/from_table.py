"""Set cards and blow-count logs in CSV and XLSX."""

import math
import re
from itertools import pairwise

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.logs.model import Count, Log, StatedHammer
from logger.exchange.imports.logs.title_facts import TitleFacts
from logger.exchange.imports.tabular.headers import plain, unit_named
from logger.exchange.imports.tabular.sheets import Row, Sheet
from logger.validation.base import clean_name
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension

_SET_KEYS = (
    "penetration",
    "set_per_blow",
    "set",
)  # the columns that say how far a series drove the pile
_SHORTEST_INCREMENT = 0.1


def log_from(sheet: Sheet, pile: str) -> Log:
    notes = sheet.notes()
    rows = _rows_of(sheet, pile, notes)
    facts = TitleFacts(sheet, rows, notes)
    columns = sheet.columns
    set_key = next((key for key in _SET_KEYS if key in columns), None)
    end = next((key for key in ("depth", "toe_level") if key in columns), None)
    if "blows" not in columns and not (set_key and _blows_meant(sheet, set_key)):
        raise sheet.missing("blows")
    step = _counting_length(sheet)
    if not (set_key or end or "increment" in columns):
        raise sheet.missing("depth")
    drop = None if "drop" in columns else facts.quantity(vocabulary.DROP)
    counts = [_count(sheet, row, end, set_key, step, drop) for row in rows]
    if set_key == "penetration" and not end:
        _check_not_depths(sheet, counts)
    log = Log(
        counts,
        increments=set_key is None or _is_evenly_marked(counts),
        levels=end == "toe_level" and any(count.end is not None for count in counts),
        pile_name=facts.text(vocabulary.PILE),
        hammer=StatedHammer(facts.text(vocabulary.HAMMER), ram=facts.quantity(vocabulary.RAM)),
        ground_level=facts.quantity(vocabulary.GROUND_LEVEL),
        driven=facts.date(),
        notes=notes,
    )
    if step and not set_key:
        log.length_advice = (
            "if this column holds the blows as counted, and no rate, say so: "
            f'--column "{columns["blows"].heading}=blows"'
        )
    return log


def _rows_of(sheet: Sheet, pile: str, notes: list[str]) -> list[Row]:
    """The rows of one pile. In a table of several, a name holds down to the next name."""
    by_pile: dict[str | None, list[Row]] = {}
    name = None
    for row in sheet.rows:
        texts = [cell.text for cell in row.cells if cell.text]
        is_prose = len(texts) == 1 and texts[0][0].isalpha() and not sheet.text(row, "remark")
        if written := None if sheet.is_total(row) else sheet.text(row, "pile"):
            with sheet.blaming(row, "pile"):
                name = clean_name(written)
        if sheet.is_total(row) or is_prose:
            notes.append(sheet.passed_over(row))
        else:
            by_pile.setdefault(name, []).append(row)
    if len(by_pile) > 1 and pile not in by_pile:
        raise InputError(
            f'{sheet.source}: has no rows of pile "{pile}". Name one of '
            f"{', '.join(filter(None, by_pile))} with --from-pile"
        )
    if len(by_pile) > 1:
        notes.append(f"The file holds {len(by_pile)} piles. Only the rows of {pile} are read.")
    return by_pile.get(pile) or next(iter(by_pile.values()), [])


def _count(
    sheet: Sheet,
    row: Row,
    end: str | None,
    set_key: str | None,
    step: float | None,
    drop: float | None,
) -> Count:
    blows = sheet.number(row, "blows")
    if set_key and "blows" not in sheet.columns and sheet.number(row, set_key) is not None:
        blows = _blows_meant(sheet, set_key)
    if blows is not None and (blows < 0 or blows != int(blows)):
        text = sheet.text(row, "blows")
        raise sheet.fault(row, "blows", f'"{text}" is no count of blows: give a whole number')
    for key in ("depth", "increment", *_SET_KEYS, "rebound", "drop", "rate"):
        if (sheet.number(row, key) or 0.0) < 0:
            advice = "fix this cell"
            if key == "depth":
                advice = (
                    f'if these are levels, say --column "{sheet.columns[key].heading}=toe_level"'
                )
            raise sheet.fault(row, key, f'"{sheet.text(row, key)}" is below zero: {advice}')
    length, bottom = sheet.number(row, "increment"), sheet.number(row, end) if end else None
    top = sheet.number(row, "depth_from")
    if set_key:
        length = _penetration(sheet, row, set_key, blows)
    elif length is None and top is not None and bottom is not None and end == "depth":
        length = bottom - top
    needed = set_key or end or "increment"
    if blows is not None and sheet.number(row, needed) is None:
        raise sheet.fault(row, needed, "this cell is empty: fill it, or remove the row")
    return Count(
        sheet.place(row),
        None if blows is None else int(blows),
        end=bottom,
        length=step if length is None else length,
        rebound=sheet.number(row, "rebound"),
        drop=sheet.number(row, "drop") or drop,
        rate=sheet.number(row, "rate") or None,
        remark=sheet.text(row, "remark"),
    )


def _penetration(sheet: Sheet, row: Row, key: str, blows: float | None) -> float | None:
    value, column = sheet.number(row, key), sheet.columns[key]
    if value is None:
        return None
    if blows is None:
        raise sheet.fault(row, "blows", "this cell is empty: fill it, or remove the row")
    if key == "set" and column.per is None and blows > 1 and not column.mapped:
        raise sheet.fault(
            row,
            key,
            f'"{sheet.text(row, key)}" can be the set of one blow or of all {blows:.0f}. Say '
            f'--column "{column.heading}=set_per_blow", or --column "{column.heading}=penetration"',
        )
    meant = _blows_meant(sheet, key)
    return value * blows / meant if meant else value


def _blows_meant(sheet: Sheet, key: str) -> int | None:
    """How many blows a heading says that its figure is for. None means all of the row."""
    column = sheet.columns[key]
    per = plain(column.per or "")
    if key == "set_per_blow" or per in vocabulary.ONE_BLOW or (key == "set" and not per):
        return 1
    if several := re.fullmatch(r"([1-9]\d*)(?:blows|bl|schlaege|schlaegen)", per):
        return int(several[1])
    if per and per not in vocabulary.ONE_SERIES:
        raise _unknown_per(sheet, key, "Set per 10 blows [mm]")
    return None


def _counting_length(sheet: Sheet) -> float | None:
    """The length that blows are counted over, such as the foot of "blows per foot"."""
    per = sheet.columns["blows"].per if "blows" in sheet.columns else None
    if per is None or plain(per) in (*vocabulary.ONE_SERIES, "increment", "interval"):
        return None
    parts = re.fullmatch(r"([\d.,]*)\s*(.*)", per)
    assert parts
    try:
        length = parse_quantity(f"{parts[1] or 1} {unit_named(parts[2])}", Dimension.LENGTH)
    except InputError:
        length = 0.0
    if not 0 < length <= 10:
        raise _unknown_per(sheet, "blows", "Blows per 25 cm")
    return length


def _unknown_per(sheet: Sheet, key: str, example: str) -> InputError:
    cause = f'"{sheet.columns[key].per}" is not understood: write the heading like "{example}"'
    return sheet.fault(sheet.header, key, cause)


def _check_not_depths(sheet: Sheet, counts: list[Count]) -> None:
    """Refuses penetrations that look like depths, as American logs give them."""
    column = sheet.columns["penetration"]
    lengths = [count.length for count in counts if count.length is not None]
    rising = len(lengths) > 1 and all(a < b for a, b in pairwise(lengths))
    if rising and (column.unit in ("m", "ft") or lengths[-1] > 1) and not column.mapped:
        raise sheet.fault(
            sheet.header,
            "penetration",
            f'this may be the depth of the toe. Say --column "{column.heading}=depth", '
            f'or --column "{column.heading}=penetration" if it is that of each row alone',
        )


def _is_evenly_marked(counts: list[Count]) -> bool:
    """Whether all rows but the last have one length, as if counted between marks."""
    lengths = [count.length for count in counts if count.length is not None][:-1]
    return (
        len({count.blows for count in counts}) > 1
        and len(lengths) > 1
        and all(each >= _SHORTEST_INCREMENT and math.isclose(each, lengths[0]) for each in lengths)
    )
