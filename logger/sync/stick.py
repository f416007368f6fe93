"""The same batches and answers in a file, for a site with no network. See docs/mqtt.md."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import BinaryIO, Literal

from logger.errors import InputError
from logger.record import Record
from logger.record.storage import schema as t
from logger.record.view import View
from logger.sync.office.intake import take_in
from logger.sync.protocol import batches
from logger.sync.protocol.messages import (
    LARGEST_MESSAGE,
    Answer,
    Batch,
    Parcel,
    Wire,
    pack,
    read_json,
    unpack,
)
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.progress import progress_from_answer, save_progress
from logger.validation.base import Name
from logger.wholefile import whole_file

_MAGIC = b"rammlog sync 1\n"
_LENGTH = struct.Struct(">I")


class _Label(Wire):
    holds: Literal["batches", "receipt"]
    project: Name
    rig: Name


@dataclass
class Imported:
    rig: RigKey
    new_entries: int = 0
    fault: str | None = None  # why not all of it is in the register
    answers: dict[str, Answer] = field(default_factory=dict)  # the last for each origin


def export_batches(
    record: Record,
    path: Path,
    *,
    everything: bool = False,
    traces: bool = True,
    replace: bool = False,
) -> int:
    """Writes what the office has not acknowledged, and returns the number of entries."""
    rig, total = RigKey.of(record.settings), 0

    def payloads(view: View) -> Iterator[bytes]:
        nonlocal total
        for parcel in _parcels(view, everything, traces):
            total += len(parcel.entries) if isinstance(parcel, Batch) else 0
            yield pack(parcel)

    if not record.exists:
        raise InputError(f"There is no record at {record.path} yet.")
    if replace and path.is_file():
        with _opened(path):  # Only an earlier export is replaced, never another file.
            pass
    with record.read() as view:
        _write(path, _Label(holds="batches", **rig._asdict()), payloads(view), replace)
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


def import_batches(record: Record, path: Path) -> Imported:
    """A file that is damaged anywhere changes nothing."""
    origins = {parcel.origin for parcel in _read_parcels(path)}
    with _opened(path) as (label, _):
        imported = Imported(RigKey(label.project, label.rig))
    before = _entry_count(record, origins)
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
            break
    imported.new_entries = _entry_count(record, origins) - before
    return imported


def _entry_count(record: Record, origins: set[str]) -> int:
    with record.read() as view:
        return sum(each.seq for each in view.origins() if each.origin in origins)


def _read_parcels(path: Path) -> Iterator[Parcel]:
    with _opened(path) as (label, payloads):
        if label.holds != "batches":
            raise InputError("this is a receipt: import it on the rig")
        yield from map(unpack, payloads)


def write_receipt(imported: Imported, path: Path) -> None:
    label = _Label(holds="receipt", **imported.rig._asdict())
    _write(path, label, (answer.encode() for answer in imported.answers.values()), replace=True)


def import_receipt(record: Record, path: Path) -> None:
    with _opened(path) as (label, payloads):
        if label.holds != "receipt":
            raise InputError("this is a rig's export: import it in the office")
        answers = [read_json(Answer, payload) for payload in payloads]
    with record.read() as view:
        if not {answer.origin for answer in answers} <= batches.own_heads(view).keys():
            raise InputError(
                f'{path}: this receipt is for another record, of the rig "{label.rig}"'
            )
        standings = {answer.origin: progress_from_answer(view, answer, 0) for answer in answers}
    with record.write():
        for origin, standing in standings.items():
            save_progress(record, origin, standing)


def _write(path: Path, label: _Label, payloads: Iterable[bytes], replace: bool) -> None:
    with whole_file(path, replace=replace) as draft, draft.open("wb") as file:
        file.write(_MAGIC)
        for payload in chain([label.encode()], payloads, [b""]):
            file.write(_LENGTH.pack(len(payload)) + payload)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[_Label, Iterator[bytes]]]:
    """A fault inside the block is given the file's name, and the place that was reached."""
    try:
        with path.open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise InputError(f"{path}: this file was not written by rammlog sync")
            payloads = _payloads(file)
            try:
                yield read_json(_Label, next(payloads, b"")), payloads
            except InputError as error:
                raise InputError(f"{path}, before byte {file.tell():,}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _payloads(file: BinaryIO) -> Iterator[bytes]:
    while length := _LENGTH.unpack(_exactly(file, _LENGTH.size))[0]:
        if length > LARGEST_MESSAGE:
            raise InputError("it is damaged")
        yield _exactly(file, length)
    if file.read(1):
        raise InputError("more follows after its end")


def _exactly(file: BinaryIO, size: int) -> bytes:
    data = file.read(size)
    if len(data) < size:
        raise InputError("it is cut short. Was the stick pulled too early?")
    return data
