"""Follows the record in a thread of its own, so that a slow database never blocks a key."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from logger.errors import CheckError, RammlogError
from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.traces import Trace
from logger.record.models.details import DriveDetail, Increment
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.operations.revising import stricter_settings
from logger.record.service_link.health import Health, service_health
from logger.record.view import View
from logger.sync.office.rigs import RigState, rig_states
from logger.sync.plan.news import News, news_mark, unseen_news
from logger.sync.rig.plan_state import PlanStanding, plan_standing
from logger.sync.rig.progress import Problem, sync_problem

_SITE_POLL_S = 0.08
_OFFICE_POLL_S = 0.5
_FIRST_SCREEN_S = 0.3

Piles = Mapping[PileKey, PileSummary]


@dataclass(frozen=True, eq=False)
class Contents:
    """What changes only with the record's revision. It compares by identity, which is quick."""

    revision: int = -1
    piles: Piles | None = None  # in plan order; None until the register is read
    drive: DriveDetail | None = None  # the open one
    pile: PileSummary | None = None  # its pile, whose other drives count too
    increments: list[Increment] = field(default_factory=list)
    trace: Trace | None = None  # of its last blow
    last_drive: DriveSummary | None = None  # while none is open
    taken_over_by: str | None = None  # the rig that has gone on with the open pile
    unassigned: int = 0
    simulated: bool = False
    lax: Sequence[PileKey] = ()  # driven piles that are held to less than the settings ask


@dataclass(frozen=True)
class Snapshot:
    contents: Contents = field(default_factory=Contents)
    read_s: float | None = None  # by the feed's clock, when the record last answered
    fault: RammlogError | None = None  # why it does not answer now
    health: Health | None = None
    unsynced: int = 0
    sync_problem: Problem | None = None
    stray_s: float | None = None  # when a blow last came with no pile open
    rigs: tuple[RigState, ...] = ()
    plan: PlanStanding = field(default_factory=PlanStanding)
    news: News = field(default_factory=News)


class Feed:
    """Reads the record and the service's health, in any process of the computer."""

    def __init__(
        self,
        record: Record,
        on_news: Callable[[], object] = lambda: None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`on_news` is called from the polling thread when the record has changed."""
        self.clock = clock
        self.latest = Snapshot()
        self._on_news = on_news
        self.record = record
        self._office = record.settings.rig is None
        self._project = None if self._office else record.settings.site()[0].id
        self._news_mark: object = None
        self._polling = threading.Lock()
        self._stopping = threading.Event()

    def start(self) -> None:
        # A daemon, since quitting must not wait for a database that hangs.
        threading.Thread(target=self._run, name="live feed", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def read_anew(self) -> None:
        """Forgets all that was read, since a backup has taken the record's place."""
        with self._polling:
            self.record.forget()
            self.latest = Snapshot()

    def _run(self) -> None:
        # Reading a long register would hold up the first screen.
        self.poll(register=False)
        if self.latest.contents.drive:
            self._stopping.wait(_FIRST_SCREEN_S)
        while not self._stopping.is_set():
            self.poll()
            self._stopping.wait(_OFFICE_POLL_S if self._office else _SITE_POLL_S)

    def poll(self, *, register: bool = True) -> None:
        with self._polling:
            try:
                self._read(register)
            except Exception as error:  # Whatever it is, the screen says so and keeps trying.
                fault = error if isinstance(error, RammlogError) else CheckError(repr(error))
                self.latest = replace(self.latest, fault=fault)

    def _read(self, register: bool) -> None:
        # Health first: all that it calls stored is then in the view.
        before, now_s = self.latest, self.clock()
        health = None if self._office else service_health(self.record)
        with self.record.read() as view:
            old = contents = before.contents
            if (revision := view.revision()) != old.revision:
                contents = _contents(view, revision, old)
                # The settings stay as they were read, so only an entry can shorten the list.
                if old.lax and contents.piles and not _only_blows(view, old.revision):
                    contents = self._with_lax(contents, contents.piles)
            strayed = before.read_s is not None and contents.unassigned > old.unassigned
            self.latest = Snapshot(
                contents=contents,
                read_s=now_s,
                health=health,
                unsynced=view.unsynced() if self.record.settings.mqtt else 0,
                sync_problem=sync_problem(view),
                stray_s=now_s if strayed else before.stray_s,
                rigs=tuple(rig_states(view)) if self._office else (),
                plan=plan_standing(view, self._project) if self._project else PlanStanding(),
                news=self._news(view, before.news),
            )
            if contents is not old:
                self._on_news()
            if register and contents.piles is None:
                self.latest = replace(self.latest, contents=self._with_lax(contents, _all(view)))

    def _with_lax(self, contents: Contents, piles: Piles) -> Contents:
        return replace(contents, piles=piles, lax=stricter_settings(self.record, piles.values()))

    def _news(self, view: View, known: News) -> News:
        mark, self._news_mark = self._news_mark, news_mark(view)
        return known if mark == self._news_mark else unseen_news(view, self._project)


def _contents(view: View, revision: int, old: Contents) -> Contents:
    if revision < old.revision:  # A backup was restored.
        old = Contents()
    summary = view.open_drive()
    drive = _drive(view, summary, old) if summary else None
    return Contents(
        revision=revision,
        piles=None if old.piles is None else _updated(view, old.piles, old.revision),
        drive=drive,
        pile=view.summary(summary.key) if summary else None,
        increments=drive.increments() if drive else [],
        trace=_last_trace(view, drive) if drive else None,
        last_drive=None if drive else view.last_drive(view.own_origins()),
        taken_over_by=_taken_over_by(view, summary) if summary else None,
        unassigned=view.unassigned_count(),
        simulated=view.simulated(),
        lax=old.lax,
    )


def _taken_over_by(view: View, drive: DriveSummary) -> str | None:
    starts = (each.start for each in view.drives_of(drive.key) if each.is_real)
    return next((each.rig for each in starts if drive.drive in (each.takes_over or ())), None)


def _only_blows(view: View, since: int) -> bool:
    return all(entry.kind == entries.BlowStruck.KIND for _, entry in view.journal(after=since))


def _drive(view: View, summary: DriveSummary, old: Contents) -> DriveDetail:
    known, ref = old.drive, summary.drive
    # Anything but a blow may have changed the blows before it.
    if not known or known.summary.drive != ref or not _only_blows(view, old.revision):
        return view.drive(ref)
    closed = known.series[:-1]
    return DriveDetail(
        summary,
        [*known.blows, *view.blows(ref, after=old.revision)],
        [*closed, *view.series(ref, first=len(closed) + 1)],
    )


def _last_trace(view: View, drive: DriveDetail) -> Trace | None:
    last = next((blow for blow in reversed(drive.blows) if not blow.struck_out), None)
    return view.sound_trace(last.id) if last else None


def _all(view: View) -> Piles:
    return {pile.key: pile for pile in view.register()}


def _updated(view: View, known: Piles, since: int) -> Piles:
    changed = {pile.key: pile for pile in view.register(since=since)}
    if any(key not in known or known[key].plan != pile.plan for key, pile in changed.items()):
        return _all(view)  # The order may be another.
    return {**known, **changed} if changed else known
