"""The tabs of a pile that list: its series, its blows and its events."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget

from logger.dashboard.columns import filling, picker
from logger.dashboard.pages.page import Fetch, Page
from logger.dashboard.widgets.canvas import Prose, Span
from logger.dashboard.widgets.chart import ChartView
from logger.dashboard.widgets.table import Column, Rows, Table
from logger.dashboard.wording import flags_span
from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.series import Series
from logger.presentation.graphics.charts import trace_chart
from logger.presentation.tabular.catalogue import BLOWS, EVENTS, SERIES
from logger.presentation.timeline import TimelineRow, timeline
from logger.presentation.tone import Tone
from logger.record.journal.traces import Trace
from logger.record.models.details import BlowDetail, EventDetail, PileDetail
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
        words = self.session.words
        pick = picker(SERIES, words)

        def notes(each: Series) -> Span:
            return flags_span(SERIES["notes"].value(each), words)

        columns = [
            pick("series"),
            Column("", _series_signs),
            pick("blows"),
            pick("depth"),
            pick("penetration"),
            pick("set", 5),
            pick("rebound"),
            pick("drop", 2),
            pick("energy", 4),
            pick("resistance"),
            pick("uncertainty", 3),
            filling(pick("notes", 1, cell=notes)),
        ]
        self.table.fill(Rows(columns, series, words.say("There is no series yet.")), cursor)


def _series_signs(series: Series) -> Span:
    doubt = "?" if series.doubts else ""
    hand = "H" if series.manual else ""
    return Span(doubt + hand, Tone.WARN)


def _blow_sign(blow: BlowDetail) -> Span:
    if blow.struck_out:
        return Span("x", Tone.BAD)
    return Span("?" if doubts_among(blow.flags) else "", Tone.WARN)


class BlowsPane(Pane):
    """Every blow, and the trace of the one under the cursor."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.table = Table[BlowDetail](self.session, lambda blow: blow.id)
        self._chart, self._about = ChartView(self.session), Prose(self.session)
        self._trace = Fetch[Trace | None](page)

    def compose(self) -> ComposeResult:
        yield self.table
        yield Vertical(self._chart, self._about)

    def fill(self, blows: Sequence[BlowDetail], empty: str, cursor: int | None) -> None:
        pick = picker(BLOWS, self.session.words)
        columns = [
            pick("blow"),
            Column("", _blow_sign),
            pick("time_of_day", 2),
            pick("set"),
            pick("rebound"),
        ]
        # Blows of no pile have not been judged.
        if any(blow.series for blow in blows):
            columns += [pick("series", 5), pick("resistance", 1), pick("depth", 3), pick("drop", 6)]
        columns.append(filling(pick("notes", 4, cell=self._notes)))
        self.table.fill(Rows(columns, blows, empty), cursor)

    def _notes(self, blow: BlowDetail) -> Span:
        if blow.struck_out:
            return Span(BLOWS["notes"].text(blow, self.session.words), Tone.BAD)
        return flags_span(blow.flags, self.session.words)

    def on_table_moved(self) -> None:
        self.page.follow()

    def render_key(self) -> object:
        blow = self.table.current
        if blow is None:
            return None
        return blow, self._trace.get(blow.id, None, lambda view: view.trace(blow.id))

    def fill_trace(self) -> None:
        words, blow = self.session.words, self.table.current
        self._chart.display = self._about.display = blow is not None
        if blow is None:
            return
        found = self._trace.get(blow.id, None, lambda view: view.trace(blow.id))
        self._chart.show(trace_chart(f"{words.say('Blow')} {blow.number}", found.value, words))
        about = [Span(words.moment(blow.time), Tone.DIM), self._notes(blow)]
        if blow.depth is not None:
            depth = words.quantity(blow.depth, Measure.LENGTH)
            about.insert(1, Span(f"{words.say('Series')} {blow.series}, {depth}", Tone.DIM))
        self._about.show(
            [*about, *([Span(words.error(found.fault), Tone.BAD)] if found.fault else [])]
        )


class EventsPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.table = Table[TimelineRow](
            self.session, lambda row: (row.event.id if row.event else row.time, row.drive)
        )
        self._whole = Prose(self.session)

    def compose(self) -> ComposeResult:
        yield from (self.table, self._whole)

    @property
    def current_event(self) -> EventDetail | None:
        """The entry under the cursor. A pause is none."""
        return self.table.current.event if self.table.current else None

    def fill(self, pile: PileDetail, cursor: int | None) -> None:
        pick = picker(EVENTS, self.session.words)
        columns = [pick("time"), filling(pick("text", cell=self._text))]
        self.table.fill(Rows(columns, timeline(pile)), cursor)
        self.on_table_moved()

    def _text(self, row: TimelineRow) -> Span:
        text = row.text(self.session.words)
        if row.event is None or row.event.struck_out:
            return Span(text, Tone.DIM)
        return Span(text, Tone.WARN if row.is_correction else Tone.TEXT)

    def on_table_moved(self) -> None:
        current = self.table.current
        self._whole.show([self._text(current)] if current else [])
