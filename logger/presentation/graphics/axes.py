"""The axes of every chart and plan, with the one rule for their ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from logger.words import Words

Point = tuple[float, float]

_CLOSEST_TICKS = 0.8  # of the distance asked for; the next round step is at least twice as wide
_ROUNDING = 1e-6  # in steps, so that a tick on the axis's end is kept


def round_step(rough: float) -> float:
    """The step between ticks near `rough`: 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(n * power for n in (1, 2, 5, 10) if n * power >= _CLOSEST_TICKS * rough)


@dataclass(frozen=True)
class Axis:
    start: float  # at the left, or at the top
    end: float
    step: float  # between ticks; 0 for none

    @classmethod
    def over(cls, values: Sequence[float], ticks: float, least_span: float = 0.1) -> Self:
        """An axis from the lowest to the highest value, with about so many ticks."""
        low = min(values, default=0.0)
        high = max([*values, low + least_span])
        return cls(low, high, round_step((high - low) / max(ticks, 2)))

    def rounded(self) -> "Axis":
        """The axis widened to a tick at each end."""
        if not self.step:
            return self
        step = self.step
        return Axis(math.floor(self.start / step) * step, math.ceil(self.end / step) * step, step)

    def share(self, value: float) -> float:
        """Where the value lies: 0 at the start and 1 at the end."""
        return (value - self.start) / (self.end - self.start)

    def ticks(self, words: Words, *, grouped: bool = True) -> list[tuple[float, str]]:
        """The value and the label of each tick."""
        if not self.step:
            return []
        low, high = sorted((self.start / self.step, self.end / self.step))
        steps = range(math.ceil(low - _ROUNDING), math.floor(high + _ROUNDING) + 1)
        digits = max(0, -math.floor(math.log10(self.step) + _ROUNDING))
        values = [n * self.step for n in steps]
        return [(value, words.number(value, digits, grouped=grouped)) for value in values]
