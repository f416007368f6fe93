"""What can happen during a drive. The record stores these as they are."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from logger.engineering.plant.hammer import Follower, Hammer
from logger.errors import InputError
from logger.validation.base import Model, Text
from logger.validation.quantities import (
    Depth,
    Duration,
    Frequency,
    Length,
    Mass,
    PositiveLength,
    Set,
    Share,
)


@dataclass(frozen=True, slots=True)
class Blow:
    """One blow as the gauge saw it. What it did not see is None."""

    set: float | None
    rebound: float | None
    flags: tuple[str, ...] = ()
    drop: float | None = None
    period: float | None = None
    resolution: float | None = None


class ManualCount(Model):
    """Blows counted by hand or by another tool: a series, or one increment of depth."""

    blows: Annotated[int, Field(ge=0, le=100_000)]
    penetration: Set
    rebound: Set | None = None
    drop: PositiveLength | None = None
    rate: Frequency | None = None
    depth: Length | None = None  # at its end, where that was read
    increment: bool = False

    @model_validator(mode="after")
    def _a_series_has_blows(self) -> Self:
        if self.blows == 0 and not self.increment:
            raise InputError("a series needs at least one blow")
        return self


class Movement(Model):
    """The pile moved without a blow."""

    distance: Length


class Gap(Model):
    """Blows may have passed unseen."""

    cause: Text
    duration: Duration | None = None
    distance: Length | None = None
    # The depth gauge saw the pile all the time: it stood still, or its blows were counted.
    witness: Literal["still", "counted"] | None = None


class DepthMark(Model):
    depth: Depth
    keyed: Literal[True] | None = None  # a mark on the pile reached the ground just now


class Counting(Model):
    """From here on the blows are counted at the keyboard, until a gauge sees one."""

    spacing: Annotated[PositiveLength, Field(ge=0.01, le=2)]  # of the marks on the pile


class HammerStood(Model):
    """Someone has seen that no blow fell while the gauge was re-seated."""


class DropChange(Model):
    drop: PositiveLength


class DropConfirmed(Model):
    """Someone has seen that the ram falls its stated drop: blows like the last are not weak."""


class PileInspected(Model):
    """Someone has found the pile whole, though its set rose as if it were broken."""


class Splice(Model):
    length: PositiveLength
    mass: Mass | None = None
    joint: Text = ""


class FollowerChange(Model):
    follower: Follower | None = None


class CushionChange(Model):
    cushion: Text
    compression: Set | None = None
    restitution: Share | None = None


Step = (
    ManualCount
    | Movement
    | Gap
    | DepthMark
    | Counting
    | HammerStood
    | DropChange
    | DropConfirmed
    | PileInspected
    | Splice
    | FollowerChange
    | CushionChange
)
# These lift a warning or a doubt, so they need a name.
Vouching = DropConfirmed | PileInspected | HammerStood


def is_keyed_mark(step: Step) -> bool:
    return isinstance(step, DepthMark) and bool(step.keyed)


def hammer_after(step: Step, hammer: Hammer) -> Hammer:
    """The hammer as it is stated from this step on."""
    match step:
        case DropChange():
            return hammer.changed(drop=step.drop)
        case FollowerChange():
            return hammer.changed(follower=step.follower)
        case CushionChange():
            given = {"cushion_compression": step.compression, "restitution": step.restitution}
            changes = {name: value for name, value in given.items() if value is not None}
            return hammer.changed(cushion=step.cushion, **changes)
    return hammer
