"""How a pile stands: whether it is open, its verdict as shown, and why."""

from collections.abc import Iterable
from typing import Literal

from logger.engineering.judging.flags import doubts_among
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict, VerdictState
from logger.presentation.changes import changed_terms, not_one_pile
from logger.presentation.tone import Tone
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import (
    Caveat,
    DriveSummary,
    PileState,
    PileSummary,
    last_driving,
)
from logger.words import Words
from logger.words.reasons import reason_text
from logger.words.terms import term

Rating = Literal["good", "bad", "open"]

VERDICT_TONES = {
    VerdictState.MET: Tone.GOOD,
    VerdictState.NOT_MET: Tone.BAD,
    VerdictState.REFUSAL: Tone.OTHER,
    VerdictState.DOUBTFUL: Tone.WARN,
}
_ROUTINE = (Caveat.SIMULATED, Caveat.TEST_PILE, Caveat.CALIBRATED)
_BY_HAND = (Caveat.MANUAL, Caveat.IMPORTED)


def is_open(pile: PileSummary) -> bool:
    """Whether one of its drives is not finished."""
    return pile.drive is not None and pile.seal is None


def is_met(pile: PileSummary) -> bool:
    """Whether it meets its criteria so far. See also `final_verdict`."""
    return pile.verdict is not None and pile.verdict.state is VerdictState.MET


def final_verdict(pile: PileSummary) -> VerdictState | None:
    """The verdict to count, filter and colour by. An open pile has none."""
    return pile.verdict.state if pile.verdict and not is_open(pile) else None


def verdict_tone(pile: PileSummary) -> Tone:
    """An open pile's verdict is dim: only the live screen knows whether its data is live."""
    state = final_verdict(pile)
    return VERDICT_TONES[state] if state else Tone.DIM


def needs_finish_reason(drive: DriveSummary) -> bool:
    """Whether someone should say why this drive ends."""
    return drive.verdict.state is not VerdictState.MET


def rating(pile: PileSummary) -> Rating:
    """How a pile is coloured in a document. Only a real, finished pile that is met is good."""
    if pile.is_given_up or (pile.seal and not is_met(pile)):
        return "bad"
    return "good" if pile.seal and Caveat.SIMULATED not in pile.marks else "open"


def verdict_text(pile: PileSummary, words: Words) -> str:
    """The verdict as every front end shows it. It is empty for a pile that was not driven."""
    return _verdict_text(pile.verdict, is_open(pile), words) if pile.verdict else ""


def drive_verdict_text(drive: DriveSummary, words: Words) -> str:
    return _verdict_text(drive.verdict, drive.is_open, words)


def _verdict_text(verdict: Verdict, unfinished: bool, words: Words) -> str:
    text = term(verdict.state, words)
    return words.say("unfinished ({verdict})", verdict=text) if unfinished else text


def headline(pile: PileSummary, words: Words) -> str:
    """State and verdict in one phrase, for the top of a pile's report."""
    say = words.say
    if pile.is_abandoned:
        text = say("ABANDONED")
    elif pile.verdict is None:
        text = say("NOT DRIVEN")
    elif is_open(pile):
        text = say("UNFINISHED: no final verdict")
    elif pile.state is PileState.REJECTED:
        text = say("REJECTED")
    elif is_met(pile):
        text = say("Criteria met")
    elif pile.verdict.state is VerdictState.NOT_MET:
        text = say("Criteria NOT met")
    else:
        text = f"{say('Criteria NOT met')}: {term(pile.verdict.state, words)}"
    return f"{term('simulated', words)} – {text}" if Caveat.SIMULATED in pile.marks else text


def doubt_of(pile: PileSummary) -> Reason | None:
    """What makes the pile doubtful. The fear of a break stays when the pile is abandoned."""
    if pile.verdict is None:
        return None
    reasons = pile.verdict.reasons
    if pile.verdict.state is VerdictState.DOUBTFUL:
        return next(iter(reasons), None)
    broken = (each for each in reasons if each.why is ReasonCode.BROKEN and not each.holds)
    return next(broken, None)


def decisive_reason(verdict: Verdict) -> Reason:
    """What fails; or else the weakest series, whose resistance is the pile's."""
    proofs = [reason for reason in verdict.reasons if reason.why is ReasonCode.RESISTANCE]
    if verdict.state is VerdictState.MET and proofs:
        return min(proofs, key=lambda reason: reason.value or 0.0)
    return verdict.reasons[0]


def needs_a_look(pile: PileSummary) -> bool:
    """Whether it has gaps, doubts or corrections."""
    unusual = any(caveat not in (*_ROUTINE, *_BY_HAND) for caveat in pile.marks)
    return unusual or doubt_of(pile) is not None


def is_by_hand(pile: PileSummary) -> bool:
    """Whether some of its blows were counted by hand or imported."""
    return any(caveat in _BY_HAND for caveat in pile.marks)


def is_flagged(pile: PileSummary) -> bool:
    return needs_a_look(pile) or is_by_hand(pile)


def doubts_first(flags: Iterable[str]) -> list[str]:
    """The flags of a blow or a series, in an order that a narrow table can cut off."""
    listed = list(flags)
    return list(dict.fromkeys([*doubts_among(listed), *listed]))


def proven_drives(pile: PileDetail) -> list[DriveDetail]:
    """The drives that the verdict weighs: the last one that is no restrike, and those after it."""
    driven = [drive for drive in pile.drives if drive.series]
    return driven[last_driving([drive.summary for drive in driven]) :]


def reason_texts(verdict: Verdict | None, words: Words) -> list[str]:
    return [reason_text(reason, words) for reason in verdict.reasons] if verdict else []


def shortfalls(pile: PileSummary, words: Words) -> list[str]:
    """Why a pile has not met its criteria."""
    if pile.verdict is None or is_met(pile):
        return []
    notes = changed_terms(pile.verdict)
    short = (each for each in pile.verdict.reasons if not each.holds and each not in notes)
    return [reason_text(reason, words) for reason in short]


def changes_since_driving(pile: PileSummary, words: Words) -> list[str]:
    """What the pile is judged by that its rig did not know."""
    return [reason_text(reason, words) for reason in changed_terms(pile.verdict)]


def warnings(pile: PileSummary, words: Words) -> list[str]:
    """A doubt of which pile it is, and what its rig did not know."""
    doubt = not_one_pile(pile)
    return [*([reason_text(doubt, words)] if doubt else []), *changes_since_driving(pile, words)]


def decision_text(pile: PileSummary, words: Words) -> str:
    """Who accepted or rejected the pile. It is empty where no decision is in force."""
    decision = pile.decision
    if decision is None:
        return ""
    facts = {"by": decision.by, "date": words.date(decision.time)}
    if not decision.accepted:
        text = words.say("Rejected by {by} on {date}", **facts)
    elif is_met(pile):
        text = words.say("Accepted by {by} on {date}", **facts)
    else:
        text = words.say("Accepted short of its criteria by {by} on {date}", **facts)
    return f"{text}: {decision.reason}" if decision.reason else text


def remarks(pile: PileSummary, words: Words) -> list[str]:
    texts = [
        each.text if each.topic == "remark" else f"{term(each.topic, words)}: {each.text}"
        for each in pile.remarks
    ]
    if pile.replaced_by:
        texts.append(words.say("replaced by {pile}", pile=pile.replaced_by))
    return texts
