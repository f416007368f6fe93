"""In an office: every rig, with its state and last contact."""

from collections import Counter
from datetime import UTC, datetime
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.pages.page import Page
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Prose, Span
from logger.dashboard.widgets.table import Column, Rows, Table, counts
from logger.errors import InputError
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey
from logger.sync.office.rigs import RigState
from logger.words import Words, translatable


def _state(rig: RigState, words: Words) -> Span:
    if rig.conflicts:
        return Span(words.say("conflict"), Tone.BAD)
    if rig.online is None:
        return Span(words.say("unknown"), Tone.DIM)
    if not rig.online:
        return Span(words.say("offline"), Tone.BAD)
    if rig.measuring is False:
        return Span(words.say("no gauge"), Tone.WARN)
    return Span(words.say("online"), Tone.GOOD)


def _contact(rig: RigState, now: datetime, words: Words) -> str:
    if rig.last_contact is None:
        return words.say("never")
    minutes = int((now - rig.last_contact).total_seconds() // 60)
    if minutes >= 60:
        return words.moment(rig.last_contact).rpartition(":")[0]
    return words.say("{minutes} min ago", minutes=minutes) if minutes > 0 else words.say("just now")


class OfficePage(Page):
    NAME = translatable("Rigs")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter",
            "open",
            translatable("Open"),
            tooltip=translatable("The rig's last pile"),
            key_display="Enter",
        )
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table[RigState](session, lambda rig: (rig.project, rig.rig))
        self._notes = Prose(session)

    def compose(self) -> ComposeResult:
        yield from (self.table, self._notes)

    def take_focus(self) -> None:
        self.screen.set_focus(self.table, scroll_visible=False)

    def render_key(self) -> object:
        session = self.session
        return session.contents, session.snapshot.rigs, session.status, session.record.clock() // 10

    def fill(self) -> None:
        session, words, say = self.session, self.session.words, self.session.words.say
        now = datetime.fromtimestamp(session.record.clock(), UTC)
        finished = Counter(
            (p.project, p.rig) for p in session.piles.values() if p.seal and p.blow_count
        )

        def state(rig: RigState) -> Span:
            return _state(rig, words) if session.status.live else Span(say("unknown"), Tone.DIM)

        columns: list[Column[RigState]] = [
            Column(say("Project"), lambda r: r.project),
            Column(say("Rig"), lambda r: Span(r.rig, Tone.STRONG)),
            Column(say("State"), state),
            Column(say("Last contact"), lambda r: _contact(r, now, words)),
            Column(say("Open pile"), lambda r: r.open_pile or "–"),
            counts(say("Finished"), lambda r: finished[r.project, r.rig], words, 2),
            counts(say("Behind"), lambda r: r.behind, words, 1),
            counts(say("Conflicts"), lambda r: r.conflicts, words, 3),
        ]
        empty = say("No rig has reported yet. Start the receiver: rammlog office")
        self.table.fill(Rows(columns, session.snapshot.rigs, empty))
        self.on_table_moved()

    def on_table_moved(self) -> None:
        say, rig = self.session.words.say, self.table.current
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
        self._notes.show([Span(note, Tone.WARN) for note in notes])

    def help_notes(self) -> list[Span]:
        return [
            Span(self.session.words.say("Behind: entries that the rig has and the office lacks."))
        ]

    def action_open(self) -> None:
        if (rig := self.table.current) is None:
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
