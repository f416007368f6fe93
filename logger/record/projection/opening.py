"""What a drive started with, once all corrections of its inputs are taken in."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.authors import in_time
from logger.record.models.summaries import RequirementFix
from logger.validation.base import Model


@dataclass(slots=True)  # A frozen one takes four times as long to make, for every blow.
class Item:
    """An entry as a drive or a pile sees it."""

    id: int
    origin: str
    seq: int
    time_ms: int
    body: entries.Body
    struck_out: bool = False

    @property
    def ref(self) -> str:
        return f"{self.origin}:{self.seq}"


@dataclass(frozen=True, slots=True)
class Opening:
    ref: str
    id: int
    time_ms: int
    start: entries.DriveStarted
    told: DriveInputs
    pile_type: str | None
    hammer: str | None
    type_requirement: Requirement | None
    requirement_fixes: tuple[RequirementFix, ...] = ()


def opening_of(items: Sequence[Item]) -> Opening:
    """From a drive's entries. Corrections count in order of time, in whatever order they came."""
    item, start = next((i, i.body) for i in items if isinstance(i.body, entries.DriveStarted))
    opening = Opening(
        ref=item.ref,
        id=item.id,
        time_ms=item.time_ms,
        start=start,
        told=start.inputs,
        pile_type=start.pile_type,
        hammer=start.hammer,
        type_requirement=start.type_requirement,
    )
    changes = [i for i in items if isinstance(i.body, entries.InputsCorrected | entries.Calibrated)]
    for index in in_time([(each.origin, each.time_ms) for each in changes]):
        item = changes[index]
        if isinstance(item.body, entries.InputsCorrected):
            opening = _corrected(opening, item, item.body)
        elif isinstance(item.body, entries.Calibrated) and opening.ref in item.body.drives:
            opening = replace(opening, told=opening.told.changed(calibration=item.body.calibration))
    return opening


def _corrected(opening: Opening, item: Item, body: entries.InputsCorrected) -> Opening:
    told = _merged(opening.told, body)
    if body.pile_type not in (None, opening.pile_type) or body.hammer not in (None, opening.hammer):
        told = told.changed(calibration=body.inputs.calibration)  # It belongs to type and hammer.
    if isinstance(body, entries.DriveMoved):
        start = opening.start.changed(project=body.project, pile=body.pile)
        opening = replace(opening, start=start, requirement_fixes=())
    if body.pile_type:
        opening = replace(opening, pile_type=body.pile_type, type_requirement=body.type_requirement)
    elif body.rules == 1:
        # Later rules enter a revision beside such a correction.
        before, after = (Requirement.of(each.criteria) for each in (opening.told, body.inputs))
        if (changed := after.differences(before)).stated():
            fix = RequirementFix(item.ref, item.time_ms, changed)
            opening = replace(opening, requirement_fixes=(*opening.requirement_fixes, fix))
    return replace(opening, told=told, hammer=body.hammer or opening.hammer)


def _merged(told: DriveInputs, body: entries.InputsCorrected) -> DriveInputs:
    """Rig and office may each correct a drive unknown to the other. Both corrections hold."""
    former, new = body.former, body.inputs
    if former is None or former == told:
        return new
    changes = _changes(former, new)
    # The figures of a pile depend on each other, and so do those of another hammer.
    for name in ("criteria",) if body.hammer else ("criteria", "hammer"):
        with suppress(InputError, ValueError):  # Where the two do not fit, the later one holds.
            of_part = _changes(getattr(former, name), getattr(new, name))
            changes[name] = getattr(told, name).changed(**of_part)
    return told.changed(**changes)


def _changes(former: Model, new: Model) -> dict[str, object]:
    return {name: value for name, value in new if value != getattr(former, name)}
