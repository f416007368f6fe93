"""One write transaction: the only way into the journal."""

import time
from collections.abc import Callable, Mapping

from sqlalchemy import Connection, bindparam, delete, func, select

from logger.errors import InputError
from logger.record.journal import entries, traces
from logger.record.journal.chain import FIRST_PREVIOUS, LATEST_TIME_MS, ChainError, Entry, split_ref
from logger.record.migrations import own_origins, take_new_origin
from logger.record.projection.apply import DriveCache, Projection
from logger.record.signing.signatures import needs_signature
from logger.record.storage import schema as tables
from logger.record.storage.database import upsert
from logger.record.view import View

LARGEST_BODY = 250_000
_BATCH = 2000
_journal = tables.journal
_HEAD = (
    select(_journal.c.seq, _journal.c.hash)
    .where(_journal.c.origin == bindparam("origin"))
    .order_by(_journal.c.seq.desc())
    .limit(1)
)
_TRACED = (
    select(
        _journal.c.id,
        _journal.c.seq,
        _journal.c.kind,
        _journal.c.body,
        tables.traces.c.entry.label("held"),
    )
    .outerjoin(tables.traces, tables.traces.c.entry == _journal.c.id)
    .where(_journal.c.origin == bindparam("origin"))
    .where(_journal.c.seq.in_(bindparam("seqs", expanding=True)))
)
_LAST_ID = select(func.max(_journal.c.id))

Clock = Callable[[], float]


class Writer:
    def __init__(
        self,
        connection: Connection,
        cache: DriveCache,
        site: entries.Site | None = None,
        clock: Clock = time.time,
        rules: int = entries.RULES,
    ) -> None:
        self._connection = connection
        self._projection = Projection(connection, cache, rules)
        self._unstated_site = site
        self._clock = clock
        self._heads: dict[str, tuple[int, bytes]] = {}
        self._last_id: int = connection.scalar(_LAST_ID) or 0
        self._traces: dict[int, bytes] = {}
        self._origin: str | None = None
        self.to_sign: dict[str, Entry] = {}  # by origin: the last entry, unless all are a gauge's

    @property
    def view(self) -> View:
        """The record with all that this transaction has written."""
        self.flush()
        return View(self._connection)

    def head(self, origin: str) -> tuple[int, bytes]:
        """Number and hash of an origin's last entry."""
        if origin not in self._heads:
            row = self._connection.execute(_HEAD, {"origin": origin}).first()
            self._heads[origin] = (row.seq, row.hash) if row else (0, FIRST_PREVIOUS)
        return self._heads[origin]

    def append(
        self, body: entries.Body, time_ms: int | None = None, trace: bytes | None = None
    ) -> Entry:
        """Writes an entry of this database's own."""
        origin = self._origin = self._origin or own_origins(self._connection)[-1]
        site, self._unstated_site = self._unstated_site, None
        if site and not self.view.knows_site(origin, site):
            self.append(site)
        text = entries.encode(body)
        if len(text) > LARGEST_BODY:
            raise InputError("This is too much for one entry: take it in several steps.")
        time_ms = round(self._clock() * 1000) if time_ms is None else time_ms
        seq, previous = self.head(origin)
        time_ms = min(max(time_ms, 0), LATEST_TIME_MS)
        entry = Entry.chained(origin, seq + 1, time_ms, body.kind, text, previous)
        self._store(entry, body)
        if needs_signature(entry) or origin in self.to_sign:
            self.to_sign[origin] = entry
        if trace is not None:
            self._traces[self._last_id] = trace
        return entry

    def receive(self, entry: Entry) -> None:
        """Stores the next entry of another database.

        Raises ChainError, UnknownReferenceError or, for a body that cannot be read, ValueError.
        After the first two the transaction may go on.
        """
        is_relayed = entry in self._projection.announced
        entry.check(*((entry.seq - 1, entry.previous) if is_relayed else self.head(entry.origin)))
        if not 0 <= entry.time_ms <= LATEST_TIME_MS or len(entry.body) > LARGEST_BODY:
            raise InputError(f"entry {entry.ref} is beyond the limits of time or size")
        self._store(entry, entries.decode(entry.kind, entry.body))

    def pass_over(self, origin: str, seq: int, hash_: bytes) -> None:
        """In a scratch copy: entries up to here are withheld, and the next follows this hash."""
        self._heads[origin] = (seq, hash_)

    def receive_trace(self, ref: str, data: bytes) -> None:
        origin, seq = split_ref(ref)
        if self.receive_traces(origin, {seq: data}):
            raise ChainError(f"this is not the trace of entry {ref}")

    def receive_traces(self, origin: str, packed: Mapping[int, bytes]) -> list[int]:
        """Adds traces to blows that were received without them. Repeating this adds nothing.

        Returns the numbers of the entries whose traces these are not.
        """
        self._projection.flush()
        unfit = set(packed)
        for row in self._connection.execute(_TRACED, {"origin": origin, "seqs": list(packed)}):
            stated = getattr(entries.decode(row.kind, row.body), "trace", None)
            if stated == traces.digest(packed[row.seq]):
                unfit.remove(row.seq)
                if row.held is None:
                    self._traces[row.id] = packed[row.seq]
        if len(self._traces) >= _BATCH:
            self.flush()
        return sorted(unfit)

    def set_local_value(self, key: str, value: str | None) -> None:
        """Stores a value that belongs to this copy of the record alone. None removes it."""
        if value is None:
            self._connection.execute(delete(tables.local).filter_by(key=key))
        else:
            upsert(self._connection, tables.local, [{"key": key, "value": value}])

    def copy_local_values(self, source: View) -> None:
        for key, value in source.connection.execute(select(tables.local)):
            self.set_local_value(key, value)

    def take_new_origin(self) -> None:
        take_new_origin(self._connection)
        self._origin = None

    def flush(self) -> None:
        self._projection.flush()
        if self._traces:
            rows = [{"entry": id_, "data": data} for id_, data in self._traces.items()]
            self._connection.execute(tables.traces.insert(), rows)
            self._traces = {}

    def _store(self, entry: Entry, body: entries.Body) -> None:
        is_relayed = entry in self._projection.announced
        self._projection.apply(self._last_id + 1, entry, body)
        self._last_id += 1
        if not is_relayed:
            self._heads[entry.origin] = (entry.seq, entry.hash)
        if len(self._traces) >= _BATCH:
            self.flush()
