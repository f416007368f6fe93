"""Types for options that hold a number. A command gets the checked value, in SI.

Each reads its text as forms and settings do, and has the bounds of the field type of its name.
"""

from collections.abc import Sequence
from typing import Annotated, Any

from cyclopts import Parameter, Token
from pydantic import TypeAdapter, ValidationError

from logger.cli.common.options import reader
from logger.validation import quantities
from logger.validation.messages import faults
from logger.validation.numbers import parse_factor


def checked(given: str | float, kind: Any) -> Any:
    """The value of `given` as a field of the type `kind`. Raises InputError if it is none."""
    try:
        return TypeAdapter(kind).validate_python(given)
    except ValidationError as error:
        raise faults(error)[0][1] from None


def _quantity(kind: Any, zero: str | None = None) -> Parameter:
    """A number with its unit. `zero` is how the help shows a default of 0."""
    return Parameter.combine(
        reader(lambda text: checked(text, kind), "QUANTITY"),
        Parameter(show_default=lambda default: zero if default == 0 else None),
    )


def _factor(kind: Any) -> Parameter:
    return reader(lambda text: checked(parse_factor(text), kind))


def _lengths(_: object, tokens: Sequence[Token]) -> tuple[float, ...]:
    return tuple(checked(token.value, quantities.PositiveLength) for token in tokens)


Length = Annotated[float, _quantity(quantities.Length)]
PositiveLength = Annotated[float, _quantity(quantities.PositiveLength)]
PositiveLengths = Annotated[tuple[float, ...], Parameter(converter=_lengths, metavar="QUANTITY")]
Depth = Annotated[float, _quantity(quantities.Depth, "0 m")]
Set = Annotated[float, _quantity(quantities.Set, "0 mm")]
PositiveSet = Annotated[float, _quantity(quantities.PositiveSet)]
Area = Annotated[float, _quantity(quantities.Area)]
Mass = Annotated[float, _quantity(quantities.Mass)]
AddedMass = Annotated[float, _quantity(quantities.AddedMass, "0 kg")]
Force = Annotated[float, _quantity(quantities.Force)]
Pressure = Annotated[float, _quantity(quantities.Pressure)]
Rake = Annotated[float, _quantity(quantities.Rake, "0 deg")]

Share = Annotated[float, _factor(quantities.Share)]
Efficiency = Annotated[float, _factor(quantities.Efficiency)]
Friction = Annotated[float, _factor(quantities.Friction)]
SafetyFactor = Annotated[float, _factor(quantities.SafetyFactor)]
