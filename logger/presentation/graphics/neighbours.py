"""Piles near a pile, and piles that stand out from those round them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from logger.presentation.graphics.nearest_points import nearest_points
from logger.presentation.standing import is_open
from logger.record.models.summaries import Caveat, PileKey, PileSummary

NEAREST = 6  # about the ring round a pile in a grid
FEWEST = 3  # of fewer, one odd pile would move the median
# A pile stands out where it differs from the median by more than these shares of it.
RESISTANCE_SHARE = 0.25
DEPTH_SHARE = 0.15


class NeighbourMedians(NamedTuple):
    """The neighbours' medians, of those figures in which a pile differs from them."""

    resistance: float | None
    depth: float | None


def place_of(pile: PileSummary) -> tuple[float, float] | None:
    return None if pile.x is None or pile.y is None else (pile.x, pile.y)


def _driven(pile: PileSummary) -> bool:
    return bool(pile.blow_count) and not is_open(pile) and not pile.is_abandoned


def nearest(
    pile: PileSummary, piles: Iterable[PileSummary], count: int, *, tests: bool
) -> list[PileSummary]:
    """The nearest driven piles, or test piles. With no coordinates, the plan's order counts."""
    site = [each for each in piles if each.project == pile.project]
    here = place_of(pile)
    rank = next((i for i, each in enumerate(site) if each.key == pile.key), 0)
    found = []
    for index, each in enumerate(site):
        if index != rank and _driven(each) and (not tests or Caveat.TEST_PILE in each.marks):
            there = place_of(each)
            distance = math.dist(here, there) if here and there else math.inf
            found.append((distance, abs(index - rank), index))
    return [site[i] for _, _, i in heapq.nsmallest(count, found)]


def comparable(piles: Iterable[PileSummary]) -> list[PileSummary]:
    return [pile for pile in piles if _driven(pile) and place_of(pile)]


def standing_out(piles: Sequence[PileSummary]) -> dict[PileKey, NeighbourMedians]:
    """Finds the `comparable` piles that differ much from the nearest of their own type."""
    kinds: dict[tuple[str, str | None], list[PileSummary]] = defaultdict(list)
    for pile in piles:
        kinds[pile.project, pile.pile_type].append(pile)
    found = {}
    for kind in (kind for kind in kinds.values() if len(kind) > FEWEST):
        places = np.array([place_of(pile) for pile in kind])
        resistances, depths = [p.resistance for p in kind], [p.depth for p in kind]
        nearest = nearest_points(places, min(NEAREST, len(kind) - 1)).tolist()
        for pile, near in zip(kind, nearest, strict=True):
            usual = NeighbourMedians(
                _unlike(pile.resistance, [resistances[i] for i in near], RESISTANCE_SHARE),
                _unlike(pile.depth, [depths[i] for i in near], DEPTH_SHARE),
            )
            if usual != (None, None):
                found[pile.key] = usual
    return found


def _unlike(value: float | None, others: Sequence[float | None], share: float) -> float | None:
    known = [each for each in others if each is not None]
    if value is None or len(known) < FEWEST:
        return None
    usual = median(known)
    return usual if abs(value - usual) > share * usual else None
