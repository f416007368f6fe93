"""The journal by origin and number, and how far the office has come with it."""

from collections.abc import Iterator

from sqlalchemy import Table, select

from logger.record.journal.chain import FIRST_PREVIOUS, Entry
from logger.record.signing.signatures import needs_signature, stored_signatures
from logger.record.storage import schema as t
from logger.record.storage.database import upsert
from logger.record.view import View
from logger.sync.protocol.messages import MOST_ITEMS, Batch, Point, TraceBatch

START = Point.at(0, FIRST_PREVIOUS)
# Of a batch before it is compressed. Traces are compressed already, so fewer bytes of them fit.
FULL_BATCH_BYTES = 400_000
_TRACE_SHARE = 6
_SIGNATURE_BYTES = 320


def point(view: View, origin: str, seq: int) -> Point | None:
    if seq == 0:
        return START
    digest = view.connection.scalar(select(t.journal.c.hash).filter_by(origin=origin, seq=seq))
    return None if digest is None else Point.at(seq, digest)


def holds(view: View, origin: str, claim: Point) -> bool:
    return point(view, origin, claim.seq) == claim


def own_heads(view: View) -> dict[str, Point]:
    """The last entry of each of this site's origins, oldest origin first."""
    heads = {each.origin: Point.at(each.seq, each.hash) for each in view.origins()}
    return {origin: heads[origin] for origin in view.own_origins() if origin in heads}


def batch_after(view: View, origin: str, seq: int, budget: int = FULL_BATCH_BYTES) -> Batch:
    """At least one entry, if any follows."""
    # Beyond the end of its chain, a restored rig has single entries that the office gave back.
    end = view.connection.scalar(select(t.origins.c.seq).filter_by(origin=origin)) or 0
    query = select(t.journal).filter_by(origin=origin).where(t.journal.c.seq.between(seq + 1, end))
    entries = []
    with view.connection.execute(query.order_by(t.journal.c.seq).limit(MOST_ITEMS)) as rows:
        for row in rows:
            entries.append(entry := Entry(*row[1:]))
            budget -= len(entry.body) + _SIGNATURE_BYTES * needs_signature(entry)
            if budget <= 0:
                break
    within = t.journal.c.seq.between(seq + 1, seq + len(entries))
    written = (t.journal.c.origin == origin, within, t.signatures.c.role == "wrote")
    signatures = stored_signatures(view.connection, *written) if entries else []
    return Batch(origin, point(view, origin, seq) or START, entries, signatures=signatures)


def entries_of(view: View, origin: str) -> Iterator[Entry]:
    seq = 0
    while entries := batch_after(view, origin, seq).entries:
        yield from entries
        seq = entries[-1].seq


def traces_between(
    view: View, origin: str, since: int, until: int, budget: int = FULL_BATCH_BYTES
) -> TraceBatch | None:
    query = (
        select(*t.journal.c["seq", "hash"], t.traces.c.data)
        .join_from(t.journal, t.traces, t.journal.c.id == t.traces.c.entry)
        .where(t.journal.c.origin == origin, t.journal.c.seq.between(since + 1, until))
    )
    traces, last = {}, None
    with view.connection.execute(query.order_by(t.journal.c.seq).limit(MOST_ITEMS)) as rows:
        for row in rows:
            traces[row.seq], last = row.data, Point.at(row.seq, row.hash)
            if (budget := budget - _TRACE_SHARE * len(row.data)) <= 0:
                break
    return TraceBatch(origin, since, last, traces) if last else None


def watermarks(view: View, table: Table) -> dict[str, int]:
    """A number for each origin, from `acknowledged` or `traces_acknowledged`."""
    return {row.origin: row.seq for row in view.connection.execute(select(table))}


def set_watermarks(view: View, table: Table, seqs: dict[str, int]) -> None:
    upsert(view.connection, table, [{"origin": origin, "seq": seq} for origin, seq in seqs.items()])
