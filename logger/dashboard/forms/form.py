"""What a form asks for, and how the answers are read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from logger.dashboard.session import Session
from logger.errors import InputError
from logger.exchange.worker import Worker
from logger.validation.base import clean_name, clean_text
from logger.validation.numbers import parse_factor
from logger.validation.quantities import Dimension, parse_quantity
from logger.words import Measure, Words

Values = Mapping[str, Any]

_FIGURE_WITH_UNIT = re.compile(r"\d\s*[^\W\d]{1,3}\b")
_WORD = re.compile(r"[^\W\d_]{2}")
_DIMENSIONS = {
    Measure.LENGTH: Dimension.LENGTH,
    Measure.SET: Dimension.SET,
    Measure.WIDTH: Dimension.LENGTH,
    Measure.MODULUS: Dimension.MODULUS,
    Measure.MASS: Dimension.MASS,
    Measure.FORCE: Dimension.FORCE,
    Measure.ANGLE: Dimension.ANGLE,
}


@dataclass(frozen=True)
class Entry:
    """A line to type into. Left empty, its value is the default."""

    name: str
    label: str
    read: Callable[[str], Any] = clean_text
    required: bool = False
    text: str = ""
    hint: str = ""  # beside it: its unit, or what holds now
    default: Any = None

    def value(self, text: str) -> Any:
        if text.strip():
            return self.read(text.strip())
        if self.required:
            raise InputError("this must not be empty")
        return self.default


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Sequence[tuple[str, Any]]
    chosen: int = 0


Field = Entry | Choice


@dataclass(frozen=True)
class Form:
    title: str
    fields: Sequence[Field]
    submit: Callable[[Values], str]  # runs in a thread, and says what was done
    note: str = ""
    focus: str | None = None  # the field to begin in, if not the first
    # Says what `submit` would do. The form is stored only with the answers that it was shown for.
    preview: Callable[[Values], str] | None = None
    worker: Worker | None = None  # that `submit` uses, to show its progress and to stop it


def quantity(
    name: str,
    label: str,
    measure: Measure,
    words: Words,
    *,
    required: bool = False,
    now: float | None = None,
) -> Entry:
    """A bare number is in the unit that the form shows. Any other unit may be typed."""
    unit = words.symbol(measure)
    is_position = name in ("x", "y") or name.endswith("level")
    dimension = Dimension.POSITION if is_position else _DIMENSIONS[measure]
    return Entry(
        name,
        label,
        lambda text: parse_quantity(text, dimension, unit),
        required,
        hint=unit if now is None else f"{unit} ({words.figure(now, measure, grouped=False)})",
    )


def share(
    name: str, label: str, words: Words, now: float | None = None, *, required: bool = False
) -> Entry:
    hint = words.say("0 to 1") + ("" if now is None else f" ({words.number(now, 2)})")
    return Entry(name, label, parse_factor, required, hint=hint)


def count(name: str, label: str, default: int | None, *, required: bool = True) -> Entry:
    return Entry(name, label, _whole_number, required, "" if default is None else str(default))


def _whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError('"{text}" is not a whole number', text=text)
    return int(text)


def yes_no(name: str, label: str, words: Words, default: bool = False) -> Choice:
    return Choice(name, label, [(words.say("no"), False), (words.say("yes"), True)], int(default))


def pile_types(session: Session, unchanged: str, *, first: bool = False) -> Choice:
    """With `first`, the first is chosen rather than none. An office has those that were driven."""
    driven = {pile.pile_type for pile in session.piles.values() if pile.drive and pile.pile_type}
    names = list(session.record.settings.pile_types) or sorted(driven)
    options = [(unchanged, None), *((name, name) for name in names)]
    return Choice("pile_type", session.words.say("Pile type"), options, int(first and bool(names)))


def project_choice(session: Session) -> list[Field]:
    """The field "project", where the record has several."""
    options = [(name, name) for name in sorted({key.project for key in session.piles})]
    return [Choice("project", session.words.say("Project"), options)] if len(options) > 1 else []


def signer(session: Session, *, required: bool = False) -> Entry:
    read = _name if required else clean_name
    return Entry("by", session.words.say("Your name"), read, required, session.name)


def _name(text: str) -> str:
    if not any(each.isalpha() for each in _FIGURE_WITH_UNIT.sub("", text)):
        raise InputError("a figure is no name")
    return clean_name(text)


def reason(words: Words, *, required: bool = True, text: str = "") -> Entry:
    return Entry("reason", words.say("Reason"), _in_words, required, text)


def _in_words(text: str) -> str:
    """A count or a depth that was meant for another form must not pass for a reason."""
    if not _WORD.search(_FIGURE_WITH_UNIT.sub("", text)):
        raise InputError("say it in words")
    return clean_text(text)


def signed(session: Session, why: str = "") -> list[Entry]:
    """What every correction needs."""
    return [reason(session.words, text=why), signer(session, required=True)]
