"""Judges drives again when their pile's requirement or calibration changes."""

from collections.abc import Callable, Iterable, Sequence

from sqlalchemy import bindparam, select

from logger.engineering.judging.terms_in_force import TermsInForce
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary, Effect, PileKey
from logger.record.projection import reported, tables
from logger.record.projection.batch import Batch
from logger.record.projection.drive_cache import CachedDrives
from logger.record.projection.drive_state import rejudged
from logger.record.projection.stored_proofs import StoredProofs
from logger.record.rules.requirements import Told, terms_in_force
from logger.record.storage.schema import drives, piles

_DRIVEN = select(drives.c.pile).where(drives.c.project == bindparam("project")).distinct()
_PILES = select(piles.c.pile).where(piles.c.project == bindparam("project"))

Ruling = entries.Planned | entries.Revised | entries.Calibrated | entries.Abandoned
# Is told of each drive whose terms changed: as it was, and what became of it.
Listener = Callable[[DriveSummary, Effect], None]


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

    def enforce(self, id_: int, keys: Iterable[PileKey], tell: Listener | None = None) -> None:
        """Judges each drive of these piles by what the record knows now."""
        batch = self._batch
        if batch.rules == 1:
            return
        for page in tables.pages(dict.fromkeys(keys)):
            batch.flush_drives()
            changed, stored = self._set_terms(id_, self._with_new_terms(page))
            if tell:
                for before, after in changed:
                    tell(before, Effect.between(before, after))
            if stored:
                batch.flush_piles_of(stored)

    def _with_new_terms(self, page: list[PileKey]) -> list[tuple[DriveSummary, TermsInForce]]:
        knowledge, found = self._batch.knowledge, []
        drives_of = tables.drives_of_piles(self._batch.connection, page)
        rows_of = knowledge.schedule_rows(page)
        for key in page:
            if key.project in self._driven:
                self._driven[key.project].add(key.pile)
            of_pile = [drive for _, drive in drives_of[key]]
            known = knowledge.of_pile(key, of_pile, rows_of[key])
            for drive in of_pile:
                terms = terms_in_force(known, Told.of(drive))
                if terms != (drive.terms or TermsInForce.as_told(drive.told)):
                    found.append((drive, terms))
        return found

    def _set_terms(
        self, id_: int, due: list[tuple[DriveSummary, TermsInForce]]
    ) -> tuple[list[tuple[DriveSummary, DriveSummary]], tables.Loaded]:
        """Returns each drive before and after, and those whose rows it has written itself."""
        connection, changed, quick = self._batch.connection, [], []
        proofs = StoredProofs(connection, [drive.drive for drive, _ in due])
        for drive, terms in due:
            told, as_told = drive.told, TermsInForce.as_told(drive.told)
            stored = None if terms == as_told else terms
            if drive.is_reported:
                quick.append((drive, reported.summary_of(proofs.report(drive.drive), terms)))
            elif terms.bearing_on_blows(told) != (drive.terms or as_told).bearing_on_blows(told):
                changed.append((drive, self._cached.replay(id_, drive, stored).summary()))
            elif drive.is_open:
                state = self._cached.state(drive.drive)
                state.terms = stored
                self._batch.mark_changed(id_, state)
                changed.append((drive, state.summary()))
            else:  # Only the limits changed. This keeps a project's revision quick.
                quick.append((drive, rejudged(drive, proofs.evidence(drive.drive), stored)))
        for drive, _ in quick:
            self._cached.forget(drive.drive)
            self._batch.changed_piles[drive.key] = id_
        return changed + quick, tables.store_summaries(connection, [new for _, new in quick], id_)
