"""Blows that are counted at the keyboard, from one mark on the pile to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean, median_low

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import thresholds
from logger.engineering.judging.flags import Flag
from logger.engineering.judging.series import Series, counted_series
from logger.engineering.judging.steps import ManualCount
from logger.engineering.plant.hammer import Hammer, diesel_stroke


def steady_period(periods: Sequence[float]) -> float | None:
    """The mean time between blows, without pauses and missed keys. None with no steady rhythm."""
    if not periods:
        return None
    usual = median_low(periods)
    steady = [each for each in periods if abs(each - usual) <= thresholds.KEYED_JITTER * usual]
    return fmean(steady) if 2 * len(steady) > len(periods) else None


def keyed_drop(hammer: Hammer, period: float | None) -> float | None:
    """The drop of keyed blows. A diesel's stated stroke holds only as far as its rate shows it."""
    drop = hammer.drop_of(None, period)
    if hammer.kind != "diesel" or drop is None:
        return drop
    stroke = diesel_stroke(period) if period else 0.0
    return min(drop, stroke) if stroke > 0 else None


@dataclass(slots=True)
class KeyedBlows:
    """Those since the last mark on the pile."""

    from_mark: bool = False  # they began at a mark, and no other depth was entered since
    count: int = 0
    travel: float = 0.0  # as far as depths were read
    periods: list[float] = field(default_factory=list)
    hammer: Hammer | None = None  # with the lowest drop that was stated for one of them

    def add(self, period: float | None, hammer: Hammer) -> None:
        self.count += 1
        if period:
            self.periods.append(period)
        if self.hammer is None or hammer.drop < self.hammer.drop:
            self.hammer = hammer

    @property
    def drop(self) -> float | None:
        return keyed_drop(self.hammer, steady_period(self.periods)) if self.hammer else None

    def widest_set(self, spacing: float) -> float:
        """They have not reached the next mark, so their mean set is no more than this."""
        return max(spacing, self.travel) / self.count

    def as_count(self, penetration: float) -> ManualCount:
        return ManualCount.model_construct(
            blows=self.count, penetration=penetration, increment=True
        )

    def unproven_series(self, number: int, inputs: DriveInputs, depth: float) -> Series:
        """The blows did not go from mark to mark, so they have no set."""
        series = counted_series(
            number, self.as_count(self.travel), self.drop, inputs, depth, size=0
        )
        return replace(series, complete=False, set=None, resistance=None, flags=(Flag.KEYED.value,))
