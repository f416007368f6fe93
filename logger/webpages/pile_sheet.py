"""What a pile's page shows."""

from collections.abc import Sequence
from typing import NamedTuple

from logger.presentation import facts, standing
from logger.presentation.graphics import charts
from logger.presentation.signing import pile_signing_facts
from logger.presentation.tabular.catalogue import PILES
from logger.presentation.timeline import timeline
from logger.presentation.tone import Phrase, Tone
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import PileSummary
from logger.record.signing.signers import signing_of_pile
from logger.record.view import View
from logger.webpages.chart_drawing import WIDE, ChartDrawing, draw_chart
from logger.webpages.fit_sheet import FitSheet, fit_sheet
from logger.webpages.tables import EVENT_LIST, SERIES_LIST, Table, table_of
from logger.words import Words
from logger.words.reasons import reason_text

NEIGHBOUR_TONES = (Tone.WARN, Tone.OTHER, Tone.GOOD)
_LAST_SERIES = 5  # so many show before the table is unfolded
_REASON_SIGNS = {True: ("✓", Tone.GOOD), False: ("×", Tone.BAD), None: ("·", Tone.DIM)}


class DriveSheet(NamedTuple):
    number: int
    title: str
    facts: list[facts.Fact]
    last_series: Table
    earlier_series: Table
    cards: list[ChartDrawing]
    fit: FitSheet | None
    has_blows: bool


class PileSheet(NamedTuple):
    pile: PileSummary
    headline: str
    rating: str
    reasons: list[tuple[str, Phrase]]
    marks: str
    notes: list[str]
    proofs: list[facts.Fact]  # its seal, and who signed
    facts: list[facts.Fact]
    curves: list[ChartDrawing]
    legend: list[Phrase]
    drives: list[DriveSheet]
    events: Table


def pile_sheet(
    pile: PileDetail,
    view: View,
    words: Words,
    neighbours: Sequence[DriveDetail] = (),
    *,
    short: bool = False,
) -> PileSheet:
    """The `short` sheet is for a file of many piles: it has no traces, and few series."""
    summary = pile.summary
    reasons = []
    for reason in summary.verdict.reasons if summary.verdict else ():
        sign, tone = _REASON_SIGNS[reason.holds]
        reasons.append((sign, Phrase(reason_text(reason, words), tone)))
    notes = [standing.decision_text(summary, words), *standing.remarks(summary, words)]
    curves, legend = _curves(pile, neighbours, words)
    events = [row for row in timeline(pile) if not row.is_imported_count]
    proofs = [(words.say("Seal"), summary.seal)] if summary.seal else []
    proofs += pile_signing_facts(signing_of_pile(view, [d.summary for d in pile.drives]), words)
    return PileSheet(
        pile=summary,
        headline=standing.headline(summary, words),
        rating=standing.rating(summary),
        reasons=reasons,
        marks=PILES["marks"].text(summary, words),
        proofs=[facts.Fact(label, label, text) for label, text in proofs],
        notes=[note for note in notes if note],
        facts=facts.pile_facts(pile, words),
        curves=curves,
        legend=legend,
        drives=[
            _drive_sheet(number, drive, None if short else view, words)
            for number, drive in enumerate(pile.drives, 1)
        ],
        events=table_of(words.say("Events"), EVENT_LIST, events, words),
    )


def _curves(
    pile: PileDetail, neighbours: Sequence[DriveDetail], words: Words
) -> tuple[list[ChartDrawing], list[Phrase]]:
    own = [drive for drive in pile.drives if drive.series]
    if not own:
        return [], []
    others = list(zip(neighbours, NEIGHBOUR_TONES, strict=False))
    drives = [*others, *((drive, Tone.ACCENT) for drive in own)]
    size = charts.increment_size(own)
    shown = [
        charts.resistance_chart([(d.series, t) for d, t in drives], pile.summary.required, words),
        charts.blows_chart([(d.increments(size), t) for d, t in drives], size, words),
        charts.movement_chart([each for drive in own for each in drive.series], words),
    ]
    legend = [Phrase(pile.summary.pile, Tone.ACCENT)]
    legend += [Phrase(drive.summary.key.pile, tone) for drive, tone in others]
    legend.append(Phrase(words.say("Rebound"), Tone.DIM))
    return [draw_chart(chart, words) for chart in shown], legend


def _drive_sheet(number: int, drive: DriveDetail, view: View | None, words: Words) -> DriveSheet:
    summary, say = drive.summary, words.say
    title = say("Drive {number}", number=number)
    if summary.inputs.restrike:
        title += f", {say('Restrike')}"
    judged = [each for each in drive.series if each.number in summary.verdict.series]
    last = {each.number for each in (*judged, *drive.series[-_LAST_SERIES:])}
    shown = [each for each in drive.series if each.number in last]
    earlier = [each for each in drive.series if view and each.number not in last]
    cards = (
        [charts.set_card(drive, each, view.sound_trace, words) for each in judged] if view else []
    )
    return DriveSheet(
        number=number,
        title=f"{title}: {standing.drive_verdict_text(summary, words)}",
        facts=[
            *facts.time_facts(drive, words),
            *facts.rig_facts(summary, words),
            *facts.criteria_facts(summary, words),
        ],
        last_series=table_of(f"{title}: {say('Last series')}", SERIES_LIST, shown, words),
        earlier_series=table_of(f"{title}: {say('Earlier series')}", SERIES_LIST, earlier, words),
        cards=[draw_chart(card, words, WIDE) for card in cards if card],
        fit=fit_sheet(drive, view, words),
        has_blows=bool(drive.blows),
    )
