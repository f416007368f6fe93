"""Options that many commands share, and their way to SI values and an open record."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, overload

from cyclopts import Parameter, Token

from logger.errors import InputError
from logger.validation.units import Dimension as Dimension

if TYPE_CHECKING:
    from logger.record import Record

Config = Annotated[
    Path | None, Parameter(help="The settings. Default: RAMMLOG_CONFIG, then ./site.toml.")
]
Json = Annotated[bool, Parameter(help="Print one JSON document.")]
Project = Annotated[
    str | None, Parameter(help="In an office: the project, where several have such a pile.")
]
By = Annotated[str | None, Parameter(help="Who did it, for the record.")]
# A number with its unit, such as "0.5 m". It may start with a minus sign.
Quantity = Annotated[str, Parameter(allow_leading_hyphen=True)]
MaybeQuantity = Annotated[str | None, Parameter(allow_leading_hyphen=True)]


def names_a_folder(text: str) -> bool:
    """A Path forgets the closing slash."""
    return text.endswith(("/", os.sep))


def _file_to_write(_: object, tokens: Sequence[Token]) -> Path:
    text = tokens[-1].value
    if names_a_folder(text):
        raise InputError(f"{text} is a folder: name a file to write")
    return Path(text)


OutFile = Annotated[Path, Parameter(converter=_file_to_write)]


def open_record(config: Path | None) -> "Record":
    from logger.record import Record
    from logger.settings import load_settings

    return Record(load_settings(config))


@overload
def si(option: str, text: str, dimension: Dimension) -> float: ...
@overload
def si(option: str, text: str | None, dimension: Dimension) -> float | None: ...
def si(option: str, text: str | None, dimension: Dimension) -> float | None:
    """An option's quantity in SI. A fault names the option."""
    from logger.validation.quantities import parse_quantity

    try:
        return None if text is None else parse_quantity(text, dimension)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
