"""The table that says which fits a blow is part of. A fit thus follows its blows to any drive."""

from collections.abc import Sequence

from sqlalchemy import Connection, bindparam, select

from logger.record.journal import entries
from logger.record.projection.opening import Item
from logger.record.storage.database import insert
from logger.record.storage.schema import UNASSIGNED, blows, fitted, journal

_FITS_OF_DRIVE = (
    select(*journal.c["id", "origin", "seq", "time_ms", "body"])
    .where(
        journal.c.id.in_(
            select(fitted.c.fit)
            .join_from(blows, fitted, blows.c.entry == fitted.c.blow)
            .where(blows.c.drive == bindparam("drive"))
        )
    )
    .order_by(journal.c.id)
)


def store_fit(connection: Connection, fit: int, blow_ids: Sequence[int]) -> None:
    insert(connection, fitted, [{"blow": id_, "fit": fit} for id_ in dict.fromkeys(blow_ids)])


def drives_with(connection: Connection, blow_ids: Sequence[int]) -> list[str]:
    owners = select(blows.c.drive).where(blows.c.entry.in_(blow_ids)).distinct()
    return sorted(drive for drive in connection.scalars(owners) if drive != UNASSIGNED)


def fit_items(connection: Connection, drive: str) -> list[Item]:
    return [
        Item(row.id, row.origin, row.seq, row.time_ms, entries.Fitted.model_validate_json(row.body))
        for row in connection.execute(_FITS_OF_DRIVE, {"drive": drive})
    ]
