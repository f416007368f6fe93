"""A rig's request for the plan, and the pages that answer it. See docs/mqtt.md."""

import zlib
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from logger.record.journal.chain import LATEST_TIME_MS, Entry
from logger.record.journal.entries import Origin, Ref, Seq
from logger.record.signing.keys import Key
from logger.record.signing.signatures import Signature
from logger.sync.protocol.messages import MOST_ITEMS, Count, Hash, Token, Wire, expanded
from logger.sync.protocol.proofs import Proof, proof_of, signed
from logger.sync.protocol.topics import RigKey
from logger.validation.base import Name
from logger.validation.messages import plain_faults

TimeMs = Annotated[int, Field(ge=0, le=LATEST_TIME_MS)]


class Position(Wire):
    """How far a rig has come in the office's record. The rig keeps it, and hands it back."""

    office: Origin | None = None
    entry: Count = 0  # the office's id of an entry
    hash: Hash | None = None  # of that entry, which a restored office does not share
    drives: tuple[Count, str] = (0, "")  # revision and name of the last closed drive
    open: dict[Ref, Count] = Field(default_factory=dict)  # the revisions as reported

    def is_within(self, other: "Position") -> bool:
        is_start = not self.entry and not self.drives[0]
        is_before = self.entry <= other.entry and self.drives <= other.drives
        return is_start or (self.office == other.office and is_before)


class Request(Wire):
    ask: Token
    origin: Origin  # under which the rig writes
    former: dict[Origin, Count] = Field(default_factory=dict)  # how much it has of its earlier ones
    offices: dict[Origin, Count] = Field(default_factory=dict)  # its last entry of each
    position: Position = Position.model_construct()
    revision: Count = 0
    wait: bool = False  # answer only once there is news

    @property
    def origins(self) -> tuple[str, ...]:
        return (*self.former, self.origin)


class Relayed(NamedTuple):
    origin: Origin
    seq: Seq
    time_ms: TimeMs
    kind: Name
    body: str
    previous: Hash

    @classmethod
    def of(cls, entry: Entry) -> "Relayed":
        previous = entry.previous.hex()
        return cls(entry.origin, entry.seq, entry.time_ms, entry.kind, entry.body, previous)

    def entry(self) -> Entry:
        previous = bytes.fromhex(self.previous)
        return Entry.chained(self.origin, self.seq, self.time_ms, self.kind, self.body, previous)


class Parts(Wire):
    """Single entries of several origins."""

    holds: Literal["plan"]
    entries: list[Relayed] = Field(default_factory=list, max_length=MOST_ITEMS)
    signatures: list[Signature] = Field(default_factory=list, max_length=MOST_ITEMS)
    rigs: dict[Origin, Name] = Field(default_factory=dict)  # any other origin is an office's


class Page(Parts):
    ask: Token
    origins: tuple[Origin, ...]  # of the record that asked
    issued_ms: TimeMs
    after: Position
    until: Position
    complete: bool  # whether the rig then has all
    reports: list[str] = Field(default_factory=list, max_length=MOST_ITEMS)


def pack_page(page: Parts, key: Key | None, rig: RigKey, level: str) -> bytes:
    return zlib.compress(signed(page.encode(), key, rig, level))


def unpack_page(payload: bytes) -> tuple[Page, Proof | None]:
    data = expanded(payload)
    with plain_faults():
        return Page.model_validate_json(data), proof_of(data)


def unpack_parts(payload: bytes) -> tuple[Parts, Proof | None]:
    data = expanded(payload)
    with plain_faults():
        return Parts.model_validate_json(data), proof_of(data)
