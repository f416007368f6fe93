"""What a rig sends and what the office answers, by MQTT or on a stick. See docs/mqtt.md."""

import secrets
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from logger.errors import InputError
from logger.record.journal.chain import LATEST_TIME_MS, Entry
from logger.record.journal.entries import Origin
from logger.record.signing.signatures import Signature
from logger.sync.protocol.proofs import Proof, proof_of
from logger.validation.base import Name, Text
from logger.validation.messages import plain_faults

LARGEST_MESSAGE = 1_000_000
LARGEST_EXPANDED = 4_000_000
MOST_ITEMS = 5000
_LONGEST_CAUSE = 300
CALL_S = 300.0  # An idle rig asks the office this often.

Count = Annotated[int, Field(ge=0, lt=10**15)]
Hash = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
Token = Annotated[str, StringConstraints(pattern=r"^[0-9a-z]{1,32}$")]


class Point(NamedTuple):
    """An entry of an origin, and through its hash all that came before it."""

    seq: Count
    hash: Hash

    @classmethod
    def at(cls, seq: int, digest: bytes) -> "Point":
        return cls(seq, digest.hex())


class Wire(BaseModel):
    """Unknown keys are ignored, so that a later release may add some."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    def encode(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode()


W = TypeVar("W", bound=Wire)


def read_json(kind: type[W], payload: bytes) -> W:
    _check_size(payload)
    with plain_faults():
        return kind.model_validate_json(payload)


def cause_of(error: object) -> str:
    """Short, and safe to show, though it may quote what a stranger sent."""
    return "".join(c if c.isprintable() else "?" for c in str(error)[:_LONGEST_CAUSE])


class HeardStatus(Wire):
    """What the office takes from a rig's status."""

    online: bool
    measuring: bool | None = None
    open_pile: Name | None = None
    unsynced: Count | None = None


class Answer(Wire):
    ask: Token
    origin: Origin
    head: Point | None = None  # the office's last entry of this origin
    stored: Point | None = None  # where that is not the rig's: the rig's last one in the journal
    aside: Point | None = None  # the rig's last one that was set aside
    traces: Count = 0
    refused: Text | None = None


# On the topic of the answers: an office has begun to listen, and may have less than before.
CALL = b'{"listening":true}'


def _token() -> str:
    return secrets.token_hex(4)


@dataclass(frozen=True)
class Batch:
    """The entries that follow `after`. With none, it asks what the office has."""

    origin: str
    after: Point
    entries: list[Entry]
    ask: str = field(default_factory=_token)
    signatures: list[Signature] = field(default_factory=list)
    proof: Proof | None = field(default=None, compare=False)

    @property
    def last(self) -> Point:
        return Point.at(self.entries[-1].seq, self.entries[-1].hash) if self.entries else self.after

    @property
    def size(self) -> int:
        """About the bytes that it takes in memory."""
        return sum(len(entry.kind) + len(entry.body) + 100 for entry in self.entries)


@dataclass(frozen=True)
class TraceBatch:
    """All the traces that the rig has of the entries after `since`, up to `last`."""

    origin: str
    since: int
    last: Point
    traces: dict[int, bytes]
    ask: str = field(default_factory=_token)
    proof: Proof | None = field(default=None, compare=False)

    @property
    def size(self) -> int:
        return sum(len(data) + 100 for data in self.traces.values())


Parcel = Batch | TraceBatch


class _Header(Wire):
    holds: Literal["entries", "traces"]
    ask: Token
    origin: Origin
    last: Point
    after: Point | None = None
    since: Count = 0
    sizes: Annotated[list[tuple[Count, Count]], Field(max_length=MOST_ITEMS)] = []
    signatures: Annotated[list[Signature], Field(max_length=MOST_ITEMS)] = []


def pack(parcel: Parcel, sign: Callable[[bytes], bytes] = lambda message: message) -> bytes:
    header = _Header(holds="entries", ask=parcel.ask, origin=parcel.origin, last=parcel.last)
    if isinstance(parcel, TraceBatch):
        sizes = [(seq, len(data)) for seq, data in parcel.traces.items()]
        more: dict[str, object] = {"holds": "traces", "since": parcel.since, "sizes": sizes}
        content = b"".join(parcel.traces.values())
    else:
        more = {"after": parcel.after if parcel.entries else None, "signatures": parcel.signatures}
        times = [0, *(entry.time_ms for entry in parcel.entries)]
        content = "".join(
            f"{entry.time_ms - before} {entry.kind} {entry.body}\n"
            for entry, before in zip(parcel.entries, times, strict=False)
        ).encode()
    return zlib.compress(sign(header.model_copy(update=more).encode() + b"\n" + content))


def unpack(payload: bytes) -> Parcel:
    """Raises InputError unless it is whole and within the limits."""
    data = expanded(payload)
    line, _, content = data.partition(b"\n")
    header, proof = read_json(_Header, line), proof_of(data)
    if header.holds == "traces":
        return TraceBatch(
            header.origin, header.since, header.last, _traces(header, content), header.ask, proof
        )
    after = header.after or header.last
    entries = _entries(header.origin, after, content)
    batch = Batch(header.origin, after, entries, header.ask, header.signatures, proof)
    if batch.last != header.last:
        raise InputError("its entries do not give the hash that it states")
    return batch


def _check_size(payload: bytes) -> None:
    if len(payload) > LARGEST_MESSAGE:
        raise InputError(f"it is larger than the limit of {LARGEST_MESSAGE / 1e6:g} MB")


def expanded(payload: bytes) -> bytes:
    _check_size(payload)
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(payload, LARGEST_EXPANDED + 1)
    except zlib.error:
        raise InputError("it is damaged, or no batch") from None
    if len(data) > LARGEST_EXPANDED:
        raise InputError(f"it expands beyond the limit of {LARGEST_EXPANDED / 1e6:g} MB")
    if not inflater.eof or inflater.unused_data:
        raise InputError("it is damaged, or no batch")
    return data


def _entries(origin: str, after: Point, content: bytes) -> list[Entry]:
    if content.count(b"\n") > MOST_ITEMS:
        raise InputError(f"it holds more than {MOST_ITEMS} entries")
    entries, previous, time_ms = [], bytes.fromhex(after.hash), 0
    for seq, line in enumerate(content.split(b"\n")[:-1], after.seq + 1):
        try:
            step_ms, kind, body = line.decode().split(" ", 2)
            time_ms += int(step_ms)
        except ValueError:
            raise InputError(f"entry {origin}:{seq} is malformed") from None
        if not 0 <= time_ms <= LATEST_TIME_MS or b"\0" in line:
            raise InputError(f"entry {origin}:{seq} is malformed")
        entries.append(Entry.chained(origin, seq, time_ms, kind, body, previous))
        previous = entries[-1].hash
    return entries


def _traces(header: _Header, content: bytes) -> dict[int, bytes]:
    traces, start = {}, 0
    for seq, size in header.sizes:
        traces[seq] = content[start : start + size]
        start += size
    if start != len(content) or not all(header.since < seq <= header.last.seq for seq in traces):
        raise InputError("its traces are not those that it states")
    return traces
