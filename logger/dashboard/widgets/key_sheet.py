"""Keys to choose from, by pressing or clicking one. The help is such a sheet."""

import math
from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.geometry import Size

from logger.dashboard.session import Session
from logger.dashboard.widgets.bars import Key
from logger.dashboard.widgets.canvas import Drawn, Line, Span, padded, wrapped
from logger.dashboard.widgets.dialog import Dialog
from logger.presentation.tone import Tone

Sheet = tuple[Sequence[Key], Sequence[Span]]


class _Keys(Drawn[Sheet]):
    def draw(self, model: Sheet, width: int, height: int) -> Sequence[Line]:
        keys, notes = model
        columns = 2 if width >= 60 else 1
        rows = math.ceil(len(keys) / columns)
        lines: list[Line] = [
            [span for key in keys[row::rows] for span in _entry(key, width // columns)]
            for row in range(rows)
        ]
        text = [line for note in notes for line in wrapped(note.text, width, note.tone)]
        return [*lines, (), *text] if text else lines

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.draw(self.model, width, 0)) if self.model else 0

    def press(self, key: str) -> None:
        self.query_ancestor(KeySheet).close(key)


def _entry(key: Key, width: int) -> Line:
    return [
        Span(f"{key.cap:>5} ", Tone.ACCENT, key.key),
        Span(padded(key.label, width - 6), Tone.TEXT, key.key),
    ]


class KeySheet(Dialog[str]):
    def __init__(
        self, session: Session, title: str, keys: Sequence[Key], notes: Sequence[Span] = ()
    ) -> None:
        super().__init__()
        self._session, self._heading, self._sheet = session, title, (keys, notes)

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog") as box:
            box.border_title = self._heading
            box.border_subtitle = self._session.words.say("Esc closes")
            sheet = _Keys(self._session)
            sheet.model = self._sheet
            yield sheet

    def on_key(self, event: events.Key) -> None:
        closes = event.key in ("escape", "question_mark", "q")
        if closes or any(event.key == each.key for each in self._sheet[0]):
            event.stop()
            self.close(None if closes else event.key)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self.close()
