"""Rows of one transaction, held back so that they are written together."""

from sqlalchemy import Connection, bindparam, select

from logger.record.journal import entries
from logger.record.journal.chain import FIRST_PREVIOUS, Entry
from logger.record.models.summaries import Caveat, Effect, PileKey, dump
from logger.record.projection import pile_rows, tables
from logger.record.projection.drive_state import DriveState, Row
from logger.record.projection.opening import Item
from logger.record.rules.knowledge import Knowledge
from logger.record.storage.database import insert, upsert
from logger.record.storage.schema import blows, events, journal, origins

_ORIGIN = select(origins).where(origins.c.origin == bindparam("origin"))
_NEW_ORIGIN = {
    "project": None,
    "rig": None,
    "simulated": False,
    "seq": 0,
    "hash": FIRST_PREVIOUS,
    "time_ms": 0,
}


class Batch:
    def __init__(self, connection: Connection, rules: int) -> None:
        self.connection = connection
        self.rules = rules
        self.knowledge = Knowledge(connection)
        self._closed_chains: set[str] = set()  # which relayed entries do not lengthen
        # Each with the id of the last entry that changed it.
        self.changed_piles: dict[PileKey, int] = {}
        self.planned_piles: dict[PileKey, int] = {}
        self._clear()

    def _clear(self) -> None:
        self.blows: list[Row] = []
        self.drives_in_use: dict[str, DriveState] = {}
        self._changed_drives: dict[str, DriveState] = {}
        self._entries: list[Row] = []
        self._events: list[Row] = []
        self._origins: dict[str, Row] = {}

    def flush_drives(self) -> None:
        """Writes all but the piles, whose rows take long and which no entry is applied to."""
        connection = self.connection
        for table, rows in ((journal, self._entries), (blows, self.blows), (events, self._events)):
            insert(connection, table, rows)
        upsert(connection, origins, list(self._origins.values()))
        tables.store_drives(connection, list(self._changed_drives.values()))
        self._clear()

    def flush(self) -> None:
        self.flush_drives()
        connection = self.connection
        knowledge = None if self.rules == 1 else self.knowledge
        pile_rows.store_piles(connection, self.changed_piles, knowledge)
        # A new row in the schedule can put a pile with a similar name in doubt.
        pile_rows.store_piles(
            connection, pile_rows.namesakes_to_revise(connection, self.planned_piles), knowledge
        )
        self.changed_piles, self.planned_piles = {}, {}

    def flush_piles_of(self, drives: tables.Loaded) -> None:
        """Writes these drives' piles early, which spares reading the drives again."""
        self.flush_drives()
        keys = dict.fromkeys(drive.key for drive in drives.values())
        revisions = {key: self.changed_piles.pop(key) for key in keys}
        pile_rows.store_piles(self.connection, revisions, self.knowledge, drives)

    def renew_knowledge(self) -> None:
        """Writes all rows, so that what follows knows of them."""
        self.flush()
        self.knowledge = Knowledge(self.connection)

    def add_entry(self, id_: int, entry: Entry, body: entries.Body, is_new: bool) -> None:
        if is_new:
            self._entries.append(_journal_row(id_, entry))
        row = self._origin_row(entry.origin)
        if entry.seq > row["seq"] and entry.origin not in self._closed_chains:
            row["seq"], row["hash"], row["time_ms"] = entry.seq, entry.hash, entry.time_ms
        if isinstance(body, entries.BlowStruck):
            row["simulated"] |= Caveat.SIMULATED in body.flags
        elif isinstance(body, entries.Site):
            row.update(project=body.project.id, rig=body.rig)
        elif isinstance(body, entries.DriveStarted):
            row["simulated"] |= body.simulated
        elif isinstance(body, entries.DriveReported):
            row["simulated"] |= Caveat.SIMULATED in body.marks

    def name_origins(self, plan: entries.PlanReceived) -> None:
        """Other rigs' own `site` entries are not relayed."""
        self._closed_chains = set(plan.own)
        for origin, rig in plan.rigs.items():
            self._origin_row(origin).update(project=plan.project, rig=rig)

    def _origin_row(self, origin: str) -> Row:
        if origin not in self._origins:
            stored = self.connection.execute(_ORIGIN, {"origin": origin}).mappings().first()
            self._origins[origin] = dict(stored or {**_NEW_ORIGIN, "origin": origin})
        return self._origins[origin]

    def add_event(
        self,
        item: Item,
        drive: str,
        project: str | None,
        pile: str | None,
        effect: Effect | None = None,
    ) -> None:
        if project and pile:
            self.changed_piles[PileKey(project, pile)] = item.id
        self._events.append(
            {
                "entry": item.id,
                "drive": drive,
                "project": project,
                "pile": pile,
                "kind": item.body.kind,
                "struck_out": False,
                "effect": dump(effect) if effect else None,
            }
        )

    def mark_changed(self, id_: int, state: DriveState) -> None:
        state.revision = id_
        self._changed_drives[state.ref] = state
        self.changed_piles[state.key] = id_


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
