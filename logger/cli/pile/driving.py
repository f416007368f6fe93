"""Opening and closing a drive."""

from logger.cli.naming import AllowSimilar
from logger.cli.options import By, Config, Dimension, MaybeQuantity, open_record, si
from logger.cli.pile.looking import print_drive
from logger.record.health import service_health
from logger.record.operations import driving


def start(
    pile: str,
    /,
    *,
    type: str | None = None,
    depth: MaybeQuantity = None,
    ground_level: MaybeQuantity = None,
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
        Drive on a pile that was finished. The new drive gives the verdict.
    """
    with open_record(config) as record:
        drive = driving.start(
            record,
            pile,
            pile_type=type,
            depth=si("--depth", depth, Dimension.LENGTH),
            ground_level=si("--ground-level", ground_level, Dimension.LENGTH),
            test_pile=test_pile,
            again=again,
            allow_similar=allow_similar,
            by=by,
        )
        print_drive(record, drive)
        if record.settings.gauges and service_health(record) is None:
            print("The service is not running, so no blow is recorded: start `rammlog run`.")


def restrike(
    pile: str,
    /,
    *,
    type: str | None = None,
    depth: MaybeQuantity = None,
    ground_level: MaybeQuantity = None,
    allow_similar: AllowSimilar = False,
    by: By = None,
    config: Config = None,
) -> None:
    """Open a restrike, which is judged on its first series. The lower result governs.

    Parameters
    ----------
    type
        The pile type, where another rig drove the pile.
    depth
        How deep the toe is now. Default: where it was left.
    ground_level
        For the toe level, where another rig drove the pile.
    """
    with open_record(config) as record:
        drive = driving.start(
            record,
            pile,
            pile_type=type,
            depth=si("--depth", depth, Dimension.LENGTH),
            ground_level=si("--ground-level", ground_level, Dimension.LENGTH),
            restrike=True,
            allow_similar=allow_similar,
            by=by,
        )
        print_drive(record, drive)


def finish(*, reason: str | None = None, by: By = None, config: Config = None) -> None:
    """Close the open drive, once its last blow is stored.

    Parameters
    ----------
    reason
        Why driving stopped, where the criteria are not met.
    """
    with open_record(config) as record:
        print_drive(record, driving.finish(record, reason=reason, by=by))


def pause(*, reason: str | None = None, by: By = None, config: Config = None) -> None:
    """Note a pause. The next blow ends it."""
    with open_record(config) as record:
        print_drive(record, driving.pause(record, reason=reason, by=by))


def resume(*, by: By = None, config: Config = None) -> None:
    """End a pause."""
    with open_record(config) as record:
        print_drive(record, driving.resume(record, by=by))
