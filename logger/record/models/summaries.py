"""What the derived tables hold of a drive and of a pile. All values are SI."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging.steps import Counting, ManualCount
from logger.engineering.judging.terms_in_force import TermsInForce
from logger.engineering.judging.verdict import Verdict, VerdictState
from logger.engineering.site.as_built import Deviations, Tolerances
from logger.record.journal.entries import DriveStarted, PilePlan, Topic

T = TypeVar("T")

FINAL_SERIES = 3  # how many of its last complete series a summary keeps


class PileKey(NamedTuple):
    project: str
    pile: str


class PileState(StrEnum):
    PLANNED = "planned"
    DRIVING = "driving"
    PAUSED = "paused"
    SPLICED = "spliced"
    FINISHED = "finished"
    RESTRUCK = "restruck"
    CUT_OFF = "cut_off"
    ABANDONED = "abandoned"
    REPLACED = "replaced"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Caveat(StrEnum):
    """What a reader must know before trusting a pile's figures."""

    SIMULATED = "simulated"
    TEST_PILE = "test_pile"
    MANUAL = "manual"
    IMPORTED = "imported"
    GAPS = "gaps"
    FLAGGED = "flagged"
    CLOCK = "clock"
    CORRECTED = "corrected"
    CALIBRATED = "calibrated"
    REOPENED = "reopened"
    REVISED = "revised"
    OUT_OF_TOLERANCE = "out_of_tolerance"
    DROP_NOT_CHECKED = "drop_not_checked"
    OVERSTRESSED = "overstressed"
    REPORTED = "reported"
    RESTRIKE_ORDERED = "restrike_ordered"


@dataclass(frozen=True, slots=True)
class FinalSeries:
    number: int
    blows: int
    penetration: float
    rebound: float | None
    drop: float | None
    energy: float | None
    resistance: float | None
    sound: bool


@dataclass(frozen=True, slots=True)
class RequirementFix:
    """A requirement that was set by correcting a drive's inputs, under the first rules."""

    entry: str
    time_ms: int
    requirement: Requirement


@dataclass(frozen=True, slots=True)
class DriveSummary:
    drive: str
    start: DriveStarted  # as it was entered, but with the pile that it belongs to now
    pile_type: str | None
    inputs: DriveInputs  # from the first blow on, under the terms in force
    inputs_now: DriveInputs  # after changes of drop, splices and the like
    state: PileState  # driving, paused, spliced or finished
    started: datetime
    last_blow: datetime | None
    finished: datetime | None
    finish_reason: str | None
    verdict: Verdict
    formula: Formula
    blow_count: int
    depth: float
    last_set: float | None  # of the last blow that the gauge saw
    allowed_set: float | None  # of a series; zero where this hammer cannot prove the load
    final_series: tuple[FinalSeries, ...]
    marks: tuple[Caveat, ...]
    heads: dict[str, tuple[int, str]]  # by origin: the last entry that touched it, and its hash
    data_heads: dict[str, tuple[int, str]]  # the same, of the entries that are not idle
    hammer: str | None
    entered_ms: int  # the time of the entry that started it
    first_blow: datetime | None
    blow_times: tuple[datetime, ...]  # thinned out, but one is left of every day with a blow
    start_depth: float  # before its first blow
    emptied: bool  # all its blows were moved away
    type_requirement: Requirement | None
    requirement_fixes: tuple[RequirementFix, ...]
    terms: TermsInForce | None  # None where they are those that the rig knew
    other_inputs: DriveInputs | None  # what the rig knew, where there are other terms
    counting: Counting | None = None  # while the keyboard counts
    last_increment: ManualCount | None = None  # as typed, with its drop while that can still hold
    keyed_since_mark: int = 0
    covered: tuple[int, ...] = ()  # ids of the gauge's gaps and movements while it did not count

    @property
    def told(self) -> DriveInputs:
        """What the drive started with, and its corrections."""
        return self.other_inputs or self.inputs

    @property
    def is_real(self) -> bool:
        """False for a drive that was closed with no blow: it says nothing about the pile."""
        return bool(self.blow_count) or self.is_open

    @property
    def key(self) -> PileKey:
        return PileKey(self.start.project, self.start.pile)

    @property
    def is_reported(self) -> bool:
        """Whether it is known by the office's word, and not by its blows."""
        return Caveat.REPORTED in self.marks

    @property
    def is_dated(self) -> bool:
        """False for an imported log that gave no date: its times are those of the import."""
        return self.start.source is None or self.start.driven_ms is not None

    @property
    def is_open(self) -> bool:
        return self.finished is None


