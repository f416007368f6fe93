"""What the pages have in common."""

import asyncio
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from logger.dashboard.forms.form import Form
from logger.dashboard.forms.screen import Job
from logger.dashboard.session import Session
from logger.dashboard.widgets.bars import Key
from logger.dashboard.widgets.canvas import Span
from logger.errors import RammlogError
from logger.record.models.summaries import PileKey
from logger.record.view import View
from logger.words import translatable

T = TypeVar("T")

_RETRY_S = 2.0
_LONG_QUERY_EVERY_S = 5.0
BACK = Binding("escape", "app.back", translatable("Back"), key_display="Esc")
NEWS = Binding("N", "news", translatable("News"), tooltip=translatable("New in the plan"))
REVISE = Binding("R", "revise", tooltip=translatable("Revise the requirement"))


def next_choice(current: T | None, choices: Sequence[T]) -> T | None:
    """The next choice. After the last comes None, which stands for all."""
    ring = [None, *choices, None]
    return ring[ring.index(current) + 1] if current in ring else None


class Page(Widget):
    """One page. A binding's description is for the key bar, and its tooltip for the help."""

    NAME: ClassVar[str] = ""
    SHORT_NAME: ClassVar[str] = ""  # for a crowded top line
    ALLOW_SELECT = False

    @dataclass
    class Ask(Message):
        form: Form

    @dataclass
    class ShowPile(Message):
        key: PileKey
        among: Sequence[PileKey] = ()  # the order to browse in, if not the plan's

    class ShowUnassigned(Message):
        """The blows that belong to no pile."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._filled_from: object = None

    def follow(self) -> None:
        """Fills the page anew if needed. Called ten times a second, and after keys."""
        key = (self.session.look, self.render_key())
        if key != self._filled_from:
            self._filled_from = key
            self.fill()

    def render_key(self) -> object:
        """All that `fill` depends on."""
        return self.session.contents

    def fill(self) -> None:
        raise NotImplementedError

    def watch_has_focus(self, _has_focus: bool) -> None:
        """Does nothing: no style depends on focus, and Textual would apply them all again."""

    def take_focus(self) -> None:
        self.screen.set_focus(self, scroll_visible=False)

    def offers(self, action: str) -> bool:
        """Whether the key bar shows it now."""
        return True

    def help_notes(self) -> list[Span]:
        return []

    def _own_bindings(self) -> Iterator[Binding]:
        return (binding for binding in self.BINDINGS if isinstance(binding, Binding))

    def bar_keys(self) -> list[Key]:
        shown = (b for b in self._own_bindings() if b.description and self.offers(b.action))
        return [Key.of(binding, self.session.words.say(binding.description)) for binding in shown]

    def help_keys(self) -> list[Key]:
        labelled = ((b, b.tooltip or b.description) for b in self._own_bindings())
        return [Key.of(b, self.session.words.say(label)) for b, label in labelled if label]

    def ask(self, form: Callable[[], Form]) -> None:
        try:
            self.post_message(self.Ask(form()))
        except RammlogError as error:
            self.complain(error)

    def do(self, work: Callable[[], str]) -> None:
        """Runs an operation that needs no form."""
        self.post_message(Job(work, lambda outcome: False))

    def complain(self, error: RammlogError) -> None:
        self.app.clear_notifications()
        self.notify(self.session.words.error(error), severity="error", markup=False, timeout=8)


@dataclass(frozen=True, eq=False)
class Fetched(Generic[T]):
    value: T | None = None
    fault: RammlogError | None = None


class Pace:
    """The record's revision, held back while blows come, for a query too long for every blow."""

    def __init__(self) -> None:
        self._revision, self._taken_s = -1, -math.inf

    def revision(self, session: Session) -> int:
        now_s, contents = session.feed.clock(), session.contents
        blows_come = session.office or contents.drive is not None
        due = not blows_come or now_s - self._taken_s > _LONG_QUERY_EVERY_S
        if due and contents.revision != self._revision:
            self._revision, self._taken_s = contents.revision, now_s
        return self._revision


class Fetch(Generic[T]):
    """A query that runs in a thread. Its last answer stands while a newer one is on its way."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._answer: Fetched[T] = Fetched()
        self._asked: tuple[Hashable, object] | None = None
        self._running = False
        self._failed_s = 0.0

    def get(self, subject: Hashable, version: object, query: Callable[[View], T]) -> Fetched[T]:
        """The latest answer about `subject`. A new `version` runs the query again."""
        retry = self._answer.fault and self._page.session.feed.clock() - self._failed_s > _RETRY_S
        other = self._asked is None or self._asked[0] != subject
        if (self._asked != (subject, version) or retry) and not self._running:
            self._asked, self._running = (subject, version), True
            self._answer = Fetched() if other else self._answer
            self._page.run_worker(self._fetch(query), group="queries")
        elif other:
            return Fetched()
        return self._answer

    async def _fetch(self, query: Callable[[View], T]) -> None:
        self._answer = await asyncio.to_thread(self._read, query)
        self._running = False
        if self._page.display:
            self._page.follow()

    def _read(self, query: Callable[[View], T]) -> Fetched[T]:
        try:
            with self._page.session.record.read() as view:
                return Fetched(query(view))
        except RammlogError as error:
            self._failed_s = self._page.session.feed.clock()
            return Fetched(fault=error)
