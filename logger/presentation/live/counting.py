"""What the cab sees while blows are only counted, and when it is told to seat the gauge."""

import math
from dataclasses import dataclass

from firmware_bridge.health import Caution, GaugeHealth
from logger.engineering.judging import last_series
from logger.engineering.judging.keyed import keyed_drop, steady_period
from logger.engineering.judging.series import Source
from logger.engineering.plant.hammer import diesel_stroke
from logger.record.models.details import DriveDetail
from logger.record.service_link.health import Health
from logger.validation.units import FOOT
from logger.words import Measure, Words

_RATE_BLOWS = 9  # a hand is less steady than a gauge, so the rate is taken over more blows
_RECENT_SERIES = 3
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Count:
    """An open drive whose blows are counted at the keyboard, or by a slow gauge."""

    spacing: float  # of the marks, or else the length of an increment
    keyed: bool
    since_mark: int  # keyed blows
    period: float | None
    target: last_series.Target | None
    needs_rebound: bool
    after_typed_series: bool  # the last blows were entered as a whole series
    near_the_end: bool
    least_blows: int  # fewer from mark to mark are no whole series

    @property
    def stroke(self) -> float | None:
        """That of an open-end diesel at this rate."""
        stroke = diesel_stroke(self.period) if self.period else 0.0
        return stroke if stroke > 0 else None

    @property
    def target_blows(self) -> int | None:
        """For each spacing. None where there is no target, or none is enough."""
        if self.target is None or not self.target.set:
            return None
        blows = math.ceil(self.spacing / self.target.set - _ROUNDING)
        return max(blows, self.least_blows) if self.keyed and not self.needs_rebound else blows


def count_of(drive: DriveDetail, health: Health | None) -> Count | None:
    """None while the fast gauge measures, or should."""
    summary, inputs = drive.summary, drive.summary.inputs_now
    keyed = summary.counting is not None
    last = drive.series[-1] if drive.series else None
    is_slow = last is not None and last.source is Source.SLOW_GAUGE
    if not (keyed or is_slow or (last is None and depth_gauge_stands_in(health))):
        return None
    spacing = summary.counting.spacing if summary.counting else summary.start.increment
    recent = drive.series[-_RECENT_SERIES:]
    whole = next((each for each in reversed(recent) if each.is_whole and each.blows), None)
    blows = [blow for blow in drive.blows[-_RATE_BLOWS:] if not blow.struck_out]
    period = steady_period([blow.period for blow in blows if blow.period])
    drop = keyed_drop(inputs.hammer, period) if keyed else None
    aimed_with = drop or (whole.drop if whole else None) or inputs.hammer.drop_of(None, None)
    target = None
    if aimed_with:
        target = last_series.target(inputs, aimed_with, summary.depth, by_hand=keyed)
    since_mark = summary.keyed_since_mark
    sets = [whole.set] if whole and whole.set is not None else []
    sets += [spacing / since_mark] if since_mark else []
    set_ = min(sets, default=None)
    return Count(
        spacing=spacing,
        keyed=keyed,
        since_mark=since_mark,
        period=period,
        target=target,
        needs_rebound=last_series.needs_rebound(inputs, by_hand=keyed),
        after_typed_series=bool(last and last.source is Source.BY_HAND and not last.increment),
        near_the_end=last_series.is_near_the_end(inputs, summary.depth, set_, target),
        least_blows=inputs.criteria.series,
    )


def fast_gauge(health: Health | None) -> GaugeHealth | None:
    """The gauge that can measure a rebound, whether or not it sees the pile."""
    gauges = health.gauges if health else ()
    fast = (each for each in gauges if not each.depth_only)
    return next((each for each in fast if Caution.LOW_RATE not in each.warnings), None)


def depth_gauge_stands_in(health: Health | None) -> bool:
    """Whether the depth gauge counts the blows that the fast gauge does not see just now."""
    gauges = health.gauges if health else ()
    is_blind = any(not gauge.measuring for gauge in gauges if not gauge.depth_only)
    return is_blind and any(gauge.counts and gauge.measuring for gauge in gauges)


def spacing_text(spacing: float, words: Words) -> str:
    """What blows are counted per: "ft" for a foot, or else the length."""
    if words.units == "us" and math.isclose(spacing, FOOT, rel_tol=1e-3):
        return words.symbol(Measure.LENGTH)
    return words.quantity(spacing, Measure.LENGTH)
