"""What a gauge can note about a blow. Plain data, which judging reads too."""

from enum import StrEnum


class Flag(StrEnum):
    """Stored with each blow, so a value never changes its meaning."""

    NO_SET = "no_set"  # the rest before or after the blow was not seen
    NO_PEAK = "no_peak"  # the deepest point was not seen, so there is no rebound
    LOW_RATE = "low_rate"  # sampled too slowly to catch the peak, so there is no rebound
    DOUBTFUL = "doubtful"  # measured, but too uncertain to prove anything
    DROPOUT = "dropout"  # some samples are missing, where they do not matter
    BOUNCE = "bounce"  # the ram struck again; both strikes are this one blow
    COUNTED = "counted"  # by the depth gauge, while the fast gauge did not see the pile
    AVERAGED = "averaged"  # the gauge may smooth the peak, so the rebound may be too small
    SIMULATED = "simulated"
