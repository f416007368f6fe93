"""Applies entries to the derived tables: the same code on site, in the office and in a rebuild.

It refuses an entry only for naming something that is not there. Whether a step makes sense is
for the operations to ask before they write it.
"""

from functools import partial

from sqlalchemy import Connection, update

from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.journal.relayed import Announced
from logger.record.models.summaries import DriveSummary, Effect, dump
from logger.record.projection import fits, regrouping, reported, tables
from logger.record.projection.batch import Batch
from logger.record.projection.corrected_depths import correct_stored_rows
from logger.record.projection.drive_cache import CachedDrives, DriveCache, UnknownReferenceError
from logger.record.projection.drive_state import DriveState, blow_row
from logger.record.projection.enforcing import Enforcer
from logger.record.projection.opening import Item, opening_of
from logger.record.storage.database import upsert
from logger.record.storage.schema import UNASSIGNED, events, projects

__all__ = ["DriveCache", "Projection", "UnknownReferenceError"]

_ENTRIES_IN_BATCH = 2000


class Projection:
    """Lives for one transaction."""

    def __init__(
        self, connection: Connection, cache: DriveCache, rules: int = entries.RULES
    ) -> None:
        """Earlier `rules` derive what an earlier release did, to check what it exported."""
        self._connection = connection
        self._batch = Batch(connection, rules)
        self._drives = CachedDrives(self._batch, cache)
        self._enforcer = Enforcer(self._batch, self._drives)
        self.announced = Announced()

    def apply(self, id_: int, entry: Entry, body: entries.Body, *, is_new: bool = True) -> None:
        """Stores a new entry and what follows from it. In a rebuild the entry is not new."""
        item = Item(id_, entry.origin, entry.seq, entry.time_ms, body)
        if self.announced.take(entry):
            self._take_relayed(item, entry, is_new)
        elif isinstance(body, entries.BlowStruck):
            self._take_blow(item, entry, body, is_new)
        elif isinstance(body, entries.Site):
            self._take_site(item, entry, body, is_new)
        elif isinstance(body, entries.Fitted):
            self._take_fit(item, entry, body, is_new)
        elif isinstance(body, entries.PlanReceived):
            self._take_plan(item, entry, body, is_new)
        elif isinstance(body, entries.DriveReported):
            self._take_report(item, entry, body, is_new)
        else:
            self._take_other(item, entry, is_new, body.drives_named(), body.entries_named())
        if id_ % _ENTRIES_IN_BATCH == 0:
            self.flush()

    def flush(self) -> None:
        self._batch.flush()

    def _take_blow(self, item: Item, entry: Entry, body: entries.BlowStruck, is_new: bool) -> None:
        state = self._drives.state(body.drive) if body.drive else None
        self._batch.add_entry(item.id, entry, body, is_new)
        if state is None:
            self._batch.blows.append(blow_row(item, body.blow))
            return
        self._batch.blows.append(state.take_blow(item, body.blow))
        self._touch(item.id, entry, state)

    def _take_site(self, item: Item, entry: Entry, body: entries.Site, is_new: bool) -> None:
        # It may rename a rig. Earlier entries must not see that, however they were batched.
        self._batch.renew_knowledge()
        self._batch.add_entry(item.id, entry, body, is_new)
        row = {"project": body.project.id, "summary": dump(body.project)}
        upsert(self._connection, projects, [row])

    def _take_fit(self, item: Item, entry: Entry, body: entries.Fitted, is_new: bool) -> None:
        """It is no part of a seal, since it may come after the pile was finished and printed."""
        self._drives.state(body.drive)
        blows = [self._id_of(ref) for ref in body.blows]
        # Loaded before the fit is stored, or else a replay would take it twice.
        states = [self._drives.state(ref) for ref in fits.drives_with(self._connection, blows)]
        self._batch.add_entry(item.id, entry, body, is_new)
        fits.store_fit(self._connection, item.id, blows)
        for state in states:
            state.take(item)
            self._batch.mark_changed(item.id, state)

    def _take_plan(
        self, item: Item, entry: Entry, body: entries.PlanReceived, is_new: bool
    ) -> None:
        self._batch.add_entry(item.id, entry, body, is_new)
        self._batch.name_origins(body)
        self._batch.renew_knowledge()

    def _take_relayed(self, item: Item, entry: Entry, is_new: bool) -> None:
        """What it says of drives and entries that are not here reaches this record as a report."""
        body = item.body
        drives, named = (
            [ref for ref in refs if self._holds(ref)]
            for refs in (body.drives_named(), body.entries_named())
        )
        if isinstance(body, entries.BlowsMoved | entries.Fitted):
            is_here = bool(drives) and named == body.entries_named()
        else:
            is_here = bool(drives) or not getattr(body, "drive", None)
        if not is_here:
            self._batch.add_entry(item.id, entry, body, is_new)
            if isinstance(body, entries.DriveMoved):
                self._batch.add_event(item, UNASSIGNED, body.project, body.former_pile)
        elif isinstance(body, entries.Fitted):
            self._take_fit(item, entry, body, is_new)
        else:
            self._take_other(item, entry, is_new, drives, named)

    def _holds(self, ref: str) -> bool:
        self._batch.flush_drives()
        return tables.entry_id(self._connection, ref) is not None

    def _take_report(
        self, item: Item, entry: Entry, body: entries.DriveReported, is_new: bool
    ) -> None:
        self._batch.flush_drives()
        summary = reported.summary_of(body)
        former = tables.store_report(self._connection, item.id, summary, entry.body)
        self._drives.forget(body.of)
        self._batch.add_entry(item.id, entry, body, is_new)
        piles = [summary.key, *([former] if former else [])]
        self._batch.changed_piles |= dict.fromkeys(piles, item.id)
        self._enforcer.enforce(item.id, piles)

    def _take_other(
        self, item: Item, entry: Entry, is_new: bool, drives: list[str], named: list[str]
    ) -> None:
        id_, body, enforcer = item.id, item.body, self._enforcer
        touched = [self._drives.state(ref) for ref in drives]
        targets = [self._id_of(ref) for ref in named]
        self._batch.add_entry(id_, entry, body, is_new)
        is_late = isinstance(body, entries.StepTaken) and body.late
        if isinstance(body, entries.DriveStarted):
            state = self._drives.remember(DriveState(opening_of([item]), None, self._batch.rules))
            self._add_event(item, state)
            self._touch(id_, entry, state)
            enforcer.enforce(id_, [state.key])
        elif isinstance(body, entries.Abandoned):
            self._add_event(item, None)
            enforcer.enforce(id_, enforcer.piles_ruled_by(id_, body))
        elif isinstance(body, entries.Planned | entries.Revised):
            self._add_event(item, None)
            enforcer.enforce(id_, enforcer.piles_ruled_by(id_, body), partial(self._show, item))
        elif isinstance(body, entries.Correction) or is_late or targets:
            self._correct(item, entry, touched, targets)
        else:
            self._take_event(item, entry, touched[0] if touched else None)

    def _take_event(self, item: Item, entry: Entry, state: DriveState | None) -> None:
        self._add_event(item, state)
        if state is None:
            return
        state.take(item)
        self._touch(item.id, entry, state)
        if state.correction:
            self.flush()
            correct_stored_rows(self._connection, state.ref, state.correction)
        if isinstance(item.body, entries.DriveFinished) and not state.drive.blow_count:
            # What an empty drive was told no longer binds the pile's other drives.
            self._enforcer.enforce(item.id, [state.key])

    def _touch(self, id_: int, entry: Entry, state: DriveState) -> None:
        """Makes the entry part of the drive's seal."""
        head = state.heads[entry.origin] = (entry.seq, entry.hash.hex())
        if entry.kind not in entries.IDLE_KINDS:
            state.data_heads[entry.origin] = head
        self._batch.mark_changed(id_, state)

    def _add_event(self, item: Item, state: DriveState | None) -> None:
        if state:
            self._batch.add_event(item, state.ref, *state.key)
        else:
            body = item.body
            self._batch.add_event(item, UNASSIGNED, body.project_named(), body.pile_named())

    def _show(self, item: Item, drive: DriveSummary, effect: Effect) -> None:
        """Shows the entry among the events of a drive that it changed without naming it."""
        if drive.drive not in item.body.drives_named():
            self._batch.add_event(item, drive.drive, *drive.key, effect)

    def _id_of(self, ref: str) -> int:
        self._batch.flush_drives()
        found = tables.entry_id(self._connection, ref)
        if found is None:
            raise UnknownReferenceError(f"the entry {ref} is not in this record")
        return found

    def _correct(
        self, item: Item, entry: Entry, touched: list[DriveState], targets: list[int]
    ) -> None:
        """Changes what belongs to each drive, and judges it again."""
        body = item.body
        before = [state.summary() for state in touched]
        for state in touched:
            self._add_event(item, state)
        if isinstance(body, entries.DriveMoved):
            self._batch.add_event(item, UNASSIGNED, *before[0].key)
        elif not touched or isinstance(body, entries.Calibrated):
            self._add_event(item, None)
        self.flush()
        numbers = self._regroup(item, before, targets)
        concerned = [old.key for old in before]
        for old in before:
            state = self._drives.replay(item.id, old, old.terms)
            self._touch(item.id, entry, state)
            if state.key != old.key:
                regrouping.move_events(self._connection, old.drive, state.key)
                self._batch.changed_piles[old.key] = item.id
                concerned.append(state.key)
        if isinstance(body, entries.Calibrated):
            concerned += self._enforcer.piles_ruled_by(item.id, body)
            self._enforcer.enforce(item.id, concerned, partial(self._show, item))
        else:
            self._enforcer.enforce(item.id, concerned)
        self._store_effects(item.id, before, numbers)

    def _regroup(self, item: Item, touched: list[DriveSummary], ids: list[int]) -> tuple[int, ...]:
        """Returns the numbers of the blows that were struck out or restored."""
        body = item.body
        if isinstance(body, entries.StruckOut):
            numbers, noted = regrouping.strike_out(self._connection, item.id, body, ids)
            self._batch.changed_piles |= dict.fromkeys(noted, item.id)
            return numbers
        if isinstance(body, entries.BlowsMoved):
            owner = next((drive.key for drive in touched if drive.drive == body.target), None)
            regrouping.move_blows(self._connection, body, ids[len(body.spans) :], owner)
        return ()

    def _store_effects(self, id_: int, before: list[DriveSummary], blows: tuple[int, ...]) -> None:
        if before:
            self.flush()
        for old in before:
            effect = Effect.between(old, self._drives.stored_summary(old.drive), blows)
            own = update(events).where(events.c.entry == id_, events.c.drive == old.drive)
            self._connection.execute(own.values(effect=dump(effect)))
