"""Colours by their meaning, for both themes, on a full terminal and on the Linux console."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from rich.style import Style
from textual.theme import Theme

from logger.presentation.tone import Tone
from logger.words import Words

ThemeName = Literal["dark", "light"]

# The console's own colours. Only the first eight can be a background.
_BLACK, _RED, _GREEN, _BROWN = "#000000", "#aa0000", "#00aa00", "#aa5500"
_BLUE, _PURPLE, _CYAN, _GREY = "#0000aa", "#aa00aa", "#00aaaa", "#aaaaaa"
_SLATE, _PINK, _LIME, _YELLOW = "#555555", "#ff5555", "#55ff55", "#ffff55"
_ROSE, _AQUA, _WHITE = "#ff55ff", "#55ffff", "#ffffff"


# Dark, light, dark console, light console. With no `on`, the page shows behind.
_STYLES = {
    Tone.PAGE: ("on #0f1318", "on #ffffff", f"on {_BLACK}", f"on {_GREY}"),
    Tone.TEXT: ("#dde3ea", "#000000", _WHITE, _BLACK),
    Tone.STRONG: ("bold #ffffff", "bold #000000", _WHITE, _BLACK),
    Tone.DIM: ("#93a0af", "#444c55", _GREY, _BLACK),
    Tone.RULE: ("#3a4654", "#8a939d", _SLATE, _SLATE),
    Tone.ACCENT: ("bold #6cb8ff", "bold #0040b0", _AQUA, _BLUE),
    Tone.GOOD: ("#56d882", "bold #00611f", _LIME, _BLACK),
    Tone.WARN: ("#ffc247", "bold #8a4500", _YELLOW, _RED),
    Tone.BAD: ("bold #ff7a72", "bold #b80000", _PINK, _RED),
    Tone.OTHER: ("#d9a0ff", "#7a10a8", _ROSE, _PURPLE),
    Tone.LOW: ("#5fd7d7", "#00707a", _CYAN, _SLATE),
    Tone.MIDDLE: ("#6c9cff", "#0040b0", _AQUA, _BLUE),
    Tone.HIGH: ("#e08cff", "#7a10a8", _ROSE, _PURPLE),
    Tone.BAR: (
        "#c3ccd6 on #222b36",
        "#000000 on #dde2e8",
        f"{_BLACK} on {_GREY}",
        f"{_GREY} on {_BLACK}",
    ),
    Tone.KEY: (
        "bold #ffc247 on #222b36",
        "bold #0040b0 on #dde2e8",
        f"{_BLUE} on {_GREY}",
        f"{_YELLOW} on {_BLACK}",
    ),
    Tone.CHOSEN: (
        "bold #000000 on #8ec8ff",
        "bold #ffffff on #00286e",
        *[f"{_BLACK} on {_CYAN}"] * 2,
    ),
    Tone.DRIVE: (
        "bold #ffffff on #1558c0",
        "bold #ffffff on #0040b0",
        *[f"{_WHITE} on {_BLUE}"] * 2,
    ),
    Tone.MET: (
        "bold #000000 on #35d46a",
        "bold #000000 on #2fe06a",
        *[f"{_BLACK} on {_GREEN}"] * 2,
    ),
    Tone.CHECK: (
        "bold #000000 on #ffc21a",
        "bold #000000 on #ffd000",
        *[f"{_WHITE} on {_BROWN}"] * 2,
    ),
    Tone.REFUSAL: (
        "bold #ffffff on #9426c4",
        "bold #ffffff on #7a10a8",
        *[f"{_WHITE} on {_PURPLE}"] * 2,
    ),
    Tone.ALARM: (
        "bold #ffffff on #cc1f1f",
        "bold #ffffff on #c00000",
        *[f"{_WHITE} on {_RED}"] * 2,
    ),
    Tone.IDLE: (
        "bold #ffffff on #414d5c",
        "bold #ffffff on #38414b",
        f"{_BLACK} on {_GREY}",
        f"{_WHITE} on {_BLACK}",
    ),
}


@dataclass(frozen=True)
class Look:
    words: Words
    theme: ThemeName
    console: bool  # 16 colours, and neither braille nor half blocks

    @cached_property
    def styles(self) -> dict[Tone, Style]:
        column = 1 if self.theme == "light" else 0
        if self.console:
            column += 2
        page = Style.parse(_STYLES[Tone.PAGE][column])
        return {tone: page + Style.parse(_STYLES[tone][column]) for tone in Tone}

    def textual_theme(self) -> Theme:
        """The same colours for Textual's own widgets."""
        page, text, accent = self._paper(Tone.PAGE), self._ink(Tone.TEXT), self._ink(Tone.ACCENT)
        return Theme(
            name=f"rammlog-{self.theme}",
            dark=self.theme == "dark",
            primary=accent,
            foreground=text,
            background=page,
            surface=self._paper(Tone.BAR),
            success=self._ink(Tone.GOOD),
            warning=self._ink(Tone.WARN),
            error=self._ink(Tone.BAD),
            variables={
                "text-muted": self._ink(Tone.DIM),
                "button-foreground": self._ink(Tone.BAR),
                "block-cursor-foreground": self._ink(Tone.CHOSEN),
                "block-cursor-background": self._paper(Tone.CHOSEN),
                "input-cursor-foreground": self._paper(Tone.CHOSEN),
                "input-cursor-background": self._ink(Tone.CHOSEN),
                "input-selection-foreground": self._ink(Tone.DRIVE),
                "input-selection-background": self._paper(Tone.DRIVE),
            },
        )

    def _ink(self, tone: Tone) -> str:
        colour = self.styles[tone].color
        assert colour is not None
        return colour.name

    def _paper(self, tone: Tone) -> str:
        colour = self.styles[tone].bgcolor
        assert colour is not None
        return colour.name
