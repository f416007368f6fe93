"""Keeps each blow with the drop, cushion and follower that it was struck with, across a move."""

from collections.abc import Iterator, Mapping

from logger.engineering.judging import steps
from logger.engineering.plant.hammer import Hammer
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary
from logger.record.operations.corrections import add_step
from logger.record.operations.runs import has_blows
from logger.record.store import Record
from logger.record.view import View

# Stands for the end of a drive, among the ids of its blows.
END = 0


def stated_hammers(view: View, drive: DriveSummary) -> dict[int, Hammer]:
    """The hammer as it was stated at each blow, and at the end."""
    hammer, found = drive.told.hammer, {}
    for item in view.items(drive.drive):
        if has_blows(item):
            found[item.id] = hammer
        elif isinstance(item.body, entries.StepTaken) and not item.struck_out:
            hammer = steps.hammer_after(item.body.step, hammer)
    return found | {END: hammer}


def keep_hammers(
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
        for step in _changes(hammer, stated[END] if summary.is_open else None):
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
