"""A run of blows or hand series, and the other entries that go along when it is moved."""

from collections.abc import Sequence

from sqlalchemy import func, select

from logger.engineering.judging import steps
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.projection.opening import Item
from logger.record.storage.schema import blows, journal
from logger.record.view import View


def has_blows(item: Item) -> bool:
    return item.body.kind in (entries.BlowStruck.KIND, "tally")


class Run:
    """The entries of a drive from one blow or hand series to another."""

    def __init__(self, items: list[Item], first_id: int, last_id: int) -> None:
        places = {item.id: place for place, item in enumerate(items) if has_blows(item)}
        if first_id not in places or places.get(last_id, -1) < places[first_id]:
            raise InputError("Choose at least one blow, and all from one drive.")
        self.first_id = first_id
        self.is_tail = places[last_id] == max(places.values())
        self.is_whole = self.is_tail and places[first_id] == min(places.values())
        start = 0 if self.is_whole else places[first_id]
        self.items = items[start : None if self.is_tail else places[last_id] + 1]
        self.blow_ids = [i.id for i in self.items if isinstance(i.body, entries.BlowStruck)]
        taken = (getattr(item.body, "step", None) for item in self.items)
        self.count = len(self.blow_ids) + sum(
            t.blows for t in taken if isinstance(t, steps.ManualCount)
        )


def steps_along(run: Run) -> tuple[str, ...]:
    """The steps that go along. The gauge's gaps go by their spans."""
    refs = []
    for item in run.items:
        body = item.body
        if not isinstance(body, entries.StepTaken) or body.kind in entries.GAUGE_KINDS:
            continue
        # Both were said of the pile by its name, and not of these blows.
        is_afterthought = body.late and body.before is None and not has_blows(item)
        if not (is_afterthought or isinstance(body.step, steps.PileInspected)):
            refs.append(item.ref)
    if len(refs) > entries.MOST_TARGETS:
        raise InputError("This is too much for one entry: take it in several steps.")
    return tuple(refs)


def spans_around(
    view: View, source: str, moved: Sequence[int], *, goes_on: bool
) -> tuple[entries.Span, ...]:
    """The entries around the blows, with the gaps that must go along."""
    if not moved:
        return ()
    scalar, first, last = view.connection.scalar, moved[0], moved[-1]
    ours = blows.c.drive == source
    if scalar(select(func.min(blows.c.entry)).where(ours, blows.c.entry > last)) is None:
        # Finish was forgotten: moving the gauge over is nothing that happened to the old pile.
        before = scalar(select(func.max(blows.c.entry)).where(ours, blows.c.entry < first))
        first = before + 1 if before and source else first
        # A gap after them must still part them from the blows that the target goes on with.
        last = view.revision() if goes_on else last
    among = (ours, blows.c.entry.between(moved[0], moved[-1]), blows.c.entry == journal.c.id)
    struck_by = view.connection.scalars(select(journal.c.origin).where(*among).distinct()).all()
    query = (
        select(journal.c.origin, func.min(journal.c.seq), func.max(journal.c.seq))
        .where(journal.c.id.between(first, last))
        .where(journal.c.origin.in_(struck_by))
        .group_by(journal.c.origin)
        .order_by(journal.c.origin)
    )
    return tuple(
        entries.Span(origin=origin, first=low, last=high)
        for origin, low, high in view.connection.execute(query)
    )
