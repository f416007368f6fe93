"""While blows are only counted: which set to aim at, and when the last series begin."""

from typing import NamedTuple

from logger.engineering.dynamic.inverse import expected_rebound, set_needed
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import thresholds
from logger.engineering.judging.checks import check_depth, has_series_criteria, set_limits


class Target(NamedTuple):
    set: float  # the greatest of one blow; zero where no set is enough
    estimated: bool  # from a rebound that is only expected, so that a count cannot prove it


def needs_rebound(inputs: DriveInputs, *, by_hand: bool) -> bool:
    criteria = inputs.criteria
    if by_hand and criteria.formula_without_rebound:
        return False
    return bool(criteria.required) and criteria.formula.needs_rebound


def target(inputs: DriveInputs, drop: float, depth: float, *, by_hand: bool) -> Target | None:
    """None where the criteria ask for no set."""
    criteria, estimated = inputs.criteria, needs_rebound(inputs, by_hand=by_hand)
    formula = criteria.formula
    if by_hand and formula.needs_rebound:
        formula = criteria.formula_without_rebound or formula
    impact = inputs.impact(drop, depth, formula)
    limits = set_limits(inputs, impact.delivered_energy)
    if criteria.required:
        required = criteria.required / inputs.factor(formula)
        rebound = expected_rebound(impact, required) if estimated else None
        limits.append(set_needed(formula, impact, required, rebound) or 0.0)
    return Target(min(limits), estimated) if limits else None


def is_near_the_end(
    inputs: DriveInputs, depth: float, set_: float | None, aim: Target | None
) -> bool:
    """Whether the next series may meet the criteria, or are the last that the pile allows."""
    if not has_series_criteria(inputs):
        return False
    if inputs.hammer.follower is None and depth >= inputs.pile.length - thresholds.LAST_STRETCH:
        return True
    if set_ is None or aim is None:
        return False
    criteria = inputs.criteria
    end = depth + set_ * criteria.series * criteria.series_required
    is_deep_enough = all(reason.holds for reason in check_depth(end, inputs))
    return is_deep_enough and set_ <= max(
        thresholds.NEAR_THE_END * aim.set, thresholds.HARD_DRIVING_SET
    )
