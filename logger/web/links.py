"""The addresses of pages. Each holds all that its page shows, so it can be sent on."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self, TypeVar
from urllib.parse import quote, urlencode

from logger.errors import InputError
from logger.record.models.summaries import PileKey
from logger.words import Language, Units, Words, translatable

T = TypeVar("T", bound=str)

_LANGUAGES: dict[Language, str] = {"de": "Deutsch", "en": "English"}
_UNITS: dict[Units, str] = {"si": "SI", "us": "US"}
_THEMES = {"light": translatable("Light"), "dark": translatable("Dark")}
# These go along from page to page.
_DISPLAY: dict[str, Collection[str]] = {"lang": _LANGUAGES, "units": _UNITS, "theme": _THEMES}
ROWS_OF_A_PAGE = 200


class Switch(NamedTuple):
    label: str
    link: str
    is_set: bool


class Paging(NamedTuple):
    number: int
    last: int
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Links:
    """The address that was asked for, and links from there."""

    path: str
    query: Mapping[str, str]

    @classmethod
    def of(cls, path: str, query: Mapping[str, str]) -> Self:
        """Drops what no link of the page may pass on: a token, or an unknown way of display."""
        kept = {
            name: value
            for name, value in query.items()
            if name != "token" and value in _DISPLAY.get(name, (value,))
        }
        return cls(path, kept)

    @cached_property
    def display(self) -> dict[str, str]:
        return {name: self.query[name] for name in _DISPLAY if name in self.query}

    @property
    def language(self) -> Language | None:
        return self.choice("lang", _LANGUAGES)

    @property
    def units(self) -> Units | None:
        return self.choice("units", _UNITS)

    @property
    def theme(self) -> str | None:
        return self.query.get("theme")

    def choice(self, name: str, choices: Collection[T]) -> T | None:
        """None where the address gives none of them."""
        return next((each for each in choices if each == self.query.get(name)), None)

    def number(self, name: str, default: int) -> int:
        text = self.query.get(name) or str(default)
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise InputError('The link is damaged: "{name}" must be a number.', name=name)
        return int(text)

    def day(self) -> date | None:
        text = self.query.get("day")
        try:
            day = date.fromisoformat(text) if text else None
        except ValueError:
            day = date.min
        if day and not 1970 <= day.year < 3000:
            raise InputError('The link is damaged: "day" must be like 2026-12-31.')
        return day

    def to(self, path: str, **values: object) -> str:
        return _address(path, {**values, **self.display})

    def here(self, **changes: object) -> str:
        return _address(self.path, {**self.query, **changes})

    def pile(self, key: PileKey) -> str:
        # Spelt out, since a plan has thousands of these.
        project, pile = quote(key.project, safe=""), quote(key.pile, safe="")
        return f"/pile?project={project}&pile={pile}{self._display_suffix}"

    @cached_property
    def _display_suffix(self) -> str:
        return f"&{urlencode(self.display)}" if self.display else ""

    def paging(self, rows: int) -> tuple[slice, Paging]:
        """The rows of the page that is asked for."""
        count = max(-(-rows // ROWS_OF_A_PAGE), 1)
        number = min(max(self.number("page", 1), 1), count)
        before = self.here(page=number - 1) if number > 1 else None
        after = self.here(page=number + 1) if number < count else None
        shown = slice((number - 1) * ROWS_OF_A_PAGE, number * ROWS_OF_A_PAGE)
        return shown, Paging(number, count, before, after)

    def switches(self, words: Words) -> list[list[Switch]]:
        """The links that change language, units and theme."""
        themes = [(each, words.say(label)) for each, label in _THEMES.items()]
        groups: dict[str, tuple[str | None, Iterable[tuple[str | None, str]]]] = {
            "lang": (words.language, _LANGUAGES.items()),
            "units": (words.units, _UNITS.items()),
            "theme": (self.theme, [*themes, (None, words.say("Auto"))]),
        }
        return [
            [Switch(text, self.here(**{name: each}), each == now) for each, text in labels]
            for name, (now, labels) in groups.items()
        ]


def _address(path: str, values: Mapping[str, object]) -> str:
    query = urlencode({name: value for name, value in values.items() if value not in (None, "")})
    return f"{path}?{query}" if query else path
