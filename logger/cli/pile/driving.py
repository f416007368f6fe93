"""Opening and closing a drive."""

from logger.cli.common import values
from logger.cli.common.naming import AllowSimilar
from logger.cli.common.options import By, Config, Project, open_record
from logger.cli.pile.show import print_drive, print_finished, print_lax
from logger.errors import InputError
from logger.record.operations import driving, identity
from logger.record.operations.revising import stricter_settings
from logger.record.service_link.health import service_health


def start(
    pile: str,
    /,
    *,
    type: str | None = None,
    depth: values.Depth | None = None,
    ground_level: values.Length | None = None,
    test_pile: bool = False,
    again: bool = False,
    allow_similar: AllowSimilar = False,
    by: By = None,
    config: Config = None,
) -> None:
    """Open a drive: from now on, blows belong to this pile.

    Parameters
    ----------
    type
        The pile type, where the schedule gives none or another one is driven.
    depth
        How deep the toe is now, such as "2.5 m". Default: where it was left, or 0.
    ground_level
        For the toe level, where the schedule gives none.
    test_pile
        Later piles may be compared with this one.
    again
        Drive on a finished pile, or take over one that another rig left open.
    """
    with open_record(config) as record:
        drive = driving.start(
            record,
            pile,
            pile_type=type,
            depth=depth,
            ground_level=ground_level,
            test_pile=test_pile,
            again=again,
            allow_similar=allow_similar,
            by=by,
        )
        print_drive(record, drive)
        print_lax(stricter_settings(record), record.words())
        if record.settings.gauges and service_health(record) is None:
            print("The service is not running, so no blow is recorded: start `rammlog run`.")


def restrike(
    pile: str,
    /,
    *,
    type: str | None = None,
    depth: values.Depth | None = None,
    ground_level: values.Length | None = None,
    allow_similar: AllowSimilar = False,
    by: By = None,
    config: Config = None,
) -> None:
    """Open a restrike, which is judged on its first series. The lower result governs.

    Parameters
    ----------
    type
        The pile type, where this record does not know the pile.
    depth
        How deep the toe is now. Default: where it was left.
    ground_level
        For the toe level, where this record does not know the pile.
    """
    with open_record(config) as record:
        drive = driving.start(
            record,
            pile,
            pile_type=type,
            depth=depth,
            ground_level=ground_level,
            restrike=True,
            allow_similar=allow_similar,
            by=by,
        )
        print_drive(record, drive)


def finish(
    pile: str | None = None,
    /,
    *,
    reason: str | None = None,
    by: By = None,
    project: Project = None,
    config: Config = None,
) -> None:
    """Close the open drive, once its last blow is stored.

    Parameters
    ----------
    pile
        Default: the open one. Name it, with --by and --reason, to close what a dead rig left open.
    reason
        Why driving stopped, where the criteria are not met.
    """
    with open_record(config) as record:
        key = None if pile is None else record.key(pile, project)
        with record.read() as view:
            own = view.open_drive()
        if key is None or (own and own.key == key):
            print_finished(record, driving.finish(record, reason=reason, by=by))
        elif by and reason:
            print_drive(record, identity.close_drive(record, key, by=by, reason=reason))
        else:
            raise InputError(
                f'Pile "{key.pile}" is not open here. '
                "To close a drive that a rig left open, give --by and --reason in the office."
            )


def pause(*, reason: str | None = None, by: By = None, config: Config = None) -> None:
    """Note a pause. The next blow ends it."""
    with open_record(config) as record:
        print_drive(record, driving.pause(record, reason=reason, by=by))


def resume(*, by: By = None, config: Config = None) -> None:
    """End a pause."""
    with open_record(config) as record:
        print_drive(record, driving.resume(record, by=by))
