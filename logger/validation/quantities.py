"""Quantities as people give them, a number with its unit, and the field types that take them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated

from pydantic import (
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
)
from pydantic_core import core_schema

from logger.errors import InputError
from logger.validation import notations
from logger.validation.messages import quoting
from logger.validation.numbers import NUMBER, parse_number
from logger.validation.units import FOOT, INCH, Dimension, unit_factor

__all__ = ["Dimension", "parse_quantity"]

LONGEST_QUANTITY = 60
STEEPEST_RAKE = math.radians(60)

_LENGTHS = (Dimension.LENGTH, Dimension.POSITION, Dimension.SET)
_NUMBER_AND_UNIT = re.compile(rf"({NUMBER})\s*(.*)")
_PLUS_MINUS_ZERO = re.compile(r"^(?:±|\+/?-)\s*(?=0(?:[.,]0*)?(?![\d.,]))")
_BLANK_AFTER_SIGN = re.compile(r"(?<=^[-+−–])\s+")
_TWO_SIDES = re.compile(
    r"(?P<side>\d+(?:[.,]\d+)?)\s*(?:[cm]?m|in|\")?\s*(?:[x×*]\s*\d[\d.,]*|/\s*(?P=side))\D*",
    re.IGNORECASE,
)

# The validation context for what a person wrote. Without it, a bare number is taken as SI.
UNITS_REQUIRED = {"units_required": True}


def parse_quantity(text: str, dimension: Dimension, default_unit: str | None = None) -> float:
    """The SI value of text such as "3,2 t". A form that shows its unit passes `default_unit`."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError("the text is longer than {longest} characters", longest=LONGEST_QUANTITY)
    text = text.strip()
    plain = _plain_spelling(text, dimension)
    if dimension is Dimension.ANGLE and (angle := notations.slope(plain)) is not None:
        return angle
    if dimension in _LENGTHS and (length := notations.feet_and_inches(plain)) is not None:
        return length
    if dimension is Dimension.LENGTH and _TWO_SIDES.fullmatch(plain):
        raise InputError('"{text}" names two sides: give one side, with its unit', text=text)
    if mixed := notations.mixed_number(plain):
        factor = _factor(mixed[1] or default_unit, text, dimension)
        # In other units, "3/10" is more likely a set for ten blows, or a rake.
        if "/" not in text or _is_feet_or_inches(factor, dimension):
            return mixed[0] * factor
    match = _NUMBER_AND_UNIT.fullmatch(plain)
    if not match:
        raise InputError(
            '"{text}" is not a number with a unit: write it like "{example}"',
            text=text,
            example=dimension.example,
        )
    factor = _factor(match[2] or default_unit, text, dimension)
    ceiling = _ceiling(match[1], factor, dimension, has_datum=plain != text)
    value = parse_number(match[1], ceiling / factor, dimension.floor / factor) * factor
    if not math.isfinite(value):
        raise InputError('"{text}" is not a number', text=text)
    return value


def split_quantity(words: Sequence[str]) -> str | None:
    """The first number that has its unit in the next word, joined with it."""
    for number, unit in pairwise(words):
        if re.fullmatch(NUMBER, number) and unit[:1].isalpha():
            for dimension in Dimension:
                with suppress(InputError):
                    unit_factor(unit, dimension)
                    return f"{number} {unit}"
    return None


def _plain_spelling(text: str, dimension: Dimension) -> str:
    if dimension is Dimension.POSITION:
        text = notations.without_datum(text)
    text = _BLANK_AFTER_SIGN.sub("", _PLUS_MINUS_ZERO.sub("", text))
    return notations.with_plain_fractions(text)


def _factor(unit: str | None, text: str, dimension: Dimension) -> float:
    if unit is None:
        raise _unit_missing(text, dimension)
    return unit_factor(unit, dimension)


def _is_feet_or_inches(factor: float, dimension: Dimension) -> bool:
    return dimension in _LENGTHS and any(math.isclose(factor, unit) for unit in (FOOT, INCH))


def _ceiling(number: str, factor: float, dimension: Dimension, *, has_datum: bool) -> float:
    """The most that `number` can mean if its mark is a thousands mark."""
    if dimension is not Dimension.POSITION:
        return dimension.ceiling
    # Surveys and scripts give positions to three decimals, as in "12.345 m" and "+2,400 m".
    is_levelled = (has_datum or not number[0].isdigit()) and factor == 1
    return Dimension.LENGTH.ceiling if "." in number or is_levelled else dimension.ceiling


def _unit_missing(given: object, dimension: Dimension) -> InputError:
    return InputError(
        '{given} has no unit: write it like "{example}"', given=given, example=dimension.example
    )


def quantity(dimension: Dimension) -> GetPydanticSchema:
    """Lets a float field take text with a unit. It goes after the field's bounds."""

    def convert(given: object, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> object:
        if isinstance(given, str):
            try:
                return check(parse_quantity(given, dimension))
            except ValidationError as error:
                raise quoting(error, given.strip()) from None
        if info.context and info.context.get("units_required"):
            raise _unit_missing(given, dimension)
        return check(given)

    def schema(source: object, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        # JSON is what rammlog has stored or sent. It holds plain numbers, and is read a lot.
        number = handler(source)
        written = core_schema.with_info_wrap_validator_function(convert, number)
        return core_schema.json_or_python_schema(number, written)

    return GetPydanticSchema(schema)


# The bounds are far beyond any real site. They keep every formula finite.
Length = Annotated[float, Field(ge=-1e8, le=1e8), quantity(Dimension.POSITION)]
PositiveLength = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.LENGTH)]
Depth = Annotated[float, Field(ge=0, le=1e3), quantity(Dimension.LENGTH)]
SignedDepth = Annotated[float, Field(ge=-1e8, le=1e8), quantity(Dimension.LENGTH)]
Set = Annotated[float, Field(ge=0, le=1e3), quantity(Dimension.SET)]
PositiveSet = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.SET)]
Area = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.AREA)]
Mass = Annotated[float, Field(ge=1e-3, le=1e7), quantity(Dimension.MASS)]
AddedMass = Annotated[float, Field(ge=0, le=1e7), quantity(Dimension.MASS)]
Force = Annotated[float, Field(ge=1, le=1e10), quantity(Dimension.FORCE)]
Pressure = Annotated[float, Field(ge=1, le=1e13), quantity(Dimension.PRESSURE)]
Stress = Annotated[float, Field(ge=1e4, le=2e9), quantity(Dimension.PRESSURE)]
Stiffness = Annotated[float, Field(ge=1e6, le=1e12), quantity(Dimension.STIFFNESS)]
Rebounding = Annotated[float, Field(ge=0.2, le=1, strict=True)]  # a cushion's restitution
Modulus = Annotated[float, Field(ge=1, le=1e13), quantity(Dimension.MODULUS)]
Density = Annotated[float, Field(ge=100, le=2e4), quantity(Dimension.DENSITY)]
Frequency = Annotated[float, Field(ge=1e-3, le=1e7), quantity(Dimension.FREQUENCY)]
Duration = Annotated[float, Field(ge=0, le=1e9), quantity(Dimension.TIME)]
Rake = Annotated[float, Field(ge=0, le=STEEPEST_RAKE), quantity(Dimension.ANGLE)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Efficiency = Annotated[float, Field(gt=0, le=1, strict=True)]
Friction = Annotated[float, Field(ge=0, le=2)]
SafetyFactor = Annotated[float, Field(ge=1, le=20, strict=True)]
