"""Reads from the derived tables what bears on a pile's requirement."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol, TypeVar

from sqlalchemy import Connection, Row, bindparam, select

from logger.record.journal import entries
from logger.record.journal.authors import Stamp, in_time
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.rules.requirements import PileKnowledge, Stamped
from logger.record.rules.succession import Succession, handed_on
from logger.record.storage.by_pile import PILE_NAMES, rows_by_pile
from logger.record.storage.schema import UNASSIGNED, events, journal, origins

B = TypeVar("B", bound=entries.Body)

# With an ORDER BY, SQLite would go through the events of all piles.
_OF_PROJECT = (
    select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"], events.c.pile)
    .join_from(events, journal, events.c.entry == journal.c.id)
    .where(events.c.project == bindparam("project"), events.c.drive == UNASSIGNED)
)
_RULING_KINDS = (entries.Revised.KIND, entries.Calibrated.KIND, entries.Abandoned.KIND)
_RULINGS = _OF_PROJECT.where(events.c.kind.in_(_RULING_KINDS))
_ROWS = _OF_PROJECT.where(events.c.pile.in_(PILE_NAMES), events.c.kind == entries.Planned.KIND)


class Written(Protocol):
    origin: str
    seq: int
    time_ms: int


class _Rulings:
    """A project's revisions, calibrations and replacements, sorted once for all its piles."""

    def __init__(self, in_order: Sequence[Stamped[Any]]) -> None:
        def of_kind(kind: type[B]) -> list[Stamped[B]]:
            return [each for each in in_order if isinstance(each.body, kind)]

        self.calibrations = of_kind(entries.Calibrated)
        self.succession = Succession(each.body for each in of_kind(entries.Abandoned))
        self._revisions = of_kind(entries.Revised)
        self._of_many = [each for each in self._revisions if each.body.pile is None]
        self._named = {each.body.pile for each in self._revisions}

    def revisions_of(self, pile: str) -> list[Stamped[entries.Revised]]:
        """Its own, every type's, the project's, and what the piles that it replaces hand on."""
        revisions, own = self._revisions, self._of_many
        if pile in self._named:
            own = [each for each in revisions if each.body.pile in (None, pile)]
        for former in self.succession.before(pile):
            own = [*own, *handed_on([each for each in revisions if each.body.pile == former])]
        return own


class Knowledge:
    """Reads a project's revisions, calibrations and replacements once. It misses later ones."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._rulings: dict[str, _Rulings] = {}

    def schedule_rows(
        self, keys: Sequence[PileKey]
    ) -> dict[PileKey, list[Stamped[entries.Planned]]]:
        """Each pile's rows in the schedules of all rigs, in order of time."""
        found = rows_by_pile(self._connection, _ROWS, keys)
        return {key: self._in_time(rows) for key, rows in found.items()}

    def of_pile(
        self,
        key: PileKey,
        drives: Sequence[DriveSummary],
        rows: Sequence[Stamped[entries.Planned]],
    ) -> PileKnowledge:
        rulings = self._rulings_of(key.project)
        return PileKnowledge(
            rows=rows,
            revisions=rulings.revisions_of(key.pile),
            calibrations=rulings.calibrations,
            drives=[drive for drive in drives if drive.is_real],
            rigs=self._rigs,
        )

    def calibrations(self, project: str) -> list[Stamped[entries.Calibrated]]:
        return self._rulings_of(project).calibrations

    def succession(self, project: str) -> Succession:
        return self._rulings_of(project).succession

    def _rulings_of(self, project: str) -> _Rulings:
        if project not in self._rulings:
            rows = self._connection.execute(_RULINGS, {"project": project}).all()
            self._rulings[project] = _Rulings(self._in_time(rows))
        return self._rulings[project]

    @cached_property
    def _rigs(self) -> dict[str, str | None]:
        rows = self._connection.execute(select(*origins.c["origin", "rig"]))
        return {row.origin: row.rig for row in rows}

    def stamped(self, written: Written, body: B) -> Stamped[B]:
        rig = self._rigs.get(written.origin)
        return Stamped(Stamp(written.origin, written.seq, written.time_ms, rig), body)

    def _in_time(self, rows: Sequence[Row[*tuple[Any, ...]]]) -> list[Stamped[Any]]:
        rows = sorted(rows, key=lambda row: row.id)
        ordered = (rows[index] for index in in_time([(row.origin, row.time_ms) for row in rows]))
        return [self.stamped(row, entries.decode(row.kind, row.body)) for row in ordered]
