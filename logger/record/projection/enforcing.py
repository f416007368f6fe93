"""Judges drives again when their pile's requirement or calibration changes."""

from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam, select

from logger.engineering.judging.terms_in_force import TermsInForce
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary, Effect, PileKey
from logger.record.projection import reported, tables
from logger.record.projection.batch import Batch
from logger.record.projection.drive_cache import CachedDrives
from logger.record.projection.drive_state import rejudged
from logger.record.rules.requirements import Told, terms_in_force
from logger.record.storage.schema import drives, piles

_DRIVEN = select(drives.c.pile).where(drives.c.project == bindparam("project")).distinct()
_PILES = select(piles.c.pile).where(piles.c.project == bindparam("project"))

Ruling = entries.Planned | entries.Revised | entries.Calibrated | entries.Abandoned
Rejudged = tuple[DriveSummary, Effect]  # a drive as it was, and what became of it


class Enforcer:
    def __init__(self, batch: Batch, cached: CachedDrives) -> None:
        self._batch = batch
        self._cached = cached
        self._driven: dict[str, set[str]] = {}  # by project: at least the piles that have a drive

    def piles_ruled_by(self, id_: int, body: Ruling) -> list[PileKey]:
        """The piles with a drive whose terms the entry may change."""
        batch = self._batch
        if isinstance(body, entries.Planned):
            batch.planned_piles[PileKey(body.project, body.pile)] = id_
        else:
            batch.renew_knowledge()
        driven = self._driven_piles(body.project)
        shown: Sequence[str] = ()  # Planned piles show their requirement too.
        if isinstance(body, entries.Calibrated):
            names = driven
        elif body.pile is None:
            names = driven
            shown = batch.connection.scalars(_PILES, {"project": body.project}).all()
        else:
            shown = [body.pile, *batch.knowledge.succession(body.project).after(body.pile)]
            names = driven.intersection(shown)
        batch.changed_piles |= {PileKey(body.project, name): id_ for name in shown}
        return [PileKey(body.project, name) for name in sorted(names)]

    def _driven_piles(self, project: str) -> set[str]:
        """Read once. A pile that gets a drive later is added by `enforce`."""
        if project not in self._driven:
            self._driven[project] = set(
                self._batch.connection.scalars(_DRIVEN, {"project": project})
            )
        return self._driven[project]

    def enforce(self, id_: int, keys: Iterable[PileKey]) -> list[Rejudged]:
        """Judges each drive of these piles by what the record knows now.

        Returns the drives whose terms changed.
        """
        batch = self._batch
        changed: list[Rejudged] = []
        if batch.rules == 1:
            return changed
        for page in tables.pages(dict.fromkeys(keys)):
            batch.flush_drives()
            drives_of = tables.drives_of_piles(batch.connection, page)
            rows_of = batch.knowledge.schedule_rows(page)
            for key in page:
                if key.project in self._driven:
                    self._driven[key.project].add(key.pile)
                of_pile = [drive for _, drive in drives_of[key]]
                known = batch.knowledge.of_pile(key, of_pile, rows_of[key])
                for drive in of_pile:
                    terms = terms_in_force(known, Told.of(drive))
                    if terms != (drive.terms or TermsInForce.as_told(drive.told)):
                        after = self._set_terms(id_, drive, terms)
                        changed.append((drive, Effect.between(drive, after)))
        return changed

    def _set_terms(self, id_: int, drive: DriveSummary, terms: TermsInForce) -> DriveSummary:
        connection = self._batch.connection
        if drive.is_reported:
            summary = reported.summary_of(tables.stored_report(connection, drive.drive), terms)
            return self._store(id_, summary)
        as_told = TermsInForce.as_told(drive.told)
        stored = None if terms == as_told else terms
        if terms.for_blows(drive.told) != (drive.terms or as_told).for_blows(drive.told):
            return self._cached.replay(id_, drive, stored).summary()
        if drive.is_open:
            state = self._cached.state(drive.drive)
            state.terms = stored
            self._batch.mark_changed(id_, state)
            return state.summary()
        # Only the limits changed. This keeps a project's revision quick in a large record.
        evidence = tables.stored_evidence(connection, drive.drive)
        return self._store(id_, rejudged(drive, evidence, stored))

    def _store(self, id_: int, summary: DriveSummary) -> DriveSummary:
        tables.store_summary(self._batch.connection, summary, id_)
        self._cached.forget(summary.drive)
        self._batch.changed_piles[summary.key] = id_
        return summary
