"""A plan's revision: how many entries offices have made about the project and its piles."""

from sqlalchemy import func, select

from logger.record.journal.entries import StruckOut
from logger.record.storage.schema import UNASSIGNED, events, journal, origins
from logger.record.view import View

_OFFICES = select(origins.c.origin, origins.c.hash).where(origins.c.rig.is_(None))
# Screens ask twice a second. The hashes of the offices' last entries stand for the answer, since
# whatever is relayed comes with a note, whose origin has no rig either.
_last: dict[frozenset[bytes], dict[str, int]] = {}


def plan_revisions(view: View) -> dict[str, int]:
    """By project."""
    offices = view.connection.execute(_OFFICES).all()
    heads = frozenset(bytes(row.hash) for row in offices)
    if (found := _last.get(heads)) is None:
        query = (
            select(events.c.project, func.count())
            .where(journal.c.origin.in_([row.origin for row in offices]))
            .where(events.c.entry == journal.c.id, events.c.drive == UNASSIGNED)
            .where(events.c.project.is_not(None), events.c.kind != StruckOut.KIND)
            .group_by(events.c.project)
        )
        found = {row[0]: row[1] for row in view.connection.execute(query)}
        _last.clear()
        _last[heads] = found
    return found
