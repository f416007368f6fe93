"""What a gauge tells about the pile. Times are the gauge's own; down is positive."""

from dataclasses import dataclass
from typing import Literal

from firmware_bridge.flags import Flag as Flag
from firmware_bridge.samples import Floats


@dataclass(frozen=True)
class Trace:
    """The motion of one blow, evenly sampled, from the rest before it. NaN where unseen."""

    start_s: float  # of the first sample, from the impact
    interval_s: float
    position_mm: Floats


@dataclass(frozen=True)
class Blow:
    time_s: float
    set_mm: float | None
    rebound_mm: float | None
    flags: tuple[Flag, ...] = ()
    trace: Trace | None = None
    period_s: float | None = None  # since the blow before; None across a gap
    drop_mm: float | None = None  # from gauges that report it
    resolution_mm: float | None = None  # the gauge's smallest step
    period_doubtful: bool = False  # the gauge sends faster than its stated rate


@dataclass(frozen=True)
class Movement:
    """The pile was seen to move without a blow. It counts toward depth alone."""

    time_s: float
    distance_mm: float


@dataclass(frozen=True)
class Gap:
    """A stretch in which blows may have passed unseen."""

    time_s: float
    # no_target, lost_samples, reseated, disconnected, gauge_restart, missed_blows or wrong_rate
    cause: str
    duration_s: float | None = None
    distance_mm: float | None = None  # how far the pile went meanwhile, where that is known
    # The depth gauge saw the pile all the time: it stood still, or its blows were counted.
    witness: Literal["still", "counted"] | None = None


Event = Blow | Movement | Gap
