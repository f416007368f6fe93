"""What the rows of a schedule say of each pile."""

import re
from collections import Counter
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import AmbiguityError, Choice
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular import text_lines
from logger.exchange.imports.tabular.csv_cells import has_digit
from logger.exchange.imports.tabular.headers import Field, plain
from logger.exchange.imports.tabular.qualifiers import unread_column
from logger.exchange.imports.tabular.references import Reference, split_reference
from logger.exchange.imports.tabular.sheets import Row, Sheet
from logger.exchange.imports.tabular.text_lines import Fact, facts_in
from logger.record.journal.entries import PilePlan
from logger.settings import Settings
from logger.validation.base import clean_name

Stated = dict[str, object]  # what a row says, by the keys of PilePlan

_DECISIVE = [field for field in vocabulary.SCHEDULE if field.clues]
_DEGREES = re.compile(
    r"(?:lat(?:itude)?|lon(?:g(?:itude)?)?|lng|breitengrad|laengengrad)(?:deg|dd)?"
)
_CLOSEST_PILES = 0.05  # m: no site is as small, and in degrees few are larger
_FORCE = re.compile(r"\d\s*(?:kN|MN|kips?|tons?)\b", re.IGNORECASE)


class PileRow(NamedTuple):
    row: Row
    stated: Stated


def read_piles(sheet: Sheet, settings: Settings) -> tuple[dict[str, PileRow], list[str]]:
    """Each pile by its name, and notes on the file."""
    _check_columns(sheet, settings)
    notes = sheet.notes()
    common: dict[str, Fact] = {}  # from lines above, for the rows that say nothing else
    for row in sheet.titles:
        _take_line(sheet, row, common)
    piles: dict[str, PileRow] = {}
    firsts: dict[str, Row] = {}
    rows = [text_lines.uncommented(sheet, row) for row in sheet.rows]
    shapes = Counter(_shape(sheet.cell(row, "pile").text) for row in rows if len(row.texts) > 1)
    for row in rows:
        if sheet.is_total(row) and not sheet.cell(row, "type").text:
            notes.append(sheet.passed_over(row))
        elif _is_text(sheet, row, shapes):
            if not _take_line(sheet, row, common):
                notes.append(sheet.passed_over(row))
        else:
            name = _name(sheet, row, firsts)
            piles[name] = PileRow(row, _stated(sheet, row, common, settings))
            if sheet.is_withdrawn(row):
                notes.append(_withdrawn_note(sheet, piles[name]))
    if not piles:
        raise InputError("{source}: there is no pile under the header", source=sheet.source)
    _check_no_degrees(sheet, list(piles.values()))
    return piles, notes


def _check_columns(sheet: Sheet, settings: Settings) -> None:
    degrees = [p for p in sheet.unread if _DEGREES.fullmatch(plain(sheet.headings.heading(p)))]
    positions = [sheet.columns[key] for key in ("x", "y") if key in sheet.columns]
    if not positions or any(column.unit == "deg" for column in positions):
        degrees += [column.position for column in positions]
        if degrees:
            raise _in_degrees(sheet, degrees)
    if len(sheet.columns) == 1 and sheet.unread and not sheet.hints.columns:
        raise sheet.missing("type")  # most likely no schedule at all
    for position in sheet.unread:
        if meant := _criteria_meant(sheet, position, settings):
            raise unread_column(sheet.headings, position, meant)


def _criteria_meant(sheet: Sheet, position: int, settings: Settings) -> list[Field]:
    """The criteria that a column with an unknown heading may give, in whatever language."""
    of_toe = [field for field in vocabulary.SCHEDULE if field.of_toe]
    if sheet.described(position)[1] and not any(field.key in sheet.columns for field in of_toe):
        return of_toe
    field = sheet.likely_field(position)
    if field is vocabulary.REQUIRED_RESISTANCE:
        forces = sheet.unread_values(position, field)
        asked = [settings.criteria_for(name).required or 0.0 for name in settings.pile_types]
        if forces and max(forces) <= min(asked, default=0.0):
            return []  # Every type of pile must prove more anyway.
    return [field] if field and field.clues else []


def _in_degrees(sheet: Sheet, positions: list[int]) -> InputError:
    question = InputError(
        "the positions seem to be in degrees. Save them in a grid of metres or feet, such as UTM"
    )
    choice = Choice(Note("the piles get no position"), sheet.headings.leaving_out(positions))
    return sheet.fault(sheet.header, None, AmbiguityError(question, [choice]))


def _check_no_degrees(sheet: Sheet, piles: list[PileRow]) -> None:
    points = [(pile.stated.get("x"), pile.stated.get("y")) for pile in piles]
    known = [(x, y) for x, y in points if isinstance(x, float) and isinstance(y, float)]
    is_small_unit = "x" in sheet.columns and sheet.columns["x"].unit in ("cm", "mm", "in")
    if (
        not is_small_unit
        and len(set(known)) > 1
        and all(
            max(axis) - min(axis) < _CLOSEST_PILES and max(map(abs, axis)) <= 180
            for axis in zip(*known, strict=True)
        )
    ):
        raise _in_degrees(sheet, [sheet.columns[key].position for key in ("x", "y")])


