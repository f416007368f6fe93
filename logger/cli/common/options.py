"""Options that many commands share, but for those that hold a number: see `values`."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter, Token

from logger.errors import InputError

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


def names_a_folder(text: str) -> bool:
    """Whether the text ends with a slash, which a Path would drop."""
    return text.endswith(("/", os.sep))


def _file_to_write(_: object, tokens: Sequence[Token]) -> Path:
    text = tokens[-1].value
    if names_a_folder(text):
        raise InputError(f"{text} is a folder: name a file to write")
    return Path(text)


OutFile = Annotated[Path, Parameter(converter=_file_to_write)]


def open_record(config: Path | None, *, read_only: bool = False) -> "Record":
    from logger.record import Record
    from logger.settings import load_settings

    return Record(load_settings(config), read_only=read_only)
