"""A key's word for an origin's chain up to an entry. See docs/record-format.md.

Signatures are stored beside the journal, so that none changes a hash or a seal.
"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from pydantic import Field, StringConstraints
from sqlalchemy import ColumnElement, Connection, bindparam, select

from logger.record.journal.chain import LATEST_TIME_MS, ChainError, Entry, split_ref
from logger.record.journal.entries import GAUGE_KINDS, BlowStruck, Origin, Seq, Site
from logger.record.signing.keys import Key, is_signed
from logger.record.storage.database import upsert
from logger.record.storage.schema import journal, local, signatures
from logger.validation.base import Model

Role = Literal["wrote", "received"]

# In the table `local`: where each chain ended when the record was upgraded from the first format.
_UNSIGNED_UNTIL = select(local.c.value).filter_by(key="unsigned_until")
_ENTRY = select(journal.c.id, journal.c.hash).where(
    journal.c.origin == bindparam("origin"), journal.c.seq == bindparam("seq")
)
_STORED = select(*journal.c["origin", "seq", "hash"], signatures).join_from(
    signatures, journal, signatures.c.entry == journal.c.id
)
OF_THE_SERVICE = (BlowStruck.KIND, Site.KIND, *GAUGE_KINDS)


class Signature(Model):
    role: Role
    origin: Origin
    first: Seq  # entries before this one are older than signing
    seq: Seq
    time_ms: Annotated[int, Field(ge=0, le=LATEST_TIME_MS)]
    key: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
    value: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{128}$")]

    def statement(self, digest: bytes) -> bytes:
        """What is signed. `digest` is the hash of the entry."""
        parts = (self.role, self.origin, self.first, self.seq, digest.hex(), self.time_ms)
        return "\n".join(["rammlog entries", *map(str, parts)]).encode()

    def fits(self, digest: bytes) -> bool:
        return is_signed(bytes.fromhex(self.key), bytes.fromhex(self.value), self.statement(digest))


def needs_signature(entry: Entry) -> bool:
    """What a gauge gives is covered by the next step's signature, such as the pile's finish."""
    return entry.kind not in OF_THE_SERVICE


def sign(connection: Connection, key: Key, role: Role, entry: Entry, time_ms: int) -> None:
    older = dict(map(split_ref, (connection.scalar(_UNSIGNED_UNTIL) or "").split()))
    draft = Signature(
        role=role,
        origin=entry.origin,
        first=older.get(entry.origin, 0) + 1,
        seq=entry.seq,
        time_ms=min(max(time_ms, 0), LATEST_TIME_MS),
        key=key.public.hex(),
        value="0" * 128,
    )
    signed = draft.changed(value=key.sign(draft.statement(entry.hash)).hex())
    id_ = connection.execute(_ENTRY, {"origin": entry.origin, "seq": entry.seq}).one().id
    upsert(connection, signatures, [_row(id_, signed)])


def keep_signatures(connection: Connection, given: Iterable[Signature]) -> list[Signature]:
    """Stores those that fit an entry of this record, and returns the others."""
    unfit = []
    for each in given:
        entry = connection.execute(_ENTRY, {"origin": each.origin, "seq": each.seq}).first()
        if entry and each.fits(entry.hash):
            upsert(connection, signatures, [_row(entry.id, each)])
        else:
            unfit.append(each)
    return unfit


def _row(id_: int, signature: Signature) -> dict[str, object]:
    return {
        "entry": id_,
        **signature.model_dump(include={"role", "first", "time_ms"}),
        "key": bytes.fromhex(signature.key),
        "value": bytes.fromhex(signature.value),
    }


def stored_signatures(connection: Connection, *chosen: ColumnElement[bool]) -> list[Signature]:
    return [signature for signature, _ in _with_hashes(connection, *chosen)]


def check_signatures(connection: Connection) -> None:
    for signature, digest in _with_hashes(connection):
        if not signature.fits(digest):
            raise ChainError(
                f"entry {signature.origin}:{signature.seq} is not what was signed: "
                "it, an entry before it, or its signature was changed"
            )


def _with_hashes(
    connection: Connection, *chosen: ColumnElement[bool]
) -> Iterator[tuple[Signature, bytes]]:
    for row in connection.execute(_STORED.where(*chosen).order_by(*signatures.primary_key)):
        values = {name: row._mapping[name] for name in Signature.model_fields}
        values.update(key=row.key.hex(), value=row.value.hex())
        yield Signature.model_construct(**values), row.hash
