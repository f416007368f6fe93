"""Deriving all tables anew from the journal."""

from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator

from sqlalchemy import Connection, delete, select

from logger.errors import CheckError
from logger.record.journal import entries
from logger.record.journal.chain import FIRST_PREVIOUS, Entry
from logger.record.journal.relayed import Announced
from logger.record.projection.apply import Projection
from logger.record.projection.tables import entries_after
from logger.record.storage.schema import DERIVED, journal, origins

_ENTRIES_BETWEEN_NEWS = 2000


def checked(numbered: Iterable[tuple[int, Entry]]) -> Iterator[tuple[int, Entry]]:
    """The entries, up to the first that breaks its origin's chain."""
    heads: dict[str, tuple[int, bytes]] = {}
    announced = Announced()
    for id_, entry in numbered:
        if entry in announced:
            entry.check(entry.seq - 1, entry.previous)
        else:
            announced.check_complete()
            entry.check(*heads.get(entry.origin, (0, FIRST_PREVIOUS)))
            heads[entry.origin] = (entry.seq, entry.hash)
        announced.take(entry)
        yield id_, entry
    announced.check_complete()


def project(
    connection: Connection,
    numbered: Iterable[tuple[int, Entry]],
    *,
    is_new: bool,
    rules: int = entries.RULES,
) -> int:
    """Applies the entries in their order, and returns how many there were."""
    projection = Projection(connection, OrderedDict(), rules=rules)
    count = 0
    for id_, entry in checked(numbered):
        try:
            projection.apply(id_, entry, entries.decode(entry.kind, entry.body), is_new=is_new)
        except ValueError as error:
            raise CheckError(f"entry {entry.ref} ({entry.kind}) cannot be read: {error}") from None
        count += 1
    projection.flush()
    return count


def rebuild_tables(connection: Connection, reached: Callable[[int], None] = lambda _: None) -> int:
    """`reached` is told an entry's id now and then."""

    def numbered() -> Iterator[tuple[int, Entry]]:
        for id_, entry in entries_after(connection):
            if id_ % _ENTRIES_BETWEEN_NEWS == 0:
                reached(id_)
            yield id_, entry

    for table in DERIVED:
        connection.execute(delete(table))
    return project(connection, numbered(), is_new=False)


def lost_end(connection: Connection) -> str | None:
    """The first entry that was cut off. A chain cannot show it, but the tables know its length."""
    for origin, length in connection.execute(select(origins.c.origin, origins.c.seq)).all():
        query = select(journal.c.seq).filter_by(origin=origin).order_by(journal.c.seq.desc())
        last = connection.scalar(query.limit(1)) or 0
        if last < length:
            return f"{origin}:{last + 1}"
    return None
