"""Options that many commands share, and how an option's text is read. See also `values`."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, Token

from logger.errors import InputError
from logger.validation.numbers import parse_number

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


def reader(read: Callable[[str], object], metavar: str = "NUMBER") -> Parameter:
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


Number = Annotated[float, reader(_plain_number)]


def names_a_folder(text: str) -> bool:
    """Whether the text ends with a slash, which a Path would drop."""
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
