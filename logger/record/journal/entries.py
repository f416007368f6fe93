"""What the journal's entries say. These shapes are stored: a field may be added, never changed."""

import json
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field, StringConstraints

from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging import steps
from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.settings.model import Project
from logger.validation.base import Model, Name, Text
from logger.validation.quantities import Depth, Force, Length, PositiveLength, Rake

MOST_TARGETS = 5000
# The rules of judging. 1: each drive by what it was told. 2: by its pile's requirement.
RULES = 2

Origin = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{16}$")]
Ref = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{16}:[1-9][0-9]{0,14}$")]
Code = Annotated[str, StringConstraints(pattern=r"^[a-z0-9_]{1,40}$")]
Seq = Annotated[int, Field(ge=1, lt=10**15)]
Reading = Annotated[int, Field(ge=-(10**9), le=10**9)]


def _not_empty(text: str) -> str:
    if not text:
        raise InputError("this must not be empty")
    return text


Filled = Annotated[Text, AfterValidator(_not_empty)]


class Body(Model):
    KIND: ClassVar[str]

    @property
    def kind(self) -> str:
        return self.KIND


class Site(Body):
    """Whose entries follow."""

    KIND = "site"
    project: Project
    rig: Name


class BlowStruck(Body):
    """In whole small units, which every computer reads back alike."""

    KIND = "blow"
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
    "drop_change": steps.DropChange,
    "drop_confirmed": steps.DropConfirmed,
    "pile_inspected": steps.PileInspected,
    "splice": steps.Splice,
    "follower_change": steps.FollowerChange,
    "cushion_change": steps.CushionChange,
}
_KIND_OF_STEP = {step_type: kind for kind, step_type in STEP_KINDS.items()}


class StepTaken(Body):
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
    drive: Ref | None = None
    seconds: float


class Source(Model):
    """The file that a drive was imported from."""

    name: Text
    digest: Name


class DriveStarted(Body):
    KIND = "drive_started"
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
    by: Name | None = None


class DriveEntry(Body):
    drive: Ref
    by: Name | None = None
    reason: Text | None = None


class Paused(DriveEntry):
    KIND = "paused"


class Resumed(DriveEntry):
    KIND = "resumed"


class DriveFinished(DriveEntry):
    KIND = "drive_finished"


class Correction(Body):
    by: Name
    reason: Filled


class StruckOut(Correction):
    KIND = "struck_out"
    drive: Ref | None = None
    targets: tuple[Ref, ...] = Field(min_length=1, max_length=MOST_TARGETS)
    restore: bool = False


class Span(Model):
    origin: Origin
    first: Seq
    last: Seq


class BlowsMoved(Correction):
    """All that the gauge gave to `source` within the spans. No drive means unassigned."""

    KIND = "blows_moved"
    source: Ref | None = None
    target: Ref | None = None
    spans: tuple[Span, ...] = Field(max_length=100)
    count: int
    # Hand series and other steps that go along. Absent under the first rules, which moved none.
    steps: tuple[Ref, ...] | None = Field(default=None, max_length=MOST_TARGETS)
    hands_over: bool = False  # this finishes the source and opens the target


class InputsCorrected(Correction):
    KIND = "inputs_corrected"
    drive: Ref
    pile_type: Name | None = None  # where that was the mistake
    hammer: Name | None = None
    inputs: DriveInputs
    rules: int = 1
    type_requirement: Requirement | None = None  # of the new type
    former: DriveInputs | None = None  # as its author had them: only the difference is corrected


class DriveMoved(InputsCorrected):
    """The whole drive was of another pile, and takes that pile's inputs."""

    KIND = "drive_moved"
    project: Name
    pile: Name
    former_pile: Name


class Revised(Body):
    """A new requirement for a pile, for a pile type, or with neither for the whole project."""

    KIND = "revised"
    project: Name
    pile: Name | None = None
    pile_type: Name | None = None
    requirement: Requirement
    replaces: bool  # else it only raises: a stricter value stays
    seen: tuple[Ref, ...]  # the last entry of each other database that its author had
    # Where it replaces for a type or the project: the most that its author knew a type to ask.
    type_requirement: Requirement | None = None
    by: Name
    reason: Filled


