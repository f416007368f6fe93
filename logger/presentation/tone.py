"""What a colour means. Each front end chooses the colours."""

from enum import Enum, auto
from typing import NamedTuple


class Tone(Enum):
    # Of text and lines.
    TEXT = auto()
    STRONG = auto()
    DIM = auto()
    RULE = auto()
    ACCENT = auto()
    GOOD = auto()
    WARN = auto()
    BAD = auto()
    OTHER = auto()
    # Of a scale that judges nothing, such as depth on the plan.
    LOW = auto()
    MIDDLE = auto()
    HIGH = auto()
    # Of areas, which have a background too.
    PAGE = auto()
    BAR = auto()
    KEY = auto()
    CHOSEN = auto()
    DRIVE = auto()
    MET = auto()
    CHECK = auto()
    REFUSAL = auto()
    ALARM = auto()
    IDLE = auto()


class Phrase(NamedTuple):
    """Plain text, never markup, with its tone."""

    text: str
    tone: Tone = Tone.TEXT
