"""Finds a trace that stands in several piles. No two real blows draw the same line."""

from sqlalchemy import Connection, func, select

from logger.record.storage.schema import blows, drives, journal

_KEY = '"trace":"'
_DIGITS = 32


def piles_sharing_traces(connection: Connection) -> list[list[str]]:
    """Each group of piles that have a trace in common. `connection` is SQLite's."""
    place = func.instr(journal.c.body, _KEY)
    digest = func.substr(journal.c.body, place + len(_KEY), _DIGITS)
    pairs = (
        select(digest.label("digest"), drives.c.project, drives.c.pile)
        .where(blows.c.entry == journal.c.id, blows.c.drive == drives.c.drive, place > 0)
        .where(~blows.c.struck_out)
        .distinct()
        .subquery()
    )
    groups = select(func.group_concat(pairs.c.pile, "\n")).group_by(pairs.c.digest)
    found = connection.scalars(groups.having(func.count() > 1))
    return [list(names) for names in sorted({tuple(sorted(text.split("\n"))) for text in found})]
