"""All queries, on one snapshot of the record."""

from collections.abc import Collection, Iterable, Iterator
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, func, select

from logger.engineering.judging.series import Series
from logger.errors import CheckError, InputError
from logger.record.journal import entries, traces
from logger.record.journal.chain import Entry, to_time
from logger.record.migrations import own_origins
from logger.record.models.details import (
    BlowDetail,
    DriveDetail,
    EventDetail,
    OriginDetail,
    PileDetail,
)
from logger.record.models.summaries import DriveSummary, Effect, PileKey, PileSummary, load
from logger.record.projection.opening import Item
from logger.record.projection.tables import (
    drives_of_piles,
    entries_after,
    entry_id,
    items_of_drive,
    pages,
)
from logger.record.rules.knowledge import Knowledge
from logger.record.rules.requirements import PileKnowledge, Stamped, reaches
from logger.record.storage import schema as t
from logger.record.storage.by_pile import PILE_NAMES, rows_by_pile
from logger.settings.model import Project
from logger.validation.base import clean_name
from logger.validation.similar_names import SimilarNames

# Queries that are asked all the time are built once.
_REVISION = select(func.max(t.journal.c.id))
_LOCAL_VALUE = select(t.local.c.value).where(t.local.c.key == bindparam("key"))
_OPEN_DRIVE = (
    select(t.drives.c.drive)
    .where(t.drives.c.open == True)  # noqa: E712 - only this form uses the index
    .where(t.drives.c.origin.in_(bindparam("origins", expanding=True)))
    .order_by(t.drives.c.entry.desc())
    .limit(1)
)
_PILE = select(t.piles.c.summary).where(
    t.piles.c.project == bindparam("project"), t.piles.c.pile == bindparam("pile")
)
_PILES = select(*t.piles.c["pile", "summary"]).where(
    t.piles.c.project == bindparam("project"), t.piles.c.pile.in_(PILE_NAMES)
)
_EVENTS = (
    select(*t.events.c["entry", "drive", "struck_out", "effect"])
    .add_columns(*t.journal.c["time_ms", "kind", "body"])
    .where(t.events.c.entry == t.journal.c.id)
    .order_by(t.events.c.entry, t.events.c.drive)
)
_SITE = (
    select(t.origins.c.rig, t.projects.c.summary)
    .join_from(t.origins, t.projects, t.origins.c.project == t.projects.c.project)
    .where(t.origins.c.origin == bindparam("origin"))
)


