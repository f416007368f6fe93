"""How a gauge is doing. Plain data, with stable codes that screens translate."""

from dataclasses import dataclass, field
from enum import StrEnum


class Problem(StrEnum):
    """Why a gauge is not measuring."""

    STARTING = "starting"
    ABSENT = "absent"
    NO_PERMISSION = "no_permission"
    BUSY = "busy"
    DISCONNECTED = "disconnected"
    NO_REPLY = "no_reply"
    REFUSED = "refused"
    SILENT = "silent"
    GARBLED = "garbled"
    NO_TARGET = "no_target"
    WRONG_CLOCK = "wrong_clock"
    FAULT = "fault"


class Caution(StrEnum):
    """What is wrong with a gauge that does measure."""

    LOW_RATE = "low_rate"
    RANGE_LOW = "range_low"
    LOST_SAMPLES = "lost_samples"
    REVERSED = "reversed"
    DISAGREE = "disagree"
    OTHER_GAUGE = "other_gauge"
    AVERAGING = "averaging"
    WRONG_RATE = "wrong_rate"


class GaugeError(Exception):
    """Trouble with a port or a gauge. The message says how to fix it."""

    def __init__(self, problem: Problem, detail: str) -> None:
        super().__init__(detail)
        self.problem = problem


@dataclass(frozen=True)
class GaugeFigures:
    """What one connection has shown so far."""

    opened_s: float  # by the HostClock
    frame_s: float | None  # when the last reading came
    samples: int
    skipped: int  # by the steps in the gauge's time
    lost: int
    without_target: int
    blows: int
    noise_mm: float | None
    reading_mm: float | None  # as the gauge gives it


@dataclass(frozen=True)
class GaugeHealth:
    name: str
    port: str
    connected: bool = False  # the port is open and the start-up dialogue has passed
    measuring: bool = False  # valid readings are arriving now
    problem: Problem | None = None
    detail: str = ""  # in plain English, with what to do about it
    rate_hz: float | None = None
    range_left_mm: float | None = None
    warnings: tuple[Caution, ...] = ()
    simulated: bool = False
    range_mm: float | None = None
    depth_only: bool = False
    counts: bool = False  # a depth gauge that counts the blows which the other does not see
    identity: dict[str, str] = field(default_factory=dict)  # what it says of itself and its filters
    may_be_dead: bool = False  # it reports only blows, and has no heartbeat
    figures: GaugeFigures | None = None
