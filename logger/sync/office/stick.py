"""In the office: stores a rig's file from a stick, and writes the receipt with the plan."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from logger.errors import InputError
from logger.record import Record
from logger.record.storage.database import RecordUnavailableError
from logger.sync.office import rigs
from logger.sync.office.intake import take_in
from logger.sync.office.plan_desk import admit
from logger.sync.plan.pages import pages
from logger.sync.plan.recovery import recover
from logger.sync.protocol import topics
from logger.sync.protocol.messages import Answer, Batch, Parcel, cause_of, unpack
from logger.sync.protocol.plan_messages import Parts, Request, pack_page, unpack_parts
from logger.sync.protocol.proofs import signed
from logger.sync.protocol.topics import RigKey
from logger.sync.stick_file import Label, check_signer, opened, write_file


@dataclass
class Imported:
    rig: RigKey
    is_signed: bool
    new_entries: int = 0
    recovered: int = 0  # entries of an office
    fault: str | None = None  # why not all of it is in the register
    answers: dict[str, Answer] = field(default_factory=dict)  # the last for each origin
    request: Request | None = None  # if the rig is to get the plan


def import_batches(record: Record, path: Path) -> Imported:
    """A file that is damaged anywhere changes nothing."""
    with opened(path) as (label, key, _):
        imported = Imported(label.key, key is not None)
    try:
        origins = {parcel.origin for parcel in _read_parcels(path)}
        lost = _read_lost_entries(path)
    except InputError as error:
        if label.holds == "batches":
            _count_refusal(record, label.key, str(error).replace(str(path), path.name))
        raise
    before = _entry_count(record, origins)
    refusal = _take_parcels(record, path, imported)
    imported.new_entries = _entry_count(record, origins) - before
    if label.request and not any(answer.aside for answer in imported.answers.values()):
        with record.write() as writer:
            if objection := admit(writer, label.key, label.request, key):
                refusal, imported.fault = refusal or objection, imported.fault or objection
            else:
                imported.request = label.request
        if imported.request and not imported.fault:
            _recover(record, lost, imported)
    if refusal:
        _count_refusal(record, label.key, refusal)
    return imported


def _take_parcels(record: Record, path: Path, imported: Imported) -> str | None:
    """Returns the office's refusal, if there is one."""
    aside: str | None = None
    for parcel in _read_parcels(path):
        if aside and (parcel.origin != aside or not isinstance(parcel, Batch)):
            break  # What follows may name entries that mean something else here.
        (answer,) = take_in(record, [(imported.rig, parcel)])
        imported.answers[parcel.origin] = answer
        if answer.aside:
            aside = parcel.origin
            imported.fault = (
                "it contradicts the office's history of that rig, and was set aside. "
                "See: rammlog sync status"
            )
        elif parcel.last not in (answer.head, answer.stored):
            imported.fault = answer.refused or (
                "the office lacks the entries before these. "
                "On the rig, run: rammlog sync export --all"
            )
            return answer.refused
    return None


def _recover(record: Record, lost: list[Parts], imported: Imported) -> None:
    for parts in lost:
        with record.write() as writer:
            new, waiting = recover(writer, imported.rig.project, parts)
        imported.recovered += new
        if waiting:
            imported.fault = (
                "some of the office's entries are about drives that are not here yet. "
                "Sync the other rigs, and import this file again"
            )


def _count_refusal(record: Record, rig: RigKey, cause: str) -> None:
    if record.exists:
        with suppress(RecordUnavailableError), record.write() as writer:
            rigs.note_rigs(writer.view, {rig: {"refused": 1, "refusal": cause_of(cause)}})


def _entry_count(record: Record, origins: set[str]) -> int:
    with record.read() as view:
        return sum(each.seq for each in view.origins() if each.origin in origins)


def _read_parcels(path: Path) -> Iterator[Parcel]:
    with opened(path) as (label, key, payloads):
        if label.holds != "batches":
            raise InputError("this is a receipt: import it on the rig")
        for parcel in map(unpack, islice(payloads, label.plan_frames, None)):
            check_signer(parcel.proof, key, label.key, topics.JOURNAL)
            yield parcel


def _read_lost_entries(path: Path) -> list[Parts]:
    found = []
    with opened(path) as (label, key, payloads):
        for parts, proof in map(unpack_parts, islice(payloads, label.plan_frames)):
            check_signer(proof, key, label.key, topics.JOURNAL)
            found.append(parts)
    return found


def write_receipt(record: Record, imported: Imported, path: Path) -> None:
    """An earlier release gets it as it knows it: unsigned, and with no plan."""
    rig, key = imported.rig, record.signing_key() if imported.is_signed else None
    with record.read() as view:
        plan = pages(view, rig, imported.request) if key and imported.request else ()
        frames = [pack_page(page, key, rig, topics.PLAN) for page in plan]
    label = Label(holds="receipt", **rig._asdict(), plan_frames=len(frames))
    frames += [signed(each.encode(), key, rig, topics.ACK) for each in imported.answers.values()]
    write_file(path, label, key, frames, replace=True)
