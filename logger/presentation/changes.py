"""What a revision, a calibration or a new schedule did to piles, worded alike for every front."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from logger.engineering.inputs.requirement import Requirement, strictest
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict
from logger.record.models.summaries import PileKey, PileState, PileSummary
from logger.record.rules.requirements import requirement_of
from logger.record.view import View
from logger.words import Words
from logger.words.terms import term

PileChange = tuple[PileSummary, PileSummary]  # before and after


def verdict_and_acceptance(pile: PileSummary) -> tuple[str | None, bool]:
    """The verdict, and whether an acceptance is in force."""
    return pile.verdict.state if pile.verdict else None, pile.state is PileState.ACCEPTED


def held_to_more(view: View, before: Iterable[PileSummary]) -> list[PileKey]:
    """Piles whose row was loosened since, and that keep the stricter value."""
    kept = []
    for old in before:
        new = view.known_summary(old.key)
        if new.plan is None or (old.plan and old.plan.requirement == new.plan.requirement):
            continue
        row = new.plan.requirement
        former = old.plan.requirement if old.plan else Requirement()
        if new.drive:
            held = Requirement.of(view.drive_summary(new.drive).inputs.criteria)
        else:  # A revision may hold it, or the row of the office.
            held = requirement_of(view.knowledge_of(new.key), new.pile_type)
        values = strictest([held, row]).stated()
        loosened = any(values[f] != value for f, value in row.differences(former).stated().items())
        dropped = any(
            field not in row.stated() and values.get(field) == value
            for field, value in former.stated().items()
        )
        if loosened or dropped:
            kept.append(new.key)
    return kept


def changed_terms(verdict: Verdict | None) -> list[Reason]:
    """The notes on what is judged otherwise than the rig knew it."""
    reasons = verdict.reasons if verdict else ()
    unknown = (ReasonCode.REVISED, ReasonCode.RECALIBRATED, ReasonCode.SIMILAR_NAME)
    return [each for each in reasons if each.why in unknown]


def not_one_pile(pile: PileSummary) -> Reason | None:
    reasons = pile.verdict.reasons if pile.verdict else ()
    return next((each for each in reasons if each.why is ReasonCode.NOT_ONE_PILE), None)


def acceptance_text(change: PileChange, words: Words) -> str:
    before, after = (pile.state is PileState.ACCEPTED for pile in change)
    if before == after:
        return ""
    return words.say("its acceptance lapses") if before else words.say("its acceptance holds again")


def change_lines(changes: Sequence[PileChange], words: Words, most: int | None = None) -> list[str]:
    """A line for each kind of change, such as "met → not met: P1, P4"."""
    names = defaultdict(list)
    for change in changes:
        verdicts = dict.fromkeys(term(verdict_and_acceptance(pile)[0], words) for pile in change)
        kind = ", ".join(filter(None, [" → ".join(verdicts), acceptance_text(change, words)]))
        names[kind].append(change[1].pile)
    return [f"{kind}: {name_list(piles, words, most)}" for kind, piles in names.items()]


def name_list(names: Sequence[str], words: Words, most: int | None = None) -> str:
    shown = ", ".join(names[:most])
    if most is None or len(names) <= most:
        return shown
    return words.say("{names} and {count} more", names=shown, count=len(names) - most)
