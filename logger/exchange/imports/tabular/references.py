"""What a level or a depth is measured from, as in "m u. GOK" or "ft above MSL"."""

import re
from enum import StrEnum

from logger.validation.notations import without_datum


class Reference(StrEnum):
    ABOVE_DATUM = "above datum"
    BELOW_DATUM = "below datum"
    ABOVE_GROUND = "above ground"
    BELOW_GROUND = "below ground"
    FROM_GROUND = "from ground"  # in a direction that is not said


_START = r"(?:(?<![^\W_])|(?<=[\W\d_]m)|(?<=^m))"  # of a word, or right after the m of "mbgl"
_END = r"(?![^\W_])\.?"
_GROUND = (
    r"(?:ground(?:[\s_]*(?:level|surface))?|grade|GL|mud[\s_]*line|(?:sea|river)[\s_]*bed"
    r"|GOK|OKG|OK[\s_]*Gel(?:ä|ae)nde|Gel(?:ä|ae)nde(?:oberkante)?)"
)
_BELOW = r"(?:below|beneath|under|unter(?:halb)?)"
_ABOVE = r"(?:above|über|ueber|ü\.?)"
_SEA = r"(?:datum|(?:mean[\s_]*)?sea[\s_]*level)"
_PHRASES = [
    (re.compile(f"{_START}(?:{pattern}){_END}", re.IGNORECASE), reference)
    for pattern, reference in (
        (rf"(?:{_BELOW}|u\.?)[\s_]*{_GROUND}|b\.?g\.?[ls]", Reference.BELOW_GROUND),
        (rf"{_ABOVE}[\s_]*{_GROUND}|a\.?g\.?l", Reference.ABOVE_GROUND),
        (rf"(?:ab|from)[\s_]+{_GROUND}|(?<=m )GOK", Reference.FROM_GROUND),
        (rf"{_BELOW}[\s_]*{_SEA}", Reference.BELOW_DATUM),
        (rf"{_ABOVE}[\s_]*{_SEA}", Reference.ABOVE_DATUM),
    )
]
# "u. NN" is left out, and so is asked about: it may be an "ü. NN" that has lost its dots.
_BELOW_NAME = re.compile(rf"{_START}{_BELOW}[\s_]+([^\s()\[\]]+)", re.IGNORECASE)
_AFTER_UNIT = re.compile(r"(?<![^\W\d_])(?:m|ft\.?)(?=([^()\[\]]+))", re.IGNORECASE)


def split_reference(text: str) -> tuple[str, Reference | None]:
    """The text without the words that name a reference, and that reference."""
    for phrase, reference in _PHRASES:
        if found := phrase.search(text):
            return _without(text, *found.span()), reference
    if (found := _BELOW_NAME.search(text)) and _is_datum(found[1]):
        return _without(text, *found.span()), Reference.BELOW_DATUM
    for found in _AFTER_UNIT.finditer(text):
        if _is_datum(found[1]):
            return _without(text, *found.span(1)), Reference.ABOVE_DATUM
    return text, None


def _is_datum(name: str) -> bool:
    name = name.strip(" _")
    return bool(name) and without_datum(f"0 m {name}") == "0 m"


def _without(text: str, start: int, end: int) -> str:
    return re.sub(r"\s*[(\[]\s*[)\]]", "", text[:start].rstrip(" _,") + text[end:]).strip()
