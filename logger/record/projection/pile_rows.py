"""Writes the table of piles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, bindparam, or_, select

from logger.record.journal import entries
from logger.record.journal.authors import in_time
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary, dump
from logger.record.projection import tables
from logger.record.projection.pile_state import summarise_pile
from logger.record.rules.knowledge import Knowledge
from logger.record.rules.one_pile import unasked_namesake
from logger.record.rules.requirements import requirement_of
from logger.record.storage.by_pile import PILE_NAMES, rows_by_pile
from logger.record.storage.database import upsert
from logger.record.storage.schema import UNASSIGNED, events, journal, piles
from logger.validation.similar_names import name_shapes

# Piles that are in no schedule come after all that are.
_UNPLANNED = 2**52

_ABOUT_PILES = (
    select(*journal.c["id", "origin", "seq", "time_ms", "kind", "body"])
    .add_columns(events.c.struck_out, events.c.pile)
    .join_from(events, journal, events.c.entry == journal.c.id)
    .where(events.c.project == bindparam("project"), events.c.pile.in_(PILE_NAMES))
    .where(events.c.drive == UNASSIGNED)
)
# The project is left out, or else SQLite would go through all its piles.
_SHAPED = select(*piles.c["project", "pile", "revision", "spelling", "look"]).where(
    or_(
        piles.c.spelling.in_(bindparam("spellings", expanding=True)),
        piles.c.look.in_(bindparam("looks", expanding=True)),
    )
)


def store_piles(
    connection: Connection,
    revisions: Mapping[PileKey, int],
    knowledge: Knowledge | None,
    loaded: tables.Loaded | None = None,
) -> None:
    """Derives these piles anew. With no `knowledge`, it does so by the first rules."""
    for page in tables.pages(revisions):
        drives_of = tables.drives_of_piles(connection, page, loaded)
        about = rows_by_pile(connection, _ABOUT_PILES, page)
        pile_rows = []
        for key in page:
            rows = sorted(about[key], key=lambda row: row.id)
            drives = [drive for _, drive in drives_of[key]]
            spelling, look = _shapes(key.pile)
            pile_rows.append(
                {
                    **key._asdict(),
                    "rank": _rank(rows, [start_id for start_id, _ in drives_of[key]]),
                    "revision": revisions[key],
                    "summary": dump(_summary(connection, key, drives, rows, knowledge)),
                    "spelling": spelling,
                    "look": look,
                }
            )
        upsert(connection, piles, pile_rows)


def _rank(rows: Sequence[Row[*tuple[Any, ...]]], start_ids: Sequence[int]) -> int:
    planned: list[int] = [row.id for row in rows if row.kind == entries.Planned.KIND]
    ids: list[int] = [*(row.id for row in rows), *start_ids]
    return min(planned) if planned else _UNPLANNED + min(ids, default=0)


def _summary(
    connection: Connection,
    key: PileKey,
    drives: list[DriveSummary],
    rows: Sequence[Row[*tuple[Any, ...]]],
    knowledge: Knowledge | None,
) -> PileSummary:
    ordered = [rows[index] for index in in_time([(row.origin, row.time_ms) for row in rows])]
    items = [tables.item_of(row) for row in ordered if not row.struck_out]
    if knowledge is None:
        return summarise_pile(key, drives, items, first_rules=True)
    own_rows = [
        knowledge.stamped(item, item.body)
        for item in items
        if isinstance(item.body, entries.Planned)
    ]
    namesake = None
    if drives and not own_rows:
        similar = [PileKey(key.project, row.pile) for _, row in _namesakes(connection, [key])]
        namesake = unasked_namesake(drives, knowledge.schedule_rows(similar))
    summary = summarise_pile(key, drives, items, namesake=namesake)
    if summary.drive is not None:
        return summary
    known = knowledge.of_pile(key, (), own_rows)
    asked = requirement_of(known, summary.pile_type, fields=["required_resistance"])
    return replace(summary, required=asked.required_resistance)


def namesakes_to_revise(
    connection: Connection, planned: Mapping[PileKey, int]
) -> dict[PileKey, int]:
    """The stored piles whose names are like those of newly planned ones, with their revisions."""
    revisions: dict[PileKey, int] = {}
    for page in tables.pages(planned):
        for key, row in _namesakes(connection, page):
            namesake = PileKey(key.project, row.pile)
            revisions[namesake] = max(planned[key], revisions.get(namesake, row.revision))
    return revisions


def _namesakes(
    connection: Connection, keys: Sequence[PileKey]
) -> Iterator[tuple[PileKey, Row[*tuple[Any, ...]]]]:
    """Pairs each of these piles with the rows of its project's other piles of a similar name."""
    shapes = {key: _shapes(key.pile) for key in keys}
    spellings, looks = zip(*shapes.values(), strict=True)
    for row in connection.execute(_SHAPED, {"spellings": spellings, "looks": looks}).all():
        project, pile, _, stored_spelling, stored_look = row
        for key, (spelling, look) in shapes.items():
            is_similar = spelling == stored_spelling or look == stored_look
            if is_similar and key.project == project and key.pile != pile:
                yield key, row


def _shapes(name: str) -> tuple[str, str]:
    spelling, look = name_shapes(name)
    return ascii(spelling), ascii(look)
