"""Entries that a rig writes as it drives."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging import steps
from logger.engineering.site.as_built import Tolerances
from logger.record.journal.entries.base import Body, Code, Reading, Ref
from logger.record.journal.entries.gauges import GaugeSetUp
from logger.settings.model import Project
from logger.validation.base import Model, Name, Text
from logger.validation.quantities import PositiveLength


class Site(Body):
    """Whose entries follow."""

    KIND = "site"
    project: Project
    rig: Name

    def project_named(self) -> str:
        return self.project.id


class BlowStruck(Body):
    """In whole small units, which every computer reads back alike."""

    KIND = "blow"
    DRIVES = ("drive",)
    drive: Ref | None = None
    set_um: Reading | None = None
    rebound_um: Reading | None = None
    drop_mm: Reading | None = None
    period_ms: Reading | None = None
    resolution_um: Reading | None = None
    flags: tuple[Code, ...] = Field(default=(), max_length=30)
    trace: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{32}$")] | None = None

    @property
    def blow(self) -> steps.Blow:
        return steps.Blow(
            set=_scaled(self.set_um, 1e6),
            rebound=_scaled(self.rebound_um, 1e6),
            flags=self.flags,
            drop=_scaled(self.drop_mm, 1e3),
            period=_scaled(self.period_ms, 1e3),
            resolution=_scaled(self.resolution_um, 1e6),
        )


def _scaled(value: int | None, divisor: float) -> float | None:
    return None if value is None else value / divisor


STEP_KINDS: dict[str, type[Model]] = {
    "tally": steps.ManualCount,
    "movement": steps.Movement,
    "gap": steps.Gap,
    "depth_mark": steps.DepthMark,
    "counting": steps.Counting,
    "hammer_stood": steps.HammerStood,
    "drop_change": steps.DropChange,
    "drop_confirmed": steps.DropConfirmed,
    "pile_inspected": steps.PileInspected,
    "splice": steps.Splice,
    "follower_change": steps.FollowerChange,
    "cushion_change": steps.CushionChange,
}
_KIND_OF_STEP = {step_type: kind for kind, step_type in STEP_KINDS.items()}


class StepTaken(Body):
    DRIVES = ("drive",)
    ENTRIES = ("before",)
    drive: Ref | None = None
    step: steps.Step
    late: Literal[True] | None = None  # entered afterwards, as a correction
    before: Ref | None = None  # then, the blow that it preceded
    by: Name | None = None
    reason: Text | None = None

    @property
    def kind(self) -> str:
        return _KIND_OF_STEP[type(self.step)]


class ClockJumped(Body):
    """The computer's clock was set, so the times before this entry are doubtful."""

    KIND = "clock_jumped"
    DRIVES = ("drive",)
    drive: Ref | None = None
    seconds: float


class Source(Model):
    """The file that a drive was imported from."""

    name: Text
    digest: Name


class DriveStarted(Body):
    KIND = "drive_started"
    MENTIONS = ("takes_over",)
    project: Name
    pile: Name
    rig: Name | None = None
    crew: int | None = None
    pile_type: Name | None = None
    hammer: Name | None = None
    inputs: DriveInputs
    increment: PositiveLength
    gauges: tuple[dict[Name, Text], ...] = ()
    simulated: bool = False
    source: Source | None = None
    driven_ms: Annotated[int, Field(ge=0, lt=10**13)] | None = None  # where entered afterwards
    rules: int = 1  # a guard that came with later rules does not judge this drive
    type_requirement: Requirement | None = None  # what the settings asked, without the schedule
    tolerances: Tolerances | None = None  # for a survey that is entered where none are set
    takes_over: tuple[Ref, ...] | None = None  # the drives that another rig left open on this pile
    by: Name | None = None


class DriveEntry(Body):
    DRIVES = ("drive",)
    drive: Ref
    by: Name | None = None
    reason: Text | None = None


class Paused(DriveEntry):
    KIND = "paused"


class Resumed(DriveEntry):
    KIND = "resumed"


class DriveFinished(DriveEntry):
    KIND = "drive_finished"


# What a gauge gives besides blows. These go along when blows are moved.
GAUGE_KINDS = ("gap", "movement", ClockJumped.KIND)
# These tell nothing of how a pile drove, so they end no acceptance.
IDLE_KINDS = frozenset(
    {*GAUGE_KINDS, GaugeSetUp.KIND, Paused.KIND, Resumed.KIND, DriveFinished.KIND}
)
