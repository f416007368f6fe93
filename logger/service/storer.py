"""Carries the backlog into the record, in a thread that no gauge waits for."""

import logging
import math
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from firmware_bridge.host_clock import HOST_CLOCK, HostClock
from logger.engineering.judging.series import Series
from logger.engineering.judging.steps import Gap
from logger.errors import CheckError, RammlogError
from logger.record import Record
from logger.record.journal import entries
from logger.record.models import summaries
from logger.record.operations import recording
from logger.record.upgrade.progress import NotUpgradedError, UpgradeFailedError, UpgradingError
from logger.service.backlog import Backlog
from logger.service.rescue import WaitingFiles

log = logging.getLogger(__name__)

_BATCH = 500
_IDLE_S = 0.1
_RETRY_S = 0.3
_STALLED_S = 30.0
_LAST_TRIES_S = 3.0
_CATCHING_UP = "The blows that waited in files are being stored."


def _prepare_for_blows() -> None:
    """Build the checks of stored data, for which the first blow would otherwise wait."""
    for body in (entries.DriveStarted, entries.BlowStruck):
        body.model_rebuild()
    summaries.prepare(summaries.DriveSummary, summaries.PileSummary, Series)


class Storer:
    def __init__(
        self,
        record: Record,
        backlog: Backlog,
        settled_s: Callable[[], float],
        clock: HostClock = HOST_CLOCK,
        after_storing: Callable[[], None] = lambda: None,
        before_gap: Callable[[], None] = lambda: None,
    ) -> None:
        self._before_gap = before_gap
        self._after_storing = after_storing
        self._clock = clock
        self.fault: str | None = None
        self.stored_until_s = -math.inf
        self.in_files = 0  # readings
        self._record = record
        self._backlog = backlog
        self._settled_s = settled_s
        self._logged: type[Exception] | None = None
        self._turned_s = self._clock.now_s()
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="storer", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    def alive(self) -> bool:
        """Whether the thread runs. Also while the record refuses: a restart would lose blows."""
        return self._thread.is_alive() and self._clock.now_s() - self._turned_s < _STALLED_S

    @cached_property
    def _files(self) -> WaitingFiles:
        return WaitingFiles(self._record)

    def stop(self) -> None:
        """Stores all that waits, or else leaves it in a file."""
        self._stopping.set()
        self._wake.set()
        self._thread.join()
        give_up_s = self._clock.now_s() + _LAST_TRIES_S
        while self._backlog and (self._try() or self._clock.now_s() < give_up_s):
            self._clock.sleep(0 if self.fault in (None, _CATCHING_UP) else _RETRY_S)
        while self.in_files and self._clock.now_s() < give_up_s and self._try():
            pass
        if self._backlog:
            try:
                self._put_aside()
            except (RammlogError, OSError) as error:
                count = len(self._backlog)
                raise CheckError(f"{count} readings are lost: {self.fault} {error}") from None
        if self.in_files:
            log.warning("%d readings wait in files for the next start", self.in_files)

    def _run(self) -> None:
        self._try()
        _prepare_for_blows()
        while not self._stopping.is_set():
            self._wake.clear()
            if not self._try():
                self._wake.wait(_RETRY_S)
            elif not (self._backlog or self.in_files):
                self._wake.wait(_IDLE_S)
            self._turned_s = self._clock.now_s()

    def _try(self) -> bool:
        try:
            if self._files or not self._is_upgraded():
                self._store_from_files()
            else:
                self._store_from_memory()
                self._after_storing()
        except Exception as error:  # Whatever it is, the blows are kept and tried again.
            self._note_fault(error)
            return False
        return True

    def _is_upgraded(self) -> bool:
        try:
            self._record.open()
        except NotUpgradedError:
            return False
        return True

    def _store_from_files(self) -> None:
        """Store the oldest file. While any blows wait in files, later ones queue behind them."""
        with suppress(RammlogError):  # If the disk refuses, they stay in memory and in order.
            self._put_aside()
        self.in_files = self._files.readings
        self._record.open()
        if self._files:
            self.fault = _CATCHING_UP
            self._files.store_oldest()
            self.in_files = self._files.readings
            if not self._files:
                log.info("Stored the readings that waited in files")

    def _put_aside(self) -> None:
        if batch := self._backlog.oldest():
            self._files.add(batch)
            self._backlog.release(len(batch))
        self.in_files = self._files.readings

    def _store_from_memory(self) -> None:
        settled_s = self._settled_s()  # Read first: all that it vouches for is in the backlog.
        batch = self._backlog.oldest(_BATCH)
        if any(isinstance(each.what, Gap) for each in batch):
            self._before_gap()
        if batch:
            recording.store(self._record, batch)
        self._backlog.release(len(batch))
        if self._logged:
            log.info("The record takes blows again")
        self.fault = self._logged = None
        if len(batch) < _BATCH:
            self.stored_until_s = settled_s

    def _note_fault(self, error: Exception) -> None:
        self.fault = str(error)[:500] or type(error).__name__
        if type(error) is self._logged:
            return
        self._logged, unforeseen = type(error), not isinstance(error, RammlogError)
        if isinstance(error, UpgradingError):
            log.info("Blows wait in files until the record is upgraded")
        elif self.in_files and not self._backlog and not isinstance(error, UpgradeFailedError):
            log.warning("Blows wait in files: %s", error, exc_info=unforeseen)
        else:
            log.error("BLOWS ARE NOT BEING STORED: %s", error, exc_info=unforeseen)
