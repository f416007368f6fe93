"""Has each series fitted as it is stored, in a thread that nothing else waits for."""

import logging
import threading

from logger.errors import RammlogError
from logger.fitting import FitProcess
from logger.record import Record
from logger.record.operations import fits

log = logging.getLogger(__name__)

_IDLE_S = 0.2
_RETRY_S = 2.0
# For the judged series as the service stops. What is left then, the next command or start does.
_LAST_FITS_S = 6.0


class Fitter:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._process = FitProcess(low_priority=True)
        self._stopping = threading.Event()
        self._logged: type[Exception] | None = None
        self._thread = threading.Thread(target=self._run, name="fitter", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Leaves no verdict waiting, if that can be done quickly."""
        self._stopping.set()
        while self._thread.is_alive():
            self._process.abandon()
            self._thread.join(0.05)
        self._process.close()
        try:
            if self._is_readable():
                fits.check_open_drive(self._record, patience_s=_LAST_FITS_S)
        except Exception as error:  # The service must stop all the same.
            self._note_fault(error)

    def _run(self) -> None:
        pause_s = 0.0
        while not self._stopping.wait(pause_s):
            try:
                pause_s = 0.0 if self._fit_next() else _IDLE_S
            except Exception as error:  # Whatever it is, recording goes on.
                self._note_fault(error)
                pause_s = _RETRY_S

    def _is_readable(self) -> bool:
        return self._record.exists and self._record.earlier_format() is None

    def _fit_next(self) -> bool:
        if not self._is_readable():
            return False
        with self._record.read() as view:
            job = fits.next_job(view)
        if job is None:
            return False
        fit = self._process.fit(job.setup, job.trace)
        if not self._stopping.is_set():
            fits.store(self._record, job, fit)
        return True

    def _note_fault(self, error: Exception) -> None:
        # The storer reports a record that is out of reach.
        if not isinstance(error, RammlogError) and type(error) is not self._logged:
            self._logged = type(error)
            log.error("A series could not be fitted", exc_info=error)
