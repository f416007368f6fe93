"""Where two records changed the same thing, unknown to each other. The stricter one holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import TypeAdapter
from sqlalchemy import or_, select

from logger.engineering.inputs.requirement import Requirement, from_values, strictest
from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.storage.schema import UNASSIGNED, events, journal
from logger.record.view import View
from logger.record.writer import Writer

CLASHES_KEY = "clashes"
_MOST_KEPT = 200
_OF_A_PILE = (entries.Planned.KIND, entries.Decided.KIND)
_OF_A_PROJECT = (entries.Revised.KIND, entries.Calibrated.KIND)

Change = entries.Planned | entries.Decided | entries.Revised | entries.Calibrated


@dataclass(frozen=True)
class Clash:
    project: str
    kind: str
    pile: str | None
    pile_type: str | None
    stricter: Requirement | None = None  # of the values that differ


def unseen_clashes(view: View) -> list[Clash]:
    text = view.local_value(CLASHES_KEY)
    return [] if text is None else TypeAdapter(list[Clash]).validate_json(text)


def note_clashes(writer: Writer, arrived: Sequence[Entry]) -> None:
    """Holds entries that have just come against this record's own, whose author lacked them."""
    kinds = (*_OF_A_PILE, *_OF_A_PROJECT)
    bodies = (entries.decode(each.kind, each.body) for each in arrived if each.kind in kinds)
    theirs = {_subject(body): body for body in bodies if isinstance(body, Change)}
    if not theirs:
        return
    view = writer.view
    piles = {body.pile for body in theirs.values()}
    query = (
        select(journal)
        .where(events.c.entry == journal.c.id, events.c.drive == UNASSIGNED)
        .where(events.c.project.in_({body.project for body in theirs.values()}))
        .where(events.c.kind.in_(kinds), journal.c.origin.in_(view.own_origins()))
        .where(or_(events.c.kind.in_(_OF_A_PROJECT), events.c.pile.in_(piles)))
    )
    found: dict[object, Clash | None] = {}
    for row in view.connection.execute(query.order_by(journal.c.id)).all():
        ours = entries.decode(row.kind, row.body)
        if isinstance(ours, Change) and (other := theirs.get(subject := _subject(ours))):
            was_known = row.seq <= dict(map(split_ref, other.seen or ())).get(row.origin, 0)
            is_ours_too = any((each.origin, each.seq) == (row.origin, row.seq) for each in arrived)
            found[subject] = None if was_known or is_ours_too else _clash(ours, other)
    if clashes := [each for each in found.values() if each]:
        kept = [*unseen_clashes(view), *clashes][-_MOST_KEPT:]
        writer.set_local_value(CLASHES_KEY, TypeAdapter(list[Clash]).dump_json(kept).decode())


def _subject(body: Change) -> tuple[str | None, ...]:
    if isinstance(body, entries.Calibrated):
        return body.kind, body.project, body.pile_type, body.hammer
    return body.kind, body.project, body.pile, getattr(body, "pile_type", None)


def _clash(ours: Change, theirs: Change) -> Clash | None:
    pile, pile_type, stricter = ours.pile, getattr(ours, "pile_type", None), None
    if isinstance(ours, entries.Decided) and isinstance(theirs, entries.Decided):
        differs = ours.accepted != theirs.accepted and ours.drives == theirs.drives
    elif isinstance(ours, entries.Calibrated) and isinstance(theirs, entries.Calibrated):
        pile, differs = None, ours.calibration != theirs.calibration
    else:
        one, other = (_requirement(each).stated() for each in (ours, theirs))
        both = strictest([from_values(one), from_values(other)]).stated()
        stricter = from_values(
            {f: both[f] for f in one.keys() & other.keys() if one[f] != other[f]}
        )
        differs = bool(stricter.stated())
    return Clash(ours.project, ours.kind, pile, pile_type, stricter) if differs else None


def _requirement(body: Change) -> Requirement:
    if isinstance(body, entries.Planned):
        return body.plan.requirement
    return body.requirement if isinstance(body, entries.Revised) else Requirement()
