"""Applies entries to the derived tables: the same code on site, in the office and in a rebuild.

It refuses an entry only for naming something that is not there. Whether a step makes sense is
for the operations to ask before they write it.
"""

from collections import OrderedDict
from collections.abc import Iterable

from sqlalchemy import Connection, bindparam, delete, select, update

from logger.engineering.judging.terms_in_force import TermsInForce
from logger.errors import CheckError
from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.models.summaries import Caveat, DriveSummary, Effect, PileKey, dump, load
from logger.record.projection import regrouping, tables
from logger.record.projection.drive_state import DriveState, Row, blow_row, rejudged
from logger.record.projection.opening import Item, opening_of
from logger.record.rules.knowledge import Knowledge
from logger.record.rules.requirements import Told, terms_in_force
from logger.record.storage.database import insert, upsert
from logger.record.storage.schema import (
    UNASSIGNED,
    blows,
    drives,
    events,
    journal,
    origins,
    piles,
    projects,
    series,
)

# More than the rigs of one office. A drive that falls out is replayed from the journal.
_CACHED_DRIVES = 500
_BATCH = 2000
_DRIVE = select(drives.c.revision, drives.c.summary).where(drives.c.drive == bindparam("drive"))
_ORIGIN = select(origins).where(origins.c.origin == bindparam("origin"))
_DRIVEN = select(drives.c.pile).where(drives.c.project == bindparam("project")).distinct()
_IS_DRIVEN = _DRIVEN.where(drives.c.pile == bindparam("pile"))
_PILES = select(piles.c.pile).where(piles.c.project == bindparam("project"))

DriveCache = OrderedDict[str, DriveState]
Ruling = entries.Planned | entries.Revised | entries.Calibrated | entries.Abandoned


class UnknownReferenceError(CheckError):
    """An entry names a drive or an entry that this record does not have yet."""


