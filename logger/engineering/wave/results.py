"""What a fit found."""

from dataclasses import dataclass
from enum import StrEnum


class NoMatch(StrEnum):
    """Why a fit gives no value, or not all."""

    SMALL_SET = "small_set"  # the ground did not yield, so there is no resistance
    DIESEL = "no_combustion"  # only the stress
    POOR_FIT = "poor_fit"
    SLOW_GAUGE = "slow_gauge"
    NO_TRACE = "no_trace"
    FAILED = "fit_failed"  # it crashed or took too long


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value with a band of two standard uncertainties."""

    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)


@dataclass(frozen=True, slots=True)
class Match:
    impact: Estimate | None = None  # the ram's energy as it strikes
    transferred: Estimate | None = None  # the energy that enters the pile
    compression: Estimate | None = None
    resistance: Estimate | None = None  # static
    misfit: float | None = None  # root mean square, as a share of the peak
    why_none: NoMatch | None = None


@dataclass(frozen=True, slots=True)
class Fit:
    match: Match
    parameters: dict[str, float] | None = None  # with which the model gives that match
