"""What the office does with a parcel: store it, skip it, set it aside or refuse it."""

import logging
import time
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from sqlalchemy.exc import DataError, IntegrityError

from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.projection.apply import UnknownReferenceError
from logger.record.signing.keys import Key
from logger.record.signing.signatures import keep_signatures, needs_signature, sign
from logger.record.storage.database import RecordUnavailableError
from logger.record.storage.schema import traces_acknowledged
from logger.record.writer import Writer
from logger.sync import trust
from logger.sync.office import conflicts
from logger.sync.office.ownership import Ownership
from logger.sync.plan.clashes import note_clashes
from logger.sync.protocol import batches, topics
from logger.sync.protocol.messages import Answer, Batch, Parcel, Point, TraceBatch, cause_of
from logger.sync.protocol.proofs import signed, signer
from logger.sync.protocol.topics import RigKey
from logger.validation.messages import plain_faults

log = logging.getLogger(__name__)

Delivery = tuple[RigKey, Parcel]


def packed_answer(record: Record, delivery: Delivery, answer: Answer) -> bytes:
    """An earlier release, which signs nothing, gets it as it knows it."""
    rig, parcel = delivery
    return signed(answer.encode(), record.signing_key() if parcel.proof else None, rig, topics.ACK)


def take_in(record: Record, deliveries: Sequence[Delivery]) -> list[Answer]:
    """One answer each, given only after the commit. Raises if the record is out of reach."""
    try:
        with record.write() as writer:
            return _Intake(writer, record.signing_key()).take_all(deliveries)
    except Exception as error:
        # Only if the record does take a write is the parcel to blame.
        with record.write():
            pass
        if len(deliveries) > 1:
            return [answer for each in deliveries for answer in take_in(record, [each])]
        if isinstance(error, RecordUnavailableError) and not _is_about_data(error):
            raise
        parcel, cause = deliveries[0][1], cause_of(f"it cannot be stored: {error}")
        return [Answer(ask=parcel.ask, origin=parcel.origin, refused=cause)]


def _is_about_data(error: RecordUnavailableError) -> bool:
    return isinstance(error.__cause__, DataError | IntegrityError)


class _RefusalError(Exception):
    """Raised before an entry has changed anything, so that the transaction can go on."""


class _Intake:
    def __init__(self, writer: Writer, key: Key | None) -> None:
        self._writer = writer
        self._key = key
        self._trusted = trust.trusted_keys(writer.view)
        self._view = writer.view
        self._ownership = Ownership(self._view)
        self._traced = batches.watermarks(self._view, traces_acknowledged)

    def take_all(self, deliveries: Sequence[Delivery]) -> list[Answer]:
        traced_before = dict(self._traced)
        answers = [self._take(rig, parcel) for rig, parcel in deliveries]
        further = dict(self._traced.items() - traced_before.items())
        batches.set_watermarks(self._view, traces_acknowledged, further)
        return answers

    def _take(self, rig: RigKey, parcel: Parcel) -> Answer:
        origin = parcel.origin
        try:
            key = signer(parcel.proof, rig, topics.JOURNAL)
            self._ownership.check_origin(rig.rig, origin)
            self._check_key(rig, key)
        except InputError as error:
            return Answer(ask=parcel.ask, origin=origin, refused=cause_of(error))
        found: dict[str, Any]
        try:
            if isinstance(parcel, Batch):
                found = self._take_entries(rig, parcel)
            else:
                found = self._take_traces(parcel)
        except _RefusalError as error:
            found = {"refused": cause_of(error)}
        head, traces = self._head(origin), self._traced.get(origin, 0)
        if found.get("stored") == head:
            del found["stored"]
        return Answer(ask=parcel.ask, origin=origin, head=head, traces=traces, **found)

    def _check_key(self, rig: RigKey, key: bytes | None) -> None:
        if key != self._trusted.get(rig.rig):
            if refusal := trust.objection(self._view, rig.rig, key):
                raise InputError(refusal)
            self._trusted = trust.trusted_keys(self._view)

    def _take_entries(self, rig: RigKey, batch: Batch) -> dict[str, Point]:
        origin, view = batch.origin, self._view
        if self._holds(origin, batch.after):
            new = batch.entries[self._count_held(batch) :]
            if not new or new[0].seq > self._head(origin).seq:
                self._store_all(rig, batch, new)
                return {"stored": batch.last}
            branch = None
        elif branch := conflicts.branch_of(view, origin, batch.after):
            new = batch.entries
        else:
            return {}  # There is a gap, and our head tells the rig where to go on.
        for entry in new:
            _decoded(entry)
        branch = branch or conflicts.open_conflict(view, rig, new[0])
        conflicts.put_aside(view, branch, new)
        return {"stored": conflicts.last_agreed(view, branch), "aside": batch.last}

    def _count_held(self, batch: Batch) -> int:
        """Once one hash differs, all later ones do."""
        return bisect_left(
            batch.entries,
            True,
            key=lambda entry: not self._holds(entry.origin, Point.at(entry.seq, entry.hash)),
        )

    def _store_all(self, rig: RigKey, batch: Batch, new: list[Entry]) -> None:
        for count, entry in enumerate(new):
            try:
                self._store(rig, entry)
            except _RefusalError:
                self._note_stored(batch, new[:count])
                raise
        self._note_stored(batch, new)

    def _note_stored(self, batch: Batch, stored: list[Entry]) -> None:
        """Keeps the rig's signatures, and signs when each finish and the last step came."""
        steps = [entry for entry in stored if needs_signature(entry)]
        if not (steps or batch.signatures):
            return
        connection = self._writer.view.connection
        own = (s for s in batch.signatures if (s.role, s.origin) == ("wrote", batch.origin))
        keep_signatures(connection, own if batch.proof else ())
        for entry in steps:
            if self._key and (entry is steps[-1] or entry.kind == entries.DriveFinished.KIND):
                sign(connection, self._key, "received", entry, round(time.time() * 1000))
        note_clashes(self._writer, steps)

    def _store(self, rig: RigKey, entry: Entry) -> None:
        body = _decoded(entry)
        try:
            self._ownership.check_entry(rig.rig, entry, body)
        except InputError as error:
            raise _RefusalError(error) from None
        try:
            self._writer.receive(entry)
        except UnknownReferenceError as error:
            raise _RefusalError(f"entry {entry.ref}: {error}") from None
        self._ownership.note_stored(entry, body)

    def _take_traces(self, batch: TraceBatch) -> dict[str, Point]:
        origin = batch.origin
        if not self._holds(origin, batch.last):
            return {}
        for seq in self._writer.receive_traces(origin, batch.traces):
            # The rig has no better one, and its other traces must not wait behind it.
            log.warning("A damaged trace was left out: that of entry %s:%s", origin, seq)
        if batch.since <= self._traced.get(origin, 0) < batch.last.seq:
            self._traced[origin] = batch.last.seq
        return {"stored": batch.last}

    def _head(self, origin: str) -> Point:
        return Point.at(*self._writer.head(origin))

    def _holds(self, origin: str, claim: Point) -> bool:
        head = self._head(origin)
        if claim.seq >= head.seq:
            return claim == head
        return batches.holds(self._writer.view, origin, claim)


def _decoded(entry: Entry) -> entries.Body:
    try:
        with plain_faults():
            return entries.decode(entry.kind, entry.body)
    except (ValueError, RecursionError) as error:
        raise _RefusalError(
            f"entry {entry.ref} cannot be read. Is the office's rammlog older? ({error})"
        ) from None
