"""In the office: the next page of the plan for one rig."""

import time
from collections.abc import Callable, Iterator

from sqlalchemy import and_, or_, select

from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary, load
from logger.record.signing.signatures import Signature, stored_signatures
from logger.record.storage.schema import drives, events, journal, signatures
from logger.record.view import View
from logger.sync.plan.source import DRIVES_READ, ENTRIES_READ, Source, StoredDrive, StoredEntry
from logger.sync.protocol.plan_messages import Page, Position, Relayed, Request
from logger.sync.protocol.topics import RigKey

# A rig stores a page in one transaction, while its blows wait.
MOST_ENTRIES = 200
MOST_BYTES = 300_000
_MOST_REPORTS = 40

IsResting = Callable[[str], bool]


def pages(view: View, rig: RigKey, request: Request) -> Iterator[Page]:
    """All that the rig lacks, for a stick."""
    while True:
        yield (page := next_page(Source(view), rig, request))
        if page.complete:
            return
        request = request.model_copy(update={"position": page.until})


def next_page(
    source: Source, rig: RigKey, request: Request, is_resting: IsResting = lambda _: True
) -> Page:
    """A drive that is open is reported when it starts, and again only while it `is_resting`."""
    return _Page(source, rig, request, is_resting).compiled()


class _Page:
    def __init__(
        self, source: Source, rig: RigKey, request: Request, is_resting: IsResting
    ) -> None:
        self._source, self._connection = source, source.view.connection
        self._rig, self._request, self._is_resting = rig, request, is_resting
        self._entries: list[StoredEntry] = []
        self._own_finishes: list[int] = []
        self._reports: list[StoredDrive] = []

    def compiled(self) -> Page:
        source, after = self._source, self._request.position
        office = source.offices[-1]
        if after.office != office or source.hash_of(after.entry) != after.hash:
            after = Position()
        last, complete = self._add_entries(after.entry)
        closed, opened = after.drives, after.open
        # Reports come last, so that a rig has the terms that their drives were judged by.
        if complete:
            closed, complete = self._add_closed_drives(after.drives)
        if complete:
            opened = self._add_open_drives(after.open)
        refs = (*(each.entry.ref for each in self._entries), *(each.ref for each in self._reports))
        named = {split_ref(ref)[0] for ref in refs}
        return Page(
            holds="plan",
            ask=self._request.ask,
            origins=self._request.origins,
            issued_ms=round(time.time() * 1000),
            after=after,
            until=Position(
                office=office, entry=last, hash=source.hash_of(last), drives=closed, open=opened
            ),
            complete=complete,
            entries=[Relayed.of(each.entry) for each in self._entries],
            signatures=self._signatures(),
            reports=[each.report for each in self._reports],
            rigs={origin: source.rigs[origin] for origin in named if origin in source.rigs},
        )

    def _add_entries(self, after: int) -> tuple[int, bool]:
        """Returns the last id that was looked at, and whether that is the end."""
        found, size = self._source.entries_after(self._rig.project, after), 0
        for each in found:
            if self._has(each.entry.ref):
                if each.entry.kind == entries.DriveFinished.KIND:
                    self._own_finishes.append(each.id)
            elif self._travels(each.body, is_of_office=each.entry.origin not in self._source.rigs):
                self._entries.append(each)
                size += len(each.entry.body)
                if len(self._entries) >= MOST_ENTRIES or size > MOST_BYTES:
                    return each.id, False
        return (
            (found[-1].id, False) if len(found) == ENTRIES_READ else (self._source.revision, True)
        )

    def _travels(self, body: entries.Body, *, is_of_office: bool) -> bool:
        """What is about the project goes to all its rigs, and what is about a drive to its rig."""
        if hasattr(body, "rig"):  # It is about that rig alone, as the start of a drive is.
            return is_of_office and (body.project_named(), body.rig) == self._rig
        is_of_drive = getattr(body, "drive", None) and not isinstance(body, entries.DriveMoved)
        if body.project_named() and not is_of_drive:
            return body.project_named() == self._rig.project
        if named := body.drives_named():
            return is_of_office and any(map(self._is_its_drive, named))
        return any(self._is_its_entry(ref, is_of_office) for ref in body.entries_named())

    def _has(self, ref: str) -> bool:
        origin, seq = split_ref(ref)
        return origin == self._request.origin or seq <= self._request.former.get(origin, 0)

    def _is_its_drive(self, ref: str) -> bool:
        """Its own, or one that the office made for its blows."""
        if self._has(ref) or split_ref(ref)[0] in self._source.rigs:
            return self._has(ref)
        text = self._connection.scalar(select(drives.c.summary).filter_by(drive=ref))
        start = None if text is None else load(DriveSummary, text).start
        return start is not None and (start.project, start.rig) == self._rig

    def _is_its_entry(self, ref: str, is_of_office: bool) -> bool:
        """A note about a pile of its project, or one of its own unassigned blows."""
        origin, seq = split_ref(ref)
        noted = select(events.c.project).where(events.c.entry == journal.c.id)
        noted = noted.where(journal.c.origin == origin, journal.c.seq == seq).limit(1)
        if project := self._connection.scalar(noted):
            return bool(project == self._rig.project)
        return is_of_office and self._has(ref)

    def _add_closed_drives(self, after: tuple[int, str]) -> tuple[tuple[int, str], bool]:
        found = self._source.closed_drives(self._rig.project, after)
        for drive in found:
            self._report(drive)
            after = (drive.revision, drive.ref)
            if len(self._reports) >= _MOST_REPORTS:
                return after, False
        return after, len(found) < DRIVES_READ

    def _add_open_drives(self, reported: dict[str, int]) -> dict[str, int]:
        revisions = {}
        for drive in self._source.open_drives(self._rig.project):
            known = reported.get(drive.ref)
            if known is None or (known != drive.revision and self._is_resting(drive.ref)):
                self._report(drive)
                known = drive.revision
            revisions[drive.ref] = known
        return revisions

    def _report(self, drive: StoredDrive) -> None:
        heads = drive.summary.heads.items()
        if not all(self._has(f"{origin}:{seq}") for origin, (seq, _) in heads):
            self._reports.append(drive)

    def _signatures(self) -> list[Signature]:
        """Those of the relayed entries, and the office's receipts for the rig's finished drives."""
        if not (self._entries or self._own_finishes):
            return []
        role, entry = signatures.c.role, signatures.c.entry
        relayed = and_(role == "wrote", entry.in_([each.id for each in self._entries]))
        receipts = and_(role == "received", entry.in_(self._own_finishes))
        return stored_signatures(self._connection, or_(relayed, receipts))
