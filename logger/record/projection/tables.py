"""Reads and writes of the derived tables, for the projection."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from logger.engineering.judging.judge import Evidence
from logger.engineering.judging.series import Series
from logger.record.journal import entries
from logger.record.journal.authors import in_time
from logger.record.journal.chain import Entry, split_ref
from logger.record.models.summaries import DriveSummary, PileKey, dump, load
from logger.record.projection.drive_state import DriveState
from logger.record.projection.opening import Item
from logger.record.projection.pile_state import summarise_pile
from logger.record.rules.knowledge import Knowledge
from logger.record.rules.requirements import requirement_of
from logger.record.storage.database import upsert
from logger.record.storage.schema import UNASSIGNED, blows, drives, events, journal, piles, series

# Piles that are in no schedule come after all that are.
_UNPLANNED = 2**52
_PAGE = 2000

_ENTRY_ID = select(journal.c.id).where(
    journal.c.origin == bindparam("origin"), journal.c.seq == bindparam("seq")
)
_DRIVES_OF_PILE = (
    select(drives.c.entry, drives.c.summary)
    .where(drives.c.project == bindparam("project"), drives.c.pile == bindparam("pile"))
    .order_by(drives.c.entry)
)
_ABOUT_PILE = (
    select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"], events.c.struck_out)
    .join_from(events, journal, events.c.entry == journal.c.id)
    .where(
        events.c.project == bindparam("project"),
        events.c.pile == bindparam("pile"),
        events.c.drive == UNASSIGNED,
    )
    .order_by(events.c.entry)
)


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


def items_of_drive(connection: Connection, ref: str) -> list[Item]:
    """In the order in which they happened: a step entered late stands before its blow."""
    items: list[Item] = []
    for table in (blows, events):
        query = (
            select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"], table.c.struck_out)
            .join_from(table, journal, table.c.entry == journal.c.id)
            .where(table.c.drive == ref)
        )
        items += map(item_of, connection.execute(query))

    def place(item: Item) -> tuple[float, int]:
        late = isinstance(item.body, entries.StepTaken) and item.body.before
        blow = entry_id(connection, late) if late else None
        return (item.id if blow is None else blow - 0.5), item.id

    return sorted(items, key=place)


def drives_of_pile(connection: Connection, key: PileKey) -> list[tuple[int, DriveSummary]]:
    rows = connection.execute(_DRIVES_OF_PILE, key._asdict())
    found = [(row.entry, load(DriveSummary, row.summary)) for row in rows]
    stamps = [(split_ref(d.drive)[0], int(d.started.timestamp() * 1000)) for _, d in found]
    return [found[index] for index in in_time(stamps)]


def store_drives(connection: Connection, states: Sequence[DriveState]) -> None:
    drive_rows, series_rows = [], []
    for state in states:
        summary, drive = state.summary(), state.drive
        drive_rows.append(
            {
                "drive": state.ref,
                "entry": state.start_id,
                "origin": split_ref(state.ref)[0],
                **summary.key._asdict(),
                "open": summary.is_open,
                "revision": state.revision,
                "summary": dump(summary),
                "evidence": None if summary.is_open else dump(_without_series(drive.evidence())),
            }
        )
        series_rows += [
            {"drive": state.ref, "number": each.number, "summary": dump(each)}
            for each in (*drive.closed_series[state.stored_series :], drive.open_series)
            if each
        ]
        state.stored_series = len(drive.closed_series)
    upsert(connection, drives, drive_rows)
    upsert(connection, series, series_rows)


def _without_series(evidence: Evidence) -> Evidence:
    return replace(evidence, series=())


def stored_evidence(connection: Connection, ref: str) -> Evidence:
    """What a finished drive has shown, so that it can be judged again without its blows."""
    text = connection.execute(select(drives.c.evidence).filter_by(drive=ref)).scalar_one()
    evidence = load(Evidence, text)
    query = select(series.c.summary).filter_by(drive=ref).order_by(series.c.number)
    stored = [load(Series, text) for text in connection.scalars(query)]
    return replace(evidence, series=stored[:-1] if evidence.open_series else stored)


def store_summary(connection: Connection, summary: DriveSummary, revision: int) -> None:
    query = update(drives).filter_by(drive=summary.drive)
    connection.execute(query.values(summary=dump(summary), revision=revision))


def store_piles(
    connection: Connection, revisions: dict[PileKey, int], knowledge: Knowledge | None
) -> None:
    """With no `knowledge`, they are derived by the first rules."""
    pile_rows = []
    for key, revision in revisions.items():
        driven = drives_of_pile(connection, key)
        rows = connection.execute(_ABOUT_PILE, key._asdict()).all()
        ordered = (rows[index] for index in in_time([(row.origin, row.time_ms) for row in rows]))
        items = [item_of(row) for row in ordered if not row.struck_out]
        planned = [row.id for row in rows if row.kind == entries.Planned.KIND]
        others = [_UNPLANNED + first for first in (*(r.id for r in rows), *(d[0] for d in driven))]
        own_drives = [drive for _, drive in driven]
        summary = summarise_pile(key, own_drives, items, first_rules=knowledge is None)
        if knowledge and summary.drive is None:
            asked = requirement_of(knowledge.of_pile(key, ()), summary.pile_type)
            summary = replace(summary, required=asked.required_resistance)
        pile_rows.append(
            {
                **key._asdict(),
                "rank": min(planned or others),
                "revision": revision,
                "summary": dump(summary),
            }
        )
    upsert(connection, piles, pile_rows)
