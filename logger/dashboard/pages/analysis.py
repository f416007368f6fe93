"""The tabs of a pile that explain: its curves, the formulas side by side, and its facts."""

from collections.abc import Sequence
from itertools import zip_longest

from textual.app import ComposeResult
from textual.containers import Horizontal

from logger.dashboard.pages.page import Page
from logger.dashboard.pages.panes import Pane
from logger.dashboard.widgets.canvas import Drawn, Line, Lines, Span, joined, padded, ruled, wrapped
from logger.dashboard.widgets.chart import ChartView
from logger.engineering.dynamic.formulas import Formula, Resistance
from logger.engineering.judging.series import Series
from logger.presentation import facts, standing
from logger.presentation.graphics import charts
from logger.presentation.tabular.catalogue import PILES
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words
from logger.words.reasons import reason_text
from logger.words.terms import term

OVERLAY_TONES = (Tone.WARN, Tone.OTHER, Tone.GOOD)
_LONGEST_BAR = 100
# The facts that a low window has room for. A high one shows all.
_MAIN_FACTS = {
    *("type", "length", "mass", "position", "rake", "ground_level", "toe_level", "head_level"),
    *("cut_off_level", "load_test", "rig", "hammer", "ram", "drop", "started", "ended"),
}


class CurvesPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._charts = [ChartView(self.session) for _ in range(3)]
        self._legend = Lines(self.session, id="legend")

    def compose(self) -> ComposeResult:
        yield from (Horizontal(*self._charts), self._legend)

    def fill(self, drive: DriveDetail | None, others: Sequence[DriveDetail], caption: str) -> None:
        words = self.session.words
        drives = [
            *zip(others, OVERLAY_TONES, strict=False),
            *([(drive, Tone.ACCENT)] if drive else []),
        ]
        size = charts.increment_size([drive]) if drive else self.session.record.settings.increment
        required = drive.summary.inputs_now.criteria.required if drive else None
        resistance, blows, movement = self._charts
        resistance.show(
            charts.resistance_chart([(d.series, t) for d, t in drives], required, words)
        )
        blows.show(charts.blows_chart([(d.increments(size), t) for d, t in drives], size, words))
        movement.show(charts.movement_chart(drive.series if drive else [], words))
        names = [Span(f"── {each.summary.key.pile}", tone) for each, tone in reversed(drives)]
        limit = [Span(f"│ {words.say('Required')}")] if required else []
        rebound = Span(f"── {words.say('Rebound')}", Tone.DIM)
        self._legend.show([joined([*names, Span(caption, Tone.TEXT, "o"), *limit, rebound])])


class Formulas(Drawn[tuple[Series | None, float | None]]):
    """Every formula on one series, as bars beside the required resistance."""

    def draw(
        self, model: tuple[Series | None, float | None], width: int, height: int
    ) -> Sequence[Line]:
        (series, required), words, say = model, self.session.words, self.session.words.say
        results = series.by_formula() if series else {}
        if series is None or not results:
            return wrapped(say("There is no series to compare the formulas on."), width, Tone.DIM)
        title = say(
            "Series {number}: set {set} a blow, rebound {rebound}",
            number=series.number,
            set=words.quantity(series.set, Measure.FINE_SET),
            rebound=words.quantity(series.rebound, Measure.SET),
        )
        doubts = [Span(say("proves nothing"), Tone.WARN)] if series.doubts else []
        by_hand = [Span(term("manual", words), Tone.WARN)] if series.manual else []
        factor = say("site factor {factor}", factor=words.number(series.factor, 3))
        without = (
            [Span(say("without the {factor}", factor=factor), Tone.WARN)]
            if series.factor != 1
            else []
        )
        room = min(width - 28, _LONGEST_BAR)
        most = max(required or 1.0, *(each.value or 0.0 for each in results.values()))
        rows = [
            (
                each.label,
                result.value,
                result.why_none,
                Tone.ACCENT if each is series.formula else Tone.DIM,
            )
            for each, result in results.items()
        ]
        lines = [ruled(title, width)]
        air: list[Line] = [()] if height > 38 else []
        for name, value, why, tone in [(say("Required"), required, None, Tone.TEXT), *rows]:
            bar = term(why, words) if why else ""
            if value:
                bar = "■" * round(room * value / most)
            figure = padded(words.quantity(value, Measure.FORCE), 12, right=True)
            lines += [*air, [Span(f"{name:<14}{figure}  "), Span(bar, tone)]]
        shares = _shares(results[Formula.KAFKA], room, words)
        lines.append(joined([*doubts, *by_hand, *without]))
        if len(lines) + len(shares) >= height:  # Only their figures have room.
            figures = [Span(" ".join(line[0].text.split())) for line in shares]
            return [*lines, joined([Span(say("Shares of the rebound"), Tone.DIM), *figures])]
        return [
            *lines,
            *air,
            ruled(say("Shares of the rebound"), width),
            *air,
            *shares,
        ]


