"""The service: starts its parts, reports on them, and stops them in an order that loses nothing."""

import logging
import os
import shutil
import threading
from contextlib import ExitStack, suppress
from functools import partial

from firmware_bridge.acquisition.gauge_set import Reading
from logger.engineering.judging import steps
from logger.record import Record
from logger.record.maintenance.backups import open_pile
from logger.record.migrations import revisions
from logger.record.operations.recording import ClockJump, GaugeSeen, Observation
from logger.record.service_link.gauges import set_up_facts
from logger.record.service_link.health import Health, HealthFile
from logger.record.service_link.lock import service_lock
from logger.record.service_link.stand_aside import is_asked_aside
from logger.record.storage.database import RecordUnavailableError
from logger.service.backlog import Backlog
from logger.service.clock import SiteClock, last_entry_s
from logger.service.fitter import Fitter
from logger.service.gauges import open_gauges
from logger.service.mounted import MountedHammer
from logger.service.observations import observe
from logger.service.storer import Storer
from logger.service.watching import CaptureRequest
from logger.settings import Settings
from logger.supervision import notify_systemd
from logger.sync.rig.link import SiteLink

log = logging.getLogger(__name__)

BEAT_S = 0.25
LOW_DISK_BYTES = 200_000_000
# Short, so that the alarm about a locked record comes quickly.
_BUSY_TIMEOUT_S = 1.0


def record_until(settings: Settings, stopping: threading.Event) -> None:
    """Runs the service. For a restore it stops cleanly, waits, and starts anew."""
    with Record(settings) as record:
        while not stopping.is_set():
            if is_asked_aside(record):
                notify_systemd("WATCHDOG=1")
                stopping.wait(BEAT_S)
            else:
                Recorder(settings).run(stopping)


class Recorder:
    def __init__(self, settings: Settings, clock: SiteClock | None = None) -> None:
        settings.site()
        self._record = Record(settings, busy_timeout_s=_BUSY_TIMEOUT_S)
        self._record.upgrade_in_background()
        self._clock = clock or SiteClock()
        self._backlog = Backlog()
        self._gauges = open_gauges(
            settings.gauges, settings.file.absolute().parent, self._clock.host
        )
        self._hammer = MountedHammer(self._record, self._clock.host)
        self._storer = Storer(
            self._record,
            self._backlog,
            self._gauges.settled_s,
            self._clock.host,
            self._hammer.follow,
            self._report_before_gap,
        )
        self._fitter = Fitter(self._record)
        self._health_file = HealthFile(self._record)
        self._reporting = threading.Lock()  # An older health must not overwrite a newer one.
        self._link = SiteLink(self._record, self.health) if settings.mqtt else None
        self._capture_request = CaptureRequest(self._record)
        self._gauges_seen: dict[int, GaugeSeen] = {}
        self._format = revisions()[-1]
        self._folder = self._record.side_file("health").parent

    def run(self, stopping: threading.Event) -> None:
        with self._record, service_lock(self._record), ExitStack() as running:
            self._resume()
            running.callback(self._report, None)
            if self._link:
                running.callback(self._link.stop)
            self._fitter.start()
            running.callback(self._fitter.stop)
            self._storer.start()
            running.callback(self._storer.stop)
            self._gauges.start(self._deliver)
            running.callback(self._gauges.stop)
            if self._link:
                self._link.start()
            log.info("Recording into %s", self._record.path or "the database")
            notify_systemd("READY=1")
            self._beat()
            while not (stopping.wait(BEAT_S) or is_asked_aside(self._record)):
                self._beat()
            if stopping.is_set():
                notify_systemd("STOPPING=1")
            else:
                log.info("Standing aside for a restore")
        log.info("Stopped")

    def health(self) -> Health:
        try:
            free = shutil.disk_usage(self._folder).free
        except OSError:
            free = None
        return Health(
            pid=os.getpid(),
            beat_s=self._clock.host.now_s(),
            stored_until_s=max(self._storer.stored_until_s, 0.0),
            gauges=tuple(self._gauges.health()),
            waiting=len(self._backlog) + self._storer.in_files,
            store_fault=self._storer.fault,
            lost=self._backlog.lost,
            disk_free_bytes=free,
            disk_low=free is not None and free < LOW_DISK_BYTES,
            clock_doubtful=self._clock.doubtful,
            broker=self._link.connected if self._link else None,
            record_format=self._format,
        )

    def _resume(self) -> None:
        """Store a gap for the time in which no service ran, since blows may have passed."""
        try:
            with self._record.read_any_format() as view:
                self._clock.not_before(last_entry_s(view))
                pile, stray = open_pile(view), view.unassigned_count()
        except RecordUnavailableError as error:
            log.error("%s", error)
        else:
            if pile:
                log.info("Going on with pile %s", pile)
            elif not stray:
                return
        self._backlog.add(Observation(self._clock.time_ms(), steps.Gap(cause="service_stopped")))

    def _deliver(self, readings: list[Reading]) -> None:
        convert = partial(observe, clock=self._clock, drop_from_rate=self._hammer.drop_from_rate)
        for observation in [convert(reading) for reading in readings]:
            self._backlog.add(observation)
        self._storer.wake()

    def _beat(self) -> None:
        if (seconds := self._clock.jump()) is not None:
            log.warning("The clock was set by %+.0f s", seconds)
            self._backlog.add(Observation(self._clock.time_ms(), ClockJump(seconds)))
        self._gauges.also_capture(self._capture_request.captures())
        # Silence is the truth about a recorder that has stalled: screens and watchdog both see it.
        if self._gauges.alive() and self._storer.alive():
            self._note_set_ups(self._report_now())
            notify_systemd("WATCHDOG=1")

    def _report_before_gap(self) -> None:
        """A pile that starts just after a gap learns from the health that the outage goes on."""
        if self._gauges.alive():
            self._report_now()

    def _report_now(self) -> Health:
        with self._reporting:
            self._report(health := self.health())
        return health

    def _note_set_ups(self, health: Health) -> None:
        """Tell the open drive of a new connection. A drive that starts later reads the health."""
        for number, gauge in enumerate(health.gauges):
            seen = GaugeSeen(gauge.name, set_up_facts(gauge))
            if seen.found and seen != self._gauges_seen.get(number):
                self._backlog.add(Observation(self._clock.time_ms(), seen))
            self._gauges_seen[number] = seen

    def _report(self, health: Health | None) -> None:
        with suppress(OSError):  # Recording goes on, and screens say that they have no news.
            self._health_file.write(health)
