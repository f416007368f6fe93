"""Moving blows, hand series or a whole drive to the pile that they were struck on."""

import math

from logger.engineering.judging import steps
from logger.engineering.judging.thresholds import HEAD_BELOW_GROUND
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.operations.corrections import add_step, whereabouts
from logger.record.operations.driving import check_not_abandoned
from logger.record.operations.hammer_changes import END, keep_hammers, stated_hammers
from logger.record.operations.preparing import prepare_drive
from logger.record.operations.runs import Run, has_blows, spans_around, steps_along
from logger.record.store import Record
from logger.record.view import View


def movable(view: View, drive: str) -> list[int]:
    """The ids of a drive's blows and hand series, in their order."""
    return [item.id for item in view.items(drive) if has_blows(item)]


def move_blows(
    record: Record,
    first_id: int,
    last_id: int,
    target: PileKey | None,
    *,
    by: str,
    reason: str,
    pile_type: str | None = None,
    depth: float | None = None,
) -> int:
    """Gives a run of blows or hand series to a pile, or to none. Returns how many blows.

    Where the target needs a new drive, that ends at `depth`. The pile that took the last blow of
    an open drive is the open one afterwards.
    """
    signed = {"by": by, "reason": reason}
    with record.write() as writer:
        view = writer.view
        ref, _ = whereabouts(view, [first_id, last_id])
        source = view.drive_summary(ref) if ref else None
        run = Run(view.items(ref), first_id, last_id)
        if target is None and source is None:
            raise InputError("These blows are there already.")
        if target is None and any(item.body.kind == "tally" for item in run.items):
            raise InputError(
                "A series counted by hand cannot be unassigned. Strike it out instead."
            )
        joined = _drive_to_join(view, target, source, run) if target else None
        if joined and joined.drive == ref:
            raise InputError("These blows are there already.")
        if source and target and run.is_whole and joined is None:
            return move_drive(record, ref, target, pile_type=pile_type, depth=depth, **signed)
        hands_over = bool(source and target and source.is_open and run.is_tail)
        if source and target and hands_over:
            _check_can_be_opened(view, source, target)
        hammers = {each.drive: stated_hammers(view, each) for each in (source, joined) if each}
        spans = spans_around(view, ref, run.blow_ids, goes_on=joined is not None)
        drive = joined.drive if joined else None
        if target and joined is None:
            started = prepare_drive(
                record, view, target, pile_type=pile_type, depth=depth, like=source
            )
            if source and source.inputs.restrike and view.drives_of(target):
                started = started.changed(inputs=started.inputs.changed(restrike=True))
            drive = writer.append(started.changed(by=by)).ref
            if not hands_over:
                writer.append(entries.DriveFinished(drive=drive, **signed))
        writer.append(
            entries.BlowsMoved(
                source=ref or None,
                target=drive,
                spans=spans,
                count=run.count,
                steps=steps_along(run) if target and source else (),
                hands_over=hands_over,
                **signed,
            )
        )
        if source and joined and run.is_whole:
            _take_depth_along(record, source, joined, **signed)
        before = {id_: hammer for each in hammers.values() for id_, hammer in each.items()}
        for each in filter(None, (ref, drive)):
            was_open = each in hammers and view.drive_summary(each).is_open
            at_end = hammers[ref if hands_over else each][END] if was_open or hands_over else None
            keep_hammers(record, each, {**before, END: at_end}, **signed)
        return run.count


def _drive_to_join(
    view: View, target: PileKey, source: DriveSummary | None, run: Run
) -> DriveSummary | None:
    """The target's last drive, if the blows are a part of it and no drive of their own."""
    drives = view.drives_of(target)
    last = next((d for d in reversed(drives) if d.is_real), drives[-1] if drives else None)
    if last is None or source is None or source.key == target:
        return last
    if (last.start.rig, last.hammer) != (source.start.rig, source.hammer):
        return None
    if last.is_open:
        return last
    if source.inputs.restrike:
        return None
    if not run.is_whole:
        return last
    if _is_too_long_to_go_on(last, source):
        return None
    # A drive that was started at a depth read off the pile stands by itself.
    was_made_by_a_move = run.first_id < view.id_of(source.drive)
    return last if last.is_real and (was_made_by_a_move or not source.told.depth) else None


