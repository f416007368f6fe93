"""A series (Hitze): the formula applied to the mean set, rebound and drop of its blows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from firmware_bridge.flags import Flag as GaugeFlag
from logger.engineering.dynamic.formulas import (
    DRIVING_FORMULAS,
    Formula,
    Impact,
    Resistance,
    resistance,
    resistance_value,
)
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.judging.flags import (
    Flag,
    doubts_among,
    is_implausible,
    reliability,
    shortening,
)
from logger.engineering.judging.steps import ManualCount
from logger.engineering.wave.results import DropCheck

# Two standard uncertainties, which cover about 95 %.
COVERAGE = 2.0
# The means get their own.
_OF_ONE_BLOW = frozenset({Flag.NO_VALUE, Flag.EASY_DRIVING, Flag.HARD_DRIVING})


class Source(StrEnum):
    """How blows were got."""

    MEASURED = "measured"
    SLOW_GAUGE = "slow_count"
    KEYBOARD = "keyboard"
    BY_HAND = "by_hand"


@dataclass(frozen=True, slots=True)
class Series:
    number: int
    blows: int
    complete: bool  # False while it fills, and where a gap or a change cut it short
    manual: bool
    increment: bool  # a count over a set length of pile, not over a set number of blows
    penetration: float  # of the blows whose set was seen
    set: float | None
    rebound: float | None
    drop: float | None
    depth: float  # at its end
    formula: Formula
    factor: float
    impact: Impact | None
    resistance: float | None  # with the site factor
    band: tuple[float, float] | None  # measuring uncertainty, not the formula's error
    flags: tuple[str, ...]
    check: DropCheck | None = None  # of a complete series with traces
    depth_unknown: bool = False

    @property
    def doubts(self) -> tuple[str, ...]:
        return doubts_among(self.flags)

    @property
    def source(self) -> Source:
        if self.manual:
            return Source.KEYBOARD if Flag.KEYED in self.flags else Source.BY_HAND
        slow = GaugeFlag.LOW_RATE in self.flags or GaugeFlag.COUNTED in self.flags
        return Source.SLOW_GAUGE if slow else Source.MEASURED

    @property
    def is_whole(self) -> bool:
        """Whether it has all its blows, or ended where someone read its set."""
        return self.complete or (self.manual and (self.set is not None or not self.blows))

    @property
    def sound(self) -> bool:
        return self.complete and not self.doubts

    @property
    def energy(self) -> float | None:
        return self.impact.delivered_energy if self.impact else None

    def by_formula(self) -> dict[Formula, Resistance]:
        """Every formula on these means, without the site factor."""
        if self.impact is None or self.set is None:
            return {}
        return {
            each: resistance(each, self.impact, self.set, self.rebound) for each in DRIVING_FORMULAS
        }


def resistance_under(
    calibration: Calibration | None, series: Series, restitution: float
) -> float | None:
    """A series' resistance under another calibration. `restitution` is the hammer's own."""
    factor = 1.0
    if calibration and calibration.formula is series.formula:
        factor = calibration.factor
        if calibration.restitution is not None:
            restitution = calibration.restitution
    value = uncalibrated(series, restitution)
    return None if value is None else value * factor


def uncalibrated(series: Series, restitution: float) -> float | None:
    """What the series' formula gives at this η, with no site factor."""
    if series.formula.needs_trace:
        return series.check.resistance if series.check else None
    if series.impact is None or series.set is None:
        return None
    impact = replace(series.impact, restitution=restitution)
    return resistance(series.formula, impact, series.set, series.rebound).value


class JudgedBlow(NamedTuple):
    """A blow with all that follows from it. The record keeps the fields that have a column."""

    series: int
    depth: float
    set: float | None
    rebound: float | None
    drop: float | None
    energy: float | None
    resistance: float | None
    period: float | None
    resolution: float | None
    flags: tuple[str, ...]