def _shares(kafka: Resistance, room: int, words: Words) -> list[Line]:
    in_pile, in_soil = kafka.pile_shortening, kafka.soil_shortening
    if in_pile is None or in_soil is None or in_pile + in_soil <= 0:
        return [[Span(term("no_rebound", words), Tone.DIM)]]
    lines: list[Line] = []
    for name, distance in ((words.say("Pile"), in_pile), (words.say("Soil"), in_soil)):
        part = distance / (in_pile + in_soil)
        figure = padded(words.quantity(distance, Measure.SET), 12, right=True)
        bar = "■" * round((room - 7) * min(max(part, 0.0), 1.0))
        note = words.say("below zero is usual on long piles") if distance < 0 else ""
        percent = f"{' ' if bar else ''}{words.number(100 * part)} %"
        lines.append(
            [Span(f"{name:<14}{figure}  "), Span(bar, Tone.OTHER), Span(f"{percent} {note}")]
        )
    return lines


class FormulasPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.formulas = Formulas(self.session)

    def compose(self) -> ComposeResult:
        yield self.formulas


class FactSheet(Drawn[tuple[PileDetail, DriveDetail | None]]):
    def draw(
        self, model: tuple[PileDetail, DriveDetail | None], width: int, height: int
    ) -> Sequence[Line]:
        (pile, drive), words = model, self.session.words
        known = facts.pile_facts(pile, words)
        if drive:
            known += facts.rig_facts(drive.summary, words) + facts.time_facts(drive, words)
        half = min(width // 2 + 4, 64)
        left = _fact_lines(known, half - 2)
        if len(left) >= height:
            left = _fact_lines([fact for fact in known if fact.key in _MAIN_FACTS], half - 2)
        left.insert(0, ruled(words.say("Pile and hammer"), half - 2))
        rest = width - half
        right = [ruled(words.say("Verdict"), rest)]
        for span in _judgement(pile.summary, words):
            right += wrapped(span.text, rest, span.tone)
        if drive and (stretches := facts.stretch_facts(drive, words)):
            right += [ruled(words.say("How it was recorded"), rest)]
            for fact in stretches:
                right += wrapped(f"{fact.label}: {fact.text}", rest, Tone.TEXT)
        blank: Line = [Span(" " * (half - 2))]
        return [[*(a or blank), Span("  "), *(b or ())] for a, b in zip_longest(left, right)]


def _fact_lines(known: Sequence[facts.Fact], width: int) -> list[Line]:
    """Labels with their texts beside them. A long text goes on in the next line."""
    indent = max((len(fact.label) for fact in known), default=0) + 2
    lines: list[Line] = []
    for fact in known:
        texts = [line[0].text for line in wrapped(fact.text, width - indent)]
        for label, text in zip_longest([fact.label], texts, fillvalue=""):
            lines.append(
                [Span(padded(label, indent), Tone.DIM), Span(padded(text, width - indent))]
            )
    return lines


def _judgement(pile: PileSummary, words: Words) -> list[Span]:
    signs = {True: ("+", Tone.GOOD), False: ("×", Tone.BAD), None: ("·", Tone.DIM)}
    spans = [
        Span(f"{signs[reason.holds][0]} {reason_text(reason, words)}", signs[reason.holds][1])
        for reason in (pile.verdict.reasons if pile.verdict else ())
    ]
    for column in PILES.pick("formula", "seal"):
        if column.value(pile):
            spans.append(Span(f"{words.say(column.label)}: {column.text(pile, words)}", Tone.DIM))
    if pile.decision:
        spans += [Span(""), Span(standing.decision_text(pile, words), Tone.STRONG)]
    return [*spans, Span(""), *map(Span, standing.remarks(pile, words))]


class FactsPane(Pane):
    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.sheet = FactSheet(self.session)

    def compose(self) -> ComposeResult:
        yield self.sheet
