"""Answers the rigs' requests for the plan: at once, or as soon as their project has news."""

import time
from collections.abc import Callable, Iterator

from sqlalchemy import select

from logger.errors import InputError
from logger.record import Record
from logger.record.storage.schema import drives, events, piles
from logger.record.storage.schema import rigs as rig_rows
from logger.record.view import View
from logger.record.writer import Writer
from logger.sync import trust
from logger.sync.office import rigs
from logger.sync.office.ownership import Ownership
from logger.sync.plan.pages import next_page
from logger.sync.plan.source import Source
from logger.sync.protocol import topics
from logger.sync.protocol.plan_messages import Request, pack_page
from logger.sync.protocol.topics import RigKey

_LOOK_S = 0.2
# Other rigs learn an open drive's depth once it has stood so long. Each report is stored there.
REST_S = 10.0
_OPEN = select(*drives.c["drive", "project", "revision"]).where(drives.c.open == True)  # noqa: E712


def admit(writer: Writer, rig: RigKey, request: Request, key: bytes | None) -> str | None:
    """Notes what the request tells of the rig. Returns why it gets no plan, if so."""
    view = writer.view
    if key is None:
        return "a request for the plan is not signed"
    try:
        Ownership(view).check_origins(rig.rig, request.origins)
    except InputError as error:
        return str(error)
    if refusal := trust.objection(view, rig.rig, key):
        return refusal
    # An old stick must not set it back. A restored rig does have less, and a new origin.
    heard = view.connection.scalar(select(rig_rows.c.plan_revision).filter_by(**rig._asdict()))
    least = (heard or 0) if writer.head(request.origin)[0] else 0
    rigs.note_rigs(view, {rig: {"plan_revision": max(request.revision, least)}})
    # A database that was put back by hand must not use the numbers of its lost entries again.
    origin = view.own_origins()[-1]
    if request.offices.get(origin, 0) > writer.head(origin)[0]:
        writer.take_new_origin()
    return None


def _told(request: Request) -> object:
    return request.origins, request.offices, request.revision


class PlanDesk:
    """For one connection."""

    def __init__(self, record: Record, clock: Callable[[], float] = time.monotonic) -> None:
        self._record = record
        self._clock = clock
        self._requests: dict[RigKey, Request] = {}
        self._admitted: dict[RigKey, tuple[bytes | None, object]] = {}
        self._to_serve: set[RigKey] = set()
        self._revision: int | None = None
        self._look_at_s = 0.0
        self._moved: dict[str, tuple[int, float]] = {}  # each open drive's revision, and since when
        self._resting: set[str] = set()

    def tells_news(self, rig: RigKey, request: Request, key: bytes | None) -> bool:
        """Only such a request is written down. Most tell nothing new of their rig."""
        return self._admitted.get(rig) != (key, _told(request))

    def ask(self, rig: RigKey, request: Request, key: bytes | None) -> None:
        """Raises InputError if it is refused."""
        if self.tells_news(rig, request, key):
            with self._record.write() as writer:
                refusal = admit(writer, rig, request, key)
            if refusal:
                raise InputError(refusal)
            self._admitted[rig] = (key, _told(request))
        self._requests[rig] = request
        self._to_serve.add(rig)

    def due(self) -> Iterator[tuple[RigKey, bytes]]:
        now = self._clock()
        if not self._requests or (now < self._look_at_s and not self._to_serve):
            return
        with self._record.read() as view:
            if now >= self._look_at_s:
                self._look_at_s = now + _LOOK_S
                changed = self._with_entries(view) | self._come_to_rest(view, now)
                self._to_serve |= {rig for rig in self._requests if rig.project in changed}
            source, trusted = Source(view), trust.trusted_keys(view) if self._to_serve else {}
            while self._to_serve:
                request = self._requests[rig := self._to_serve.pop()]
                if trusted.get(rig.rig) != self._admitted[rig][0]:  # Someone has changed that.
                    del self._requests[rig], self._admitted[rig]
                    continue
                page = next_page(source, rig, request, self._resting.__contains__)
                if page.entries or page.reports or not (page.complete and request.wait):
                    del self._requests[rig]
                    yield rig, pack_page(page, self._record.signing_key(), rig, topics.PLAN)

    def _with_entries(self, view: View) -> set[str]:
        """The projects in which more has happened than blows on open drives."""
        since, self._revision = self._revision, view.revision()
        if since is None or since == self._revision:
            return set()
        closed = select(drives.c.project).where(
            piles.c.revision > since,
            piles.c.project == drives.c.project,
            piles.c.pile == drives.c.pile,
            drives.c.revision > since,
            ~drives.c.open,
        )
        noted = select(events.c.project).where(events.c.entry > since)
        return set(
            view.connection.scalars(noted.where(events.c.project.is_not(None)).union(closed))
        )

    def _come_to_rest(self, view: View, now: float) -> set[str]:
        rows, before = view.connection.execute(_OPEN).all(), self._moved
        self._moved = {}
        for row in rows:
            old = before.get(row.drive)
            self._moved[row.drive] = old if old and old[0] == row.revision else (row.revision, now)
        resting = {drive for drive, (_, since) in self._moved.items() if now - since >= REST_S}
        newly, self._resting = resting - self._resting, resting
        return {row.project for row in rows if row.drive in newly}
