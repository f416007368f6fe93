"""Gives a restored or new office its own entries back, out of a rig's record."""

from collections.abc import Iterator

from sqlalchemy import select

from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.projection.tables import entry_id
from logger.record.signing.signatures import stored_signatures
from logger.record.storage.schema import journal, origins, signatures
from logger.record.view import View
from logger.record.writer import Writer
from logger.sync.plan.pages import MOST_BYTES, MOST_ENTRIES
from logger.sync.plan.relaying import NOT_RELAYED, placed, store_parts
from logger.sync.protocol.plan_messages import Parts, Relayed


def offices_entries(view: View) -> Iterator[Parts]:
    """On a rig: all that it has of any office."""
    of_offices = select(origins.c.origin).where(origins.c.rig.is_(None))
    query = select(journal).where(
        journal.c.origin.in_(of_offices), journal.c.kind.not_in([k.KIND for k in NOT_RELAYED])
    )
    found: dict[int, Entry] = {}
    size = 0
    rows = view.connection.execute(query.order_by(journal.c.id)).all()
    for row in rows:
        found[row.id] = Entry(*row[1:])
        size += len(row.body)
        if len(found) >= MOST_ENTRIES or size > MOST_BYTES or row is rows[-1]:
            yield Parts(
                holds="plan",
                entries=[*map(Relayed.of, found.values())],
                signatures=stored_signatures(view.connection, signatures.c.entry.in_(found)),
            )
            found, size = {}, 0


def recover(writer: Writer, project: str, parts: Parts) -> tuple[int, int]:
    """Returns how many entries were new, and how many wait for another rig's entries."""
    view = writer.view
    of_rigs = {each.origin for each in view.origins() if each.rig}
    offered = [each for each in parts.entries if each.origin not in of_rigs]
    ready: dict[str, Relayed] = {}
    for each in offered:
        body = entries.decode(each.kind, each.body)
        named = (*body.drives_named(), *body.entries_named())
        if all(ref in ready or entry_id(view.connection, ref) for ref in named):
            ready[each.entry().ref] = each
    parts = parts.model_copy(update={"entries": list(ready.values()), "rigs": {}})
    own = view.own_origins()[-1:]
    if any(each.origin in own and placed(view, each.entry()) for each in ready.values()):
        writer.take_new_origin()
        own = writer.view.own_origins()[-1:]
    return len(store_parts(writer, project, parts, own)), len(offered) - len(ready)
