"""The register's columns. A narrow window leaves out those with the highest number first."""

from logger.dashboard.columns import picker
from logger.dashboard.widgets.canvas import Span
from logger.dashboard.widgets.table import Column
from logger.dashboard.wording import marks_span, state_span, verdict_span
from logger.presentation import standing
from logger.presentation.as_built import excesses
from logger.presentation.tabular.catalogue import PILES
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileSummary
from logger.words import Words
from logger.words.reasons import reason_text


def _signs(pile: PileSummary) -> Span:
    look = "!" if standing.needs_a_look(pile) else ""
    hand = "H" if standing.is_by_hand(pile) else ""
    return Span(look + hand, Tone.WARN)


def _notes(pile: PileSummary, words: Words) -> Span:
    caveats, doubt = marks_span(pile, words), standing.doubt_of(pile)
    texts = [reason_text(doubt, words) if doubt else "", caveats.text]
    texts += excesses(pile, words)
    return Span("; ".join(filter(None, texts + standing.remarks(pile, words))), caveats.tone)


def _off_plan(pile: PileSummary, words: Words) -> Span:
    beyond = pile.as_built is not None and "position" in pile.as_built.beyond
    return Span(PILES["position_deviation"].text(pile, words), Tone.WARN if beyond else Tone.TEXT)


def register_columns(
    words: Words, *, office: bool, restrikes: bool = False, surveyed: bool = False
) -> list[Column[PileSummary]]:
    pick = picker(PILES, words)
    return [
        pick("pile", cell=lambda pile: Span(pile.pile, Tone.STRONG)),
        Column("", _signs),
        *([pick("rig", 1), pick("project", 3)] if office else []),
        pick("state", cell=lambda pile: state_span(pile, words)),
        *([pick("restrike_due")] if restrikes else []),
        pick("standing", cell=lambda pile: verdict_span(pile, words)),
        pick("resistance"),
        pick("required_resistance", 7),
        pick("depth"),
        *([pick("position_deviation", 1, cell=lambda p: _off_plan(p, words))] if surveyed else []),
        pick("last_penetration", 2),
        pick("blow_count", 4),
        pick("date", 5),
        pick("type", 8),
        pick("length", 9),
        pick("ram", 11),
        pick("drop", 10),
        pick("toe_level", 12),
        Column(words.say("Notes"), lambda pile: _notes(pile, words), fills=True, drop_priority=6),
    ]
