"""Stores single entries of other records, and reports of drives, each exactly once."""

import math
import secrets
import time
from collections.abc import Sequence

from sqlalchemy import bindparam, select

from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.journal.relayed import short_hash
from logger.record.models.summaries import DriveSummary, load
from logger.record.signing.signatures import keep_signatures
from logger.record.storage.schema import drives, journal
from logger.record.view import View
from logger.record.writer import Writer
from logger.sync.protocol.plan_messages import Parts
from logger.validation.messages import plain_faults

# In the table `local`: the origin of this record's notes, which is never one of its own.
NOTES_KEY = "notes_origin"
NOT_RELAYED = (entries.PlanReceived, entries.DriveReported)
_DRIVE = select(*drives.c["summary", "evidence"]).where(drives.c.drive == bindparam("drive"))


def store_parts(writer: Writer, project: str, parts: Parts, own: Sequence[str]) -> list[Entry]:
    """Returns the new entries. Those of the last of the `own` origins are never taken."""
    view = writer.view
    given = (each.entry() for each in parts.entries if each.origin not in own[-1:])
    new = list(dict.fromkeys(filter(None, (placed(view, entry) for entry in given))))
    named = {each.origin: each.rig for each in view.origins()}
    kept = {*own[-1:], *(origin for origin in own if named.get(origin))}
    rigs = {o: rig for o, rig in parts.rigs.items() if o not in kept and named.get(o) != rig}
    if new or rigs:
        for entry in new:
            body = entries.decode(entry.kind, entry.body)
            if isinstance(body, (*NOT_RELAYED, entries.Site, entries.BlowStruck)):
                raise ValueError(f"entry {entry.ref} does not belong in a plan")
        hashes = tuple(map(short_hash, new))
        note = entries.PlanReceived(project=project, hashes=hashes, rigs=rigs, own=tuple(own[:-1]))
        _note(writer, _notes_origin(writer), note.kind, entries.encode(note))
        for entry in new:
            writer.receive(entry)
    keep_signatures(writer.view.connection, parts.signatures)
    return new


def placed(view: View, entry: Entry) -> Entry | None:
    """The entry as it is to be stored, or None if it is there.

    An office whose database was put back by hand may use a number again. Both entries are then
    kept, the later one under a twin of its origin.
    """
    twin = f"{int(entry.origin, 16) ^ 1:016x}"
    places = (entry.origin, twin, entry.hash.hex()[:16])
    query = select(journal).where(journal.c.origin.in_(places), journal.c.seq == entry.seq)
    rows = view.connection.execute(query).all()
    content = (entry.time_ms, entry.kind, entry.body)
    if any((row.time_ms, row.kind, row.body) == content for row in rows):
        return None
    origin = next(each for each in places if all(row.origin != each for row in rows))
    return Entry.chained(origin, entry.seq, *content, entry.previous)


def store_reports(writer: Writer, project: str, texts: Sequence[str]) -> None:
    if not texts:
        return
    # A report writes its drive's row at once, so one view serves them all.
    view, origin = writer.view, _notes_origin(writer)
    own = view.own_origins()
    for text in texts:
        with plain_faults():
            report = entries.DriveReported.model_validate_json(text)
        if report.start.project == project and _tells_more(view, own, report, text):
            _note(writer, origin, report.kind, text)


def _tells_more(view: View, own: Sequence[str], report: entries.DriveReported, text: str) -> bool:
    row = view.connection.execute(_DRIVE, {"drive": report.of}).first()
    if row is None:
        return split_ref(report.of)[0] != own[-1]
    held = load(DriveSummary, row.summary)
    if held.is_reported:
        return bool(row.evidence != text)
    is_ahead = any(
        seq > report.heads.get(origin, (0, ""))[0]
        for origin, (seq, _) in held.heads.items()
        if origin in own
    )
    if held.is_open or is_ahead:
        return False
    is_alike = (held.heads, held.blow_count) == (report.heads, report.blow_count)
    return not (is_alike and math.isclose(held.depth, report.depth, abs_tol=1e-6))


def _notes_origin(writer: Writer) -> str:
    origin = writer.view.local_value(NOTES_KEY)
    if origin is None:
        writer.set_local_value(NOTES_KEY, origin := secrets.token_hex(8))
    return origin


def _note(writer: Writer, origin: str, kind: str, text: str) -> None:
    seq, previous = writer.head(origin)
    writer.receive(Entry.chained(origin, seq + 1, round(time.time() * 1000), kind, text, previous))
