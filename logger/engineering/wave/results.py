"""What a fit found."""

from dataclasses import dataclass
from enum import StrEnum

from logger.engineering.wave.layout import Setup

# The estimates of a match.
FIGURES = ("impact", "transferred", "compression", "resistance")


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


@dataclass(frozen=True, slots=True)
class DropCheck:
    """What the traces of one series say of its blows."""

    setup: Setup | None = None  # while a fit is due, or may be tried again
    fit: str | None = None  # the entry that holds its fit
    match: Match | None = None
    share: float | None = None  # the ram's energy over the stated one
    carried: bool = False  # that share is of other blows, since these have none yet
    vouched: bool = False  # someone has confirmed the drop at about this share

    @property
    def is_due(self) -> bool:
        return self.setup is not None and self.match is None

    @property
    def is_measured(self) -> bool:
        return self.share is not None and not self.carried

    @property
    def resistance(self) -> float | None:
        return self.match.resistance.value if self.match and self.match.resistance else None
