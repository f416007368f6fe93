"""The form of an import: it asks what the file leaves open, shows the result, then stores."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from logger.dashboard import import_tasks
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values
from logger.dashboard.forms.screen import Chooser, FormScreen
from logger.dashboard.import_tasks import Answer, Importer, Question, Request, Review
from logger.dashboard.session import Session
from logger.errors import InputError, RammlogError
from logger.exchange.worker import Worker
from logger.presentation.tabular.import_preview import ColumnLine
from logger.words import Words

_ROWS_SHOWN = 3  # as many as fit into 80 columns
_LINES_AROUND = 9  # of the dialog's border, fields, fault and buttons, on a low screen
_LINES_AROUND_TALL = 16


def beside_record(session: Session, text: str) -> Path:
    """The path, from beside the record: an installed dashboard cannot write to the settings."""
    return session.record.home.parent / os.path.expanduser(text)  # noqa: PTH111


class Attempt:
    """One file on its way in: the answers so far, and what the last look at it found."""

    def __init__(self, session: Session, importer: Importer) -> None:
        self._session, self._importer = session, importer
        self._file = ""
        self._worker = Worker(session.record.settings.file)
        self.answers: list[Answer] = []
        self.found: Review | Question | None = None

    def look(self, values: Values) -> str:
        if values["file"] != self._file:
            self._file, self.answers = values["file"], []
        self.found = None
        try:
            self.found = self._worker.run(partial(import_tasks.look, request=self._request(values)))
        except RammlogError:
            self.answers = []  # One of them may be the cause, so the next look asks again.
            raise
        return ""

    def store(self, values: Values) -> str:
        assert isinstance(self.found, Review)
        request = self._request(values)
        return self._worker.run(partial(import_tasks.store, request=request, shown=self.found))

    def _request(self, values: Values) -> Request:
        words = self._session.words
        return Request(
            self._importer,
            beside_record(self._session, values["file"]),
            dict(values),
            tuple(self.answers),
            words.language,
            words.units,
        )


@dataclass(frozen=True, kw_only=True)
class ImportForm(Form):
    attempt: Attempt


def import_form(
    session: Session,
    title: str,
    note: str,
    importer: Importer,
    more: Sequence[Field] = (),
    *,
    example: str = "z=ground_level",
) -> Form:
    say, attempt = session.words.say, Attempt(session, importer)
    fields: list[Field] = [
        Entry("file", say("File"), required=True),
        *more,
        Entry("columns", say("Other columns"), _columns, hint=example),
    ]
    return ImportForm(title, fields, attempt.store, note, preview=attempt.look, attempt=attempt)


def _columns(text: str) -> dict[str, str]:
    pairs = [[part.strip() for part in each.rsplit("=", 1)] for each in text.strip(";").split(";")]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise InputError('write it like "z=ground_level; Load=required_resistance"')
    return {pair[0]: pair[1] for pair in pairs}


class ImportScreen(FormScreen):
    DEFAULT_CSS = "ImportScreen #found { height: auto; margin-top: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("pagedown", "turn_page(1)", priority=True),
        Binding("pageup", "turn_page(-1)", priority=True),
    ]

    def __init__(self, session: Session, form: ImportForm) -> None:
        super().__init__(session, form)
        self._attempt = form.attempt
        self._found = Static(markup=False)
        self._box = VerticalScroll(self._found, id="found", can_focus=False)
        self._box.display = False
        self._answer: Chooser | None = None

    def _compose_preview(self) -> ComposeResult:
        yield self._box

    def action_turn_page(self, step: int) -> None:
        self._box.scroll_relative(y=step * max(self._box.size.height - 1, 1), animate=False)

    def action_submit(self) -> None:
        if self._answer and not self._busy:
            if self._answer.value is None:
                self._fault.update(self._session.words.say("Choose with ← →"))
                self.set_focus(self._answer)
                return
            self._attempt.answers.append(self._answer.value)
            self._drop_question()
        super().action_submit()

    def on_input_changed(self) -> None:
        self._drop_question()

    def _drop_question(self) -> None:
        if self._answer:
            self._answer.remove()
            self._answer, self._box.display = None, False

    def _forget_preview(self) -> None:
        super()._forget_preview()
        self._box.display = self._answer is not None

    def _preview_ended(self, values: Values, outcome: str | RammlogError) -> bool:
        found, words = self._attempt.found, self._session.words
        if self not in self.app.screen_stack or found is None:
            return super()._preview_ended(values, outcome)
        if isinstance(found, Question):
            self._ask(found)
        else:
            self._previewed = values
            self._show(_review(found, self._attempt.answers, words))
        self._busy = False
        self._show_buttons()
        return True

    def _ask(self, question: Question) -> None:
        options = [(f"{n}  {each.label}", each) for n, each in enumerate(question.answers, 1)]
        self._show(Text("\n".join([question.text, *(f"  {label}" for label, _ in options)])))
        # No answer is chosen at first, so that a second Enter decides nothing.
        unchosen = self._session.words.say("Choose with ← →"), None
        name = f"answer-{len(self._attempt.answers)}"
        self._answer = Chooser(self._session, Choice(name, "", [unchosen, *options]))
        self._answer.styles.height = 1
        self.query_one(".dialog").mount(self._answer, after=self._box)
        self._answer.focus()

    def _show(self, content: RenderableType) -> None:
        around = _LINES_AROUND_TALL if self.has_class("-tall") else _LINES_AROUND
        self.query_one("#note").display = False
        self._found.update(content)
        self._box.styles.max_height = max(self.size.height - around, 3)
        self._box.display = True
        self._box.scroll_home(animate=False)
        self.call_after_refresh(self._tell_of_more)

    def _tell_of_more(self) -> None:
        if self._box.max_scroll_y:
            self._fault.update(self._session.words.say("There is more: Page Down, Page Up"))


def screen_for(session: Session, form: Form) -> FormScreen:
    return (
        ImportScreen(session, form) if isinstance(form, ImportForm) else FormScreen(session, form)
    )


def _review(review: Review, answers: list[Answer], words: Words) -> RenderableType:
    """What bears on verdicts comes first, since a low screen may not hold the rest."""
    effects = review.effects or [words.say("No verdict changes.")]
    decided = [words.say("You chose: {answer}", answer=each.label) for each in answers]
    return Group(
        Text(f"{words.say('Nothing is stored yet.')} {review.counts}"),
        Text("\n".join(effects), style="bold" if review.effects else ""),
        _table(review.columns, words),
        *map(Text, [*decided, *review.notes]),
    )


def _table(columns: list[ColumnLine], words: Words) -> Table:
    """A line for each column of the file, so that a wide file fits a narrow screen."""
    table = Table(box=None, padding=(0, 1, 0, 0), pad_edge=False, header_style="underline")
    table.add_column(words.say("In the file"), overflow="fold")
    table.add_column(words.say("Read as"), overflow="fold")
    shown = min(max(len(column.values) for column in columns), _ROWS_SHOWN)
    for number in range(1, shown + 1):
        table.add_column(str(number), justify="right", no_wrap=True, max_width=12)
    for heading, meaning, values in columns:
        table.add_row(*(Text(_printable(text)) for text in (heading, meaning, *values[:shown])))
    return table


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in text)