def measured_series(
    number: int, blows: Sequence[JudgedBlow], inputs: DriveInputs, depth: float, *, complete: bool
) -> Series:
    sets = [blow.set for blow in blows if blow.set is not None]
    rebounds = [blow.rebound for blow in blows if blow.rebound is not None]
    drops = [blow.drop for blow in blows if blow.drop is not None]
    flags = {flag for blow in blows for flag in blow.flags} - _OF_ONE_BLOW
    set_ = max(fmean(sets), 0.0) if len(sets) == len(blows) else None
    # A diesel's first blow follows no other, so it cannot have a stroke. It may have been a tap,
    # so it does not lower the mean set.
    if inputs.hammer.drop_from == "blow_rate" and len(blows) - len(drops) == 1 and drops:
        flags.discard(Flag.NO_DROP)
        if set_ is not None:
            set_ = max(set_, fmean(blow.set or 0.0 for blow in blows if blow.drop is not None))
    resolution = max(blow.resolution or 0.0 for blow in blows)
    has_rebound = len(rebounds) == len(blows)
    return _series(
        number=number,
        blows=len(blows),
        complete=complete,
        count=None,
        penetration=math.fsum(sets),
        set_=set_,
        rebound=max(fmean(rebounds), 0.0) if has_rebound else None,
        drop=fmean(drops) if drops else None,
        depth=depth,
        formula=inputs.criteria.formula,
        inputs=inputs,
        flags=sorted(flags),
        spread=(_spread(sets, resolution), _spread(rebounds, resolution)),
    )


def counted_series(
    number: int,
    count: ManualCount,
    drop: float | None,
    inputs: DriveInputs,
    depth: float,
    *,
    size: int,
) -> Series:
    formula = inputs.criteria.formula
    if formula.needs_trace or (count.rebound is None and formula.needs_rebound):
        formula = inputs.criteria.formula_without_rebound or formula
    return _series(
        number=number,
        blows=count.blows,
        complete=count.blows >= size,
        count=count,
        penetration=count.penetration,
        set_=count.penetration / count.blows if count.blows else None,
        rebound=count.rebound,
        drop=drop,
        depth=depth,
        formula=formula,
        inputs=inputs,
        flags=[Flag.NO_DROP] if drop is None else [],
        spread=None,
    )


def _spread(values: Sequence[float], resolution: float) -> float:
    """The expanded uncertainty of a mean. The gauge's step is not assumed to average out."""
    if len(values) < 2:
        return 0.0
    mean = fmean(values)
    scatter = sum((value - mean) ** 2 for value in values) / (len(values) - 1) / len(values)
    return COVERAGE * math.sqrt(scatter + resolution**2 / 12)


def _series(
    *,
    number: int,
    blows: int,
    complete: bool,
    count: ManualCount | None,
    penetration: float,
    set_: float | None,
    rebound: float | None,
    drop: float | None,
    depth: float,
    formula: Formula,
    inputs: DriveInputs,
    flags: list[str],
    spread: tuple[float, float] | None,
) -> Series:
    factor = inputs.factor(formula)
    impact = None if drop is None else inputs.impact(drop, depth, formula)
    value = band = None
    if inputs.unconfirmed:
        flags.append(Flag.UNCONFIRMED)
    if impact is not None and set_ is not None:

        def shifted(by_set: float, by_rebound: float) -> float | None:
            moved = None if rebound is None else max(rebound + by_rebound, 0.0)
            found = resistance_value(formula, impact, max(set_ + by_set, 0.0), moved)
            return None if found is None else found * factor

        value = shifted(0.0, 0.0)
        if value is not None and spread is not None and blows > 1:
            low, high = shifted(*spread), shifted(-spread[0], -spread[1])
            band = None if low is None or high is None else (low, high)
        implausible = is_implausible(shortening(impact, set_, rebound), rebound)
        if implausible and Flag.IMPLAUSIBLE not in flags:
            flags.append(Flag.IMPLAUSIBLE)
        flags.extend(reliability(set_))
    return Series(
        number=number,
        blows=blows,
        complete=complete,
        manual=count is not None,
        increment=count is not None and count.increment,
        penetration=penetration,
        set=set_,
        rebound=rebound,
        drop=drop,
        depth_unknown=inputs.depth_unknown,
        depth=depth,
        formula=formula,
        factor=factor,
        impact=impact,
        resistance=value,
        band=band,
        flags=tuple(map(str, flags)),
    )
