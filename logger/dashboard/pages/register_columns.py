"""The Rammverzeichnis's columns. A narrow window leaves out the most dispensable."""

import re

from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Span
from logger.dashboard.widgets.table import Column, counts, figures
from logger.dashboard.wording import (
    by_hand,
    doubt_of,
    final_verdict,
    marks_span,
    needs_a_look,
    state_span,
    verdict_span,
)
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words
from logger.words.reasons import reason_text

_NUMBER = re.compile(r"\d+")


def _natural(name: str) -> str:
    """P2 before P10."""
    return _NUMBER.sub(lambda match: match[0].zfill(12), name.casefold())


def _last_set(pile: PileSummary) -> float | None:
    return pile.final_series[-1].penetration if pile.final_series else None


def _signs(pile: PileSummary) -> Span:
    return Span("!" * needs_a_look(pile) + "H" * by_hand(pile), Tone.WARN)


def register_columns(words: Words, *, office: bool) -> list[Column[PileSummary]]:
    say = words.say

    def notes(pile: PileSummary) -> Span:
        marks, doubt = marks_span(pile, words), doubt_of(pile)
        texts = [reason_text(doubt, words) if doubt else "", marks.text]
        texts += [remark.text for remark in pile.remarks]
        return Span("; ".join(filter(None, texts)), marks.tone)

    of_office: list[Column[PileSummary]] = [
        Column(say("Rig"), lambda p: p.rig or "", spare=1, order=lambda p: p.rig),
        Column(say("Project"), lambda p: p.project, spare=3, order=lambda p: p.project),
    ]
    return [
        Column(say("Pile"), lambda p: Span(p.pile, Tone.STRONG), order=lambda p: _natural(p.pile)),
        Column("", _signs),
        *(of_office if office else []),
        Column(say("State"), lambda p: state_span(p, words), order=lambda p: p.state),
        Column(say("Verdict"), lambda p: verdict_span(p, words), order=final_verdict),
        figures(say("Resistance"), lambda p: p.resistance, Measure.FORCE, words),
        figures(say("Required"), lambda p: p.required, Measure.FORCE, words, 7),
        figures(say("Depth"), lambda p: p.depth, Measure.LENGTH, words),
        figures(say("Last series"), _last_set, Measure.SET, words, 2),
        counts(say("Blows"), lambda p: p.blow_count or None, words, 4),
        Column(say("Date"), lambda p: words.date(p.started), spare=5, order=lambda p: p.started),
        Column(say("Type"), lambda p: p.pile_type or "", spare=8, order=lambda p: p.pile_type),
        figures(say("Length"), lambda p: p.length, Measure.LENGTH, words, 9),
        figures(say("Ram"), lambda p: p.ram, Measure.MASS, words, 11),
        figures(say("Drop"), lambda p: p.drop, Measure.LENGTH, words, 10),
        figures(say("Toe level"), lambda p: p.toe_level, Measure.LENGTH, words, 12),
        Column(say("Notes"), notes, fills=True, spare=6),
    ]
