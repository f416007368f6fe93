"""What pages are made of, on one snapshot. The rigs of a project share each query's result."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from sqlalchemy import ColumnElement, Select, and_, or_, select, tuple_, union

from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.models.summaries import DriveSummary, load
from logger.record.projection.reported import report_of
from logger.record.storage.schema import drives, events, journal, origins, piles
from logger.record.view import View

ENTRIES_READ, DRIVES_READ = 1000, 200


@dataclass
class StoredEntry:
    id: int
    entry: Entry

    @cached_property
    def body(self) -> entries.Body:
        return entries.decode(self.entry.kind, self.entry.body)


@dataclass
class StoredDrive:
    ref: str
    revision: int
    text: str

    @cached_property
    def summary(self) -> DriveSummary:
        return load(DriveSummary, self.text)

    @cached_property
    def report(self) -> str:
        return entries.encode(report_of(self.summary))


class Source:
    def __init__(self, view: View) -> None:
        self.view = view
        self.hash_of = cache(self._hash_of)
        self.entries_after = cache(self._entries_after)
        self.closed_drives = cache(self._closed_drives)
        self.open_drives = cache(self._open_drives)

    @cached_property
    def offices(self) -> list[str]:
        """This office's origins."""
        return self.view.own_origins()

    @cached_property
    def revision(self) -> int:
        return self.view.revision()

    @cached_property
    def rigs(self) -> dict[str, str]:
        """By origin. An office's origin has none."""
        rows = self.view.connection.execute(select(origins.c.origin, origins.c.rig))
        return {row.origin: row.rig for row in rows if row.rig}

    def _hash_of(self, id_: int) -> str | None:
        digest = self.view.connection.scalar(select(journal.c.hash).filter_by(id=id_))
        return None if digest is None else bytes(digest).hex()

    def _entries_after(self, project: str, after: int) -> list[StoredEntry]:
        """The next that are no blows, and may be about the project."""
        of_project = or_(events.c.project == project, events.c.project.is_(None))
        ids = select(events.c.entry).where(events.c.entry > after, of_project)
        query = select(journal).where(journal.c.id.in_(union(ids, *self._without_event(after))))
        rows = self.view.connection.execute(query.order_by(journal.c.id).limit(ENTRIES_READ))
        return [StoredEntry(row.id, Entry(*row[1:])) for row in rows]

    def _without_event(self, after: int) -> Iterator[Select[int]]:
        """The office's entries that no pile lists among its events, such as a fit."""
        later = journal.alias()
        has_event = select(events.c.entry).where(events.c.entry == later.c.id).exists()
        for origin in self.offices:
            before = select(journal.c.seq).where(journal.c.origin == origin, journal.c.id <= after)
            seq = self.view.connection.scalar(before.order_by(journal.c.seq.desc()).limit(1)) or 0
            yield select(later.c.id).where(later.c.origin == origin, later.c.seq > seq, ~has_event)

    def _closed_drives(self, project: str, after: tuple[int, str]) -> list[StoredDrive]:
        """The next by revision and name."""
        changed = and_(
            ~drives.c.open,
            tuple_(drives.c.revision, drives.c.drive) > after,
            # The piles are indexed by revision, and theirs is never below that of their drives.
            piles.c.revision >= after[0],
            piles.c.project == drives.c.project,
            piles.c.pile == drives.c.pile,
        )
        return self._drives(project, changed, DRIVES_READ)

    def _open_drives(self, project: str) -> list[StoredDrive]:
        return self._drives(project, drives.c.open == True, None)  # noqa: E712 - for the index

    def _drives(
        self, project: str, chosen: ColumnElement[bool], most: int | None
    ) -> list[StoredDrive]:
        query = select(*drives.c["drive", "revision", "summary"])
        query = query.where(drives.c.project == project, chosen)
        query = query.order_by(drives.c.revision, drives.c.drive).limit(most)
        return [StoredDrive(*row) for row in self.view.connection.execute(query)]
