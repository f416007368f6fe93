"""Moving blows, hand series or a whole drive to the pile that they were struck on."""

import math
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import func, select

from logger.engineering.judging import steps
from logger.engineering.plant.hammer import Hammer
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.operations.corrections import add_step, whereabouts
from logger.record.operations.driving import check_not_abandoned
from logger.record.operations.preparing import prepare_drive
from logger.record.projection.opening import Item
from logger.record.storage.schema import blows, journal
from logger.record.store import Record
from logger.record.view import View

# Stands for the end of a drive, among the ids of its blows.
_END = 0
# A helmet can drive a pile's head about this many metres below the ground.
_BELOW_GROUND = 1.0


def movable(view: View, drive: str) -> list[int]:
    """The ids of a drive's blows and hand series, in their order."""
    return [item.id for item in view.items(drive) if _has_blows(item)]


def _has_blows(item: Item) -> bool:
    return item.body.kind in (entries.BlowStruck.KIND, "tally")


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
        run = _Run(view.items(ref), first_id, last_id)
        if target is None and (
            source is None or any(item.body.kind == "tally" for item in run.items)
        ):
            raise InputError(
                "These blows are there already."
                if source is None
                else "A series counted by hand cannot be unassigned. Strike it out instead."
            )
        joined = _drive_to_join(view, target, source, run) if target else None
        if joined and joined.drive == ref:
            raise InputError("These blows are there already.")
        if source and target and run.is_whole and joined is None:
            return move_drive(record, ref, target, pile_type=pile_type, depth=depth, **signed)
        hands_over = bool(source and target and source.is_open and run.is_tail)
        if source and target and hands_over:
            _check_can_be_opened(view, source, target)
        hammers = {each.drive: _hammers(view, each) for each in (source, joined) if each}
        spans = _spans(view, ref, run.blow_ids, goes_on=joined is not None)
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
                steps=_steps(run) if target and source else (),
                hands_over=hands_over,
                **signed,
            )
        )
        if source and joined and run.is_whole:
            _take_depth_along(record, source, joined, **signed)
        before = {id_: hammer for each in hammers.values() for id_, hammer in each.items()}
        for each in filter(None, (ref, drive)):
            was_open = each in hammers and view.drive_summary(each).is_open
            at_end = hammers[ref if hands_over else each][_END] if was_open or hands_over else None
            _keep_hammers(record, each, {**before, _END: at_end}, **signed)
        return run.count


class _Run:
    """The entries of a drive from one blow or hand series to another."""

    def __init__(self, items: list[Item], first_id: int, last_id: int) -> None:
        places = {item.id: place for place, item in enumerate(items) if _has_blows(item)}
        if first_id not in places or places.get(last_id, -1) < places[first_id]:
            raise InputError("Choose at least one blow, and all from one drive.")
        self.first_id = first_id
        self.is_tail = places[last_id] == max(places.values())
        self.is_whole = self.is_tail and places[first_id] == min(places.values())
        start = 0 if self.is_whole else places[first_id]
        self.items = items[start : None if self.is_tail else places[last_id] + 1]
        self.blow_ids = [i.id for i in self.items if isinstance(i.body, entries.BlowStruck)]
        tallies = (getattr(item.body, "step", None) for item in self.items)
        self.count = len(self.blow_ids) + sum(
            t.blows for t in tallies if isinstance(t, steps.ManualCount)
        )


def _steps(run: _Run) -> tuple[str, ...]:
    """The steps that go along. The gauge's gaps go by their spans."""
    refs = []
    for item in run.items:
        body = item.body
        if not isinstance(body, entries.StepTaken) or body.kind in entries.GAUGE_KINDS:
            continue
        # Both were said of the pile by its name, and not of these blows.
        is_afterthought = body.late and body.before is None and not _has_blows(item)
        if not (is_afterthought or isinstance(body.step, steps.PileInspected)):
            refs.append(item.ref)
    if len(refs) > entries.MOST_TARGETS:
        raise InputError("This is too much for one entry: take it in several steps.")
    return tuple(refs)


def _drive_to_join(
    view: View, target: PileKey, source: DriveSummary | None, run: _Run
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
    way = sum(each.depth - each.start_depth for each in (last, source))
    return way > max(last.inputs_now.pile.length, source.inputs_now.pile.length) + _BELOW_GROUND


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


def _hammers(view: View, drive: DriveSummary) -> dict[int, Hammer]:
    """The hammer as it was stated at each blow, and at the end."""
    hammer, found = drive.told.hammer, {}
    for item in view.items(drive.drive):
        if _has_blows(item):
            found[item.id] = hammer
        elif isinstance(item.body, entries.StepTaken) and not item.struck_out:
            hammer = steps.hammer_after(item.body.step, hammer)
    return found | {_END: hammer}


def _keep_hammers(
    record: Record, drive: str, stated: Mapping[int, Hammer | None], *, by: str, reason: str
) -> None:
    """Enters the changes of drop, cushion and follower that the move parted from their blows."""
    with record.write() as writer:
        view = writer.view
        summary = view.drive_summary(drive)
        hammer = summary.told.hammer
        for item in view.items(drive):
            if isinstance(item.body, entries.StepTaken) and not item.struck_out:
                hammer = steps.hammer_after(item.body.step, hammer)
            for step in _changes(hammer, stated.get(item.id)):
                add_step(record, drive, step, before=item.id, by=by, reason=reason)
                hammer = steps.hammer_after(step, hammer)
        for step in _changes(hammer, stated[_END] if summary.is_open else None):
            add_step(record, drive, step, by=by, reason=reason)


def _changes(hammer: Hammer, stated: Hammer | None) -> Iterator[steps.Step]:
    if stated is None or stated is hammer:
        return
    if stated.drop != hammer.drop:
        yield steps.DropChange(drop=stated.drop)
    if stated.follower != hammer.follower:
        yield steps.FollowerChange(follower=stated.follower)
    compression, restitution = stated.cushion_compression, stated.restitution
    if (compression, restitution) != (hammer.cushion_compression, hammer.restitution):
        yield steps.CushionChange(
            cushion=stated.cushion or "", compression=compression, restitution=restitution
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
        if ids and _drive_to_join(view, target, source, _Run(view.items(drive), ids[0], ids[-1])):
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


def _spans(
    view: View, source: str, moved: Sequence[int], *, goes_on: bool
) -> tuple[entries.Span, ...]:
    """The entries around the blows, with the gaps that must go along."""
    if not moved:
        return ()
    scalar, first, last = view.connection.scalar, moved[0], moved[-1]
    ours = blows.c.drive == source
    if scalar(select(func.min(blows.c.entry)).where(ours, blows.c.entry > last)) is None:
        # Finish was forgotten: moving the gauge over is nothing that happened to the old pile.
        before = scalar(select(func.max(blows.c.entry)).where(ours, blows.c.entry < first))
        first = before + 1 if before and source else first
        # A gap after them must still part them from the blows that the target goes on with.
        last = view.revision() if goes_on else last
    among = (ours, blows.c.entry.between(moved[0], moved[-1]), blows.c.entry == journal.c.id)
    struck_by = view.connection.scalars(select(journal.c.origin).where(*among).distinct()).all()
    query = (
        select(journal.c.origin, func.min(journal.c.seq), func.max(journal.c.seq))
        .where(journal.c.id.between(first, last))
        .where(journal.c.origin.in_(struck_by))
        .group_by(journal.c.origin)
        .order_by(journal.c.origin)
    )
    return tuple(
        entries.Span(origin=origin, first=low, last=high)
        for origin, low, high in view.connection.execute(query)
    )
