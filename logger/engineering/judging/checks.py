"""Series and depth compared with each criterion."""

from typing import NamedTuple

from logger.engineering.dynamic.formulas import Impact, resistance
from logger.engineering.dynamic.inverse import set_needed
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import thresholds
from logger.engineering.judging.series import Series
from logger.engineering.judging.verdict import Reason, ReasonCode

# Lengths are sums of floats: ten sets of 2.5 mm must not exceed 25 mm.
ROUNDING = 1e-9


def has_series_criteria(inputs: DriveInputs) -> bool:
    criteria = inputs.criteria
    return bool(criteria.required or criteria.max_set or _compares(inputs))


def _compares(inputs: DriveInputs) -> bool:
    return inputs.criteria.like_test_piles and not inputs.test_pile


def _reference_set(inputs: DriveInputs, energy: float) -> float | None:
    """The set of the softest test pile that was driven with no more energy than this."""
    sets = [
        each.set for each in inputs.references if energy >= thresholds.SAME_ENERGY * each.energy
    ]
    return max(sets, default=None)


def check_series(series: Series, inputs: DriveInputs) -> list[Reason]:
    criteria, number = inputs.criteria, series.number
    if series.doubts:
        return [Reason(ReasonCode.DOUBT, False, number, detail=flag) for flag in series.doubts]
    if series.set is None or series.energy is None:
        return [Reason(ReasonCode.NO_VALUE, False, number, detail=series.formula)]
    reasons = []
    if required := criteria.required:
        if series.resistance is not None:
            holds = series.resistance >= required
            reasons.append(
                Reason(ReasonCode.RESISTANCE, holds, number, series.resistance, required)
            )
        else:
            no_rebound = series.rebound is None and series.formula.needs_rebound
            why = ReasonCode.NO_REBOUND if no_rebound else ReasonCode.NO_VALUE
            reasons.append(Reason(why, False, number, detail=series.formula))
    whole_set = series.set * criteria.series
    if criteria.max_set is not None:
        holds = whole_set <= criteria.max_set + ROUNDING
        reasons.append(Reason(ReasonCode.SET, holds, number, whole_set, criteria.max_set))
    least_drop = inputs.least_drop
    if least_drop is not None and (series.drop or 0.0) < least_drop - ROUNDING:
        reasons.append(Reason(ReasonCode.LOW_DROP, False, number, series.drop, least_drop))
    if _compares(inputs):
        reference = _reference_set(inputs, series.energy)
        if not inputs.references:
            reasons.append(Reason(ReasonCode.NO_TEST_PILES, False))
        elif reference is None:
            reasons.append(Reason(ReasonCode.LESS_ENERGY, False, number))
        else:
            limit = reference * criteria.series
            holds = whole_set <= limit + ROUNDING
            reasons.append(Reason(ReasonCode.TEST_PILES, holds, number, whole_set, limit))
    return reasons


def check_depth(depth: float, inputs: DriveInputs) -> list[Reason]:
    least, level = inputs.criteria.min_depth, inputs.criteria.toe_level
    if inputs.depth_unknown and (least or level is not None):
        return [Reason(ReasonCode.NO_DEPTH, False)]
    reasons = []
    if least is not None:
        reasons.append(
            Reason(ReasonCode.DEPTH, depth >= least - ROUNDING, value=depth, limit=least)
        )
    if level is not None and (toe := inputs.toe_level(depth)) is not None:
        reasons.append(
            Reason(ReasonCode.TOE_LEVEL, toe <= level + ROUNDING, value=toe, limit=level)
        )
    elif level is not None:
        reasons.append(Reason(ReasonCode.NO_GROUND_LEVEL, False, limit=level))
    length = inputs.pile.length
    if reasons and inputs.hammer.follower is None and depth > length + thresholds.HEAD_BELOW_GROUND:
        reasons.append(Reason(ReasonCode.TOO_DEEP, False, value=depth, limit=length))
    return reasons


class Nearness(NamedTuple):
    """What blows of one energy are compared with, to tell whether they come near the criteria."""

    required: float | None
    widest_set: float | None

    @classmethod
    def of(cls, inputs: DriveInputs, impact: Impact) -> "Nearness":
        limits = set_limits(inputs, impact.delivered_energy)
        return cls(inputs.criteria.required, max(limits, default=None))

    def holds(self, set_: float, value: float | None) -> bool:
        """Whether a series of such blows would meet one of the criteria, or nearly."""
        if (
            self.required
            and value is not None
            and value >= thresholds.CLEARLY_SOFTER * self.required
        ):
            return True
        return self.widest_set is not None and set_ * thresholds.CLEARLY_SOFTER <= self.widest_set


def is_clearly_softer(later: Series, proven: Series, inputs: DriveInputs) -> bool:
    """Whether blows after the judged series speak against them.

    Doubtful blows prove nothing for a pile, but a wide set counts against it all the same.
    """
    set_ = max(later.penetration, 0.0) / later.blows if later.blows else later.penetration
    impact = later.impact or proven.impact
    if impact is None or set_ <= (proven.set or 0.0):
        return False
    if required := inputs.criteria.required:
        rebound = proven.rebound if later.rebound is None else later.rebound
        value = resistance(proven.formula.for_one_blow, impact, set_, rebound).value or 0.0
        if value * _scale_of(proven) < thresholds.CLEARLY_SOFTER * required:
            return True
    limits = set_limits(inputs, impact.delivered_energy)
    return any(set_ * thresholds.CLEARLY_SOFTER**2 > limit for limit in limits)


def _scale_of(series: Series) -> float:
    """The series' resistance over what the formula for one blow gives it."""
    if not (series.formula.needs_trace and series.impact and series.resistance):
        return series.factor
    stand_in = series.formula.for_one_blow
    value = resistance(stand_in, series.impact, series.set or 0.0, series.rebound).value
    return series.resistance / value if value else series.factor


def set_limits(inputs: DriveInputs, energy: float) -> list[float]:
    """The limits per blow that the criteria state as sets."""
    criteria = inputs.criteria
    limits = [criteria.max_set / criteria.series] if criteria.max_set else []
    if _compares(inputs) and (reference := _reference_set(inputs, energy)) is not None:
        limits.append(reference)
    return limits


def allowed_set(series: Series, inputs: DriveInputs) -> float | None:
    """The greatest set of a whole series that meets the criteria, at this drop and rebound.

    Zero where no set does; None where the criteria ask for no set, or it cannot be told yet.
    """
    if series.impact is None:
        return None
    limits = set_limits(inputs, series.impact.delivered_energy)
    if required := inputs.criteria.required:
        if series.formula.needs_trace or (series.rebound is None and series.formula.needs_rebound):
            return None
        needed = set_needed(series.formula, series.impact, required / series.factor, series.rebound)
        limits.append(needed or 0.0)
    return min(limits) * inputs.criteria.series if limits else None
