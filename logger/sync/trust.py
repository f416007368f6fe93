"""The keys of the other side: the first one is kept, and another needs a person's trust."""

import time
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import bindparam, delete, select, update

from logger.errors import InputError
from logger.record import Record
from logger.record.journal.chain import to_time
from logger.record.signing.keys import fingerprint, read_fingerprint
from logger.record.storage.database import RecordUnavailableError, upsert
from logger.record.storage.schema import known_keys
from logger.record.view import View

OFFICE = ""  # the holder of the key that a rig knows
# A stranger can make any number of keys.
_MOST_REFUSED = 5
_OF_HOLDER = (
    select(known_keys)
    .where(known_keys.c.holder == bindparam("holder"))
    .order_by(known_keys.c.seen_ms)
)


@dataclass(frozen=True, slots=True)
class KnownKey:
    holder: str
    fingerprint: str
    trusted: bool
    first_seen: datetime


def all_keys(view: View) -> list[KnownKey]:
    rows = view.connection.execute(select(known_keys).order_by(*known_keys.c["holder", "seen_ms"]))
    return [KnownKey(r.holder, fingerprint(r.key), r.trusted, to_time(r.seen_ms)) for r in rows]


def fingerprints(view: View) -> tuple[dict[str, str], dict[str, str]]:
    """By holder: the trusted key, and the last one that came after it."""
    trusted, others = {}, {}
    for key in all_keys(view):
        if key.trusted:
            trusted[key.holder] = key.fingerprint
        elif key.holder in trusted:
            others[key.holder] = key.fingerprint
    return trusted, others


def trusted_keys(view: View) -> dict[str, bytes]:
    """By holder."""
    rows = view.connection.execute(select(known_keys).where(known_keys.c.trusted))
    return {row.holder: row.key for row in rows}


def trusted_key(view: View, holder: str) -> bytes | None:
    rows = view.connection.execute(_OF_HOLDER, {"holder": holder}).all()
    return next((row.key for row in rows if row.trusted), None)


def objection(view: View, holder: str, key: bytes | None) -> str | None:
    """Why a message with this key, or with none, is refused. A new key is noted: this writes."""
    rows = view.connection.execute(_OF_HOLDER, {"holder": holder}).all()
    trusted = next((row.key for row in rows if row.trusted), None)
    if key == trusted:
        return None
    if key is None:
        if holder == OFFICE:
            return "it is not signed, though the office's key is known"
        return (
            "it is not signed, though this rig's key is known. If the rig runs an earlier "
            f"release, run in the office: rammlog sync forget {holder}"
        )
    if trusted is None or all(row.key != key for row in rows):
        for old in [row for row in rows if not row.trusted][: 1 - _MOST_REFUSED]:
            view.connection.execute(delete(known_keys).filter_by(holder=holder, key=old.key))
        row = {"holder": holder, "key": key, "trusted": trusted is None}
        upsert(view.connection, known_keys, [{**row, "seen_ms": round(time.time() * 1000)}])
    if trusted is None:
        return None
    whose, where = (
        ("the office's", "on the rig") if holder == OFFICE else ("the rig's", "in the office")
    )
    return (
        f"it is signed with another key than before. If that is {whose} new key, run {where}: "
        f"rammlog sync trust {fingerprint(key)}"
    )


def check_office(record: Record, key: bytes | None) -> None:
    """On a rig: raises InputError unless the message is of its office."""
    with record.read() as view:
        trusted = trusted_key(view, OFFICE)
    if key == trusted:
        return
    try:
        with record.write() as writer:
            refusal = objection(writer.view, OFFICE, key)
    except RecordUnavailableError:
        if trusted is None:  # With a full disk, the entries must still get to the office.
            return
        raise
    if refusal:
        raise InputError(refusal)


def trust(record: Record, text: str) -> list[str]:
    """The key takes the place of its holder's trusted one. Returns the holders."""
    wanted = read_fingerprint(text)
    with record.write() as writer:
        execute = writer.view.connection.execute
        rows = [row for row in execute(select(known_keys)) if fingerprint(row.key) == wanted]
        if not rows:
            raise InputError(
                f"No message with the key {wanted} has come yet. Sync once, then trust it. "
                "See: rammlog sync keys"
            )
        for row in rows:
            of_holder = update(known_keys).filter_by(holder=row.holder)
            execute(of_holder.values(trusted=known_keys.c.key == row.key))
    return [row.holder for row in rows]


def forget(record: Record, holder: str) -> None:
    """The holder's next message is taken as its first, with any key or none."""
    with record.write() as writer:
        removal = delete(known_keys).filter_by(holder=holder)
        if not writer.view.connection.execute(removal).rowcount:
            raise InputError(f'No key of "{holder}" is known. See: rammlog sync keys')
