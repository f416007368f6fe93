"""What the plan has changed on a rig, until someone has seen it."""

from dataclasses import dataclass

from sqlalchemy import or_, select

from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.chain import to_time
from logger.record.models.details import EventDetail
from logger.record.storage.schema import events, journal, local, origins
from logger.record.view import View
from logger.sync.plan.clashes import CLASHES_KEY, Clash, unseen_clashes

# In the table `local`.
PLAN_KEY, _SEEN_KEY = "plan", "news_seen"
# Another rig's remarks and surveys are in the record, but do not call for the foreman.
_NEWS_OF_RIGS = (
    entries.Planned,
    entries.Revised,
    entries.Calibrated,
    entries.Abandoned,
    entries.Decided,
    entries.RestrikeOrdered,
)
_MARK = (
    select(local.c.key, local.c.value)
    .where(local.c.key.in_((_SEEN_KEY, CLASHES_KEY, PLAN_KEY)))
    .order_by(local.c.key)
)


@dataclass(frozen=True, eq=False)
class News:
    """It compares by identity, which is quick."""

    until: int = 0  # the record's revision
    planned: tuple[str, ...] = ()  # piles with a new row
    changes: tuple[tuple[str | None, EventDetail], ...] = ()  # each with its pile
    clashes: tuple[Clash, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.planned or self.changes or self.clashes)


def unseen_news(view: View, project: str | None) -> News:
    """Of a rig's project. An office names none, and is told of clashes alone."""
    clashes = tuple(unseen_clashes(view))
    if project is None:
        return News(view.revision(), clashes=clashes)
    is_news = or_(origins.c.rig.is_(None), events.c.kind.in_([k.KIND for k in _NEWS_OF_RIGS]))
    query = (
        select(*events.c["entry", "pile", "drive", "kind"], *journal.c["time_ms", "body"])
        .where(events.c.entry > int(view.local_value(_SEEN_KEY) or 0), events.c.project == project)
        .where(events.c.entry == journal.c.id, journal.c.origin == origins.c.origin)
        .where(journal.c.origin.not_in(view.own_origins()), is_news)
        .order_by(events.c.entry, events.c.drive)
    )
    planned: dict[str, None] = {}
    changes: dict[int, tuple[str | None, EventDetail]] = {}
    for row in view.connection.execute(query):
        if row.kind == entries.Planned.KIND:
            planned[row.pile] = None
        elif row.entry not in changes:  # It stands once more for each drive that it changed.
            body, time = entries.decode(row.kind, row.body), to_time(row.time_ms)
            event = EventDetail(row.entry, time, row.drive or None, body, False, None)
            changes[row.entry] = (row.pile, event)
    return News(view.revision(), tuple(planned), tuple(changes.values()), clashes)


def news_mark(view: View) -> object:
    """Changes when there is other news. It is quick, for screens that ask all the time."""
    return view.connection.execute(_MARK).all()


def mark_seen(record: Record, news: News) -> None:
    """What came after this news stays unseen."""
    with record.write() as writer:
        writer.set_local_value(_SEEN_KEY, str(news.until))
        if tuple(unseen_clashes(writer.view)) == news.clashes:
            writer.set_local_value(CLASHES_KEY, None)
