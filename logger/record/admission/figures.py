"""What is impossible about an entry that is about to be written.

Only a fault that the entry brings counts, so that a record which holds one can still be fixed.
"""

from collections.abc import Iterator
from dataclasses import replace

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging import steps
from logger.engineering.judging.possible_steps import (
    StepCheck,
    deepest_toe,
    raised_drop_faults,
    too_deep,
)
from logger.engineering.limits import possible
from logger.engineering.limits.possible import named
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.projection.opening import Item
from logger.record.projection.tables import entry_id
from logger.record.view import View

_NEW, _END = 0, -1  # in place of an entry's id
# A pile is found a little deeper than it was left, since the two depths are read by eye.
_FOUND_DEEPER = 0.25
_ALLOWING = steps.Splice | steps.FollowerChange | steps.DropChange


def plan_faults(plan: entries.PilePlan) -> possible.Faults:
    yield from possible.LENGTH.faults("length", plan.length)
    yield from possible.requirement_faults(
        required_resistance=plan.required_resistance, min_depth=plan.min_depth
    )
    yield from possible.level_faults(plan.ground_level, plan.toe_level)


def revision_faults(view: View, revised: entries.Revised) -> possible.Faults:
    asked = revised.requirement
    yield from possible.requirement_faults(
        required_resistance=asked.required_resistance,
        min_depth=asked.min_depth,
        max_set=asked.max_set,
    )
    if asked.toe_level is None:
        return
    misfits = [
        list(possible.level_faults(pile.ground_level, asked.toe_level))
        for pile in view.register(revised.project)
        if revised.pile in (None, pile.pile) and revised.pile_type in (None, pile.pile_type)
        if pile.ground_level is not None
    ]
    if misfits and all(misfits):  # On a slope, the ground may lie lower at some of them.
        yield from misfits[0]


def start_faults(view: View, started: entries.DriveStarted) -> Iterator[InputError]:
    yield from named(possible.inputs_faults(started.inputs))
    earlier = view.drives_of(PileKey(started.project, started.pile))
    yield from _start_depth_faults(started.inputs, earlier)


def _start_depth_faults(inputs: DriveInputs, earlier: list[DriveSummary]) -> list[InputError]:
    left_at = [drive.depth + _FOUND_DEEPER for drive in earlier if drive.blow_count]
    deepest = max([deepest_toe(inputs.pile.length, inputs.hammer), *left_at])
    if inputs.depth <= deepest or inputs.unconfirmed:
        return []
    return [too_deep(inputs.depth, inputs.pile.length, inputs.hammer)]


def correction_faults(view: View, corrected: entries.InputsCorrected) -> Iterator[InputError]:
    drive = view.drive_summary(corrected.drive)
    old, new = drive.told, corrected.inputs
    if new.unconfirmed:
        old, new = _vouched_for(old), _vouched_for(new)
    drives = view.drives_of(drive.key)
    earlier = drives[: [each.drive for each in drives].index(drive.drive)]
    if isinstance(corrected, entries.DriveMoved):
        earlier = view.drives_of(PileKey(corrected.project, corrected.pile))

    def faults(inputs: DriveInputs) -> list[InputError]:
        return [*named(possible.inputs_faults(inputs)), *_start_depth_faults(inputs, earlier)]

    known = set(map(str, faults(old)))
    yield from (fault for fault in faults(new) if str(fault) not in known)
    if corrected.hammer is None:
        yield from raised_drop_faults(old.hammer.drop, new.hammer.drop)
    items = view.items(drive.drive)
    yield from _brought(_walk(drive, old, items), _walk(drive, new, items))


def step_faults(view: View, taken: entries.StepTaken) -> Iterator[InputError]:
    """Of the step at its place, and of the depths that follow from it."""
    if taken.drive is None:
        return
    drive = view.drive_summary(taken.drive)
    items = view.items(drive.drive)
    anchor = entry_id(view.connection, taken.before) if taken.before else None
    place = next((index for index, item in enumerate(items) if item.id == anchor), len(items))
    inputs = _vouched_for(drive.inputs)
    after = _walk(drive, inputs, [*items[:place], Item(_NEW, "", 0, 0, taken), *items[place:]])
    if not isinstance(taken.step, steps.DepthMark | steps.ManualCount):
        # A late change of drop or follower is often the first of two, and the second takes it back.
        after = {id_: fault for id_, fault in after.items() if id_ == _NEW}
    yield from _brought(_walk(drive, inputs, items), after)


def striking_faults(view: View, struck: entries.StruckOut) -> Iterator[InputError]:
    """Restoring enters a step again, and a splice, follower or drop allows what follows it."""
    if struck.drive is None:
        return
    drive = view.drive_summary(struck.drive)
    items = view.items(drive.drive)
    ids = {entry_id(view.connection, ref) for ref in struck.targets}
    chosen = {
        item.id
        for item in items
        if item.id in ids and isinstance(item.body, entries.StepTaken)
        if struck.restore or isinstance(item.body.step, _ALLOWING)
    }
    changed = [replace(i, struck_out=not struck.restore) if i.id in chosen else i for i in items]
    after = _walk(drive, drive.inputs, changed)
    for fault in _brought(_walk(drive, drive.inputs, items), after):
        yield InputError("This would leave an impossible figure: {cause}", cause=fault)


def drive_faults(view: View, ref: str) -> dict[int, InputError]:
    """All that is impossible about a drive, by the ids of the entries."""
    drive = view.drive_summary(ref)
    return _walk(drive, drive.inputs, view.items(ref))


def faults_since(view: View, ref: str, before: dict[int, InputError]) -> list[InputError]:
    """The faults that a drive has gained since `drive_faults` gave `before`."""
    return _brought(before, drive_faults(view, ref))


def _vouched_for(inputs: DriveInputs) -> DriveInputs:
    """What is typed for a doubtful import is checked like anything else."""
    return inputs.changed(unconfirmed=False)


def _walk(drive: DriveSummary, inputs: DriveInputs, items: list[Item]) -> dict[int, InputError]:
    """The faults of a drive by the ids of their entries."""
    if inputs.unconfirmed:  # It proves nothing. Its faults count when someone vouches for it.
        return {}
    check = StepCheck(inputs)
    check.depth = 0.0  # Blows that were assigned to it come before the start and its depth.
    found: dict[int, InputError | None] = {}
    for item in items:
        if isinstance(item.body, entries.DriveStarted):
            check.depth = inputs.depth
        elif isinstance(item.body, entries.BlowStruck) and not item.struck_out:
            check.take(item.body.blow)
        elif isinstance(item.body, entries.StepTaken) and not item.struck_out:
            logged = drive.start.source is not None and not item.body.late
            found[item.id] = check.take(item.body.step, logged=logged)
    found[_END] = check.end_fault()
    return {id_: fault for id_, fault in found.items() if fault}


def _brought(before: dict[int, InputError], after: dict[int, InputError]) -> list[InputError]:
    return [fault for id_, fault in after.items() if id_ not in before]