def last_driving(drives: Sequence[DriveSummary]) -> int:
    """The index of the last drive that is no restrike. It and those after it give the verdict."""
    return max((i for i, drive in enumerate(drives) if not drive.inputs.restrike), default=0)


@dataclass(frozen=True, slots=True)
class Remark:
    topic: Topic
    text: str


@dataclass(frozen=True, slots=True)
class Decision:
    accepted: bool
    by: str
    time: datetime
    reason: str | None


@dataclass(frozen=True, slots=True)
class AsBuilt:
    deviations: Deviations
    tolerances: Tolerances
    beyond: tuple[str, ...]  # the names of the tolerances that are exceeded


@dataclass(frozen=True, slots=True)
class PileSummary:
    """A row of the register. The driving figures are those of the drive that governs."""

    project: str
    pile: str
    state: PileState
    plan: PilePlan | None = None
    pile_type: str | None = None
    x: float | None = None  # as built, or else as planned
    y: float | None = None
    rake: float | None = None
    ground_level: float | None = None
    head_level: float | None = None
    cut_off_level: float | None = None  # as cut
    as_built: AsBuilt | None = None  # once it is surveyed
    marks: tuple[Caveat, ...] = ()
    remarks: tuple[Remark, ...] = ()
    decision: Decision | None = None  # the one in force
    replaced_by: str | None = None
    load_test: float | None = None
    seal: str | None = None  # once no drive is open
    drive: str | None = None
    verdict: Verdict | None = None
    formula: Formula | None = None
    required: float | None = None
    held_to: tuple[tuple[str, float], ...] = ()  # the stated fields of a driven pile's requirement
    rig: str | None = None
    crew: int | None = None
    started: datetime | None = None
    ended: datetime | None = None
    driving_times: tuple[datetime, ...] = ()  # at least one of every day on which it was driven
    blow_count: int = 0  # of all its drives
    depth: float | None = None
    toe_level: float | None = None
    length: float | None = None
    width: float | None = None  # the mean
    mass: float | None = None
    ram: float | None = None
    drop: float | None = None
    final_series: tuple[FinalSeries, ...] = ()
    last_set: float | None = None
    restrike_due: datetime | None = None  # from when a restrike can prove a pile that ended short

    @property
    def key(self) -> PileKey:
        return PileKey(self.project, self.pile)

    @property
    def resistance(self) -> float | None:
        return self.verdict.resistance if self.verdict else None

    @property
    def is_abandoned(self) -> bool:
        """With a replacement or without."""
        return self.state in (PileState.ABANDONED, PileState.REPLACED)

    @property
    def is_given_up(self) -> bool:
        """Abandoned or rejected: it will carry no load."""
        return self.is_abandoned or self.state is PileState.REJECTED


@dataclass(frozen=True, slots=True)
class Outcome:
    verdict: VerdictState
    resistance: float | None
    blow_count: int

    @classmethod
    def of(cls, drive: DriveSummary) -> "Outcome":
        return cls(drive.verdict.state, drive.verdict.resistance, drive.blow_count)


@dataclass(frozen=True, slots=True)
class Effect:
    """What a correction did to a drive, so that the earlier values stay visible."""

    before: Outcome
    after: Outcome
    inputs_before: DriveInputs | None = None  # where they changed
    blows: tuple[int, ...] = ()  # the numbers of those struck out or restored
    inputs_after: DriveInputs | None = None
    names_before: tuple[str | None, str | None] = (None, None)  # of pile type and hammer

    @classmethod
    def between(
        cls, before: DriveSummary, after: DriveSummary, blows: tuple[int, ...] = ()
    ) -> "Effect":
        changed = before.inputs != after.inputs
        return cls(
            before=Outcome.of(before),
            after=Outcome.of(after),
            inputs_before=before.inputs if changed else None,
            inputs_after=after.inputs if changed else None,
            blows=blows,
            names_before=(before.pile_type, before.hammer),
        )


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def prepare(*kinds: Any) -> None:
    """Builds now what `dump` and `load` would build at their first use."""
    for kind in kinds:
        _adapter(kind)


def dump(value: object) -> str:
    kind: Any = type(value)
    return _adapter(kind).dump_json(value).decode()


def load(kind: type[T], text: str) -> T:
    key: Any = kind
    value: T = _adapter(key).validate_json(text)
    return value
