"""A form on the screen. It stays open, with what was typed, until the record has taken it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.message import Message
from textual.widgets import Input, Static

from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Lines, Span, padded
from logger.dashboard.widgets.dialog import Dialog
from logger.errors import RammlogError
from logger.presentation.tone import Tone

_PROGRESS_EVERY_S = 0.25


@dataclass
class Job(Message):
    """Work for a thread. `ended` is told the outcome, and says whether it has shown that."""

    work: Callable[[], str]
    ended: Callable[[str | RammlogError], bool]


class Chooser(Drawn[int], can_focus=True):
    """One of several options, turned with ← and →.

    Each of Textual's Select takes about 28 ms more to open, and a form must open in 100 ms.
    Select also needs Enter, ↑ and ↓, which confirm the form and choose the field.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)"),
        Binding("right,space", "turn(1)"),
    ]

    class Turned(Message):
        """Another option is chosen."""

    def __init__(self, session: Session, choice: Choice) -> None:
        super().__init__(session, id=choice.name)
        self._options = choice.options
        self.model = choice.chosen

    @property
    def value(self) -> Any:
        return self._options[self.model or 0][1]

    def action_turn(self, step: int) -> None:
        self.show(((self.model or 0) + step) % len(self._options))
        self.post_message(self.Turned())

    def watch_has_focus(self, _has_focus: bool) -> None:
        self.redraw()

    def draw(self, model: int, width: int, height: int) -> Sequence[Line]:
        tone = Tone.CHOSEN if self.has_focus else Tone.BAR
        label = padded(self._options[model][0], width - 6)
        return [[Span(" ◀ ", tone, "left"), Span(f"{label} ▶ ", tone, "right")]]


class FormScreen(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", priority=True),
        Binding("escape", "close"),
        Binding("ctrl+x", "stop_work", priority=True),
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
    ]

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self.form = session, form
        self._controls = {field.name: self._control(field) for field in form.fields}
        self._fault = Static(id="fault", markup=False)
        self._preview = Static(id="preview", markup=False)
        self._preview.display = False
        self._previewed: Values | None = None
        self._buttons = Lines(session)
        self._busy = False

    def _control(self, field: Field) -> Input | Chooser:
        if isinstance(field, Choice):
            return Chooser(self._session, field)
        line = Input(field.text, id=field.name)
        line.cursor_blink = False  # Blinking would keep a slow link busy.
        return line

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog", can_focus=False) as box:
            box.border_title = Text(self.form.title)
            if self.form.note:
                yield Static(self.form.note, id="note", markup=False)
            for field in self.form.fields:
                required = isinstance(field, Entry) and field.required
                with Horizontal(classes="row"):
                    label = f"{field.label} *" if required else field.label
                    yield Static(label, classes="label", markup=False)
                    yield self._controls[field.name]
                    if isinstance(field, Entry) and field.hint:
                        yield Static(field.hint, classes="unit", markup=False)
            yield from self._compose_preview()
            yield self._fault
            yield self._buttons

    def _compose_preview(self) -> ComposeResult:
        yield self._preview

    def on_mount(self) -> None:
        self._buttons.styles.height = 1
        if self.form.worker:
            self.set_interval(_PROGRESS_EVERY_S, self._show_progress)
        self._show_buttons()
        self.set_focus(self._controls[self.form.focus or self.form.fields[0].name])

    def _show_progress(self) -> None:
        words, worker = self._session.words, self.form.worker
        if not (self._busy and worker):
            return
        text = words.say("Ctrl+X stops it.")
        if progress := worker.progress:
            step, done, total = progress
            counts = {"done": words.number(done), "total": words.number(total)}
            text = f"{words.say('{step}: {done} of {total}.', step=step, **counts)} {text}"
        self._preview.update(text)
        self._preview.display = True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Leaves Ctrl+X to the fields, for cutting, unless there is work to stop."""
        return action != "stop_work" or (self._busy and self.form.worker is not None)

    def action_stop_work(self) -> None:
        if self.form.worker:
            self.form.worker.cancel()

    def _show_buttons(self) -> None:
        say = self._session.words.say
        if self._busy:
            line = [Span(say("Working. Esc closes this form; the work goes on."), Tone.WARN)]
        else:
            looks_first = self.form.preview and self._previewed is None
            line = [
                Span(
                    f" Enter {say('Preview') if looks_first else say('Confirm')} ",
                    Tone.DRIVE,
                    "enter",
                ),
                Span("  "),
                Span(f" Esc {say('Cancel')} ", Tone.BAR, "escape"),
                Span(f"  ↑↓ {say('Field')}", Tone.DIM),
            ]
        self._buttons.show([line])

    def action_submit(self) -> None:
        if self._busy:
            return
        values = {}
        for field in self.form.fields:
            control = self._controls[field.name]
            try:
                given = control.value
                values[field.name] = field.value(given) if isinstance(field, Entry) else given
            except RammlogError as error:
                self._fault.update(f"{field.label}: {self._session.words.error(error)}")
                self.set_focus(control)
                return
        self._session.name = values.get("by") or self._session.name
        self._busy = True
        self._fault.update("")
        self._show_buttons()
        if self.form.preview and values != self._previewed:
            job = Job(partial(self.form.preview, values), partial(self._preview_ended, values))
        else:
            job = Job(partial(self.form.submit, values), self._ended)
        self.app.post_message(job)

    def on_input_changed(self) -> None:
        self._forget_preview()

    def on_chooser_turned(self) -> None:
        self._forget_preview()

    def _forget_preview(self) -> None:
        self._previewed, self._preview.display = None, False
        self._show_buttons()

    def _preview_ended(self, values: Values, outcome: str | RammlogError) -> bool:
        if self not in self.app.screen_stack:
            return True  # Nothing was stored, so there is nothing to tell.
        if isinstance(outcome, RammlogError):
            return self._ended(outcome)
        self._busy, self._previewed, self._preview.display = False, values, True
        self._preview.update(f"{self._session.words.say('Nothing is stored yet.')} {outcome}")
        self._show_buttons()
        self.call_after_refresh(self._buttons.scroll_visible, animate=False)
        return True

    def _ended(self, outcome: str | RammlogError) -> bool:
        if self not in self.app.screen_stack:
            return False
        if isinstance(outcome, str):
            self.close()
            return False
        self._busy = False
        self._fault.update(self._session.words.error(outcome))
        self._forget_preview()
        return True
