"""A pile before and after its driving."""

from logger.cli.common import values
from logger.cli.common.changes import print_changes, print_kept
from logger.cli.common.naming import AllowSimilar, PlannedProject
from logger.cli.common.options import By, Config, Project, open_record
from logger.cli.pile.show import print_pile
from logger.presentation.changes import held_to_more
from logger.record.journal.entries import PilePlan, Topic
from logger.record.models.summaries import PileKey
from logger.record.operations import driving, piles
from logger.record.operations.projects import project_to_plan
from logger.record.operations.revising import changed_verdicts
from logger.validation.base import clean_name


def plan(
    pile: str,
    /,
    *,
    type: str | None = None,
    x: values.Length | None = None,
    y: values.Length | None = None,
    ground_level: values.Length | None = None,
    length: values.PositiveLength | None = None,
    rake: values.Rake | None = None,
    required_resistance: values.Force | None = None,
    test_pile: bool | None = None,
    project: PlannedProject = None,
    allow_similar: AllowSimilar = False,
    config: Config = None,
) -> None:
    """Add one pile to the schedule, or change its row. For many, see `rammlog import piles`."""
    with open_record(config) as record:
        project = project_to_plan(record, project, allow_similar=allow_similar)
        key = PileKey(project, clean_name(pile))
        given = {
            "pile_type": record.settings.type_named(type) if type else type,
            "x": x,
            "y": y,
            "ground_level": ground_level,
            "length": length,
            "rake": rake,
            "required_resistance": required_resistance,
            "test_pile": test_pile,
        }
        with record.write() as writer:
            writer.admit_name(key, allow_similar=allow_similar)
            known = writer.view.summary(key)
            row = known.plan if known and known.plan else PilePlan()
            changes = {name: value for name, value in given.items() if value is not None}
            piles.plan(record, {key: row.changed(**changes)})
            summary = writer.view.known_summary(key)
            before = [known] if known else []
            changed, kept = changed_verdicts(writer.view, before), held_to_more(writer.view, before)
        print_pile(record, summary)
        print_changes(changed, record.words())
        print_kept([each.pile for each in kept], record.words())


def remark(
    text: str,
    /,
    *,
    pile: str | None = None,
    topic: Topic = "remark",
    by: By = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Note a remark, an obstruction, an interruption or jetting.

    Parameters
    ----------
    pile
        Default: the open one.
    """
    with open_record(config) as record:
        with record.read() as view:
            key = driving.open_drive(view).key if pile is None else record.key(pile, project)
        print_pile(record, piles.remark(record, key, text, topic=topic, by=by))


def survey(
    pile: str,
    /,
    *,
    x: values.Length | None = None,
    y: values.Length | None = None,
    rake: values.Rake | None = None,
    head_level: values.Length | None = None,
    by: By = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Enter where the pile stands, as built. A rake is "4:1" or "14 deg"."""
    with open_record(config) as record:
        summary = piles.survey(
            record,
            record.key(pile, project),
            x=x,
            y=y,
            rake=rake,
            head_level=head_level,
            by=by,
        )
        print_pile(record, summary)


def cut_off(
    pile: str,
    /,
    *,
    level: values.Length,
    by: By = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Enter the level at which the pile was cut."""
    with open_record(config) as record:
        print_pile(record, piles.cut_off(record, record.key(pile, project), level, by=by))


def abandon(
    pile: str,
    /,
    *,
    reason: str,
    replaced_by: str | None = None,
    allow_similar: AllowSimilar = False,
    by: By = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Give a pile up. A replacement that is new to the schedule takes over its row."""
    with open_record(config) as record:
        key = record.key(pile, project)
        summary = piles.abandon(
            record, key, reason, replaced_by=replaced_by, allow_similar=allow_similar, by=by
        )
        print_pile(record, summary)


def accept(
    pile: str,
    /,
    *,
    by: str,
    reason: str | None = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Accept a finished pile. One that has not met its criteria needs a reason."""
    with open_record(config) as record:
        print_pile(record, piles.accept(record, record.key(pile, project), by=by, reason=reason))


def reject(
    pile: str, /, *, by: str, reason: str, project: Project = None, config: Config = None
) -> None:
    """Reject a finished pile."""
    with open_record(config) as record:
        print_pile(record, piles.reject(record, record.key(pile, project), by=by, reason=reason))


def order_restrike(
    pile: str, /, *, by: str, reason: str, project: Project = None, config: Config = None
) -> None:
    """Order a restrike of a finished pile. The rigs' screens name it until it is struck again."""
    with open_record(config) as record:
        key = record.key(pile, project)
        print_pile(record, piles.order_restrike(record, key, by=by, reason=reason))
