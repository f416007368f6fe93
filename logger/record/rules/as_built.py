"""Holds a pile's survey against its plan, its driving and its tolerances."""

import math
from collections.abc import Sequence
from dataclasses import replace

from logger.engineering.site.as_built import Deviations, Tolerances, level_deviations
from logger.record.journal import entries
from logger.record.models.summaries import AsBuilt, Caveat, DriveSummary, PileSummary


def with_deviations(
    pile: PileSummary, surveys: Sequence[entries.Surveyed], drives: Sequence[DriveSummary]
) -> PileSummary:
    """The pile with what its surveys show. They are in the order of time.

    The tolerances come from the journal, so that an office and a dossier find the same: those of
    the last survey that states any, or else those that the rig had when it drove the pile.
    """
    if not surveys:
        return pile
    stated = [*(drive.start.tolerances for drive in drives), *(each.tolerances for each in surveys)]
    tolerances = next(filter(None, reversed(stated)), Tolerances())
    plan = pile.plan or entries.PilePlan()
    has_rake = any(each.rake is not None for each in surveys)
    deviations = Deviations(
        _distance(pile, plan) if any((s.x, s.y) != (None, None) for s in surveys) else None,
        (pile.rake or 0.0) - (plan.rake or 0.0) if has_rake and pile.plan else None,
        *_levels(pile, plan),
    )
    beyond = deviations.beyond(tolerances)
    marks = (*pile.marks, Caveat.OUT_OF_TOLERANCE) if beyond else pile.marks
    return replace(pile, as_built=AsBuilt(deviations, tolerances, beyond), marks=marks)


def _distance(pile: PileSummary, plan: entries.PilePlan) -> float | None:
    if pile.x is None or pile.y is None or plan.x is None or plan.y is None:
        return None
    return math.hypot(pile.x - plan.x, pile.y - plan.y)


def _levels(pile: PileSummary, plan: entries.PilePlan) -> tuple[float | None, float | None]:
    if pile.head_level is None:
        return None, None
    uncut = None
    if pile.seal and pile.toe_level is not None and pile.length is not None:
        uncut = pile.toe_level + pile.length * math.cos(pile.rake or 0.0)
    return level_deviations(
        pile.head_level, uncut=uncut, cut=pile.cut_off_level, planned=plan.cut_off_level
    )
