"""A pile's standing, coloured alike on every page."""

from collections.abc import Iterable

from logger.dashboard.widgets.canvas import Span
from logger.engineering.judging.flags import doubts_among
from logger.presentation import standing
from logger.presentation.tabular.catalogue import PILES
from logger.presentation.tabular.formats import term_list
from logger.presentation.tone import Tone
from logger.record.models.summaries import Caveat, PileState, PileSummary
from logger.words import Words

_STATE_TONES = {
    PileState.PLANNED: Tone.DIM,
    PileState.DRIVING: Tone.ACCENT,
    PileState.PAUSED: Tone.ACCENT,
    PileState.SPLICED: Tone.ACCENT,
    PileState.ACCEPTED: Tone.GOOD,
    PileState.REJECTED: Tone.BAD,
}


def verdict_span(pile: PileSummary, words: Words) -> Span:
    return Span(PILES["standing"].text(pile, words), standing.verdict_tone(pile))


def state_span(pile: PileSummary, words: Words) -> Span:
    return Span(PILES["state"].text(pile, words), _STATE_TONES.get(pile.state, Tone.TEXT))


def marks_span(pile: PileSummary, words: Words) -> Span:
    """The caveats but for SIMULATED, which the top bar shows."""
    shown = [caveat for caveat in pile.marks if caveat is not Caveat.SIMULATED]
    # A lapsed acceptance comes first, so that a narrow window does not cut it off.
    shown.sort(key=lambda caveat: caveat is not Caveat.REOPENED)
    return Span(term_list(shown, words), Tone.WARN if standing.is_flagged(pile) else Tone.DIM)


def flags_span(flags: Iterable[str], words: Words) -> Span:
    """The flags of a blow or a series but for SIMULATED, with the doubts first."""
    shown = standing.doubts_first(flag for flag in flags if flag != Caveat.SIMULATED)
    return Span(term_list(shown, words), Tone.WARN if doubts_among(shown) else Tone.DIM)
