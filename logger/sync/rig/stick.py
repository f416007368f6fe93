"""On a rig with no network: its entries go on a stick, and receipt and plan come back."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from logger.errors import InputError
from logger.record import Record
from logger.record.storage import schema as t
from logger.record.storage.database import RecordUnavailableError
from logger.record.view import View
from logger.sync import trust
from logger.sync.plan.recovery import offices_entries
from logger.sync.protocol import batches, topics
from logger.sync.protocol.messages import Answer, Batch, Parcel, pack, read_json
from logger.sync.protocol.plan_messages import Page, pack_page, unpack_page
from logger.sync.protocol.proofs import proof_of, signed
from logger.sync.protocol.topics import RigKey
from logger.sync.rig import plan_state
from logger.sync.rig.progress import progress_from_answer, save_progress
from logger.sync.stick_file import Label, check_signer, opened, write_file


def export_batches(
    record: Record,
    path: Path,
    *,
    everything: bool = False,
    plan: bool = False,
    traces: bool = True,
    replace: bool = False,
) -> int:
    """Writes what the office has not acknowledged, and returns the number of entries.

    With `plan`, the office's own entries go along, for an office that has lost them.
    """
    rig, total = RigKey.of(record.settings), 0
    if replace and path.is_file():
        with opened(path):  # Only an earlier export is replaced, never another file.
            pass
    if not record.exists:
        with record.write():  # A new rig asks for the plan before it has anything to send.
            pass
    key = record.signing_key()

    def payloads(view: View) -> Iterator[bytes]:
        nonlocal total
        yield from lost
        for parcel in _parcels(view, everything or plan, traces):
            total += len(parcel.entries) if isinstance(parcel, Batch) else 0
            yield pack(parcel, lambda message: signed(message, key, rig, topics.JOURNAL))

    with record.read() as view:
        parts = offices_entries(view) if plan else ()
        lost = [pack_page(each, key, rig, topics.JOURNAL) for each in parts]
        request = plan_state.request_for(view, rig.project) if key else None
        label = Label(holds="batches", **rig._asdict(), request=request, plan_frames=len(lost))
        write_file(path, label, key, payloads(view), replace=replace)
    return total


def _parcels(view: View, everything: bool, traces: bool) -> Iterator[Parcel]:
    heads = batches.own_heads(view)
    stored = {} if everything else batches.watermarks(view, t.acknowledged)
    traced = {} if everything else batches.watermarks(view, t.traces_acknowledged)
    for origin, head in heads.items():
        # An empty batch goes too, so that an office that lacks the earlier entries says so.
        yield (batch := batches.batch_after(view, origin, stored.get(origin, 0)))
        while batch.entries and batch.last.seq < head.seq:
            yield (batch := batches.batch_after(view, origin, batch.last.seq))
    for origin, head in heads.items() if traces else ():
        seq = traced.get(origin, 0)
        while found := batches.traces_between(view, origin, seq, head.seq):
            yield found
            seq = found.last.seq


def import_receipt(record: Record, path: Path) -> bool:
    """Returns False for a receipt that is no newer than the last. That changes nothing."""
    try:
        is_new = _take_receipt(record, path)
    except InputError as error:
        if record.exists and path.is_file():
            with suppress(RecordUnavailableError):
                plan_state.note_refused(record, str(error).replace(str(path), path.name))
        raise
    if not is_new:
        plan_state.note_refused(record, f"{path.name} is no newer than the plan here", lasts=False)
    return is_new


def _take_receipt(record: Record, path: Path) -> bool:
    label, key, pages, answers = _read_receipt(path)
    rig = RigKey.of(record.settings)
    with record.read() as view:
        named = {*(answer.origin for answer in answers), *(pages[0].origins if pages else ())}
        if not named <= set(view.own_origins()) or not (named or label.rig == rig.rig):
            raise InputError(
                f'{path}: this receipt is for another record, of the rig "{label.rig}"'
            )
    try:
        trust.check_office(record, key)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    pages = pages if label.key == rig else []  # The rig has moved to another project since.
    with record.write() as writer:
        if pages and plan_state.is_outdated(writer.view, rig.project, pages[-1]):
            return False
        for answer in answers:
            save_progress(record, answer.origin, progress_from_answer(writer.view, answer, 0))
        if plan_state.is_in_conflict(writer.view):
            return True
    # A page at a time, so that a running service's blows do not wait for all of them.
    for page in pages:
        try:
            plan_state.take_page(record, rig.project, page)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return True


def _read_receipt(path: Path) -> tuple[Label, bytes | None, list[Page], list[Answer]]:
    with opened(path) as (label, key, payloads):
        if label.holds != "receipt":
            raise InputError("this is a rig's export: import it in the office")
        pages, answers = [], []
        for page, proof in map(unpack_page, islice(payloads, label.plan_frames)):
            check_signer(proof, key, label.key, topics.PLAN)
            pages.append(page)
        if pages and not (key and pages[-1].complete):
            raise InputError("its plan is not whole, or not signed")
        for payload in payloads:
            check_signer(proof_of(payload), key, label.key, topics.ACK)
            answers.append(read_json(Answer, payload))
    return label, key, pages, answers
