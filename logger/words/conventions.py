"""How a language writes numbers, dates and plurals, taken from Babel.

Babel is asked once for each language, and Python then formats each value. Babel's own formatting
takes over ten times as long, and would round some halves in the exports differently.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from logger.words.catalog import SOURCE_LANGUAGE, Language

# The parts of Babel's numeric date patterns, as strftime and a spreadsheet write them.
_STRFTIME_PARTS = {"d": "%d", "M": "%m", "y": "%Y"}
_SPREADSHEET_PARTS = {"d": "dd", "M": "mm", "y": "yyyy"}


@dataclass(frozen=True)
class Conventions:
    decimal_mark: str
    thousands_mark: str
    date_pattern: str  # in Babel's notation, such as "dd.MM.y"
    is_singular: Callable[[int], bool]

    @property
    def csv_separator(self) -> str:
        """What a spreadsheet in this language expects between cells."""
        return ";" if self.decimal_mark == "," else ","

    @cached_property
    def strftime_date(self) -> str:
        return self._date_with(_STRFTIME_PARTS)

    @property
    def spreadsheet_date(self) -> str:
        return self._date_with(_SPREADSHEET_PARTS)

    def _date_with(self, parts: dict[str, str]) -> str:
        return re.sub(r"d+|M+|y+", lambda part: parts[part[0][0]], self.date_pattern)


@cache
def conventions_of(language: Language) -> Conventions:
    if language == SOURCE_LANGUAGE:
        # English readers differ on the order of day and month, so they get ISO dates. The rest is
        # Python's own form, and a command in English starts sooner without Babel.
        return Conventions(".", ",", "y-MM-dd", lambda count: count == 1)
    from babel import Locale

    locale = Locale(language)
    symbols = locale.number_symbols["latn"]
    return Conventions(
        symbols["decimal"],
        symbols["group"],
        locale.date_formats["medium"].pattern,
        lambda count: locale.plural_form(count) == "one",
    )
