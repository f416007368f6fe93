"""Translations: gettext catalogues, one for each part, read as they are with no compile step."""

from functools import cache
from pathlib import Path
from typing import Literal

Language = Literal["en", "de"]
SOURCE_LANGUAGE: Language = "en"
LOCALES = Path(__file__).with_name("locale")


def translatable(text: str) -> str:
    """Marks a constant for translation. `Words.say` translates it when it is shown."""
    return text


@cache
def translations(language: Language) -> dict[str, str]:
    if language == SOURCE_LANGUAGE:
        return {}
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    for path in sorted((LOCALES / language).glob("*.po")):
        with path.open("rb") as file:
            found |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return found
