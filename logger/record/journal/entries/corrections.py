"""Entries that change, with name and reason, what was entered before."""

from typing import Literal, Self

from pydantic import Field

from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.record.journal.entries.base import MOST_TARGETS, Body, Filled, Ref, Span
from logger.validation.base import Name


class Correction(Body):
    by: Name
    reason: Filled


class StruckOut(Correction):
    KIND = "struck_out"
    DRIVES = ("drive",)
    ENTRIES = ("targets",)
    drive: Ref | None = None
    targets: tuple[Ref, ...] = Field(min_length=1, max_length=MOST_TARGETS)
    restore: bool = False
    # A key that was taken back at once, or whose blow a gauge has counted. This is no correction.
    key: Literal["undo", "echo"] | None = None

    @classmethod
    def of_key(cls, drive: str, target: str, why: Literal["undo", "echo"]) -> Self:
        return cls(drive=drive, targets=(target,), key=why, by="keyboard", reason=why)


class BlowsMoved(Correction):
    """All that the gauge gave to `source` within the spans. No drive means unassigned."""

    KIND = "blows_moved"
    DRIVES = ("source", "target")
    SPANS = ("spans",)
    ENTRIES = ("steps",)
    source: Ref | None = None
    target: Ref | None = None
    spans: tuple[Span, ...] = Field(max_length=100)
    count: int
    # Hand series and other steps that go along. Absent under the first rules, which moved none.
    steps: tuple[Ref, ...] | None = Field(default=None, max_length=MOST_TARGETS)
    hands_over: bool = False  # this finishes the source and opens the target


class InputsCorrected(Correction):
    KIND = "inputs_corrected"
    DRIVES = ("drive",)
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
    MENTIONS = ("seen",)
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
    DRIVES = ("drives",)
    MENTIONS = ("seen",)
    project: Name
    pile: Name  # the one that was load-tested
    pile_type: Name | None = None
    hammer: Name | None = None
    calibration: Calibration | None = None  # none takes an earlier one back
    drives: tuple[Ref, ...] = ()
    seen: tuple[Ref, ...] | None = None  # as in Revised
