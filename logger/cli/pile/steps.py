"""What happens during a drive. With --pile, each can be entered afterwards as a correction."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Parameter

from logger.cli.common import values
from logger.cli.common.options import By, Config, Project, open_record
from logger.cli.pile.lookup import blow_ids, drive_of
from logger.cli.pile.show import print_drive
from logger.engineering.judging import steps
from logger.engineering.plant.hammer import Follower
from logger.errors import InputError
from logger.record.operations import corrections, driving


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Where:
    by: By = None
    reason: str | None = None
    pile: Annotated[str | None, Parameter(help="Enter it afterwards, for this pile.")] = None
    drive: Annotated[int | None, Parameter(help="With --pile. Default: its last drive.")] = None
    before_blow: Annotated[int | None, Parameter(help="With --pile. Default: at the end.")] = None
    project: Project = None
    config: Config = None


_NOW = Where()


def _take(step: steps.Step, where: Where) -> None:
    with open_record(where.config) as record:
        if where.pile is None:
            if where.drive is not None or where.before_blow is not None:
                raise InputError("--drive and --before-blow go with --pile.")
            drive = driving.take_step(record, step, by=where.by, reason=where.reason)
        elif not (where.by and where.reason):
            raise InputError("A step that is entered afterwards needs --by and --reason.")
        else:
            chosen = drive_of(record, where.pile, where.project, where.drive)
            numbers = None if where.before_blow is None else str(where.before_blow)
            drive = corrections.add_step(
                record,
                chosen.summary.drive,
                step,
                before=blow_ids(chosen.blows, numbers)[0] if numbers else None,
                by=where.by,
                reason=where.reason,
            )
        print_drive(record, drive)


def drop(drop: values.PositiveLength, /, *, where: Where = _NOW) -> None:
    """Change the drop for the blows to come."""
    _take(steps.DropChange(drop=drop), where)


def depth(depth: values.Depth, /, *, where: Where = _NOW) -> None:
    """Enter the depth of the toe, as read off the pile."""
    _take(steps.DepthMark(depth=depth), where)


def series(
    *,
    blows: int,
    set: values.Set,
    rebound: values.Set | None = None,
    drop: values.PositiveLength | None = None,
    where: Where = _NOW,
) -> None:
    """Enter a series that was measured by hand.

    Parameters
    ----------
    set
        The penetration of the whole series, such as "35 mm".
    rebound
        The mean rebound of one blow.
    """
    count = steps.ManualCount(
        blows=blows,
        penetration=set,
        rebound=rebound,
        drop=drop,
    )
    _take(count, where)


def increment(
    *,
    blows: int,
    length: values.Depth,
    drop: values.PositiveLength | None = None,
    where: Where = _NOW,
) -> None:
    """Enter the blows that were counted for a length of pile, such as "0.25 m"."""
    count = steps.ManualCount(
        blows=blows,
        penetration=length,
        drop=drop,
        increment=True,
    )
    _take(count, where)


def splice(
    length: values.PositiveLength,
    /,
    *,
    mass: values.Mass | None = None,
    joint: str = "",
    where: Where = _NOW,
) -> None:
    """Add a length to the pile.

    Parameters
    ----------
    mass
        Of the added piece. Default: as the pile, by length.
    joint
        Such as "welded" or "butt joint with straps".
    """
    _take(steps.Splice(length=length, mass=mass, joint=joint), where)


def follower(
    mass: values.Mass | None = None,
    /,
    *,
    efficiency: values.Efficiency = 1.0,
    off: bool = False,
    where: Where = _NOW,
) -> None:
    """Put a follower on, or take it --off.

    Parameters
    ----------
    efficiency
        The share of the blow that it passes on.
    """
    if off == (mass is not None):
        raise InputError("Give the follower's mass, or --off.")
    fitted = Follower(mass=mass, efficiency=efficiency) if mass is not None else None
    _take(steps.FollowerChange(follower=fitted), where)


def cushion(
    cushion: str,
    /,
    *,
    compression: values.Set | None = None,
    restitution: values.Share | None = None,
    where: Where = _NOW,
) -> None:
    """Note a new cushion, such as "oak, 100 mm"."""
    _take(
        steps.CushionChange(cushion=cushion, compression=compression, restitution=restitution),
        where,
    )


def confirm_drop(*, where: Where = _NOW) -> None:
    """Say that the ram falls its stated drop, so that like blows no longer count as weak."""
    _take(steps.DropConfirmed(), where)


def inspected(*, where: Where = _NOW) -> None:
    """Say that a pile that looked broken was found whole. It must then prove itself anew."""
    _take(steps.PileInspected(), where)


def hammer_stood(*, where: Where = _NOW) -> None:
    """Say that no blow fell while the gauge was re-seated, so that the series go on in a row."""
    _take(steps.HammerStood(), where)
