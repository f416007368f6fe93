"""In an office: every rig, with its state and last contact."""

from datetime import UTC, datetime
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.columns import picker
from logger.dashboard.forms import planning
from logger.dashboard.pages.page import NEWS, Page
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Prose, Span
from logger.dashboard.widgets.table import Rows, Table
from logger.errors import InputError
from logger.presentation.live.plan_news import news_notice, rig_warnings
from logger.presentation.live.rigs import RIGS, RigRow, rig_rows, rig_state
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey
from logger.sync.office.rigs import RigState
from logger.words import translatable


class OfficePage(Page):
    NAME = translatable("Rigs")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter",
            "open",
            translatable("Open"),
            tooltip=translatable("The rig's last pile"),
            key_display="Enter",
        ),
        NEWS,
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table[RigRow](session, lambda row: (row.rig.project, row.rig.rig))
        self._notes = Prose(session)

    def compose(self) -> ComposeResult:
        yield from (self.table, self._notes)

    def take_focus(self) -> None:
        self.screen.set_focus(self.table, scroll_visible=False)

    def render_key(self) -> object:
        session = self.session
        snapshot = session.snapshot
        return (
            session.contents,
            snapshot.rigs,
            snapshot.news,
            session.status,
            session.record.clock() // 10,
        )

    def fill(self) -> None:
        session, words, say = self.session, self.session.words, self.session.words.say
        now = datetime.fromtimestamp(session.record.clock(), UTC)
        pick = picker(RIGS, words)
        columns = [
            pick("project"),
            pick("rig", cell=lambda row: Span(row.rig.rig, Tone.STRONG)),
            pick("state", cell=lambda row: Span(*rig_state(row, words))),
            pick("last_contact"),
            pick("open_pile"),
            pick("plan", 1),
            pick("finished", 2),
            pick("behind", 1),
            pick("conflicts", 3),
        ]
        rows = rig_rows(
            session.snapshot.rigs, session.piles.values(), now, live=session.status.live
        )
        empty = say("No rig has reported yet. Start the receiver: rammlog office")
        self.table.fill(Rows(columns, rows, empty))
        self.on_table_moved()

    def _chosen(self) -> RigState | None:
        return self.table.current.rig if self.table.current else None

    def on_table_moved(self) -> None:
        say, rig = self.session.words.say, self._chosen()
        notes = []
        if rig and rig.online is None:
            notes.append(
                say("Its state is unknown. Is rammlog office running, and has it its broker?")
            )
        if rig and rig.conflicts:
            notes.append(say("It sent a history that differs from the one here. See: rammlog sync"))
        if rig and rig.refusal:
            notes.append(
                say(
                    "Messages refused: {count}. The last: {cause}",
                    count=rig.refused,
                    cause=rig.refusal,
                )
            )
        notes += rig_warnings(rig, self.session.words) if rig else []
        if news := news_notice(self.session.snapshot.news, self.session.words):
            notes.append(f"{NEWS.key}: {news}")
        self._notes.show([Span(note, Tone.WARN) for note in notes])

    def offers(self, action: str) -> bool:
        return action != "news" or bool(self.session.snapshot.news)

    def action_news(self) -> None:
        self.ask(lambda: planning.news(self.session))

    def help_notes(self) -> list[Span]:
        return [
            Span(self.session.words.say("Behind: entries that the rig has and the office lacks."))
        ]

    def action_open(self) -> None:
        if (rig := self._chosen()) is None:
            return
        piles = self.session.piles.values()
        begun = [
            (p.started, p.key)
            for p in piles
            if p.started and (p.project, p.rig) == (rig.project, rig.rig)
        ]
        opened = PileKey(rig.project, rig.open_pile or "")
        if begun:
            self.post_message(
                self.ShowPile(opened if opened in self.session.piles else max(begun)[1])
            )
        else:
            self.complain(InputError("This rig has driven no pile yet."))
