"""Reads from the derived tables what bears on a pile's requirement."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

from sqlalchemy import Connection, Row, bindparam, select

from logger.record.journal import entries
from logger.record.journal.authors import Stamp, in_time
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.rules.requirements import PileKnowledge, Stamped
from logger.record.rules.succession import Succession, handed_on
from logger.record.storage.schema import UNASSIGNED, events, journal, origins

B = TypeVar("B", bound=entries.Body)

_OF_PROJECT = (
    select(*journal.c["origin", "seq", "time_ms", "kind", "body"])
    .join_from(events, journal, events.c.entry == journal.c.id)
    .where(events.c.project == bindparam("project"), events.c.drive == UNASSIGNED)
    .order_by(events.c.entry)
)
_RULING_KINDS = (entries.Revised.KIND, entries.Calibrated.KIND, entries.Abandoned.KIND)
_RULINGS = _OF_PROJECT.where(events.c.kind.in_(_RULING_KINDS))
_ROWS = _OF_PROJECT.where(events.c.pile == bindparam("pile"), events.c.kind == entries.Planned.KIND)


class Knowledge:
    """Reads a project's revisions, calibrations and replacements once. It misses later ones."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._rulings: dict[str, list[Stamped[Any]]] = {}

    def of_pile(self, key: PileKey, drives: Sequence[DriveSummary]) -> PileKnowledge:
        rows = self._stamped(self._connection.execute(_ROWS, key._asdict()).all())
        revisions = self._of_kind(key.project, entries.Revised)
        own = [each for each in revisions if each.body.pile in (None, key.pile)]
        for former in self.succession(key.project).before(key.pile):
            own += handed_on([each for each in revisions if each.body.pile == former])
        return PileKnowledge(
            rows=rows,
            revisions=own,
            calibrations=self.calibrations(key.project),
            drives=[drive for drive in drives if drive.is_real],
            rigs=self._rigs,
        )

    def calibrations(self, project: str) -> list[Stamped[entries.Calibrated]]:
        return self._of_kind(project, entries.Calibrated)

    def succession(self, project: str) -> Succession:
        return Succession(each.body for each in self._of_kind(project, entries.Abandoned))

    def _of_kind(self, project: str, kind: type[B]) -> list[Stamped[B]]:
        if project not in self._rulings:
            rows = self._connection.execute(_RULINGS, {"project": project}).all()
            self._rulings[project] = self._stamped(rows)
        return [each for each in self._rulings[project] if isinstance(each.body, kind)]

    @cached_property
    def _rigs(self) -> dict[str, str | None]:
        rows = self._connection.execute(select(*origins.c["origin", "rig"]))
        return {row.origin: row.rig for row in rows}

    def _stamped(self, rows: Sequence[Row[Any]]) -> list[Stamped[Any]]:
        ordered = (rows[index] for index in in_time([(row.origin, row.time_ms) for row in rows]))
        return [
            Stamped(
                Stamp(row.origin, row.seq, row.time_ms, self._rigs.get(row.origin)),
                entries.decode(row.kind, row.body),
            )
            for row in ordered
        ]
