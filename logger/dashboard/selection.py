"""Which piles the register shows, and a day's totals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from logger.dashboard.wording import final_verdict, is_flagged
from logger.engineering.judging.verdict import VerdictState
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words
from logger.words.terms import term


def days_of(pile: PileSummary, words: Words) -> set[date]:
    """Those on which its driving began and ended, in the site's time."""
    return {words.local(moment).date() for moment in (pile.started, pile.ended) if moment}


def day_text(day: date, words: Words) -> str:
    return words.date(datetime.combine(day, time(12), words.zone))


@dataclass(frozen=True)
class Selection:
    search: str = ""
    day: date | None = None
    rig: str | None = None
    verdict: VerdictState | None = None
    flagged: bool = False

    def of(self, piles: Iterable[PileSummary], words: Words) -> list[PileSummary]:
        found = list(piles)
        if self.rig:
            found = [pile for pile in found if pile.rig == self.rig]
        if self.verdict:
            found = [pile for pile in found if final_verdict(pile) is self.verdict]
        if self.flagged:
            found = [pile for pile in found if is_flagged(pile)]
        if self.day:
            found = [pile for pile in found if self.day in days_of(pile, words)]
        if sought := self.search.casefold().split():
            states = {state: term(state, words) for state in {pile.state for pile in found}}
            texts = ((pile, _searched(pile, states[pile.state])) for pile in found)
            found = [pile for pile, text in texts if all(word in text for word in sought)]
        return found


def _searched(pile: PileSummary, state: str) -> str:
    remarks = "\n".join([remark.text for remark in pile.remarks])
    return f"{pile.pile}\n{pile.pile_type or ''}\n{state}\n{remarks}".casefold()


def totals(piles: Sequence[PileSummary], words: Words) -> str:
    driven = [pile for pile in piles if pile.blow_count]
    return words.say(
        "{driven} driven, {met} met, {depth}, {blows} blows",
        driven=words.number(len(driven)),
        met=words.number(sum(final_verdict(pile) is VerdictState.MET for pile in driven)),
        depth=words.quantity(math.fsum(pile.depth or 0.0 for pile in driven), Measure.LENGTH),
        blows=words.number(sum(pile.blow_count for pile in driven)),
    )
