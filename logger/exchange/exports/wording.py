"""How a pile stands and what happened to it, in the same words for every format."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from logger.engineering.judging import steps
from logger.engineering.judging.verdict import VerdictState
from logger.presentation.changes import changed_terms
from logger.presentation.events import pause_text, pile_event_text
from logger.record.journal import entries
from logger.record.models.details import EventDetail, PileDetail
from logger.record.models.summaries import Caveat, PileState, PileSummary
from logger.words import Words
from logger.words.reasons import reason_text
from logger.words.terms import term

Tone = Literal["good", "bad", "open"]
_GIVEN_UP = (PileState.REJECTED, PileState.ABANDONED, PileState.REPLACED)


def is_unfinished(pile: PileSummary) -> bool:
    return pile.drive is not None and pile.seal is None


def is_met(pile: PileSummary) -> bool:
    return pile.verdict is not None and pile.verdict.state is VerdictState.MET


def tone(pile: PileSummary) -> Tone:
    """Only a real, finished pile that has met its criteria looks good."""
    if pile.state in _GIVEN_UP or (pile.seal and not is_met(pile)):
        return "bad"
    return "good" if pile.seal and Caveat.SIMULATED not in pile.marks else "open"


def verdict_text(pile: PileSummary, words: Words) -> str:
    if pile.verdict is None:
        return ""
    verdict = term(pile.verdict.state, words)
    return words.say("unfinished ({verdict})", verdict=verdict) if is_unfinished(pile) else verdict


def terms(codes: Iterable[str], words: Words) -> str:
    return ", ".join(term(code, words) for code in codes)


def shortfalls(pile: PileSummary, words: Words) -> list[str]:
    """Why a pile has not met its criteria."""
    if pile.verdict is None or is_met(pile):
        return []
    notes = changed_terms(pile.verdict)
    short = (each for each in pile.verdict.reasons if not each.holds and each not in notes)
    return [reason_text(reason, words) for reason in short]


def changes(pile: PileSummary, words: Words) -> list[str]:
    """What the pile is judged by that its rig did not know."""
    return [reason_text(reason, words) for reason in changed_terms(pile.verdict)]


def decision_text(pile: PileSummary, words: Words) -> str | None:
    decision = pile.decision
    if decision is None:
        return None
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


def is_imported_count(event: EventDetail | None, pile: PileDetail) -> bool:
    """A row of an imported log, which the blow counts show better than a list of events."""
    if event is None or event.struck_out or not isinstance(event.body, entries.StepTaken):
        return False
    imported = any(d.summary.start.source for d in pile.drives if d.summary.drive == event.drive)
    return imported and isinstance(event.body.step, steps.ManualCount) and not event.body.late


@dataclass(frozen=True)
class Happening:
    time: datetime
    drive: int | None  # the pile's drives count from 1
    text: str
    event: EventDetail | None  # none for a pause, which no entry states


def happenings(pile: PileDetail, words: Words) -> list[Happening]:
    """The journal's events in its order, with the pauses between blows put in their places."""
    numbers = {drive.summary.drive: number for number, drive in enumerate(pile.drives, 1)}
    placed = [
        (
            event.id,
            Happening(
                event.time,
                numbers.get(event.drive or ""),
                pile_event_text(event, pile, words),
                event,
            ),
        )
        for event in pile.events
    ]
    for number, drive in enumerate(pile.drives, 1):
        ids = {blow.number: blow.id for blow in drive.blows}
        placed += [
            (ids[pause.after_blow], Happening(pause.start, number, pause_text(pause, words), None))
            for pause in drive.pauses()
        ]
    return [happening for _, happening in sorted(placed, key=lambda pair: pair[0])]
