"""What the user says of a file where the file leaves it open, and how an import asks for it."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from typing import Any, NamedTuple

from logger.errors import InputError
from logger.exchange.imports.notes import Note, harmless
from logger.words import translatable

_QUESTION = translatable("{question}. Add {choices}")

IGNORE = "ignore"
READ = "read"
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Hints:
    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    # A heading, or a column's number from 1: a field's key, or IGNORE.
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)  # key: unit
    lines: Mapping[int, str] = field(default_factory=dict)  # line: READ or IGNORE
    hidden: str | None = None  # READ or IGNORE, for all hidden and struck-through rows
    no_header: bool = False
    revised: bool = False  # a schedule that looks like a survey
    from_pile: str | None = None  # of several that the file holds
    dial_zero: str | None = None  # of a load test: the reading at no settlement, with its unit

    def __or__(self, later: "Hints") -> "Hints":
        """Both together. Where they differ, the later one holds."""
        changes: dict[str, Any] = {}
        for name in (each.name for each in fields(self)):
            old, new = getattr(self, name), getattr(later, name)
            changes[name] = {**old, **new} if isinstance(new, Mapping) else new or old
        return replace(self, **changes)

    def options(self) -> str:
        """The same as options of a command, ready for a shell."""
        marks = {mark: name for name, mark in DECIMAL_MARKS.items()}
        pairs = [
            ("--encoding", self.encoding),
            ("--decimal", marks.get(self.decimal_mark or "")),
            ("--sheet", self.sheet),
            *(("--column", f"{heading}={key}") for heading, key in self.columns.items()),
            *(("--unit", f"{key}={unit}") for key, unit in self.units.items()),
            *(("--line", f"{line}={action}") for line, action in self.lines.items()),
            ("--hidden", self.hidden),
            ("--from-pile", self.from_pile),
            ("--dial-zero", self.dial_zero),
        ]
        written = [f"{option} {_quoted(option, value)}" for option, value in pairs if value]
        flags = {"--no-header": self.no_header, "--revised": self.revised}
        return " ".join([*(flag for flag, given in flags.items() if given), *written])


def _quoted(option: str, value: str) -> str:
    if any(sign in value for sign in '"$`\\!'):
        return shlex.quote(value)
    is_bare = shlex.quote(value) == value and option not in ("--column", "--sheet")
    return value if is_bare else f'"{value}"'


class Choice(NamedTuple):
    label: Note
    hints: Hints  # to add to those of the attempt that failed


class AmbiguityError(InputError):
    """The file can be read in several ways. Each choice decides this one question."""

    def __init__(self, question: InputError, choices: Sequence[Choice]) -> None:
        offers = [
            InputError("{options} ({label})", options=hints.options(), label=label.message)
            for label, hints in choices
        ]
        listed = reduce(lambda a, b: InputError("{one}, or {other}", one=a, other=b), offers)
        super().__init__(_QUESTION, question=question, choices=harmless(listed))
        self.question = question
        self.choices = list(choices)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.choices)


def located(place: InputError | str, fault: InputError) -> InputError:
    """The fault with its place in front. An ambiguity keeps its choices."""
    if isinstance(fault, AmbiguityError):
        return AmbiguityError(located(place, fault.question), fault.choices)
    return harmless(InputError("{place}: {cause}", place=place, cause=fault))
