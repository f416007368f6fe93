"""The drives that are in memory, so that a blow needs no replay of the blows before it."""

from collections import OrderedDict

from sqlalchemy import bindparam, delete, select

from logger.engineering.judging.terms_in_force import TermsInForce
from logger.errors import CheckError
from logger.record.models.summaries import DriveSummary, load
from logger.record.projection import tables
from logger.record.projection.batch import Batch
from logger.record.projection.drive_state import DriveState, Row
from logger.record.storage.database import upsert
from logger.record.storage.schema import blows, drives, series

# More than the rigs of one office. A drive that falls out is replayed from the journal.
_CACHED_DRIVES = 500
_DRIVE = select(drives.c.revision, drives.c.summary).where(drives.c.drive == bindparam("drive"))

DriveCache = OrderedDict[str, DriveState]


class UnknownReferenceError(CheckError):
    """An entry names a drive or an entry that this record does not have yet."""


class CachedDrives:
    """One transaction's access to a cache that outlives it."""

    def __init__(self, batch: Batch, cache: DriveCache) -> None:
        self._batch = batch
        self._connection = batch.connection
        self._cache = cache

    def stored_summary(self, ref: str) -> DriveSummary:
        return load(DriveSummary, self._connection.execute(_DRIVE, {"drive": ref}).one().summary)

    def state(self, ref: str) -> DriveState:
        if ref in self._batch.drives_in_use:
            return self._batch.drives_in_use[ref]
        row = self._connection.execute(_DRIVE, {"drive": ref}).first()
        if row is None:
            raise UnknownReferenceError(f"the drive {ref} is not in this record")
        state = self._cache.get(ref)
        # Another process may have written to the drive since.
        if state is None or state.revision != row.revision:
            summary = load(DriveSummary, row.summary)
            if summary.is_reported and tables.entry_id(self._connection, ref) is None:
                raise UnknownReferenceError(f"the blows of the drive {ref} are not in this record")
            state, _ = self._replayed(summary, summary.terms)
            state.revision = row.revision
            state.stored_series = len(state.drive.closed_series)
            state.drop_checks.changed.clear()
        return self.remember(state)

    def _replayed(
        self, old: DriveSummary, terms: TermsInForce | None
    ) -> tuple[DriveState, list[Row]]:
        items = tables.items_of_drive(self._connection, old.drive, with_fits=True)
        state, rows = DriveState.replayed(items, terms, self._batch.rules)
        state.heads, state.data_heads = dict(old.heads), dict(old.data_heads)
        return state, rows

    def replay(self, id_: int, old: DriveSummary, terms: TermsInForce | None) -> DriveState:
        """Judges a drive again from its first blow, and rewrites its rows."""
        state, rows = self._replayed(old, terms)
        upsert(self._connection, blows, rows)
        self._connection.execute(delete(series).where(series.c.drive == old.drive))
        self._batch.mark_changed(id_, state)
        return self.remember(state)

    def remember(self, state: DriveState) -> DriveState:
        self._batch.drives_in_use[state.ref] = self._cache[state.ref] = state
        self._cache.move_to_end(state.ref)
        while len(self._cache) > _CACHED_DRIVES:
            self._cache.popitem(last=False)
        return state

    def forget(self, ref: str) -> None:
        self._cache.pop(ref, None)
