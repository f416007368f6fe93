"""The work of one day: its totals, its piles, and where the time went."""

from datetime import date, timedelta
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from logger.dashboard.columns import filling, picker
from logger.dashboard.forms import daily
from logger.dashboard.pages.page import Fetch, Fetched, Pace, Page, next_choice
from logger.dashboard.session import Session
from logger.dashboard.widgets.canvas import Drawn, Line, Lines, Span, flowed, wrapped
from logger.dashboard.widgets.table import Column, Rows, Table
from logger.dashboard.wording import verdict_span
from logger.presentation.daily import columns
from logger.presentation.daily.model import DailyReport, PileWork
from logger.presentation.daily.report import daily_report, today
from logger.presentation.days import day_text
from logger.presentation.tone import Tone
from logger.record.view import View
from logger.words import Words, translatable


class Totals(Drawn[DailyReport]):
    DEFAULT_CSS = "Totals { height: 3; padding: 0 1; }"

    def draw(self, model: DailyReport, width: int, height: int) -> list[Line]:
        facts = columns.total_facts(model.totals, self.session.words)
        groups = ([Span(f"{f.label} ", Tone.DIM), Span(f.text, Tone.STRONG)] for f in facts)
        return flowed(groups, width)


class Causes(Drawn[DailyReport]):
    DEFAULT_CSS = "Causes { height: 4; padding: 0 1; }"

    def draw(self, model: DailyReport, width: int, height: int) -> list[Line]:
        words = self.session.words
        cause, time = columns.CAUSES.pick("cause", "standing")
        groups = [
            [Span(f"{cause.text(each, words)} "), Span(time.text(each, words), Tone.STRONG)]
            for each in model.standing
        ]
        title = [[Span(f"{words.say(time.label)}:", Tone.DIM)]] if groups else []
        left_out = " ".join(columns.omissions(model, words))
        warnings = wrapped(left_out, width, Tone.WARN) if left_out else []
        return [*warnings, *flowed([*title, *groups], width)]


class DayPage(Page):
    NAME = translatable("Day")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("e", "report", translatable("Daily report")),
        Binding("left", "turn(-1)", translatable("Day"), key_display="←→"),
        Binding("right", "turn(1)"),
        Binding("t", "today", translatable("Today")),
        Binding("enter", "open", translatable("Open"), key_display="Enter"),
        Binding("g", "rig", translatable("Rig"), tooltip=translatable("Filter by rig")),
        Binding("p", "project", translatable("Project"), tooltip=translatable("Next project")),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table[PileWork](session, lambda work: (work.pile.key, work.rig))
        self._title, self._totals = Lines(session, id="filters"), Totals(session)
        self._causes = Causes(session)
        self._report = Fetch[tuple[DailyReport, Words]](self)
        self._day: date | None = None  # None follows today
        self._rig: str | None = None
        self._chosen_project: str | None = None
        self._pace = Pace()

    def compose(self) -> ComposeResult:
        yield from (self._title, self._totals, self.table, self._causes)

    def take_focus(self) -> None:
        self.screen.set_focus(self.table, scroll_visible=False)

    def _projects(self) -> list[str]:
        return sorted({key.project for key in self.session.piles})

    def _project(self) -> str | None:
        own = self.session.record.settings.project
        return self._chosen_project or (own.id if own else next(iter(self._projects()), None))

    def _rigs(self) -> list[str]:
        project, piles = self._project(), self.session.piles.values()
        return sorted({pile.rig for pile in piles if pile.rig and pile.project == project})

    def _fetched(self) -> Fetched[tuple[DailyReport, Words]]:
        session, day, rig, project = self.session, self._day, self._rig, self._project()
        record, shown, piles = session.record, session.words, session.piles.values()

        def read(view: View) -> tuple[DailyReport, Words]:
            words = record.words(shown.language, shown.units, project)  # in the project's zone
            first = day or today(record.clock(), words.zone)
            return daily_report(view, project, words.zone, first, rig=rig, piles_known=piles), words

        version = self._pace.revision(session), len(piles), shown, record.clock() // 60
        return self._report.get((project, rig, day), version, read)

    def render_key(self) -> object:
        return self._fetched()

    def fill(self) -> None:
        fetched, say = self._fetched(), self.session.words.say
        if fetched.value is None:
            fault = fetched.fault
            empty = self.session.words.error(fault) if fault else say("Reading the record")
            self.table.fill(Rows([], [], empty))
            return
        report, words = fetched.value
        title = [day_text(report.first, words), report.project if self.session.office else None]
        self._title.show([[Span(" · ".join(filter(None, [*title, report.rig])), Tone.ACCENT)]])
        self._totals.show(report)
        self._causes.show(report)
        self.table.fill(Rows(_columns(report, words), report.work, say("No pile was driven.")))

    def offers(self, action: str) -> bool:
        choices = {"rig": self._rigs, "project": self._projects}
        return action not in choices or (self.session.office and len(choices[action]()) > 1)

    def help_notes(self) -> list[Span]:
        return [Span(columns.how_it_counts(self.session.words))]

    def _shown_day(self) -> date:
        fetched = self._fetched().value
        zone = (fetched[1] if fetched else self.session.words).zone
        return self._day or today(self.session.record.clock(), zone)

    def action_turn(self, days: int) -> None:
        self._day = self._shown_day() + timedelta(days=days)
        self.follow()

    def action_today(self) -> None:
        self._day = None
        self.follow()

    def action_rig(self) -> None:
        self._rig = next_choice(self._rig, self._rigs())
        self.follow()

    def action_project(self) -> None:
        self._chosen_project, self._rig = next_choice(self._project(), self._projects()), None
        self.follow()

    def action_open(self) -> None:
        if work := self.table.current:
            self.post_message(self.ShowPile(work.pile.key, [w.pile.key for w in self.table.rows]))

    def action_report(self) -> None:
        self.ask(lambda: daily.report(self.session, self._project(), self._shown_day(), self._rig))


def _columns(report: DailyReport, words: Words) -> list[Column[PileWork]]:
    pick = picker(columns.WORK, words)
    return [
        pick("pile", cell=lambda work: Span(work.pile.pile, Tone.STRONG)),
        *([pick("rig")] if len(report.rigs) > 1 else []),
        pick("first"),
        pick("last", 2),
        pick("to_depth", 5),
        pick("driven"),
        pick("blows"),
        pick("splices", 6),
        pick("waste", 3),
        pick("driving", 1),
        pick("standing", cell=lambda work: verdict_span(work.pile, words)),
        filling(pick("work", 4)),
    ]
