"""Blows that came while no pile was open."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.forms import corrections, moving
from logger.dashboard.pages.page import BACK, Fetch, Fetched, Page
from logger.dashboard.pages.panes import BlowsPane
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Prose, Span
from logger.presentation.tone import Tone
from logger.record.models.details import SHORTEST_PAUSE_S, BlowDetail
from logger.record.view import View
from logger.words import translatable


def run_around(blows: Sequence[BlowDetail], index: int) -> tuple[BlowDetail, BlowDetail]:
    """The first and last of the blows that no pause parts from this one."""

    def joins_next(at: int) -> bool:
        return abs((blows[at + 1].time - blows[at].time).total_seconds()) < SHORTEST_PAUSE_S

    first = last = index
    while first > 0 and joins_next(first - 1):
        first -= 1
    while last < len(blows) - 1 and joins_next(last):
        last += 1
    return blows[first], blows[last]


class UnassignedPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        BACK,
        Binding(
            "enter",
            "assign",
            translatable("Assign"),
            tooltip=translatable("Assign blows"),
            key_display="Enter",
        ),
        Binding(
            "x",
            "strike",
            translatable("Strike out"),
            tooltip=translatable("Strike out, or restore"),
        ),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._intro, self._blows = Prose(session), BlowsPane(self)
        self._blows.display = True
        self._unassigned = Fetch[list[BlowDetail]](self)

    def compose(self) -> ComposeResult:
        yield from (self._intro, self._blows)

    def take_focus(self) -> None:
        self.screen.set_focus(self._blows.table, scroll_visible=False)

    def _fetched(self) -> Fetched[list[BlowDetail]]:
        return self._unassigned.get(None, self.session.contents.revision, View.unassigned)

    def render_key(self) -> object:
        return self._fetched(), self._blows.render_key()

    def fill(self) -> None:
        words, say, fetched = self.session.words, self.session.words.say, self._fetched()
        blows = fetched.value or []
        empty = words.error(fetched.fault) if fetched.fault else say("Every blow has its pile.")
        self._blows.fill(blows, empty, None if self._blows.table.rows else len(blows))
        self._blows.fill_trace()
        how = say("Enter assigns the run of blows round the cursor. x strikes out false ones.")
        self._intro.show([Span(say("Blows with no pile"), Tone.STRONG), Span(how, Tone.DIM)])

    def action_assign(self) -> None:
        table = self._blows.table
        if table.rows:
            span = run_around(table.rows, table.cursor)
            self.ask(lambda: moving.move_blows(self.session, table.rows, span, None))

    def action_strike(self) -> None:
        table = self._blows.table
        if blow := table.current:
            self.ask(lambda: corrections.strike_blows(self.session, table.rows, blow))
