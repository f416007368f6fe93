"""Options as checked SI values. A fault names its option."""

from typing import Annotated, Any

from cyclopts import Parameter
from pydantic import TypeAdapter, ValidationError

from logger.errors import InputError
from logger.validation.messages import faults
from logger.validation.numbers import parse_number
from logger.words import Units

InUnits = Annotated[Units, Parameter(help="The units of the result.")]
# A plain number. It is taken as text, so that a decimal comma will do.
Number = Annotated[str, Parameter(allow_leading_hyphen=True)]
MaybeNumber = Annotated[str | None, Parameter(allow_leading_hyphen=True)]


def value(option: str, given: object, kind: Any) -> float:
    """`kind` is one of the field types of logger.validation.quantities."""
    try:
        checked: float = TypeAdapter(kind).validate_python(given)
    except ValidationError as error:
        raise InputError(f"{option}: {faults(error)[0][1]}") from None
    return checked


def maybe(option: str, text: str | None, kind: Any) -> float | None:
    return None if text is None else value(option, text, kind)


def number(option: str, text: str, kind: Any) -> float:
    """A plain number, or a share in per cent."""
    digits = text.strip().removesuffix("%")
    try:
        read = parse_number(digits, ceiling=999)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    return value(option, read if digits == text.strip() else read / 100, kind)
