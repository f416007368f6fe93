"""Takes a site out of a conflict, by giving its side of the history an origin of its own."""

import secrets
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.journal.relayed import Announced
from logger.record.maintenance import backups
from logger.record.service_link.lock import service_lock
from logger.record.signing.signatures import keep_signatures, sign, stored_signatures
from logger.record.storage import schema as t
from logger.record.storage.database import upsert
from logger.record.view import View
from logger.record.writer import Writer
from logger.sync.protocol import batches
from logger.sync.rig.progress import PROBLEM_KEY, sync_problem
from logger.sync.scratch import scratch_record


@dataclass(frozen=True)
class Rejoined:
    entries: int
    resealed: list[str]  # piles
    former_record: Path | None


def rejoin(record: Record) -> Rejoined:
    """The journal cannot be rewritten, so a new record takes its place. The old one is kept."""
    record.settings.site()
    with scratch_record(record.side_file("rejoin")) as (new, file):
        with service_lock(record), record.read() as view, new.write() as writer:
            problem = sync_problem(view)
            if problem is None or problem.conflict_after is None:
                raise InputError("The office has reported no conflict, so there is none to fix.")
            mover = _Mover(view, writer, problem.origin, problem.conflict_after)
            mover.copy()
            resealed, revision = _remark_on_seals(view, writer), view.revision()
            _sign_again(record, view, writer)
        with record.read() as view:
            if view.revision() != revision:
                raise InputError("Something was written to the record meanwhile. Try again.")
        _, former = backups.restore(record, file, replace=True)
    return Rejoined(mover.moved, resealed, former)


class _Mover:
    """Copies a record. What follows the last agreed entry is chained anew, with its references."""

    def __init__(self, view: View, writer: Writer, forked: str, agreed: int) -> None:
        self.moved = 0
        self._view = view
        self._writer = writer
        own = view.own_origins()
        later = own[own.index(forked) + 1 :]
        self._origin = secrets.token_hex(8)
        self._own = [*own[: own.index(forked) + 1], self._origin]
        self._kept = {forked: agreed, **dict.fromkeys(later, 0)}
        self._shifts: dict[str, int] = {}

    def copy(self) -> None:
        site: Entry | None = None
        announced = Announced()
        for id_, entry in self._view.journal():
            if announced.take(entry) or self._stays(entry.origin, entry.seq):
                site = entry if entry.kind == entries.Site.KIND else site
                self._writer.receive(copy := entry)
            else:
                if site and not self.moved:  # Every origin starts by saying whose it is.
                    self._chain(entry.time_ms, site.kind, site.body)
                copy = self._chain(entry.time_ms, entry.kind, self._renamed(entry))
                self._shifts[entry.origin] = copy.seq - entry.seq
                self.moved += 1
            if '"trace":' in entry.body and (trace := self._view.packed_trace(id_)):
                self._writer.receive_trace(copy.ref, trace)
        self._copy_local_state()

    def _stays(self, origin: str, seq: int) -> bool:
        return seq <= self._kept.get(origin, seq)

    def _chain(self, time_ms: int, kind: str, body: str) -> Entry:
        seq, previous = self._writer.head(self._origin)
        entry = Entry.chained(self._origin, seq + 1, time_ms, kind, body, previous)
        self._writer.receive(entry)
        return entry

    def _renamed(self, entry: Entry) -> str:
        body = entries.decode(entry.kind, entry.body)
        return entries.encode(body.renumbered(self._new_ref, self._new_spans))

    def _new_ref(self, ref: str) -> str:
        origin, seq = split_ref(ref)
        return ref if self._stays(origin, seq) else f"{self._origin}:{seq + self._shifts[origin]}"

    def _new_spans(self, span: entries.Span) -> list[entries.Span]:
        """The part of a span that stays, and the part that moves to the new origin."""
        kept, shift = self._kept.get(span.origin, span.last), self._shifts.get(span.origin, 0)
        parts = (
            (span.origin, span.first, min(span.last, kept)),
            (self._origin, max(span.first, kept + 1) + shift, span.last + shift),
        )
        return [
            entries.Span(origin=origin, first=first, last=last)
            for origin, first, last in parts
            if first <= last
        ]

    def _copy_local_state(self) -> None:
        old, writer = self._view, self._writer
        writer.copy_local_values(old)
        keys = old.connection.execute(select(t.known_keys)).mappings()
        upsert(writer.view.connection, t.known_keys, [*map(dict, keys)])
        writer.set_local_value(PROBLEM_KEY, None)
        writer.set_local_value("origins", " ".join(self._own))
        for table in (t.acknowledged, t.traces_acknowledged):
            batches.set_watermarks(writer.view, table, batches.watermarks(old, table))


def _sign_again(record: Record, old: View, writer: Writer) -> None:
    """The signatures of entries that were chained anew no longer fit."""
    view = writer.view
    keep_signatures(view.connection, stored_signatures(old.connection))
    last = select(t.journal).filter_by(origin=view.own_origins()[-1])
    row = view.connection.execute(last.order_by(t.journal.c.seq.desc()).limit(1)).first()
    if row and (key := record.signing_key()):
        sign(view.connection, key, "wrote", Entry(*row[1:]), round(record.clock() * 1000))


def _remark_on_seals(old: View, writer: Writer) -> list[str]:
    """Whoever holds a report with the earlier seal must be able to see what became of it."""
    seals = {pile.key: pile.seal for pile in writer.view.register()}
    changed = [pile for pile in old.register() if pile.seal != seals[pile.key]]
    for pile in changed:
        text = f"Sealed anew after a conflict with the office. The seal was {pile.seal}."
        writer.append(entries.Remarked(project=pile.project, pile=pile.pile, text=text))
    return [pile.pile for pile in changed]
