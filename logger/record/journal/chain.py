"""A journal entry, and the hash that ties it to the one before. See docs/record-format.md."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from logger.errors import CheckError

FIRST_PREVIOUS = bytes(32)
LATEST_TIME_MS = 4_102_444_800_000 * 10
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class ChainError(CheckError):
    """An entry does not follow from the one before it."""


@dataclass(frozen=True, slots=True)
class Entry:
    origin: str
    seq: int
    time_ms: int
    kind: str
    body: str  # JSON, hashed exactly as it was written
    previous: bytes
    hash: bytes

    @classmethod
    def chained(
        cls, origin: str, seq: int, time_ms: int, kind: str, body: str, previous: bytes
    ) -> "Entry":
        digest = _hash(origin, seq, time_ms, kind, body, previous)
        return cls(origin, seq, time_ms, kind, body, previous, digest)

    @property
    def ref(self) -> str:
        """The entry's name in every copy of the record."""
        return f"{self.origin}:{self.seq}"

    def check(self, last_seq: int, last_hash: bytes) -> None:
        """Raises unless this is whole and comes right after that entry of its origin."""
        if self.seq != last_seq + 1:
            raise ChainError(f"entry {self.origin}:{last_seq + 1} is missing")
        again = _hash(self.origin, self.seq, self.time_ms, self.kind, self.body, self.previous)
        if again != self.hash:
            raise ChainError(f"entry {self.ref} ({self.kind}) was changed")
        if self.previous != last_hash:
            raise ChainError(
                f"entry {self.origin}:{last_seq} is not what {self.ref} was chained to"
            )


def _hash(origin: str, seq: int, time_ms: int, kind: str, body: str, previous: bytes) -> bytes:
    text = f"{previous.hex()}\n{origin}\n{seq}\n{time_ms}\n{kind}\n{body}"
    return hashlib.sha256(text.encode()).digest()


def split_ref(ref: str) -> tuple[str, int]:
    origin, _, seq = ref.partition(":")
    return origin, int(seq)


def to_time(time_ms: int) -> datetime:
    return _EPOCH + timedelta(milliseconds=time_ms)


def to_ms(time: datetime) -> int:
    return (time - _EPOCH) // timedelta(milliseconds=1)
