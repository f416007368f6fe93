"""In the office: the next page of the plan for one rig."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, and_, or_, select, tuple_, union

from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.models.summaries import DriveSummary, load
from logger.record.projection.reported import report_of
from logger.record.signing.signatures import Signature, stored_signatures
from logger.record.storage.schema import drives, events, journal, origins, piles, signatures
from logger.record.view import View
from logger.sync.protocol.plan_messages import Page, Position, Relayed, Request
from logger.sync.protocol.topics import RigKey

# A rig stores a page in one transaction, while its blows wait.
MOST_ENTRIES = 200
MOST_BYTES = 300_000
_MOST_REPORTS = 40
_MOST_READ = 1000

IsResting = Callable[[str], bool]


def pages(view: View, rig: RigKey, request: Request) -> Iterator[Page]:
    """All that the rig lacks, for a stick."""
    while True:
        yield (page := next_page(view, rig, request))
        if page.complete:
            return
        request = request.model_copy(update={"position": page.until})


def next_page(
    view: View, rig: RigKey, request: Request, is_resting: IsResting = lambda _: True
) -> Page:
    """A drive that is open is reported when it starts, and again only while it `is_resting`."""
    return _Page(view, rig, request, is_resting).compiled()


class _Page:
    def __init__(self, view: View, rig: RigKey, request: Request, is_resting: IsResting) -> None:
        self._view, self._execute = view, view.connection.execute
        self._rig, self._request, self._is_resting = rig, request, is_resting
        self._office = view.own_origins()[-1]
        self._entries: dict[int, Entry] = {}
        self._reports: list[DriveSummary] = []
        self._rigs: dict[str, str] = {}

    def compiled(self) -> Page:
        after = self._request.position if self._is_ours(self._request.position) else Position()
        last, complete = self._add_entries(after.entry)
        closed, opened = after.drives, after.open
        # Reports come last, so that a rig has the terms that their drives were judged by.
        if complete:
            closed, complete = self._add_closed_drives(after.drives)
        if complete:
            opened = self._add_open_drives(after.open)
        digest = self._view.entry(last).hash.hex() if last else None
        until = Position(office=self._office, entry=last, hash=digest, drives=closed, open=opened)
        return Page(
            holds="plan",
            ask=self._request.ask,
            origins=self._request.origins,
            issued_ms=round(time.time() * 1000),
            after=after,
            until=until,
            complete=complete,
            entries=[*map(Relayed.of, self._entries.values())],
            signatures=self._signatures(after.entry, last),
            reports=[entries.encode(report_of(drive)) for drive in self._reports],
            rigs=self._rigs,
        )

    def _is_ours(self, position: Position) -> bool:
        found = self._view.connection.scalar(select(journal.c.hash).filter_by(id=position.entry))
        return (
            position.office == self._office and found is not None and found.hex() == position.hash
        )

    def _add_entries(self, after: int) -> tuple[int, bool]:
        """Returns the last id that was looked at, and whether that is the end."""
        of_project = or_(events.c.project == self._rig.project, events.c.project.is_(None))
        ids = select(events.c.entry).where(events.c.entry > after, of_project)
        query = (
            select(journal, origins.c.rig)
            .where(journal.c.id.in_(union(ids, *self._without_event(after))))
            .where(journal.c.origin == origins.c.origin)
            .where(journal.c.origin != self._request.origin)
        )
        rows = self._execute(query.order_by(journal.c.id).limit(_MOST_READ)).all()
        size = 0
        for row in rows:
            if self._travels(entry := Entry(*row[1:-1]), is_of_office=row.rig is None):
                self._entries[row.id] = entry
                self._rigs |= {entry.origin: row.rig} if row.rig else {}
                size += len(entry.body)
                if len(self._entries) >= MOST_ENTRIES or size > MOST_BYTES:
                    return row.id, False
        return (rows[-1].id, False) if len(rows) == _MOST_READ else (self._view.revision(), True)

    def _without_event(self, after: int) -> Iterator[Select[int]]:
        """The offices' entries that no pile lists among its events, such as a fit."""
        scalar, other = self._view.connection.scalar, journal.alias()
        for origin in self._view.own_origins():
            before = select(journal.c.seq).where(journal.c.origin == origin, journal.c.id <= after)
            seq = scalar(before.order_by(journal.c.seq.desc()).limit(1)) or 0
            has_event = select(events.c.entry).where(events.c.entry == other.c.id).exists()
            yield select(other.c.id).where(other.c.origin == origin, other.c.seq > seq, ~has_event)

    def _travels(self, entry: Entry, *, is_of_office: bool) -> bool:
        """What is about the project goes to all its rigs, and what is about a drive to its rig."""
        if self._has(entry.origin, entry.seq):
            return False
        body = entries.decode(entry.kind, entry.body)
        if hasattr(body, "rig"):  # It is about that rig alone, as the start of a drive is.
            return is_of_office and (body.project_named(), body.rig) == self._rig
        is_of_drive = getattr(body, "drive", None) and not isinstance(body, entries.DriveMoved)
        if body.project_named() and not is_of_drive:
            return body.project_named() == self._rig.project
        if named := body.drives_named():
            return is_of_office and any(map(self._is_its_drive, named))
        return any(self._is_its_entry(ref, is_of_office) for ref in body.entries_named())

    def _has(self, origin: str, seq: int) -> bool:
        return origin == self._request.origin or seq <= self._request.former.get(origin, 0)

    def _is_its_drive(self, ref: str) -> bool:
        """Its own, or one that the office made for its blows."""
        origin, seq = split_ref(ref)
        if self._has(origin, seq):
            return True
        if self._view.connection.scalar(select(origins.c.rig).filter_by(origin=origin)):
            return False
        text = self._view.connection.scalar(select(drives.c.summary).filter_by(drive=ref))
        return text is not None and load(DriveSummary, text).start.rig == self._rig.rig

    def _is_its_entry(self, ref: str, is_of_office: bool) -> bool:
        """A note about a pile of its project, or one of its own unassigned blows."""
        origin, seq = split_ref(ref)
        noted = select(events.c.project).where(events.c.entry == journal.c.id)
        noted = noted.where(journal.c.origin == origin, journal.c.seq == seq).limit(1)
        if project := self._view.connection.scalar(noted):
            return bool(project == self._rig.project)
        return is_of_office and self._has(origin, seq)

    def _add_closed_drives(self, after: tuple[int, str]) -> tuple[tuple[int, str], bool]:
        changed = and_(
            ~drives.c.open,
            tuple_(drives.c.revision, drives.c.drive) > after,
            # The piles are indexed by revision, and theirs is never below that of their drives.
            piles.c.revision >= after[0],
            piles.c.project == drives.c.project,
            piles.c.pile == drives.c.pile,
        )
        rows = self._drives(changed, _MOST_READ // 5)
        for row in rows:
            self._report(row)
            after = (row.revision, row.drive)
            if len(self._reports) >= _MOST_REPORTS:
                return after, False
        return after, len(rows) < _MOST_READ // 5

    def _add_open_drives(self, reported: dict[str, int]) -> dict[str, int]:
        revisions = {}
        is_open = drives.c.open == True  # noqa: E712 - only this form uses the index
        for row in self._drives(and_(is_open, drives.c.origin != self._request.origin), None):
            revision = reported.get(row.drive)
            if revision is None or (revision != row.revision and self._is_resting(row.drive)):
                self._report(row)
                revision = row.revision
            revisions[row.drive] = revision
        return revisions

    def _drives(self, chosen: ColumnElement[bool], most: int | None) -> list[Row[*tuple[Any, ...]]]:
        query = select(*drives.c["drive", "revision", "summary"])
        query = query.where(drives.c.project == self._rig.project, chosen)
        return list(self._execute(query.order_by(drives.c.revision, drives.c.drive).limit(most)))

    def _report(self, row: Row[*tuple[Any, ...]]) -> None:
        drive = load(DriveSummary, row.summary)
        if not all(self._has(origin, seq) for origin, (seq, _) in drive.heads.items()):
            self._reports.append(drive)
            origin = split_ref(drive.drive)[0]
            if rig := self._view.connection.scalar(select(origins.c.rig).filter_by(origin=origin)):
                self._rigs[origin] = rig

    def _signatures(self, after: int, last: int) -> list[Signature]:
        """Those of the relayed entries, and the office's receipts for the rig's finished drives."""
        receipts = and_(
            signatures.c.role == "received",
            journal.c.origin.in_(self._request.origins),
            journal.c.kind == entries.DriveFinished.KIND,
        )
        relayed = and_(signatures.c.role == "wrote", signatures.c.entry.in_(self._entries))
        within = signatures.c.entry.between(after + 1, last)
        found = stored_signatures(self._view.connection, within, or_(receipts, relayed))
        return found[-_MOST_READ:]
