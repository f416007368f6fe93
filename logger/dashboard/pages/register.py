"""The Rammverzeichnis: search, sort, filters and the day's totals."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from logger.dashboard.forms import files, revising
from logger.dashboard.pages.page import REVISE, Fetch, Fetched, Pace, Page, next_choice
from logger.dashboard.pages.register_columns import register_columns
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Line, Lines, Span
from logger.dashboard.widgets.table import Rows, Table
from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.presentation.daily.model import PileWork
from logger.presentation.daily.report import daily_report
from logger.presentation.days import day_text, days_of
from logger.presentation.tabular.selection import Selection, day_totals, sorted_piles, totals
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileSummary
from logger.record.view import View
from logger.words import translatable
from logger.words.terms import term


class RegisterPage(Page):
    NAME = translatable("Register")
    SHORT_NAME = translatable("Piles")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", translatable("Open"), key_display="Enter"),
        Binding("slash", "search", translatable("Search"), key_display="/"),
        Binding("s", "sort", translatable("Sort"), tooltip=translatable("Sort by the next column")),
        Binding("e", "export", translatable("Export")),
        Binding("r", "reverse", translatable("Reverse"), tooltip=translatable("Reverse the order")),
        Binding(
            "l",
            "schedule",
            translatable("Schedule"),
            tooltip=translatable("Import the pile schedule"),
        ),
        REVISE,
        Binding("d", "day", tooltip=translatable("Filter by day")),
        Binding("g", "rig", tooltip=translatable("Filter by rig")),
        Binding("v", "verdict", tooltip=translatable("Filter by verdict")),
        Binding("f", "flagged", tooltip=translatable("Only flagged piles")),
        Binding("k", "restrikes", tooltip=translatable("Piles that wait for a restrike")),
        Binding(
            "escape", "clear", tooltip=translatable("All piles, in plan order"), key_display="Esc"
        ),
        Binding("down", "leave_search"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table[PileSummary](session, lambda pile: pile.key)
        self._search = Input(id="search", max_length=80)
        self._search.cursor_blink = False
        self._filter_line, self._totals = Lines(session, id="filters"), Lines(session, id="totals")
        self._selection = Selection()
        self._sorted_by: int | None = None
        self._descending = False
        self._due_of: object = None
        self._due: list[datetime] = []
        self._of_day, self._pace = Fetch[list[PileWork]](self), Pace()

    def compose(self) -> ComposeResult:
        yield from (self._filter_line, self._search, self.table, self._totals)

    def take_focus(self) -> None:
        self.screen.set_focus(self.table, scroll_visible=False)

    def render_key(self) -> object:
        order = self._sorted_by, self._descending
        return (
            self.session.contents,
            self._selection,
            order,
            self._today(),
            self._day_totals(),
            self._restrikes_due(),
        )

    def _restrikes_due(self) -> int:
        """Asked ten times a second, so the register is searched only when it has changed."""
        piles = self.session.piles
        if self._due_of is not piles:
            self._due_of = piles
            self._due = [pile.restrike_due for pile in piles.values() if pile.restrike_due]
        return sum(due <= self.session.live.now for due in self._due)

    def _today(self) -> date:
        return self.session.words.local(
            datetime.fromtimestamp(self.session.record.clock(), UTC)
        ).date()

    def fill(self) -> None:
        session, words, say = self.session, self.session.words, self.session.words.say
        surveyed = any(pile.as_built for pile in session.piles.values())
        columns = register_columns(
            words, office=session.office, restrikes=self._selection.restrike, surveyed=surveyed
        )
        piles = self._selection.of(session.piles.values(), words)
        if self._sorted_by is not None and (order := columns[self._sorted_by].order):
            piles = sorted_piles(piles, order, descending=self._descending)
        elif self._descending:
            piles.reverse()
        if session.contents.piles is None:
            empty = say("Reading the record")
        elif session.piles:
            empty = say("No pile matches. Esc shows all.")
        else:
            empty = say("There are no piles yet. Press l to import the pile schedule.")
        self.table.fill(Rows(columns, piles, empty, self._sorted_by, self._descending))
        self._search.placeholder = say("Pile, type, state or remark")
        self._filter_line.show([self._filters()])
        self._totals.show(self._total_lines(piles))

    def _filters(self) -> Line:
        chosen, words, say = self._selection, self.session.words, self.session.words.say
        filters = [
            ("d", say("Day"), day_text(chosen.day, words) if chosen.day else None),
            ("g", say("Rig"), chosen.rig),
            ("v", say("Verdict"), term(chosen.verdict, words) if chosen.verdict else None),
            ("f", say("Flagged"), say("yes") if chosen.flagged else None),
        ]
        line = []
        for key, label, value in filters:
            text, tone = (f"{label}: {value}", Tone.CHOSEN) if value else (label, Tone.DIM)
            line += [Span(f"{key} ", Tone.ACCENT, key), Span(text, tone, key), Span("   ")]
        due = self._restrikes_due()
        if self._due or chosen.restrike:
            tone = Tone.CHOSEN if chosen.restrike else Tone.WARN if due else Tone.DIM
            text = say("Restrikes due: {count}", count=due)
            line += [Span("k ", Tone.ACCENT, "k"), Span(text, tone, "k")]
        return line

    def _total_lines(self, shown: Sequence[PileSummary]) -> list[Line]:
        words, piles = self.session.words, self.session.piles
        day = self._selection.day or self._today()
        count = words.say(
            "{shown} of {all}", shown=words.number(len(shown)), all=words.number(len(piles))
        )
        of_day = self._day_totals().value
        rows = {count: totals(shown, words), day_text(day, words): day_totals(of_day, words)}
        return [[Span(f"{title}: ", Tone.STRONG), Span(text)] for title, text in rows.items()]

    def _day_totals(self) -> Fetched[list[PileWork]]:
        """The day's own metres and blows: a pile that is driven on two days counts them once."""
        day, rig = self._selection.day or self._today(), self._selection.rig
        zone, piles = self.session.words.zone, self.session.piles.values()

        def read(view: View) -> list[PileWork]:
            projects = {pile.project for pile in piles}
            reports = (daily_report(view, each, zone, day, piles_known=piles) for each in projects)
            return [work for each in reports for work in each.work if rig in (None, work.rig)]

        return self._of_day.get((day, rig), (self._pace.revision(self.session), len(piles)), read)

    def help_notes(self) -> list[Span]:
        say = self.session.words.say
        return [
            Span(
                say("H: entered by hand, or imported. !: flagged, for gaps, doubts or corrections.")
            ),
            Span(say("Still open: only the live screen tells when to stop.")),
            Span(say("A wider window shows more columns. A click on a heading sorts by it.")),
        ]

    def select(self, **changes: Any) -> None:
        self._selection = replace(self._selection, **changes)
        self.follow()

    def action_day(self) -> None:
        words = self.session.words
        days = {day for pile in self.session.piles.values() for day in days_of(pile, words)}
        self.select(day=next_choice(self._selection.day, sorted(days, reverse=True)))

    def action_rig(self) -> None:
        rigs = {pile.rig for pile in self.session.piles.values() if pile.rig}
        self.select(rig=next_choice(self._selection.rig, sorted(rigs)))

    def action_verdict(self) -> None:
        self.select(verdict=next_choice(self._selection.verdict, list(VerdictState)))

    def action_flagged(self) -> None:
        self.select(flagged=not self._selection.flagged)

    def action_restrikes(self) -> None:
        self._sorted_by = None  # The columns are others.
        self.select(restrike=not self._selection.restrike)

    def action_clear(self) -> None:
        self._selection, self._sorted_by, self._descending = Selection(), None, False
        self._search.value = ""
        self.action_leave_search()
        self.follow()

    def action_search(self) -> None:
        self.screen.set_focus(self._search.add_class("-used"), scroll_visible=False)

    @on(Input.Submitted)
    def action_leave_search(self) -> None:
        self.take_focus()
        self._search.set_class(bool(self._search.value), "-used")

    @on(Input.Changed)
    def _search_changed(self) -> None:
        self.select(search=self._search.value)

    def _sort(self, column: int | None, *, descending: bool) -> None:
        self._sorted_by, self._descending = column, descending
        self.follow()
        self.table.move_to(0)

    def _sortable(self) -> list[int]:
        columns = self.table.model.columns if self.table.model else ()
        return [index for index, column in enumerate(columns) if column.order]

    def action_sort(self) -> None:
        self._sort(next_choice(self._sorted_by, self._sortable()), descending=False)

    def action_reverse(self) -> None:
        self._sort(self._sorted_by, descending=not self._descending)

    @on(Table.HeadingClicked)
    def _heading_clicked(self, message: Table.HeadingClicked) -> None:
        if message.column in self._sortable():
            again = message.column == self._sorted_by
            self._sort(message.column, descending=again and not self._descending)

    def action_open(self) -> None:
        if pile := self.table.current:
            self.post_message(self.ShowPile(pile.key, [each.key for each in self.table.rows]))

    def action_export(self) -> None:
        if (pile := self.table.current) is None:
            self.complain(InputError("There is no pile to export."))
            return
        day = self._selection.day or self._today()
        first = self._selection.day is not None
        self.ask(lambda: files.export_register(self.session, pile.project, day, day_first=first))

    def action_revise(self) -> None:
        if pile := self.table.current:
            self.ask(lambda: revising.revise(self.session, pile))
        else:
            self.complain(InputError("First choose a pile."))

    def action_schedule(self) -> None:
        self.ask(lambda: files.import_schedule(self.session))
