"""Types for options that hold a number. A command gets the checked value, in SI.

Each reads its text as forms and settings do, and has the bounds of the field type of its name.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

from cyclopts import Parameter, Token

from logger.errors import InputError
from logger.validation.numbers import parse_factor, parse_number


def checked(given: str | float, kind: Any) -> Any:
    """The value of `given` as a field of the type `kind`. Raises InputError if it is none."""
    from pydantic import TypeAdapter, ValidationError

    from logger.validation.messages import faults

    try:
        return TypeAdapter(kind).validate_python(given)
    except ValidationError as error:
        raise faults(error)[0][1] from None


def _reader(read: Callable[[str], object], metavar: str = "NUMBER") -> Parameter:
    """Makes an option read its text with `read`. An InputError is shown with the option's name."""

    def convert(_: object, tokens: Sequence[Token]) -> object:
        return read(tokens[-1].value)

    return Parameter(converter=convert, metavar=metavar, allow_leading_hyphen=True)


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Puts the option's name before a fault inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _plain_number(text: str) -> float:
    try:
        return float(text)  # Scripts write 1.500, and mean one and a half.
    except ValueError:
        return parse_number(text)


def _as_field(given: str | float, name: str) -> Any:
    """Checks by the name of a field type, so that pydantic loads only when an option is given."""
    from logger.validation import quantities

    return checked(given, getattr(quantities, name))


def _quantity(name: str, zero: str | None = None) -> Parameter:
    """A number with its unit. `zero` is how the help shows a default of 0."""
    return Parameter.combine(
        _reader(lambda text: _as_field(text, name), "QUANTITY"),
        Parameter(show_default=lambda default: zero if default == 0 else None),
    )


def _factor(name: str) -> Parameter:
    return _reader(lambda text: _as_field(parse_factor(text), name))


def _several(name: str) -> Parameter:
    def convert(_: object, tokens: Sequence[Token]) -> tuple[float, ...]:
        return tuple(_as_field(token.value, name) for token in tokens)

    return Parameter(converter=convert, metavar="QUANTITY")


Length = Annotated[float, _quantity("Length")]
PositiveLength = Annotated[float, _quantity("PositiveLength")]
PositiveLengths = Annotated[tuple[float, ...], _several("PositiveLength")]
Depth = Annotated[float, _quantity("Depth", "0 m")]
SignedDepth = Annotated[float, _quantity("SignedDepth")]
Set = Annotated[float, _quantity("Set", "0 mm")]
PositiveSet = Annotated[float, _quantity("PositiveSet")]
Area = Annotated[float, _quantity("Area")]
Mass = Annotated[float, _quantity("Mass")]
AddedMass = Annotated[float, _quantity("AddedMass", "0 kg")]
Force = Annotated[float, _quantity("Force")]
Forces = Annotated[tuple[float, ...], _several("Force")]
Pressure = Annotated[float, _quantity("Pressure")]
Modulus = Annotated[float, _quantity("Modulus")]
Rake = Annotated[float, _quantity("Rake", "0 deg")]
Frequency = Annotated[float, _quantity("Frequency")]

Number = Annotated[float, _reader(_plain_number)]
Share = Annotated[float, _factor("Share")]
Efficiency = Annotated[float, _factor("Efficiency")]
Friction = Annotated[float, _factor("Friction")]
SafetyFactor = Annotated[float, _factor("SafetyFactor")]
