"""What a record notes of the office's plan. It stays in that record, and is never sent."""

from typing import Annotated

from pydantic import AwareDatetime, Field, StringConstraints

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging.verdict import VerdictState
from logger.record.journal.entries.base import MOST_TARGETS, Body, Code, Origin, Ref, Seq
from logger.record.journal.entries.driving import DriveStarted
from logger.validation.base import Model, Name, Text

Heads = dict[Origin, tuple[Seq, Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]]]


class PlanReceived(Body):
    """Announces the relayed entries that follow it: single ones, out of other records' chains."""

    KIND = "plan_received"
    project: Name
    hashes: tuple[Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{32}$")], ...] = Field(
        max_length=MOST_TARGETS
    )
    rigs: dict[Origin, Name]  # an origin that is not here is an office's
    own: tuple[Origin, ...] = ()  # of a restored rig, whose own chains stay as long as they are


class ReportedReason(Model):
    why: Code
    holds: bool | None = None
    series: int | None = None
    value: float | None = None
    limit: float | None = None
    detail: Text | None = None


class ReportedSeries(Model):
    number: int
    blows: Annotated[int, Field(ge=1)]
    penetration: float
    rebound: float | None = None
    drop: float | None = None
    energy: float | None = None
    resistance: float | None = None
    sound: bool


class ReportedFix(Model):
    entry: Name
    time_ms: int
    requirement: Requirement


class DriveReported(Body):
    """A drive whose blows this record does not have, as the office has judged it."""

    KIND = "drive_reported"
    MENTIONS = ("of",)
    of: Ref
    start: DriveStarted
    entered_ms: int
    pile_type: Name | None = None
    hammer: Name | None = None
    type_requirement: Requirement | None = None
    fixes: tuple[ReportedFix, ...] = ()
    told: DriveInputs | None = None  # where the start was corrected
    inputs_now: DriveInputs | None = None  # where they are not as told
    # The terms that it was judged by.
    requirement: Requirement
    calibrations: tuple[Calibration | None, ...] = Field(min_length=1)
    ground_level: float | None = None

    state: Code
    started: AwareDatetime
    first_blow: AwareDatetime | None = None
    last_blow: AwareDatetime | None = None
    blow_times: tuple[AwareDatetime, ...] = ()
    finished: AwareDatetime | None = None
    finish_reason: Text | None = None
    blow_count: int
    start_depth: float
    depth: float
    last_set: float | None = None
    emptied: bool = False
    formula: Formula
    verdict: VerdictState
    reasons: tuple[ReportedReason, ...]
    resistance: float | None = None
    judged_series: tuple[int, ...]
    final_series: tuple[ReportedSeries, ...]
    marks: tuple[Code, ...]
    heads: Heads
    data_heads: Heads

    def project_named(self) -> str:
        return self.start.project
