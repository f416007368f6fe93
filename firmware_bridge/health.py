"""How a gauge is doing. Plain data, with stable codes that screens translate."""

from dataclasses import dataclass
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
    FAULT = "fault"


class Caution(StrEnum):
    """What is wrong with a gauge that does measure."""

    LOW_RATE = "low_rate"
    RANGE_LOW = "range_low"
    LOST_SAMPLES = "lost_samples"
    REVERSED = "reversed"
    DISAGREE = "disagree"
    OTHER_GAUGE = "other_gauge"


class GaugeError(Exception):
    """Trouble with a port or a gauge. The message says how to fix it."""

    def __init__(self, problem: Problem, detail: str) -> None:
        super().__init__(detail)
        self.problem = problem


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
