"""The foreman's page: whether to stop, and every step of driving."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message

from logger.dashboard.forms import counting, driving, files, gauge_checks, piles, planning
from logger.dashboard.forms.form import Form
from logger.dashboard.forms.steps import STEPS
from logger.dashboard.key_counter import BLOW_KEYS, MARK_KEYS, UNDO_KEYS, KeyCounter
from logger.dashboard.pages.guide import Guide, guide
from logger.dashboard.pages.page import NEWS, Page
from logger.dashboard.session import Session
from logger.dashboard.widgets.banner import Banner, Figures
from logger.dashboard.widgets.canvas import Drawn, Line, Span, flowed, padded, ruled
from logger.dashboard.widgets.chart import ChartView
from logger.engineering.judging.series import Series
from logger.engineering.judging.verdict import ReasonCode
from logger.errors import InputError, RammlogError
from logger.presentation.graphics import charts
from logger.presentation.live.banner import Signal, Status
from logger.presentation.live.count_figures import shown_figures
from logger.presentation.live.figures import pile_facts, series_note
from logger.presentation.live.notices import Notice, notices
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail
from logger.record.models.summaries import DriveSummary
from logger.record.operations.counting import can_count
from logger.words import Measure, translatable

_MOST_SERIES = 40


class Facts(Drawn[Sequence[Span]]):
    """Short texts side by side. What does not fit into its rows is left out."""

    def set_rows(self, rows: int) -> None:
        self.display = rows > 0
        self.styles.height = min(rows, 3)

    def draw(self, model: Sequence[Span], width: int, height: int) -> Sequence[Line]:
        return flowed(([span] for span in model), width)


class LastSeries(Drawn[Sequence[Series]]):
    """The recent series, the newest on top."""

    def draw(self, model: Sequence[Series], width: int, height: int) -> Sequence[Line]:
        words, wide = self.session.words, width >= 44
        measures = [Measure.SET, Measure.FORCE, Measure.SET, Measure.LENGTH][: 4 if wide else 2]
        names = [
            translatable("Set"),
            translatable("Resistance"),
            translatable("Rebound"),
            translatable("Depth"),
        ]

        def row(first: str, cells: Sequence[str], note: str, tone: Tone) -> Line:
            figures = "".join(padded(cell, 9 if wide else 7, right=True) for cell in cells)
            return [Span(f"{first:>3}{figures} {note}", tone)]

        lines = [ruled(words.say("Recent series"), width)]
        if wide:
            short = (words.say(name) for name in names)
            lines.append(row("", [s if len(s) < 9 else f"{s[:6]}." for s in short], "", Tone.DIM))
        lines.append(row("", [words.symbol(measure) for measure in measures], "", Tone.DIM))
        for series in reversed(model):
            unread = series.manual and not series.is_whole and not series.penetration
            values = (
                None if unread else series.penetration,
                series.resistance,
                series.rebound,
                series.depth,
            )
            cells = [
                words.figure(v, m, grouped=False) for v, m in zip(values, measures, strict=False)
            ]
            note, tone = series_note(series, words)
            lines.append(row(str(series.number), cells, note, tone))
        return lines


def _step_binding(name: str) -> Binding:
    kind = STEPS[name]
    return Binding(kind.key, f"step('{name}')", kind.short, tooltip=kind.title)


_WITH_NO_PILE = ("next", "start", "restrike", "schedule", "details", "check_distance")
_LIFTED_BY = {
    "step('confirm')": ReasonCode.WEAK_NOW,
    "step('inspected')": ReasonCode.BROKEN,
    "step('stood')": ReasonCode.RESEATED,
}
_COUNTING_KEYS = (*BLOW_KEYS, *MARK_KEYS, *UNDO_KEYS)


class LivePage(Page, can_focus=True):
    NAME = translatable("Live")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "n",
            "next",
            translatable("Next pile"),
            tooltip=translatable("Start the next pile in the plan"),
        ),
        Binding("s", "start", translatable("Start"), tooltip=translatable("Start a pile")),
        # `on_key` takes these three while a pile is open, since it knows when they were pressed.
        Binding(
            "space",
            "key",
            translatable("Blow"),
            key_display="Space",
            tooltip=translatable("Count a blow"),
        ),
        Binding("e", "key", translatable("Mark"), tooltip=translatable("Next mark at the ground")),
        Binding(
            "backspace",
            "key",
            translatable("Undo"),
            key_display="Bksp",
            tooltip=translatable("Take back the last key"),
        ),
        Binding("f", "finish", translatable("Finish"), tooltip=translatable("Finish the pile")),
        *map(_step_binding, ("confirm", "inspected", "stood")),
        Binding(
            "u", "unassigned", translatable("Assign"), tooltip=translatable("Blows with no pile")
        ),
        NEWS,
        Binding("p", "pause", translatable("Pause"), tooltip=translatable("Pause, or resume")),
        _step_binding("series"),
        Binding(
            "r", "remark", translatable("Remark"), tooltip=translatable("Remark, or obstruction")
        ),
        *map(_step_binding, ("drop", "depth", "splice", "increment", "follower", "cushion")),
        Binding("g", "count", translatable("Count"), tooltip=translatable("Count at the keyboard")),
        Binding(
            "k", "restrike", translatable("Restrike"), tooltip=translatable("Restrike, or drive on")
        ),
        Binding("A", "abandon", tooltip=translatable("Abandon, or replace")),
        Binding(
            "l",
            "schedule",
            translatable("Schedule"),
            tooltip=translatable("Import the pile schedule"),
        ),
        Binding("v", "check_distance", tooltip=translatable("Check the gauge by a known distance")),
        Binding("V", "check_card", tooltip=translatable("Check the gauge by a pencil card")),
        Binding("enter", "details", translatable("Details"), key_display="Enter"),
    ]

    @dataclass
    class Told(Message):
        """What became of a key."""

        news: str | RammlogError

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._counter = KeyCounter(session, lambda news: self.post_message(self.Told(news)))
        self._facts, self._notices = Facts(session, id="pile-line"), Facts(session, id="notices")
        self._banner, self._guide = Banner(session), Guide(session)
        self._figures = Figures(session)
        self._charts = [ChartView(session) for _ in range(3)]
        self._series = LastSeries(session, id="last-series")
        self._recent = Horizontal(*self._charts, self._series, id="recent")

    def compose(self) -> ComposeResult:
        yield from (
            self._facts,
            self._banner,
            self._notices,
            self._figures,
            self._recent,
            self._guide,
        )

    def on_mount(self) -> None:
        self.set_interval(0.1, lambda: self._counter.settle(time.monotonic()))

    def on_unmount(self) -> None:
        self._counter.close()

    def on_key(self, event: events.Key) -> None:
        if event.key in _COUNTING_KEYS and (drive := self.session.contents.drive):
            event.stop()
            self._counter.press(event.key, event.time, drive.summary.drive)

    def on_live_page_told(self, message: Told) -> None:
        if isinstance(message.news, str):
            self.app.clear_notifications()
            self.notify(message.news, markup=False, timeout=2)
        else:
            self.complain(message.news)

    def _status(self) -> Status:
        words, fault = self.session.words, self._counter.fault
        if fault is None:
            return self.session.live.status
        cause = words.error(fault)
        text = words.say("Waiting: {count}. {cause}", count=self._counter.waiting, cause=cause)
        return Status(Signal.NOT_STORED, text)

    def follow(self) -> None:
        session = self.session
        super().follow()
        self._banner.show(self._status())
        found = [self._notice(each) for each in notices(session.live)]
        self._notices.show(found)
        self._notices.set_rows(len(flowed(([each] for each in found), self.app.size.width - 2)))
        if drive := session.contents.drive:
            name, *facts = pile_facts(session.live, drive)
            self._facts.show([Span(*name, "enter"), *(Span(*fact) for fact in facts)])

    def _notice(self, notice: Notice) -> Span:
        """Names the key that leads on from it."""
        if notice.about == "unassigned":
            return Span(f" {notice.text} {self.session.words.say('Press u.')} ", notice.tone, "u")
        if notice.about == "news":
            return Span(f" {NEWS.key}: {notice.text} ", notice.tone, NEWS.key)
        return Span(notice.text, notice.tone)

    def render_key(self) -> object:
        session = self.session
        return session.contents, session.live.status.live, session.snapshot.health is None

    def fill(self) -> None:
        drive = self.session.contents.drive
        for widget in (self._facts, self._figures, self._recent):
            widget.display = drive is not None
        self._guide.display = drive is None
        if drive:
            self._fill_drive(drive)
        else:
            self._guide.show(guide(self.session))

    def _fill_drive(self, drive: DriveDetail) -> None:
        words, contents, summary = self.session.words, self.session.contents, drive.summary
        self._figures.show(shown_figures(self.session.live, drive))
        required = summary.inputs_now.criteria.required
        trace, resistance, blows = self._charts
        trace.show(charts.trace_chart(words.say("Last blow"), contents.trace, words))
        resistance.show(charts.resistance_chart([(drive.series, Tone.ACCENT)], required, words))
        increments = [(contents.increments, Tone.ACCENT)]
        blows.show(charts.blows_chart(increments, charts.increment_size([drive]), words))
        self._series.show(drive.series[-_MOST_SERIES:])

    def offers(self, action: str) -> bool:
        contents = self.session.contents
        if action == "news":
            return bool(self.session.snapshot.news)
        if action == "unassigned":
            return bool(contents.unassigned)
        if action == "check_card":
            return self.session.live.gauged
        if action == "check_distance" and not self.session.live.gauged:
            return False
        if contents.drive is None:
            return action in _WITH_NO_PILE
        if action == "count":
            return can_count(contents.drive.summary)
        if action == "key":
            live, drive = self.session.live, contents.drive.summary
            no_gauge = not live.gauged or live.status.signal is Signal.NO_GAUGE
            return drive.counting is not None or (no_gauge and can_count(drive))
        if action in _LIFTED_BY:
            return any(r.why is _LIFTED_BY[action] for r in contents.drive.summary.verdict.reasons)
        return action == "details" or action not in _WITH_NO_PILE

    def help_notes(self) -> list[Span]:
        say = self.session.words.say
        return [
            Span(say("The banner tells when to stop. The bell rings when it changes.")),
            Span(say("Set and resistance are those of the last whole series.")),
            Span(say("A series with (7) has 7 blows. One with ? proves nothing.")),
            Span(say("A clicker counts too: forward for a blow, back for a mark.")),
            Span(say(charts.SHORT_INCREMENTS)),
            Span(say("Resistance is a formula's estimate, to be calibrated by load tests.")),
        ]

    def _on_open_drive(self, form: Callable[[Session, DriveSummary], Form]) -> None:
        if drive := self.session.contents.drive:
            self.ask(lambda: form(self.session, drive.summary))
        else:
            self.complain(InputError("No pile is open."))

    def _none_is_open(self) -> bool:
        if drive := self.session.contents.drive:
            pile = drive.summary.key.pile
            self.complain(InputError('Pile "{pile}" is still open. Finish it first.', pile=pile))
        return drive is None

    def action_next(self) -> None:
        if self.session.contents.piles is None or not self._none_is_open():
            return
        if pile := self.session.live.next_pile():
            self.do(lambda: driving.start_now(self.session, pile.pile))
        else:
            self.action_start()

    def action_start(self) -> None:
        if self._none_is_open():
            pile = self.session.live.next_pile()
            self.ask(lambda: driving.start(self.session, pile.pile if pile else ""))

    def action_restrike(self) -> None:
        if self._none_is_open():
            last = self.session.contents.last_drive
            self.ask(lambda: driving.restrike(self.session, last.key.pile if last else ""))

    def action_finish(self) -> None:
        self._on_open_drive(driving.finish)

    def action_pause(self) -> None:
        if drive := self.session.contents.drive:
            self.do(lambda: driving.pause_or_resume(self.session, drive.summary))
        else:
            self.complain(InputError("No pile is open."))

    def action_step(self, name: str) -> None:
        self._on_open_drive(lambda session, drive: driving.step(session, drive, STEPS[name]))

    def action_key(self) -> None:
        self.complain(InputError("No pile is open."))

    def action_count(self) -> None:
        self._on_open_drive(counting.begin)

    def action_remark(self) -> None:
        self._on_open_drive(lambda session, drive: piles.remark(session, drive.key))

    def action_abandon(self) -> None:
        self._on_open_drive(lambda session, drive: piles.abandon(session, drive.key))

    def action_schedule(self) -> None:
        self.ask(lambda: files.import_schedule(self.session))

    def action_check_distance(self) -> None:
        if self._none_is_open():
            self.ask(lambda: gauge_checks.by_distance(self.session))

    def action_check_card(self) -> None:
        self.ask(lambda: gauge_checks.by_card(self.session))

    def action_news(self) -> None:
        self.ask(lambda: planning.news(self.session))

    def action_unassigned(self) -> None:
        self.post_message(self.ShowUnassigned())

    def action_details(self) -> None:
        contents = self.session.contents
        if drive := contents.drive.summary if contents.drive else contents.last_drive:
            self.post_message(self.ShowPile(drive.key))