class Calibrated(Correction):
    """For a pile type under a hammer. The named drives and later ones take it as their own."""

    KIND = "calibrated"
    project: Name
    pile: Name  # the one that was load-tested
    pile_type: Name | None = None
    hammer: Name | None = None
    calibration: Calibration | None = None  # none takes an earlier one back
    drives: tuple[Ref, ...] = ()
    seen: tuple[Ref, ...] | None = None  # as in Revised


class PilePlan(Model):
    """A pile's row in the schedule. What it leaves out comes from the type and the site."""

    pile_type: Name | None = None
    x: Length | None = None
    y: Length | None = None
    ground_level: Length | None = None
    cut_off_level: Length | None = None
    toe_level: Length | None = None
    length: PositiveLength | None = None
    rake: Rake | None = None
    required_resistance: Force | None = None
    min_depth: Depth | None = None
    test_pile: bool = False

    @property
    def requirement(self) -> Requirement:
        return Requirement.model_construct(
            required_resistance=self.required_resistance,
            min_depth=self.min_depth or None,
            toe_level=self.toe_level,
        )


class PileEntry(Body):
    project: Name
    pile: Name
    by: Name | None = None


class Planned(PileEntry):
    KIND = "planned"
    plan: PilePlan
    type_requirement: Requirement | None = None  # of the row's type, where the settings have it


Topic = Literal["remark", "obstruction", "interruption", "jetting"]


class Remarked(PileEntry):
    KIND = "remarked"
    topic: Topic = "remark"
    text: Filled
    depth: Length | None = None


class Surveyed(PileEntry):
    """As built."""

    KIND = "surveyed"
    x: Length | None = None
    y: Length | None = None
    rake: Rake | None = None
    head_level: Length | None = None


class CutOff(PileEntry):
    KIND = "cut_off"
    level: Length


class Abandoned(PileEntry):
    KIND = "abandoned"
    reason: Filled
    replaced_by: Name | None = None


class LoadTested(PileEntry):
    KIND = "load_tested"
    resistance: Force
    note: Text | None = None


class SamePile(PileEntry):
    """Someone vouches that these drives are of this one pile, though they do not look so."""

    KIND = "same_pile"
    by: Name
    reason: Filled
    drives: tuple[Ref, ...]


class Rejudged(PileEntry):
    """An upgrade found the stored verdict wrong. A note for readers: nothing is derived from it."""

    KIND = "rejudged"
    before: VerdictState | None = None
    after: VerdictState | None = None
    was_accepted: bool = False


class Basis(Model):
    """What the person who decided was shown."""

    data_seal: Name  # the seal without entries that bring no driving data
    verdict: VerdictState
    resistance: float | None = None
    requirement: Requirement


class Decided(PileEntry):
    """Acceptance holds for the driving data with this seal, and for no other."""

    KIND = "decided"
    by: Name
    accepted: bool
    seal: Name
    drives: int  # how many of the pile's drives had blows
    basis: Basis | None = None
    reason: Text | None = None


_BODIES: dict[str, type[Body]] = {
    body.KIND: body
    for body in (
        Site,
        BlowStruck,
        ClockJumped,
        DriveStarted,
        Paused,
        Resumed,
        DriveFinished,
        StruckOut,
        BlowsMoved,
        InputsCorrected,
        DriveMoved,
        Revised,
        Calibrated,
        Planned,
        Remarked,
        Surveyed,
        CutOff,
        Abandoned,
        LoadTested,
        SamePile,
        Rejudged,
        Decided,
    )
}
# What a gauge gives besides blows. These go along when blows are moved.
GAUGE_KINDS = ("gap", "movement", ClockJumped.KIND)
# These tell nothing of how a pile drove, so they end no acceptance.
IDLE_KINDS = frozenset({*GAUGE_KINDS, Paused.KIND, Resumed.KIND, DriveFinished.KIND})


def encode(body: Body) -> str:
    return body.model_dump_json(exclude_none=True)


def decode(kind: str, text: str) -> Body:
    """Raises ValueError for a body that this release cannot read."""
    if kind in _BODIES:
        return _BODIES[kind].model_validate_json(text)
    if kind not in STEP_KINDS:
        raise InputError(f"entries of the kind {kind!r} need a newer rammlog")
    fields = json.loads(text)
    if not isinstance(fields, dict):
        raise InputError(f"an entry of the kind {kind!r} is no JSON object")
    step = STEP_KINDS[kind].model_validate(fields.get("step"))
    return StepTaken.model_validate({**fields, "step": step})
