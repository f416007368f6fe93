"""A pile's standing, worded and coloured alike on every page."""

from collections.abc import Iterable, Sequence

from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Span
from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.verdict import Reason, ReasonCode, VerdictState
from logger.presentation.changes import name_list
from logger.record.models.summaries import Caveat, PileKey, PileState, PileSummary
from logger.words import Words
from logger.words.terms import term

VERDICT_TONES = {
    VerdictState.MET: Tone.GOOD,
    VerdictState.NOT_MET: Tone.BAD,
    VerdictState.REFUSAL: Tone.OTHER,
    VerdictState.DOUBTFUL: Tone.WARN,
}
_STATE_TONES = {
    PileState.PLANNED: Tone.DIM,
    PileState.DRIVING: Tone.ACCENT,
    PileState.PAUSED: Tone.ACCENT,
    PileState.SPLICED: Tone.ACCENT,
    PileState.ACCEPTED: Tone.GOOD,
    PileState.REJECTED: Tone.BAD,
}
_ROUTINE_MARKS = (Caveat.SIMULATED, Caveat.TEST_PILE, Caveat.CALIBRATED)
_BY_HAND = (Caveat.MANUAL, Caveat.IMPORTED)


def is_open(pile: PileSummary) -> bool:
    return pile.drive is not None and pile.seal is None


def final_verdict(pile: PileSummary) -> VerdictState | None:
    """An open pile has none here: only the live screen knows whether its data is live."""
    return pile.verdict.state if pile.verdict and not is_open(pile) else None


def doubt_of(pile: PileSummary) -> Reason | None:
    """What makes the pile doubtful. No mark need tell of it, and a break outlasts abandoning."""
    if pile.verdict is None:
        return None
    reasons = pile.verdict.reasons
    if pile.verdict.state is VerdictState.DOUBTFUL:
        return next(iter(reasons), None)
    return next(
        (each for each in reasons if each.why is ReasonCode.BROKEN and not each.holds), None
    )


def needs_a_look(pile: PileSummary) -> bool:
    """For gaps, doubts or corrections."""
    marked = any(mark not in (*_ROUTINE_MARKS, *_BY_HAND) for mark in pile.marks)
    return marked or doubt_of(pile) is not None


def is_flagged(pile: PileSummary) -> bool:
    return needs_a_look(pile) or by_hand(pile)


def by_hand(pile: PileSummary) -> bool:
    return any(mark in _BY_HAND for mark in pile.marks)


def lax_text(piles: Sequence[PileKey], words: Words) -> str:
    names = name_list([key.pile for key in piles], words, 2)
    return words.say("The settings ask more of {piles}. Revise: 2, R", piles=names)


def verdict_span(pile: PileSummary, words: Words) -> Span:
    state = final_verdict(pile)
    return Span(term(state, words), VERDICT_TONES[state] if state else Tone.DIM)


def state_span(pile: PileSummary, words: Words) -> Span:
    return Span(term(pile.state, words), _STATE_TONES.get(pile.state, Tone.TEXT))


def marks_span(pile: PileSummary, words: Words) -> Span:
    """Without SIMULATED, which the top bar says. A narrow window must not cut off a lapse."""
    marks = sorted(pile.marks, key=lambda mark: mark is not Caveat.REOPENED)
    text = ", ".join(term(mark, words) for mark in marks if mark is not Caveat.SIMULATED)
    return Span(text, Tone.WARN if is_flagged(pile) else Tone.DIM)


def flags_span(flags: Iterable[str], words: Words) -> Span:
    """Doubts come first."""
    shown = [flag for flag in flags if flag != Caveat.SIMULATED]
    doubts = doubts_among(shown)
    text = ", ".join(term(flag, words) for flag in dict.fromkeys([*doubts, *shown]))
    return Span(text, Tone.WARN if doubts else Tone.DIM)
