"""The file on a stick: a label, and then messages. See docs/mqtt.md."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO, Literal

from logger.errors import InputError
from logger.record.signing.keys import Key
from logger.sync.protocol.messages import LARGEST_MESSAGE, Count, Wire, read_json
from logger.sync.protocol.plan_messages import Request
from logger.sync.protocol.proofs import Proof, proof_of, signed, signer
from logger.sync.protocol.topics import RigKey
from logger.validation.base import Name
from logger.wholefile import whole_file

_MAGIC = b"rammlog sync 1\n"
_LENGTH = struct.Struct(">I")


class Label(Wire):
    holds: Literal["batches", "receipt"]
    project: Name
    rig: Name
    request: Request | None = None
    plan_frames: Count = 0  # these come first

    @property
    def key(self) -> RigKey:
        return RigKey(self.project, self.rig)


def write_file(
    path: Path, label: Label, key: Key | None, payloads: Iterable[bytes], *, replace: bool
) -> None:
    first = signed(label.encode(), key, label.key, label.holds)
    with whole_file(path, replace=replace) as draft, draft.open("wb") as file:
        file.write(_MAGIC)
        for payload in chain([first], payloads, [b""]):
            file.write(_LENGTH.pack(len(payload)) + payload)


@contextmanager
def opened(path: Path) -> Iterator[tuple[Label, bytes | None, Iterator[bytes]]]:
    """Gives the label, the key that signed it, and the messages.

    A fault inside the block is given the file's name, and the place that was reached.
    """
    try:
        with path.open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise InputError(f"{path}: this file was not written by rammlog sync")
            payloads = _payloads(file)
            try:
                label = read_json(Label, first := next(payloads, b""))
                yield label, signer(proof_of(first), label.key, label.holds), payloads
            except InputError as error:
                raise InputError(f"{path}, before byte {file.tell():,}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def check_signer(proof: Proof | None, key: bytes | None, rig: RigKey, level: str) -> None:
    """Every message in a file must be signed as its label is."""
    if signer(proof, rig, level) != key:
        raise InputError("a part of it is not signed like the rest")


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
