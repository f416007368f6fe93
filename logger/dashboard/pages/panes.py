"""The tabs of a pile that list: its series, its blows and its events."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget

from logger.dashboard.pages.page import Fetch, Page
from logger.dashboard.plots import trace_plot
from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Prose, Span
from logger.dashboard.widgets.chart import Chart
from logger.dashboard.widgets.table import Column, Rows, Table, counts, figures
from logger.dashboard.wording import flags_span
from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.series import Series
from logger.presentation.events import pause_text, pile_event_text
from logger.record.journal import entries
from logger.record.journal.traces import Trace
from logger.record.models.details import BlowDetail, EventDetail, Pause, PileDetail
from logger.record.models.summaries import Caveat
from logger.words import Measure


class Pane(Widget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self.page, self.session = page, page.session


class SeriesPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.table = Table[Series](self.session, lambda series: series.number)

    def compose(self) -> ComposeResult:
        yield self.table

    def fill(self, series: Sequence[Series], cursor: int | None) -> None:
        words, say = self.session.words, self.session.words.say

        def notes(each: Series) -> Span:
            return flags_span([*([Caveat.MANUAL] if each.manual else []), *each.flags], words)

        def band(each: Series) -> float | None:
            return (each.band[1] - each.band[0]) / 2 if each.band else None

        columns: list[Column[Series]] = [
            counts(say("Series"), lambda s: s.number, words),
            Column("", lambda s: Span("?" * bool(s.doubts) + "H" * s.manual, Tone.WARN)),
            counts(say("Blows"), lambda s: s.blows, words),
            figures(say("Depth"), lambda s: s.depth, Measure.LENGTH, words),
            figures(say("Set"), lambda s: s.penetration, Measure.SET, words),
            figures(say("Rebound"), lambda s: s.rebound, Measure.SET, words),
            figures(say("Drop"), lambda s: s.drop, Measure.LENGTH, words, 2),
            figures(say("Energy"), lambda s: s.energy, Measure.ENERGY, words, 4),
            figures(say("Resistance"), lambda s: s.resistance, Measure.FORCE, words),
            figures("±", band, Measure.FORCE, words, 3),
            Column(say("Notes"), notes, fills=True, spare=1),
        ]
        self.table.fill(Rows(columns, series, say("There is no series yet.")), cursor)


class BlowsPane(Pane):
    """Every blow, and the trace of the one under the cursor."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.table = Table[BlowDetail](self.session, lambda blow: blow.id)
        self._chart, self._about = Chart(self.session), Prose(self.session)
        self._trace = Fetch[Trace | None](page)

    def compose(self) -> ComposeResult:
        yield self.table
        yield Vertical(self._chart, self._about)

    def fill(self, blows: Sequence[BlowDetail], empty: str, cursor: int | None) -> None:
        words, say = self.session.words, self.session.words.say

        def sign(blow: BlowDetail) -> Span:
            if blow.struck_out:
                return Span("x", Tone.BAD)
            return Span("?" if doubts_among(blow.flags) else "", Tone.WARN)

        measured: list[Column[BlowDetail]] = [
            counts(say("Blow"), lambda b: b.number, words),
            Column("", sign),
            Column(say("Time"), lambda b: words.clock(b.time), spare=2),
            figures(say("Set"), lambda b: b.set, Measure.FINE_SET, words),
            figures(say("Rebound"), lambda b: b.rebound, Measure.FINE_SET, words),
        ]
        judged: list[Column[BlowDetail]] = [
            counts(say("Series"), lambda b: b.series, words, 5),
            figures(say("Resistance"), lambda b: b.resistance, Measure.FORCE, words, 1),
            figures(say("Depth"), lambda b: b.depth, Measure.LENGTH, words, 3),
            figures(say("Drop"), lambda b: b.drop, Measure.LENGTH, words, 6),
        ]
        columns = measured + (judged if any(blow.series for blow in blows) else [])
        columns.append(Column(say("Notes"), self._notes, fills=True, spare=4))
        self.table.fill(Rows(columns, blows, empty), cursor)

    def _notes(self, blow: BlowDetail) -> Span:
        if blow.struck_out:
            return Span(self.session.words.say("[struck out]"), Tone.BAD)
        return flags_span(blow.flags, self.session.words)

    def on_table_moved(self) -> None:
        self.page.follow()

    def grounds(self) -> object:
        blow = self.table.current
        return blow and (blow, self._trace.get(blow.id, None, lambda view: view.trace(blow.id)))

    def fill_trace(self) -> None:
        words, blow = self.session.words, self.table.current
        self._chart.display = self._about.display = blow is not None
        if blow is None:
            return
        found = self._trace.get(blow.id, None, lambda view: view.trace(blow.id))
        self._chart.show(trace_plot(f"{words.say('Blow')} {blow.number}", found.value, words))
        about = [Span(words.moment(blow.time), Tone.DIM), self._notes(blow)]
        if blow.depth is not None:
            depth = words.quantity(blow.depth, Measure.LENGTH)
            about.insert(1, Span(f"{words.say('Series')} {blow.series}, {depth}", Tone.DIM))
        self._about.show(
            [*about, *([Span(words.error(found.fault), Tone.BAD)] if found.fault else [])]
        )


Happening = EventDetail | Pause


class EventsPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.table = Table[Happening](
            self.session, lambda e: e.start if isinstance(e, Pause) else (e.id, e.drive)
        )
        self._whole = Prose(self.session)
        self._pile: PileDetail | None = None

    def compose(self) -> ComposeResult:
        yield from (self.table, self._whole)

    def fill(self, pile: PileDetail, cursor: int | None) -> None:
        words, self._pile = self.session.words, pile
        # The journal gives the order. A pause is no entry: it stands where its last blow does.
        placed: list[tuple[int, Happening]] = [(event.id, event) for event in pile.events]
        for drive in pile.drives:
            ids = {blow.number: blow.id for blow in drive.blows}
            placed += [(ids[pause.after_blow], pause) for pause in drive.pauses()]
        columns: list[Column[Happening]] = [
            Column(
                words.say("Time"),
                lambda e: words.moment(e.start if isinstance(e, Pause) else e.time),
            ),
            Column(words.say("Event"), self._text, fills=True),
        ]
        rows = [each for _, each in sorted(placed, key=lambda pair: pair[0])]
        self.table.fill(Rows(columns, rows), cursor)
        self.on_table_moved()

    def _text(self, each: Happening) -> Span:
        if isinstance(each, Pause):
            return Span(pause_text(each, self.session.words), Tone.DIM)
        corrects = isinstance(each.body, entries.Correction) or each.effect is not None
        tone = Tone.DIM if each.struck_out else Tone.WARN if corrects else Tone.TEXT
        assert self._pile  # The rows are its events.
        return Span(pile_event_text(each, self._pile, self.session.words), tone)

    def on_table_moved(self) -> None:
        current = self.table.current
        self._whole.show([self._text(current)] if current else [])
