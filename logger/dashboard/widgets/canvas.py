"""Widgets that draw their own lines. No markup is ever parsed, so users' text stays text."""

from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from logger.dashboard.session import Session
from logger.dashboard.theme import Look
from logger.presentation.tone import Tone

M = TypeVar("M")

_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029], " ")


class Span(NamedTuple):
    text: str
    tone: Tone = Tone.TEXT
    key: str | None = None  # a click on it presses this key

    @property
    def width(self) -> int:
        return cell_len(self.text.translate(_CONTROLS))


Line = Sequence[Span]


def width_of(line: Line) -> int:
    return sum(span.width for span in line)


def clipped(text: str, width: int) -> str:
    text = text.translate(_CONTROLS)
    return text if cell_len(text) <= width else set_cell_size(text, max(width - 1, 0)) + "…"


def padded(text: str, width: int, *, right: bool = False) -> str:
    text = clipped(text, width)
    blank = " " * (width - cell_len(text))
    return blank + text if right else text + blank


def centred(line: Line, width: int, ground: Tone = Tone.TEXT) -> Line:
    free = max(width - width_of(line), 0)
    return [Span(" " * (free // 2), ground), *line, Span(" " * (free - free // 2), ground)]


def spread(left: Line, right: Line, width: int, ground: Tone = Tone.TEXT) -> Line:
    return [*left, Span(" " * max(width - width_of(left) - width_of(right), 0), ground), *right]


def joined(spans: Iterable[Span], separator: str = "  ") -> list[Span]:
    return [part for span in spans for part in (Span(separator, Tone.DIM), span)][1:]


def wrapped(text: str, width: int, tone: Tone = Tone.TEXT) -> list[Line]:
    rows = [""]
    for word in text.split():
        for piece in chop_cells(word, max(width, 2)):
            if rows[-1] and cell_len(f"{rows[-1]} {piece}") > width:
                rows.append("")
            rows[-1] = f"{rows[-1]} {piece}".lstrip()
    return [[Span(row, tone)] for row in rows]


def flowed(groups: Iterable[Line], width: int) -> list[Line]:
    """Side by side, on as many lines as they need."""
    lines: list[list[Span]] = []
    for group in groups:
        if lines and width_of(lines[-1]) + 2 + width_of(group) <= width:
            lines[-1] += [Span("  "), *group]
        else:
            lines.append(list(group))
    return list(lines)


def ruled(title: str, width: int) -> Line:
    title = clipped(title, width)
    return [Span(title, Tone.STRONG), Span(" " + "─" * (width - cell_len(title) - 1), Tone.RULE)]


def _fitted(line: Line, width: int) -> Iterable[Span]:
    if width_of(line) <= width:
        yield from line
        return
    for span in line:
        if span.width >= width:
            yield span._replace(text=clipped(span.text + " ", width))
            return
        yield span
        width -= span.width


class Drawn(Widget, Generic[M]):
    """Shows a model, and draws again only when that, the size or the look has changed."""

    ALLOW_SELECT = False

    def __init__(self, session: Session, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.session = session
        self.model: M | None = None
        self._lines: Sequence[Line] = ()
        self._drawn_for: tuple[object, Look] | None = None

    def draw(self, model: M, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def show(self, model: M) -> None:
        if model != self.model:
            self.model = model
            self.redraw()

    def redraw(self) -> None:
        self._drawn_for = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        (width, height), look = self.size, self.session.look
        if self._drawn_for != (self.size, look):
            self._drawn_for = self.size, look
            self._lines = () if self.model is None else self.draw(self.model, width, height)
        line = _fitted(self._lines[y] if y < len(self._lines) else (), width)
        segments = [Segment(s.text.translate(_CONTROLS), look.styles[s.tone]) for s in line]
        return Strip(segments).adjust_cell_length(width, look.styles[Tone.TEXT])

    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place is None or place.y >= len(self._lines):
            return
        right = 0
        for span in self._lines[place.y]:
            right += span.width
            if place.x < right:
                if span.key:
                    self.press(span.key)
                return

    def press(self, key: str) -> None:
        self.app.simulate_key(key)


class Lines(Drawn[Sequence[Line]]):
    def draw(self, model: Sequence[Line], width: int, height: int) -> Sequence[Line]:
        return model


class Prose(Drawn[Sequence[Span]]):
    """Paragraphs, wrapped to the width."""

    def draw(self, model: Sequence[Span], width: int, height: int) -> Sequence[Line]:
        return [line for span in model for line in wrapped(span.text, width, span.tone)]
