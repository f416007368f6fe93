"""Words in a heading that are not understood, and that could change what its figures mean."""

import re
from collections.abc import Iterator, Sequence

from logger.errors import InputError
from logger.exchange.imports.hints import IGNORE, AmbiguityError, Choice
from logger.exchange.imports.notes import Note
from logger.exchange.imports.tabular.columns import Header, KnownColumn, bare_name
from logger.exchange.imports.tabular.headers import Field, described, fits, known_unit, plain
from logger.exchange.imports.tabular.references import Reference

# What may stand in brackets after a count without saying anything.
_COUNTED = frozenset({"", "blows", "blow", "bl", "n", "no", "nos", "nr", "count", "stk", "anzahl"})
_COUNTED |= {"schlaege", "stueck"}
_DATUMS = (Reference.ABOVE_DATUM, Reference.BELOW_DATUM)


def check_qualifier(column: KnownColumn, header: Header, fields: Sequence[Field]) -> None:
    """Refuses a known heading whose further words are unknown, or do not fit its field."""
    field, unit, position = column.field, column.unit, column.position
    if field.number and plain(unit or "") not in _COUNTED:
        words, meant = unit, [f for f in fields if f.number or fits(unit, f)]
    elif field.dimension and unit and not fits(unit, field) and not known_unit(unit):
        words, meant = unit, [field]
    elif column.reference and not suits(column.reference, field):
        toes = [each for each in fields if each.measures and each.of_toe and field.of_toe]
        words, meant = column.reference.value, toes or [field]
    else:
        return
    question = InputError(
        '"{words}" in the heading "{heading}" is not understood',
        words=words,
        heading=header.full_heading(position),
    )
    raise AmbiguityError(question, meanings(header, position, meant))


def suits(reference: Reference, field: Field) -> bool:
    if field.measures == "depth":
        return reference in (Reference.BELOW_GROUND, Reference.FROM_GROUND)
    if field.measures == "level":
        return reference in _DATUMS or (field.from_ground and reference != Reference.FROM_GROUND)
    return False


def check_unread(
    position: int, header: Header, fields: Sequence[Field], columns: dict[str, KnownColumn]
) -> None:
    """Refuses a column that is not read, where its heading speaks of what decides a verdict."""
    heading = header.full_heading(position)

    def is_open(field: Field) -> bool:
        read = columns.get(field.key)
        return read is None or (not read.mapped and bare_name(read.heading) in plain(heading))

    if meant := [field for field in fields if field.is_named_in(heading) and is_open(field)]:
        raise unread_column(header, position, meant)


def unread_column(header: Header, position: int, meant: Sequence[Field]) -> AmbiguityError:
    question = InputError(
        'the heading "{heading}" is not known, and its column may change the verdict',
        heading=header.full_heading(position),
    )
    return AmbiguityError(question, meanings(header, position, meant))


def meanings(header: Header, position: int, fields: Sequence[Field]) -> list[Choice]:
    """The choices to read the column as one of the fields, or not at all."""
    unit, per, _ = described(header.full_heading(position))
    unit = known_unit(re.split(r"[\s,]", unit or "")[0])
    choices = [
        Choice(label, header.mapping(position, meaning))
        for field in fields
        if per or not field.needs_per
        for label, meaning in _ways_to_read(field, unit if fits(unit, field) else None)
    ]
    return [*choices, Choice(Note("the column is not read"), header.mapping(position, IGNORE))]


def _ways_to_read(field: Field, unit: str | None) -> Iterator[tuple[Note, str]]:
    def meaning(reference: Reference | None = None) -> str:
        bracket = " ".join(filter(None, (unit, reference)))
        return f"{field.key} [{bracket}]" if bracket else field.key

    if field.measures == "level":
        yield Note("levels, with minus for below the datum"), meaning(Reference.ABOVE_DATUM)
        yield Note("distances below the datum"), meaning(Reference.BELOW_DATUM)
    if field.measures == "depth" or field.from_ground:
        yield Note("depths below the ground"), meaning(Reference.BELOW_GROUND)
    if field.measures is None:
        yield Note("it is read as {key}", key=field.key), meaning()
