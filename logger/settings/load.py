"""From a settings file to checked settings, or to a message that names key, line and cause."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from logger.errors import InputError
from logger.settings.figures import impossible_figures
from logger.settings.model import Settings
from logger.textfile import decode, read_bytes
from logger.validation.messages import Place, faults
from logger.validation.quantities import UNITS_REQUIRED

LARGEST_FILE = 1_000_000
_MOST_FAULTS = 10
_QUOTED_OR_HARD_BLANK = re.compile(r"""("(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?)|[\xa0\u2007\u202f]""")
_INCH_MARK_IN_QUOTES = re.compile(
    r"""=\s*"(?:(?P<feet>\d+)['’][\s-]*)?(?P<inches>\d[\d.,/ -]*)"{2}"""
)


def load_settings(path: Path | None = None, *, judges: bool = True) -> Settings:
    """Reads `path`, or else the file that RAMMLOG_CONFIG names, or else ./site.toml.

    A command that `judges` no pile is not stopped by impossible criteria.
    """
    path = path or Path(os.environ.get("RAMMLOG_CONFIG") or "site.toml")
    if not path.exists():
        raise InputError(
            f"{path}: there is no such settings file. "
            "Name one with --config, or write one with: rammlog init DIR"
        )
    text = decode(read_bytes(path, LARGEST_FILE), path)
    try:
        document = _parsed(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: {error}. {_syntax_advice(str(error), text)}") from None
    context = {**UNITS_REQUIRED, "folder": path.absolute().parent}
    try:
        settings = _in_either_case(document, context)
    except ValidationError as error:
        raise _refusal(faults(error, Settings), path, text) from None
    impossible = [
        each for each in impossible_figures(settings) if judges or "criteria" not in each[0]
    ]
    if impossible:
        raise _refusal(impossible, path, text)
    settings._file = path
    return settings


def _syntax_advice(fault: str, text: str) -> str:
    number = re.search(r"at line (\d+)", fault)
    line = text.split("\n")[int(number[1]) - 1] if number else ""
    if inches := _INCH_MARK_IN_QUOTES.search(line):
        feet = f"{inches['feet']} ft " if inches["feet"] else ""
        return (
            f'The inch mark ends the quotes: write "{feet}{inches["inches"].strip()} in", '
            'or write the mark as \\".'
        )
    return (
        'Text and quantities stand in straight quotes, as in ram = "6000 kg"; '
        "plain numbers take a decimal point."
    )


def _in_either_case(document: dict[str, Any], context: dict[str, object]) -> Settings:
    """Checks the settings. A choice among fixed words, such as "Concrete", may have capitals."""
    try:
        return Settings.model_validate(document, context=context)
    except ValidationError as error:
        for fault in error.errors():
            word = fault["input"]
            is_choice = fault["type"] in ("literal_error", "enum") and isinstance(word, str)
            if is_choice and repr(word.lower()) in fault["ctx"]["expected"]:
                *tables, key = fault["loc"]
                table: Any = document
                for name in tables:
                    table = table[name]
                table[key] = word.lower()
    return Settings.model_validate(document, context=context)


def _refusal(found: list[tuple[Place, InputError]], path: Path, text: str) -> InputError:
    lines = [f"{path}{_line_of(place, text)}: {fault}" for place, fault in found[:_MOST_FAULTS]]
    return InputError("\n".join(lines))


def _parsed(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Text that was copied from a page or a mail has no-break spaces, which nobody can see.
        return tomllib.loads(_QUOTED_OR_HARD_BLANK.sub(lambda found: found[1] or " ", text))


def _line_of(place: tuple[str | int, ...], text: str) -> str:
    """Where a key stands, or else its table. tomllib keeps no positions."""
    table: tuple[str | int, ...] = ()
    counts: dict[tuple[str | int, ...], int] = {}
    here: tuple[str | int, ...]
    best, found = 0, ""
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)([^\]]+)\]", line):
            here = table = _parts(header[2])
            if header[1] == "[[":
                counts[table] = counts.get(table, -1) + 1
                here = table = (*table, counts[table])
        elif key := re.match(r"\s*([^#=]+)=", line):
            here = (*table, *_parts(key[1]))
        else:
            continue
        if len(here) > best and place[: len(here)] == here:
            best, found = len(here), f", line {number}"
    return found


def _parts(dotted: str) -> tuple[str, ...]:
    return tuple(part.strip("\"' ") for part in re.findall(r'"[^"]*"|[^.]+', dotted.strip()))