def _is_too_long_to_go_on(last: DriveSummary, source: DriveSummary) -> bool:
    """Two drives from the ground, as after swapped names, cannot be added up to one."""
    distance = sum(each.depth - each.start_depth for each in (last, source))
    return (
        distance
        > max(last.inputs_now.pile.length, source.inputs_now.pile.length) + HEAD_BELOW_GROUND
    )


def _check_can_be_opened(view: View, source: DriveSummary, target: PileKey) -> None:
    if split_ref(source.drive)[0] not in view.own_origins():
        raise InputError(
            'Pile "{pile}" is still open on its rig. Correct it there, or close it here first.',
            pile=source.key.pile,
        )
    check_not_abandoned(view, target)


def _take_depth_along(
    record: Record, source: DriveSummary, joined: DriveSummary, *, by: str, reason: str
) -> None:
    """A pile that was opened with no depth, after its blows, stands where they left it."""
    with record.write() as writer:
        is_later = writer.view.id_of(joined.drive) > writer.view.id_of(source.drive)
        if is_later and not joined.told.depth and source.told.depth:
            inputs = joined.told.changed(depth=max(source.depth, 0.0))
            writer.append(
                entries.InputsCorrected(
                    drive=joined.drive,
                    inputs=inputs,
                    former=joined.told,
                    rules=entries.RULES,
                    by=by,
                    reason=reason,
                )
            )


def move_drive(
    record: Record,
    drive: str,
    target: PileKey,
    *,
    by: str,
    reason: str,
    pile_type: str | None = None,
    depth: float | None = None,
) -> int:
    """Gives a drive to another pile, which then ends at `depth`. Returns its number of blows."""
    with record.write() as writer:
        view = writer.view
        source = view.drive_summary(drive)
        if source.key == target:
            raise InputError("These blows are there already.")
        check_not_abandoned(view, target)
        ids = movable(view, drive)
        if ids and _drive_to_join(view, target, source, Run(view.items(drive), ids[0], ids[-1])):
            return move_blows(record, ids[0], ids[-1], target, by=by, reason=reason)
        started = _as_started_on(record, view, target, source, pile_type)
        inputs = started.inputs
        if depth is not None:
            inputs = inputs.changed(depth=max(source.told.depth + depth - source.depth, 0.0))
        writer.append(
            entries.DriveMoved(
                **target._asdict(),
                former_pile=source.key.pile,
                drive=drive,
                pile_type=started.pile_type,
                type_requirement=started.type_requirement,
                inputs=inputs,
                former=source.told,
                rules=entries.RULES,
                by=by,
                reason=reason,
            )
        )
        if depth is not None and not math.isclose(writer.view.drive_summary(drive).depth, depth):
            add_step(record, drive, steps.DepthMark(depth=depth), by=by, reason=reason)
        return source.blow_count


def _as_started_on(
    record: Record, view: View, target: PileKey, source: DriveSummary, pile_type: str | None
) -> entries.DriveStarted:
    """What was typed at the start goes along. What came from the wrong pile does not."""
    told, plan = source.told, view.known_summary(source.key).plan or entries.PilePlan()
    siblings = [each for each in view.drives_of(source.key) if each.drive != source.drive]
    is_own_depth = all(each.depth != told.depth for each in siblings if each.blow_count)
    started = prepare_drive(
        record,
        view,
        target,
        pile_type=pile_type,
        ground_level=None if told.ground_level == plan.ground_level else told.ground_level,
        restrike=told.restrike,
        test_pile=told.test_pile and not plan.test_pile,
        like=source,
    )
    inputs = started.inputs.changed(unconfirmed=told.unconfirmed)
    before = [each for each in view.drives_of(target) if each.blow_count]
    if is_own_depth and (told.depth or (before and _is_too_long_to_go_on(before[-1], source))):
        inputs = inputs.changed(depth=told.depth)
    is_stated = (source.start.source and pile_type is None) or _has_corrected_pile(view, source)
    if is_stated and started.pile_type == source.pile_type:
        inputs = inputs.changed(pile=told.pile)  # as the imported file or a correction gives it
    return started.changed(inputs=inputs)


def _has_corrected_pile(view: View, drive: DriveSummary) -> bool:
    """Whether someone corrected the length or mass, and not by naming a type."""
    bodies = (item.body for item in view.items(drive.drive))
    return any(
        body.former is not None and body.former.pile != body.inputs.pile and not body.pile_type
        for body in bodies
        if isinstance(body, entries.InputsCorrected)
    )