class View:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def revision(self) -> int:
        """The id of the last entry. While it stays, nothing derived has changed."""
        return self.connection.scalar(_REVISION) or 0

    def projects(self) -> list[Project]:
        query = select(t.projects.c.summary).order_by(t.projects.c.project)
        return [load(Project, text) for text in self.connection.scalars(query)]

    def planned_projects(self) -> list[str]:
        """The projects that have piles, whether or not a rig has described them."""
        return list(self.connection.scalars(select(t.piles.c.project).distinct()))

    def project_ids(self) -> list[str]:
        """With those that an office has planned, and of which no rig has told yet."""
        named = select(t.projects.c.project).union(select(t.piles.c.project))
        return sorted(self.connection.scalars(named))

    def origins(self) -> list[OriginDetail]:
        rows = self.connection.execute(select(t.origins).order_by(t.origins.c.origin))
        return [
            OriginDetail(r.origin, r.project, r.rig, r.seq, r.hash, to_time(r.time_ms), r.simulated)
            for r in rows
        ]

    def own_origins(self) -> list[str]:
        return own_origins(self.connection)

    def local_value(self, key: str) -> str | None:
        """A value that belongs to this copy of the record alone."""
        value: str | None = self.connection.scalar(_LOCAL_VALUE, {"key": key})
        return value

    def knows_site(self, origin: str, site: entries.Site) -> bool:
        row = self.connection.execute(_SITE, {"origin": origin}).first()
        return bool(row and row.rig == site.rig and load(Project, row.summary) == site.project)

    def simulated(self, project: str | None = None) -> bool:
        return any(each.simulated and project in (None, each.project) for each in self.origins())

    def unsynced(self) -> int:
        """How many entries of this site the office has not said that it has."""
        done = {row.origin: row.seq for row in self.connection.execute(select(t.acknowledged))}
        own = self.own_origins()
        ours = (each for each in self.origins() if each.origin in own and each.rig)
        return sum(max(each.seq - done.get(each.origin, 0), 0) for each in ours)

    def register(self, project: str | None = None, *, since: int = 0) -> list[PileSummary]:
        """The piles in plan order; with `since`, those that changed after that revision."""
        query = select(*t.piles.c["project", "rank", "summary"])
        if since:
            query = query.where(t.piles.c.revision > since)
        if project is not None:
            query = query.where(t.piles.c.project == project)
        found = [(row[:2], load(PileSummary, row[2])) for row in self.connection.execute(query)]
        return [pile for _, pile in sorted(found, key=itemgetter(0))]

    def changed_piles(
        self, project: str, since: int, last_pile: str | None, most: int
    ) -> list[tuple[int, PileSummary]]:
        """The next piles that changed after a revision, each with its own.

        One entry may change many piles. With `last_pile`, the rest of that revision comes first.
        """
        piles = t.piles.c
        newer = piles.revision > since
        if last_pile is not None:
            newer = (piles.revision >= since) & (newer | (piles.pile > last_pile))
        query = select(piles.revision, piles.summary).where(newer, piles.project == project)
        rows = self.connection.execute(query.order_by(piles.revision, piles.pile).limit(most))
        return [(row.revision, load(PileSummary, row.summary)) for row in rows]

    def find(self, pile: str, project: str | None = None, likely: str | None = None) -> PileKey:
        pile = clean_name(pile)
        query = select(t.piles.c.project).where(t.piles.c.pile == pile)
        found = sorted(each for each in self.connection.scalars(query) if project in (None, each))
        if not found:
            raise self._unknown(pile, project)
        if likely is not None and likely in found:
            return PileKey(likely, pile)
        if len(found) > 1:
            raise InputError(
                'Several projects have a pile "{pile}". Name one with --project: {projects}',
                pile=pile,
                projects=", ".join(found),
            )
        return PileKey(found[0], pile)

    def pile_names(self, project: str | None = None) -> list[str]:
        query = select(t.piles.c.pile).order_by(t.piles.c.rank)
        chosen = query if project is None else query.filter_by(project=project)
        return list(self.connection.scalars(chosen))

    def _unknown(self, pile: str, project: str | None) -> InputError:
        if like := SimilarNames(self.pile_names(project)).like(pile):
            return InputError(
                'There is no pile "{pile}" in the record. Did you mean {like}?',
                pile=pile,
                like=like,
            )
        return InputError('There is no pile "{pile}" in the record.', pile=pile)

    def summary(self, key: PileKey) -> PileSummary | None:
        text = self.connection.scalar(_PILE, key._asdict())
        return None if text is None else load(PileSummary, text)

    def known_summary(self, key: PileKey) -> PileSummary:
        summary = self.summary(key)
        if summary is None:
            raise self._unknown(key.pile, key.project)
        return summary

    def summaries(self, keys: Iterable[PileKey]) -> Iterator[PileSummary]:
        """Of piles that are in the record, in their order."""
        for page in pages(keys):
            rows = rows_by_pile(self.connection, _PILES, page)
            yield from (load(PileSummary, rows[key][0].summary) for key in page)

    def pile(self, key: PileKey) -> PileDetail:
        drives = [self.drive(each.drive) for each in self.drives_of(key)]
        summary, of_project = self.known_summary(key), t.events.c.project == key.project
        events = self.events_of_pile(key)
        events += [
            event
            for event in self._events(of_project & t.events.c.pile.is_(None))
            if isinstance(event.body, entries.Revised)
            if reaches(event.body, summary.pile_type, summary.plan or entries.PilePlan())
        ]
        events.sort(key=lambda event: event.id)
        # A calibration or a revision stands once by itself, and once for each drive it changed.
        with_drive = {event.id for event in events if event.drive}
        events = [event for event in events if event.drive or event.id not in with_drive]
        return PileDetail(summary, drives, events)

    def knowledge_of(self, key: PileKey, *, without: str | None = None) -> PileKnowledge:
        """All that bears on the pile's requirement, if need be `without` one of its drives."""
        drives = [drive for drive in self.drives_of(key) if drive.drive != without]
        knowledge = Knowledge(self.connection)
        return knowledge.of_pile(key, drives, knowledge.schedule_rows([key])[key])

    def knowledge_of_piles(self, keys: Iterable[PileKey]) -> Iterator[PileKnowledge]:
        """The same of many, in their order."""
        knowledge = Knowledge(self.connection)
        for page in pages(keys):
            drives, rows = drives_of_piles(self.connection, page), knowledge.schedule_rows(page)
            for key in page:
                yield knowledge.of_pile(key, [drive for _, drive in drives[key]], rows[key])

    def calibrations(self, project: str) -> list[Stamped[entries.Calibrated]]:
        return Knowledge(self.connection).calibrations(project)

    def seen(self, project: str) -> tuple[str, ...]:
        """The last entry that this record has of each database that wrote about the project."""
        wrote = select(t.journal.c.origin).distinct()
        wrote = wrote.where(t.events.c.entry == t.journal.c.id, t.events.c.project == project)
        origins = set(self.connection.scalars(wrote))
        return tuple(
            f"{each.origin}:{each.seq}"
            for each in self.origins()
            if each.origin in origins and each.seq
        )

    def items(self, drive: str) -> list[Item]:
        """A drive's entries in the order in which they happened."""
        return items_of_drive(self.connection, drive)

    def id_of(self, ref: str) -> int:
        found = entry_id(self.connection, ref)
        if found is None:
            raise InputError("There is no entry {number} in the record.", number=ref)
        return found

    def drives_of(self, key: PileKey) -> list[DriveSummary]:
        return [summary for _, summary in drives_of_piles(self.connection, [key])[key]]

    def open_drive_ref(self) -> str | None:
        """The drive that this site's blows go to."""
        ref: str | None = self.connection.scalar(_OPEN_DRIVE, {"origins": self.own_origins()})
        return ref

    def open_drive(self) -> DriveSummary | None:
        ref = self.open_drive_ref()
        return None if ref is None else self.drive_summary(ref)

    def last_drive(self, origins: Collection[str]) -> DriveSummary | None:
        """The open drive of these origins, or else the one that was started last."""
        query = select(t.drives.c.drive).where(t.drives.c.origin.in_(origins))
        ref = self.connection.scalar(
            query.order_by(t.drives.c.open.desc(), t.drives.c.entry.desc())
        )
        return None if ref is None else self.drive_summary(ref)

    def drive_summary(self, ref: str) -> DriveSummary:
        text = self.connection.scalar(select(t.drives.c.summary).filter_by(drive=ref))
        if text is None:
            raise InputError(f"There is no drive {ref} in the record.")
        return load(DriveSummary, text)

    def drive(self, ref: str) -> DriveDetail:
        return DriveDetail(self.drive_summary(ref), self.blows(ref), self.series(ref))

    def blows(self, drive: str, *, after: int = 0) -> list[BlowDetail]:
        """With `after`, those with a higher id. A correction can change the earlier ones."""
        query = select(t.blows).where(t.blows.c.drive == drive, t.blows.c.entry > after)
        rows = self.connection.execute(query.order_by(t.blows.c.entry))
        names = tuple(rows.keys())
        return [_blow(dict(zip(names, row, strict=True)), at) for at, row in enumerate(rows, 1)]

    def series(self, drive: str, *, first: int = 1) -> list[Series]:
        query = select(t.series.c.summary).filter_by(drive=drive).where(t.series.c.number >= first)
        return [load(Series, s) for s in self.connection.scalars(query.order_by(t.series.c.number))]

    def unassigned(self) -> list[BlowDetail]:
        """The blows that came while no pile was open."""
        return self.blows(t.UNASSIGNED)

    def unassigned_count(self) -> int:
        query = select(func.count()).select_from(t.blows)
        return self.connection.scalar(query.filter_by(drive=t.UNASSIGNED, struck_out=False)) or 0

    def events(self, drive: str) -> list[EventDetail]:
        return self._events(t.events.c.drive == drive)

    def events_of_pile(self, key: PileKey) -> list[EventDetail]:
        """The entries about the pile and about its drives."""
        return self._events((t.events.c.project == key.project) & (t.events.c.pile == key.pile))

    def events_of_kind(self, kind: str, project: str | None = None) -> list[EventDetail]:
        """Entries of a kind that are about a pile or the site, not about one drive."""
        chosen = (t.events.c.drive == t.UNASSIGNED) & (t.events.c.kind == kind)
        return self._events(chosen if project is None else chosen & (t.events.c.project == project))

    def _events(self, chosen: ColumnElement[bool]) -> list[EventDetail]:
        return [
            EventDetail(
                id=row.entry,
                time=to_time(row.time_ms),
                drive=row.drive or None,
                body=entries.decode(row.kind, row.body),
                struck_out=row.struck_out,
                effect=load(Effect, row.effect) if row.effect else None,
            )
            for row in self.connection.execute(_EVENTS.where(chosen))
        ]

    def trace(self, blow_id: int) -> traces.Trace | None:
        data = self.packed_trace(blow_id)
        return None if data is None else traces.unpack(data)

    def sound_trace(self, blow_id: int) -> traces.Trace | None:
        """None also for a damaged one, which must not hide a pile or its verdict."""
        try:
            return self.trace(blow_id)
        except CheckError:
            return None

    def packed_trace(self, blow_id: int) -> bytes | None:
        data: bytes | None = self.connection.scalar(
            select(t.traces.c.data).filter_by(entry=blow_id)
        )
        return data

    def entry(self, id_: int) -> Entry:
        row = self.connection.execute(select(t.journal).filter_by(id=id_)).first()
        if row is None:
            raise InputError("There is no entry {number} in the record.", number=id_)
        return Entry(*row[1:])

    def journal(self, *, after: int = 0) -> Iterator[tuple[int, Entry]]:
        """Ids and entries in their order of arrival, in flat memory."""
        return entries_after(self.connection, after)


def _blow(values: dict[str, Any], position: int) -> BlowDetail:
    """Each column becomes the field of its name. Unassigned blows are numbered by `position`."""
    del values["drive"]
    values.update(
        id=values.pop("entry"),
        time=to_time(values.pop("time_ms")),
        number=values["number"] or position,
        flags=tuple(values["flags"].split()),
    )
    return BlowDetail(**values)
