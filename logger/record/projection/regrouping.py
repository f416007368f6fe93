"""What a correction does to the rows that say which blows and events belong to which drive."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, delete, select, update

from logger.record.journal import entries
from logger.record.models.summaries import PileKey
from logger.record.projection import tables
from logger.record.projection.drive_state import blow_row
from logger.record.storage.database import upsert
from logger.record.storage.schema import UNASSIGNED, blows, events, journal


def strike_out(
    connection: Connection, id_: int, body: entries.StruckOut, targets: Sequence[int]
) -> tuple[tuple[int, ...], list[PileKey]]:
    """Returns the numbers of the blows, and the piles whose notes were struck out or restored."""
    execute, drive = connection.execute, body.drive or UNASSIGNED
    chosen = (blows.c.entry.in_(targets), blows.c.drive == drive)
    execute(update(blows).where(*chosen).values(struck_out=not body.restore))
    notes = (events.c.entry.in_(targets), events.c.drive == drive)
    execute(update(events).where(*notes).values(struck_out=not body.restore))
    noted = execute(select(events.c.project, events.c.pile).where(*notes)).all()
    piles = [PileKey(*row) for row in noted if row.pile is not None]
    for key in piles:
        execute(update(events).where(events.c.entry == id_).values(**key._asdict()))
    numbers = execute(select(blows.c.number).where(*chosen).order_by(blows.c.entry)).scalars()
    return tuple(number for number in numbers if number is not None), piles


def move_blows(
    connection: Connection, body: entries.BlowsMoved, steps: Sequence[int], owner: PileKey | None
) -> None:
    """`steps` are the ids of the body's steps. With no `owner`, the blows become unassigned."""
    source, target = body.source or UNASSIGNED, body.target or UNASSIGNED
    project, pile = owner or (None, None)
    to_target = update(events).values(drive=target, project=project, pile=pile)
    of_source = to_target.where(events.c.drive == source)
    if steps:
        connection.execute(of_source.where(events.c.entry.in_(steps)))
    for span in body.spans:
        within = select(journal.c.id).where(
            journal.c.origin == span.origin, journal.c.seq.between(span.first, span.last)
        )
        connection.execute(
            of_source.where(events.c.entry.in_(within), events.c.kind.in_(entries.GAUGE_KINDS))
        )
        chosen = (blows.c.drive == source, blows.c.entry.in_(within))
        if owner:
            connection.execute(update(blows).where(*chosen).values(drive=target))
        else:
            _unassign(connection, chosen)


def _unassign(connection: Connection, chosen: tuple[Any, ...]) -> None:
    query = select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"], blows.c.struck_out)
    found = connection.execute(query.where(*chosen, blows.c.entry == journal.c.id)).all()
    rows = [
        blow_row(item, item.body.blow)
        for item in map(tables.item_of, found)
        if isinstance(item.body, entries.BlowStruck)
    ]
    upsert(connection, blows, rows)


def move_events(connection: Connection, drive: str, owner: PileKey) -> None:
    """A drive's events go to its new pile, but for what the former pile's requirement did to it."""
    of_requirement = events.c.kind.in_((entries.Planned.KIND, entries.Revised.KIND))
    connection.execute(delete(events).where(events.c.drive == drive, of_requirement))
    connection.execute(update(events).filter_by(drive=drive).values(**owner._asdict()))
