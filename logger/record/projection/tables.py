"""Reads and writes of the derived tables, for the projection."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from logger.engineering.judging.judge import Evidence
from logger.record.journal import entries
from logger.record.journal.authors import in_time
from logger.record.journal.chain import Entry, split_ref
from logger.record.models.summaries import DriveSummary, PileKey, dump, load
from logger.record.projection.drive_state import DriveState
from logger.record.projection.fits import fit_items
from logger.record.projection.opening import Item
from logger.record.storage.by_pile import PILE_NAMES, rows_by_pile
from logger.record.storage.database import upsert
from logger.record.storage.schema import blows, drives, events, journal, series

_PAGE = 2000
_PILES_IN_PAGE = 50

_ENTRY_ID = select(journal.c.id).where(
    journal.c.origin == bindparam("origin"), journal.c.seq == bindparam("seq")
)
_DRIVES_OF_PILES = (
    select(*drives.c["pile", "entry", "summary"])
    .where(drives.c.project == bindparam("project"), drives.c.pile.in_(PILE_NAMES))
    .order_by(drives.c.entry)
)
_OF_DRIVE = drives.c.drive == bindparam("ref")
_SET_SUMMARY = update(drives).where(_OF_DRIVE)
_DRIVE_ROW = select(*drives.c["entry", "project", "pile"]).where(_OF_DRIVE)

# Summaries that are at hand, by their stored text.
Loaded = Mapping[str, DriveSummary]


def entry_id(connection: Connection, ref: str) -> int | None:
    origin, seq = split_ref(ref)
    found: int | None = connection.scalar(_ENTRY_ID, {"origin": origin, "seq": seq})
    return found


def entries_after(connection: Connection, after: int = 0) -> Iterator[tuple[int, Entry]]:
    while True:
        query = select(journal).where(journal.c.id > after).order_by(journal.c.id)
        rows = connection.execute(query.limit(_PAGE)).all()
        yield from ((id_, Entry(*fields)) for id_, *fields in rows)
        if len(rows) < _PAGE:
            return
        after = rows[-1].id


def item_of(row: Row[*tuple[Any, ...]]) -> Item:
    body = entries.decode(row.kind, row.body)
    return Item(row.id, row.origin, row.seq, row.time_ms, body, row.struck_out)


def items_of_drive(connection: Connection, ref: str, *, with_fits: bool = False) -> list[Item]:
    """In the order in which they happened: a step entered late stands before its blow."""
    items = fit_items(connection, ref) if with_fits else []
    for table in (blows, events):
        query = (
            select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"], table.c.struck_out)
            .join_from(table, journal, table.c.entry == journal.c.id)
            .where(table.c.drive == ref)
        )
        items += map(item_of, connection.execute(query))

    def place(item: Item) -> tuple[float, int]:
        before = item.body.before if isinstance(item.body, entries.StepTaken) else None
        blow = entry_id(connection, before) if before else None
        return (item.id if blow is None else blow - 0.5), item.id

    return sorted(items, key=place)


def pages(keys: Iterable[PileKey]) -> Iterator[list[PileKey]]:
    """The piles in groups that one query can ask for."""
    remaining = iter(keys)
    while page := list(islice(remaining, _PILES_IN_PAGE)):
        yield page


def drives_of_piles(
    connection: Connection, keys: Sequence[PileKey], loaded: Loaded | None = None
) -> dict[PileKey, list[tuple[int, DriveSummary]]]:
    """Each pile's drives in order of time, with the ids of the entries that started them."""
    drives_of, loaded = {}, loaded or {}
    for key, rows in rows_by_pile(connection, _DRIVES_OF_PILES, keys).items():
        found = [
            (row.entry, loaded.get(row.summary) or load(DriveSummary, row.summary)) for row in rows
        ]
        found.sort(key=lambda pair: split_ref(pair[1].drive))  # Reports come in any order.
        stamps = [(split_ref(d.drive)[0], int(d.started.timestamp() * 1000)) for _, d in found]
        drives_of[key] = [found[index] for index in in_time(stamps)]
    return drives_of


def store_drives(connection: Connection, states: Sequence[DriveState]) -> None:
    drive_rows, series_rows = [], []
    for state in states:
        summary, drive = state.summary(), state.drive
        fit_rank, next_fit = state.next_fit(summary.verdict.series)
        drive_rows.append(
            {
                "drive": state.ref,
                "entry": state.start_id,
                "origin": split_ref(state.ref)[0],
                **summary.key._asdict(),
                "open": summary.is_open,
                "revision": state.revision,
                "fit_rank": fit_rank,
                "next_fit": next_fit,
                "summary": dump(summary),
                "evidence": None if summary.is_open else dump(_without_series(drive.evidence())),
            }
        )
        refitted = sorted(n for n in state.drop_checks.changed if n <= state.stored_series)
        changed = [drive.closed_series[number - 1] for number in refitted]
        series_rows += [
            {"drive": state.ref, "number": each.number, "summary": dump(each)}
            for each in (*changed, *drive.closed_series[state.stored_series :], drive.open_series)
            if each
        ]
        state.stored_series = len(drive.closed_series)
        state.drop_checks.changed.clear()
    upsert(connection, drives, drive_rows)
    upsert(connection, series, series_rows)


def _without_series(evidence: Evidence) -> Evidence:
    return replace(evidence, series=())


def store_summaries(
    connection: Connection, summaries: Sequence[DriveSummary], revision: int
) -> Loaded:
    stored = {dump(summary): summary for summary in summaries}
    if stored:
        rows = [
            {"ref": s.drive, "summary": text, "revision": revision} for text, s in stored.items()
        ]
        connection.execute(_SET_SUMMARY, rows)
    return stored


def store_report(
    connection: Connection, id_: int, summary: DriveSummary, report: str
) -> PileKey | None:
    """Returns the pile that the drive was of until now. A reported drive takes no blows here."""
    former = connection.execute(_DRIVE_ROW, {"ref": summary.drive}).first()
    row = {
        "drive": summary.drive,
        "entry": former.entry if former else id_,
        "origin": split_ref(summary.drive)[0],
        **summary.key._asdict(),
        "open": False,
        "revision": id_,
        "summary": dump(summary),
        "evidence": report,
    }
    upsert(connection, drives, [row])
    return PileKey(former.project, former.pile) if former else None
