"""Quantities as people give them, a number with its unit, and the field types that take them."""

import math
import re
from typing import Annotated

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from logger.errors import InputError
from logger.validation.messages import quoting
from logger.validation.numbers import NUMBER, parse_number
from logger.validation.units import INCH, Dimension, unit_factor

__all__ = ["Dimension", "parse_quantity"]

LONGEST_QUANTITY = 60
STEEPEST_RAKE = math.radians(60)

_FEET_AND_INCHES = re.compile(
    r"(?P<minus>[-−–])?(?:(?P<feet>\d+)\s*(?:'|’|′|ft\.?|feet)\s*-?\s*(?=\d))?"
    r"(?:(?P<inches>\d+(?:\.\d+)?)(?:[\s-]+(?=\d+/)|(?![\d/])))?"
    r"(?:(?P<over>\d+)/(?P<under>[1-9]\d*))?\s*(?:\"|”|″|''|in\.?|inch|inches)",
    re.IGNORECASE,
)

# The validation context for what a person wrote. Without it, a bare number is taken as SI.
UNITS_REQUIRED = {"units_required": True}


def parse_quantity(text: str, dimension: Dimension, default_unit: str | None = None) -> float:
    """The SI value of text such as "3,2 t". A form that shows its unit passes `default_unit`."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError("the text is longer than {longest} characters", longest=LONGEST_QUANTITY)
    if dimension is Dimension.ANGLE and ":" in text:
        return _parse_slope(text)
    if dimension in (Dimension.LENGTH, Dimension.SET) and (inches := _parse_inches(text)):
        return inches
    match = re.fullmatch(rf"\s*({NUMBER})\s*(.*?)\s*", text)
    if not match:
        raise InputError(
            '"{text}" is not a number with a unit: write it like "{example}"',
            text=text,
            example=dimension.example,
        )
    unit = match[2] or default_unit
    if unit is None:
        raise _unit_missing(text, dimension)
    factor = unit_factor(unit, dimension)
    value = parse_number(match[1], dimension.ceiling / factor) * factor
    if not math.isfinite(value):
        raise InputError('"{text}" is not a number', text=text)
    return value


def _parse_inches(text: str) -> float | None:
    """Feet with inches, and fractions of an inch: 52'-6", "1 1/2 in". None for other text."""
    match = _FEET_AND_INCHES.fullmatch(text.strip())
    if not match or not (match["feet"] or match["over"]):
        return None
    fraction = int(match["over"]) / int(match["under"]) if match["over"] else 0.0
    inches = float(match["inches"] or 0) + fraction
    if fraction >= 1 or (match["feet"] and inches >= 12):
        return None
    return (-1 if match["minus"] else 1) * (12 * int(match["feet"] or 0) + inches) * INCH


def _parse_slope(text: str) -> float:
    """The angle of a rake such as 4:1 (German) or 1:4 (American). No pile leans beyond 1:1."""
    across, down = sorted(parse_number(part.strip(" HVhv")) for part in text.split(":", 1))
    if across < 0 or down <= 0:
        raise InputError('"{text}" is no rake: write it like "4:1" or "14 deg"', text=text)
    return math.atan2(across, down)


def _unit_missing(given: object, dimension: Dimension) -> InputError:
    return InputError(
        '{given} has no unit: write it like "{example}"', given=given, example=dimension.example
    )


def quantity(dimension: Dimension) -> WrapValidator:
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

    return WrapValidator(convert)


# The bounds are far beyond any real site. They keep every formula finite.
Length = Annotated[float, Field(ge=-1e8, le=1e8), quantity(Dimension.LENGTH)]
PositiveLength = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.LENGTH)]
Depth = Annotated[float, Field(ge=0, le=1e3), quantity(Dimension.LENGTH)]
Set = Annotated[float, Field(ge=0, le=1e3), quantity(Dimension.SET)]
PositiveSet = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.SET)]
Area = Annotated[float, Field(ge=1e-6, le=1e3), quantity(Dimension.AREA)]
Mass = Annotated[float, Field(ge=1e-3, le=1e7), quantity(Dimension.MASS)]
AddedMass = Annotated[float, Field(ge=0, le=1e7), quantity(Dimension.MASS)]
Force = Annotated[float, Field(ge=1, le=1e10), quantity(Dimension.FORCE)]
Pressure = Annotated[float, Field(ge=1, le=1e13), quantity(Dimension.PRESSURE)]
Density = Annotated[float, Field(ge=100, le=2e4), quantity(Dimension.DENSITY)]
Frequency = Annotated[float, Field(ge=1e-3, le=1e7), quantity(Dimension.FREQUENCY)]
Duration = Annotated[float, Field(ge=0, le=1e9), quantity(Dimension.TIME)]
Rake = Annotated[float, Field(ge=0, le=STEEPEST_RAKE), quantity(Dimension.ANGLE)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Efficiency = Annotated[float, Field(gt=0, le=1, strict=True)]
Friction = Annotated[float, Field(ge=0, le=2)]
SafetyFactor = Annotated[float, Field(ge=1, le=20, strict=True)]