class Projection:
    """Lives for one transaction, and holds its rows back so that they are written in batches."""

    def __init__(
        self, connection: Connection, cache: DriveCache, rules: int = entries.RULES
    ) -> None:
        """Earlier `rules` derive what an earlier release did, to check what it exported."""
        self._connection = connection
        self._cache = cache
        self._rules = rules
        self._knowledge = Knowledge(connection)
        self._current: dict[str, DriveState] = {}
        self._origins: dict[str, Row] = {}
        self._entries: list[Row] = []
        self._blows: list[Row] = []
        self._events: list[Row] = []
        self._changed_drives: dict[str, DriveState] = {}
        self._changed_piles: dict[PileKey, int] = {}

    def apply(self, id_: int, entry: Entry, body: entries.Body, *, is_new: bool = True) -> None:
        """Stores a new entry and what follows from it. In a rebuild the entry is not new."""
        item = Item(id_, entry.origin, entry.seq, entry.time_ms, body)
        if isinstance(body, entries.BlowStruck):
            self._take_blow(item, entry, body, is_new)
        else:
            self._take_other(item, entry, is_new)
        if id_ % _BATCH == 0:
            self.flush()

    def _take_other(self, item: Item, entry: Entry, is_new: bool) -> None:
        id_, body = item.id, item.body
        touched = [self._state(ref) for ref in body.drives_named()]
        targets = [self._id_of(ref) for ref in body.entries_named()]
        self._note_entry(id_, entry, body, is_new)
        if isinstance(body, entries.Site):
            row = {"project": body.project.id, "summary": dump(body.project)}
            upsert(self._connection, projects, [row])
            self._knowledge = Knowledge(self._connection)
        elif isinstance(body, entries.DriveStarted):
            state = self._remember(DriveState(opening_of([item]), None, self._rules))
            self._add_event(item, state)
            self._touch(id_, entry, state)
            self._enforce_terms(id_, [state.key])
        elif isinstance(body, entries.Abandoned):
            self._add_event(item, None)
            self._enforce_terms(id_, self._piles_ruled_by(id_, body))
        elif isinstance(body, entries.Planned | entries.Revised):
            self._add_event(item, None)
            self._note_effects(item, self._enforce_terms(id_, self._piles_ruled_by(id_, body)))
        elif isinstance(body, entries.Correction) or getattr(body, "late", False) or targets:
            self._correct(item, entry, touched, targets)
        else:
            self._take_event(item, entry, touched[0] if touched else None)

    def flush(self) -> None:
        connection = self._connection
        for table, rows in ((journal, self._entries), (blows, self._blows), (events, self._events)):
            insert(connection, table, rows)
        upsert(connection, origins, list(self._origins.values()))
        tables.store_drives(connection, list(self._changed_drives.values()))
        knowledge = None if self._rules == 1 else self._knowledge
        tables.store_piles(connection, self._changed_piles, knowledge)
        self._entries, self._blows, self._events = [], [], []
        self._origins, self._changed_drives, self._changed_piles, self._current = {}, {}, {}, {}

    def _take_blow(self, item: Item, entry: Entry, body: entries.BlowStruck, is_new: bool) -> None:
        state = self._state(body.drive) if body.drive else None
        self._note_entry(item.id, entry, body, is_new)
        if state is None:
            self._blows.append(blow_row(item, body.blow))
            return
        self._blows.append(state.take_blow(item, body.blow))
        self._touch(item.id, entry, state)

    def _take_event(self, item: Item, entry: Entry, state: DriveState | None) -> None:
        self._add_event(item, state)
        if state is None:
            return
        state.take(item)
        self._touch(item.id, entry, state)
        if isinstance(item.body, entries.DriveFinished) and not state.drive.blow_count:
            # What an empty drive was told no longer binds the pile's other drives.
            self._enforce_terms(item.id, [state.key])

    def _touch(self, id_: int, entry: Entry, state: DriveState) -> None:
        """Makes the entry part of the drive's seal."""
        head = state.heads[entry.origin] = (entry.seq, entry.hash.hex())
        if entry.kind not in entries.IDLE_KINDS:
            state.data_heads[entry.origin] = head
        self._mark_changed(id_, state)

    def _mark_changed(self, id_: int, state: DriveState) -> None:
        state.revision = id_
        self._changed_drives[state.ref] = state
        self._changed_piles[state.key] = id_

    def _note_entry(self, id_: int, entry: Entry, body: entries.Body, is_new: bool) -> None:
        if is_new:
            self._entries.append(_journal_row(id_, entry))
        if entry.origin not in self._origins:
            stored = self._connection.execute(_ORIGIN, {"origin": entry.origin}).mappings().first()
            new = {"origin": entry.origin, "project": None, "rig": None, "simulated": False}
            self._origins[entry.origin] = dict(stored or new)
        row = self._origins[entry.origin]
        row["seq"], row["hash"], row["time_ms"] = entry.seq, entry.hash, entry.time_ms
        if isinstance(body, entries.BlowStruck):
            row["simulated"] |= Caveat.SIMULATED in body.flags
        elif isinstance(body, entries.Site):
            row.update(project=body.project.id, rig=body.rig)
        elif isinstance(body, entries.DriveStarted):
            row["simulated"] |= body.simulated

    def _add_event(self, item: Item, state: DriveState | None) -> None:
        about = state.start if state else item.body
        project, pile = getattr(about, "project", None), getattr(about, "pile", None)
        self._add_event_row(item, state.ref if state else UNASSIGNED, project, pile)

    def _add_event_row(self, item: Item, drive: str, project: str | None, pile: str | None) -> None:
        if project and pile:
            self._changed_piles[PileKey(project, pile)] = item.id
        self._events.append(
            {
                "entry": item.id,
                "drive": drive,
                "project": project,
                "pile": pile,
                "kind": item.body.kind,
                "struck_out": False,
                "effect": None,
            }
        )

    def _state(self, ref: str) -> DriveState:
        if ref in self._current:
            return self._current[ref]
        row = self._connection.execute(_DRIVE, {"drive": ref}).first()
        if row is None:
            raise UnknownReferenceError(f"the drive {ref} is not in this record")
        state = self._cache.get(ref)
        # Another process may have written to the drive since.
        if state is None or state.revision != row.revision:
            summary = load(DriveSummary, row.summary)
            state, _ = self._replayed(summary, summary.terms)
            state.revision = row.revision
            state.stored_series = len(state.drive.closed_series)
        return self._remember(state)

    def _replayed(
        self, old: DriveSummary, terms: TermsInForce | None
    ) -> tuple[DriveState, list[Row]]:
        items = tables.items_of_drive(self._connection, old.drive)
        state, rows = DriveState.replayed(items, terms, self._rules)
        state.heads, state.data_heads = dict(old.heads), dict(old.data_heads)
        return state, rows

    def _replay(self, id_: int, old: DriveSummary, terms: TermsInForce | None) -> DriveState:
        """Judges a drive again from its first blow, and rewrites its rows."""
        state, rows = self._replayed(old, terms)
        upsert(self._connection, blows, rows)
        self._connection.execute(delete(series).where(series.c.drive == old.drive))
        self._mark_changed(id_, state)
        return self._remember(state)

    def _remember(self, state: DriveState) -> DriveState:
        self._current[state.ref] = self._cache[state.ref] = state
        self._cache.move_to_end(state.ref)
        while len(self._cache) > _CACHED_DRIVES:
            self._cache.popitem(last=False)
        return state

    def _id_of(self, ref: str) -> int:
        self.flush()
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
            self._add_event_row(item, UNASSIGNED, *before[0].key)
        elif not touched or isinstance(body, entries.Calibrated):
            self._add_event(item, None)
        self.flush()
        numbers = self._regroup(item, before, targets)
        concerned = [old.key for old in before]
        for old in before:
            state = self._replay(item.id, old, old.terms)
            self._touch(item.id, entry, state)
            if state.key != old.key:
                regrouping.move_events(self._connection, old.drive, state.key)
                self._changed_piles[old.key] = item.id
                concerned.append(state.key)
        if isinstance(body, entries.Calibrated):
            concerned += self._piles_ruled_by(item.id, body)
        others = self._enforce_terms(item.id, concerned)
        self._store_effects(item.id, before, numbers)
        if isinstance(body, entries.Calibrated):
            self._note_effects(item, [old for old in others if old.drive not in body.drives])

    def _regroup(self, item: Item, touched: list[DriveSummary], ids: list[int]) -> tuple[int, ...]:
        """Returns the numbers of the blows that were struck out or restored."""
        body = item.body
        if isinstance(body, entries.StruckOut):
            numbers, noted = regrouping.strike_out(self._connection, item.id, body, ids)
            self._changed_piles |= dict.fromkeys(noted, item.id)
            return numbers
        if isinstance(body, entries.BlowsMoved):
            owner = next((drive.key for drive in touched if drive.drive == body.target), None)
            regrouping.move_blows(self._connection, body, ids[len(body.spans) :], owner)
        return ()

    def _piles_ruled_by(self, id_: int, body: Ruling) -> list[PileKey]:
        """The piles with a drive whose terms the entry may change."""
        scalars, project = self._connection.scalars, {"project": body.project}
        if not isinstance(body, entries.Planned):
            self.flush()
            self._knowledge = Knowledge(self._connection)
        if isinstance(body, entries.Calibrated) or body.pile is None:
            names = scalars(_DRIVEN, project).all()
            shown = scalars(_PILES, project).all() if isinstance(body, entries.Revised) else []
        else:
            heirs = self._knowledge.succession(body.project).after(body.pile)
            shown = [body.pile, *heirs]
            names = [name for name in shown if scalars(_IS_DRIVEN, {**project, "pile": name}).all()]
        # Planned piles show their requirement too.
        self._changed_piles |= {PileKey(body.project, name): id_ for name in shown}
        return [PileKey(body.project, name) for name in sorted(names)]

    def _enforce_terms(self, id_: int, keys: Iterable[PileKey]) -> list[DriveSummary]:
        """Judges each drive of these piles by what the record knows now.

        Returns the drives whose terms changed, as they were.
        """
        changed: list[DriveSummary] = []
        if self._rules == 1:
            return changed
        for key in dict.fromkeys(keys):
            self.flush()
            of_pile = [drive for _, drive in tables.drives_of_pile(self._connection, key)]
            known = self._knowledge.of_pile(key, of_pile)
            for drive in of_pile:
                terms = terms_in_force(known, Told.of(drive))
                if terms != (drive.terms or TermsInForce.as_told(drive.told)):
                    self._set_terms(id_, drive, terms)
                    changed.append(drive)
        return changed

    def _set_terms(self, id_: int, drive: DriveSummary, terms: TermsInForce) -> None:
        as_told = TermsInForce.as_told(drive.told)
        stored = None if terms == as_told else terms
        if terms.for_blows(drive.told) != (drive.terms or as_told).for_blows(drive.told):
            self._replay(id_, drive, stored)
        elif drive.is_open:
            state = self._state(drive.drive)
            state.terms = stored
            self._mark_changed(id_, state)
        else:
            # Only the limits changed. This keeps a project's revision quick in a large record.
            evidence = tables.stored_evidence(self._connection, drive.drive)
            tables.store_summary(self._connection, rejudged(drive, evidence, stored), id_)
            self._cache.pop(drive.drive, None)
            self._changed_piles[drive.key] = id_

    def _note_effects(self, item: Item, before: list[DriveSummary]) -> None:
        """Shows the entry among the events of drives that it changed without naming them."""
        for drive in before:
            self._add_event_row(item, drive.drive, *drive.key)
        self._store_effects(item.id, before, ())

    def _store_effects(self, id_: int, before: list[DriveSummary], blows: tuple[int, ...]) -> None:
        if before:
            self.flush()
        for old in before:
            row = self._connection.execute(_DRIVE, {"drive": old.drive}).one()
            effect = Effect.between(old, load(DriveSummary, row.summary), blows)
            own = update(events).where(events.c.entry == id_, events.c.drive == old.drive)
            self._connection.execute(own.values(effect=dump(effect)))


def _journal_row(id_: int, entry: Entry) -> Row:
    return {
        "id": id_,
        "origin": entry.origin,
        "seq": entry.seq,
        "time_ms": entry.time_ms,
        "kind": entry.kind,
        "body": entry.body,
        "previous": entry.previous,
        "hash": entry.hash,
    }
