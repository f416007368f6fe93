"""Which piles the register shows, and a day's totals."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from logger.engineering.judging.verdict import VerdictState
from logger.presentation.daily.model import PileWork, Totals
from logger.presentation.days import days_of
from logger.presentation.standing import final_verdict, is_flagged
from logger.record.models.summaries import PileSummary
from logger.words import Measure, Words
from logger.words.formatting import UNKNOWN
from logger.words.terms import term


@dataclass(frozen=True)
class Selection:
    """The register's filters. A pile must pass all that are set."""

    search: str = ""
    day: date | None = None
    rig: str | None = None
    verdict: VerdictState | None = None
    flagged: bool = False
    restrike: bool = False  # piles that a restrike can prove, now or after their wait

    def of(self, piles: Iterable[PileSummary], words: Words) -> list[PileSummary]:
        found = list(piles)
        if self.rig:
            found = [pile for pile in found if pile.rig == self.rig]
        if self.verdict:
            found = [pile for pile in found if final_verdict(pile) is self.verdict]
        if self.flagged:
            found = [pile for pile in found if is_flagged(pile)]
        if self.restrike:
            found = [pile for pile in found if pile.restrike_due]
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


def sorted_piles(
    piles: Iterable[PileSummary], order: Callable[[PileSummary], Any], *, descending: bool
) -> list[PileSummary]:
    """The piles by a column's `order`. Those without a value come last, either way."""
    valued = [(order(pile), pile) for pile in piles]
    known = [pair for pair in valued if pair[0] is not None]
    known.sort(key=lambda pair: pair[0], reverse=descending)
    return [pile for _, pile in known] + [pile for value, pile in valued if value is None]


def totals(piles: Sequence[PileSummary], words: Words) -> str:
    driven = [pile for pile in piles if pile.blow_count]
    depth = math.fsum(pile.depth or 0.0 for pile in driven)
    return _totals_text(driven, depth, sum(pile.blow_count for pile in driven), words)


def day_totals(work: Sequence[PileWork] | None, words: Words) -> str:
    """The same of one day's work. It is None while it is being read."""
    if work is None:
        return UNKNOWN
    driven = list({each.pile.key: each.pile for each in work if each.blows}.values())
    whole = Totals.of(None, work, ())
    return _totals_text(driven, whole.driven, whole.blows, words)


def _totals_text(driven: Sequence[PileSummary], depth: float, blows: int, words: Words) -> str:
    return words.say(
        "{driven} driven, {met} met, {depth}, {blows} blows",
        driven=words.number(len(driven)),
        met=words.number(sum(final_verdict(pile) is VerdictState.MET for pile in driven)),
        depth=words.quantity(depth, Measure.LENGTH),
        blows=words.number(blows),
    )
