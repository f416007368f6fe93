"""How far each project has come."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from logger.presentation.graphics.plan import VERDICT_SYMBOLS, Symbol, verdict_symbol
from logger.presentation.tabular.selection import totals
from logger.record.models.summaries import PileSummary
from logger.settings.model import Project
from logger.words import Words


class Part(NamedTuple):
    """The piles that have one symbol on the plan."""

    symbol: Symbol
    text: str
    start: float  # the share of all piles that the parts before it have
    share: float


class Progress(NamedTuple):
    project: Project
    parts: list[Part]
    totals: str


def progress_of(project: Project, piles: Sequence[PileSummary], words: Words) -> Progress:
    counts = Counter(map(verdict_symbol, piles))
    parts, start = [], 0.0
    # What is done comes first, and what is still to do last.
    for symbol in sorted(counts, key=_rank):
        text = f"{words.number(counts[symbol])} {words.say(symbol.meaning)}"
        share = counts[symbol] / len(piles)
        parts.append(Part(symbol, text, round(start, 5), round(share, 5)))
        start += share
    return Progress(project, parts, totals(piles, words))


def _rank(symbol: Symbol) -> tuple[bool, int]:
    return symbol.meaning == "planned", -VERDICT_SYMBOLS.index(symbol)


def progress_of_all(
    projects: Iterable[Project], piles: Iterable[PileSummary], words: Words
) -> list[Progress]:
    """An office may have piles of a project that no rig has described yet."""
    by_project: dict[str, list[PileSummary]] = defaultdict(list)
    for pile in piles:
        by_project[pile.project].append(pile)
    known = {id_: Project(id=id_) for id_ in by_project} | {each.id: each for each in projects}
    return [progress_of(known[id_], by_project[id_], words) for id_ in sorted(known)]
