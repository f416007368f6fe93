"""The tab of a pile that shows what the wave equation makes of a series."""

from textual.app import ComposeResult
from textual.containers import Horizontal

from logger.dashboard.pages.page import Fetch, Fetched, Page
from logger.dashboard.pages.panes import Pane
from logger.dashboard.widgets.canvas import Line, Lines, Span, joined, wrapped
from logger.dashboard.widgets.chart import ChartView
from logger.engineering.judging.series import Series
from logger.presentation import matches
from logger.presentation.graphics import match_charts
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail
from logger.record.stored_fits import Overlay, overlay_of

_LABEL_WIDTH = 32


class WavePane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._trace, self._energy = ChartView(self.session), ChartView(self.session)
        self._figures = Lines(self.session)
        self._overlay = Fetch[Overlay | None](page)

    def compose(self) -> ComposeResult:
        yield from (Horizontal(self._trace, self._energy), self._figures)

    def fetched(self, series: Series | None) -> Fetched[Overlay | None] | None:
        if series is None or series.check is None or series.check.fit is None:
            return None
        return self._overlay.get(series.check.fit, None, lambda view: overlay_of(view, series))

    def fill(self, drive: DriveDetail | None, series: Series | None) -> None:
        words, found = self.session.words, self.fetched(series)
        self._trace.show(match_charts.overlay_chart(series, found.value if found else None, words))
        self._energy.show(match_charts.energy_chart(drive.series if drive else [], words))
        width = (self.page.size.width or 80) - 2
        keys = [
            joined([Span(f"── {words.say(name)}", tone) for name, tone in key.items()])
            for key in (match_charts.OVERLAY_KEY, match_charts.ENERGY_KEY)
        ]
        gap = " " * max(width // 2 - sum(len(span.text) for span in keys[0]), 1)
        lines: list[Line] = [[*keys[0], Span(gap), *keys[1]]]
        facts = matches.series_facts(series, words) if series else []
        lines += [[Span(f"{name:<{_LABEL_WIDTH}}", Tone.DIM), Span(text)] for name, text in facts]
        note = matches.MODELS_ONLY if facts else matches.NO_FIT
        lines += wrapped(words.say(note), width, Tone.WARN if facts else Tone.DIM)
        self._figures.show(lines)
        self._figures.styles.height = len(lines)