def _shape(name: str) -> str:
    """What names of one kind share: "P 02" and "p-17" give the same."""
    return re.sub(r"\d+", "0", plain(name))


def _is_text(sheet: Sheet, row: Row, shapes: Counter[str]) -> bool:
    """Whether the row is a line of text among the piles."""
    name = sheet.cell(row, "pile").text
    is_like_others = shapes[_shape(name)] > (len(row.texts) > 1) and has_digit(name)
    if text_lines.begins_with_label(row, vocabulary.FOR_MANY_PILES) and not is_like_others:
        return True
    own_texts = [cell.text for cell in row.cells if cell.text and not cell.merged_with]
    if len(own_texts) != 1 or sheet.cell(row, "type").text:
        return False
    if not name:  # A criterion alone may be that of the pile above.
        return not any(has_digit(sheet.cell(row, field.key).text) for field in _DECISIVE)
    if _shape(name) in shapes or sheet.is_forced(row):
        return False
    if name.startswith("# ") and not name[2:].isdigit():
        return True
    return len(sheet.columns) > 1 and (":" in name or (" " in name and "type" in sheet.columns))


def _take_line(sheet: Sheet, row: Row, common: dict[str, Fact]) -> bool:
    """Takes what a line says of the piles below it, if the user says so. Otherwise it asks."""
    facts = list(facts_in(row, vocabulary.FOR_MANY_PILES))
    if facts and sheet.is_forced(row):
        common.update({fact.key: fact for fact in facts})
        return True
    if facts:
        question = InputError('"{text}" may hold for the piles below it', text=row.excerpt)
        raise sheet.undecided(row, question, Note("it holds where a row gives no such value"))
    if row.line > sheet.header.line:
        text_lines.check_no_header(sheet, row)
    has_levels = any(column.field.measures == "level" for column in sheet.columns.values())
    references = {split_reference(text[:200])[1] for text in row.texts}
    turns_levels = has_levels and references - {None, Reference.ABOVE_DATUM}
    if turns_levels or text_lines.speaks_of(row, _DECISIVE) or _FORCE.search(" ".join(row.texts)):
        raise text_lines.not_understood(sheet, row)
    return False


def _name(sheet: Sheet, row: Row, firsts: dict[str, Row]) -> str:
    written = sheet.text(row, "pile")
    with sheet.blaming(row, "pile"):
        if written is None:
            raise InputError("this pile has no name: give it one, or remove the row")
        name = clean_name(written)
    first = firsts.setdefault(name.casefold(), row)
    if first is row:
        return name
    if withdrawn := next(filter(sheet.is_withdrawn, (first, row)), None):
        raise sheet.withdrawn(withdrawn)
    cause = InputError(
        'pile "{pile}" is in line {line} too: rename or remove one', pile=name, line=first.line
    )
    raise sheet.fault(row, "pile", cause)


def _withdrawn_note(sheet: Sheet, pile: PileRow) -> Note:
    """A note is enough for a hidden row that gives no criterion and no level."""
    if any(pile.stated.get(field.key) is not None for field in _DECISIVE):
        raise sheet.withdrawn(pile.row)
    return Note(
        "Line {line} is hidden or struck through, and is read. --hidden ignore leaves it out.",
        line=pile.row.line,
    )


def _stated(sheet: Sheet, row: Row, common: dict[str, Fact], settings: Settings) -> Stated:
    stated: Stated = {}
    for key in [key for key in sheet.columns | common if key != "pile"]:
        value = _value(sheet, row, key, settings) if key in sheet.columns else None
        if value is None and key in common:
            value = _common_value(sheet, common[key], settings)
        name = "pile_type" if key == "type" else key
        with sheet.blaming(row, key):
            stated[name] = getattr(PilePlan.model_validate({name: value}), name)
    return stated


def _common_value(sheet: Sheet, fact: Fact, settings: Settings) -> object:
    with sheet.blaming(fact.row):
        if fact.key == "type":
            return settings.type_named(fact.cell.text)
        return sheet.reader.value(fact.cell, fact.meaning)


def _value(sheet: Sheet, row: Row, key: str, settings: Settings) -> object:
    text = sheet.text(row, key) or ""
    if key == "type":
        with sheet.blaming(row, key):
            return settings.type_named(text) if text else None
    if key == "test_pile":
        word = text.casefold().strip(".\ufe0f")
        if word not in vocabulary.YES | vocabulary.NO:
            cause = InputError('"{text}" is neither yes nor no: write one of them', text=text)
            raise sheet.fault(row, key, cause)
        return word in vocabulary.YES
    return 0.0 if key == "rake" and text == "0" else sheet.number(row, key)
