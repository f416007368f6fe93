"""The base of all validated input, and the kinds of text that it holds."""

import unicodedata
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict

from logger.errors import InputError

LONGEST_NAME = 80
LONGEST_TEXT = 4000


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def changed(self, **changes: object) -> Self:
        """A copy with other values, checked like a new one."""
        return self.model_validate({**dict(self), **changes})


def _clean(text: str, longest: int, allowed_controls: str) -> str:
    if len(text) > longest:
        raise InputError("the text is longer than {longest} characters", longest=longest)
    # One spelling of each umlaut, whichever keyboard or file it came from.
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").strip()
    if not text.isprintable():
        for character in text:
            control = unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"
            if control and character not in allowed_controls:
                raise InputError("{text} holds a control character", text=ascii(text[:40]))
    return text


def clean_name(text: str) -> str:
    name = _clean(text, LONGEST_NAME, "")
    if not name:
        raise InputError("a name must not be empty")
    return name


def clean_text(text: str) -> str:
    return _clean(text, LONGEST_TEXT, "\n\t")


Name = Annotated[str, AfterValidator(clean_name)]
Text = Annotated[str, AfterValidator(clean_text)]
