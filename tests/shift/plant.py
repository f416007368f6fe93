"""The processes of a shift, and the faults that befall them."""

import resource
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing

import psutil

from logger.record.service_link.health import service_health
from tests.running import RAMMLOG, wait_for


class Command:
    """A long-running command that is started again after a kill, as systemd would."""

    def __init__(self, words, log):
        self._words, self.log = [str(word) for word in words], log
        self.process = None

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self._words, stdout=log, stderr=log)

    def stop(self, how=signal.SIGTERM):
        if self.process and self.process.poll() is None:
            self.process.send_signal(how)
            try:
                self.process.wait(60)
            finally:
                self.process.kill()


class Plant:
    def __init__(self, record, office_config, rig, broker, random):
        folder = record.path.parent
        self.faults = Counter()
        self.start_times = []
        self._record, self._rig, self._broker, self._random = record, rig, broker, random
        self._clock_error = folder / "clock-error"
        self._set_clock(0)
        launcher = [sys.executable, "-m", "tests.shift.wrong_clock", self._clock_error]
        self.service = Command(
            [*launcher, "run", "--config", record.settings.file], folder / "service.log"
        )
        self.office = Command(
            [*RAMMLOG, "office", "--config", office_config], folder / "office.log"
        )

    def __enter__(self):
        self.office.start()
        return self

    def __exit__(self, *_):
        self.service.stop()
        self.office.stop()

    def start_service(self):
        started = time.monotonic()
        self.service.start()

        def reading():
            assert self.service.process.poll() is None, self.service.log.read_text()[-2000:]
            health = service_health(self._record)
            return health and health.pid == self.service.process.pid and health.gauges[0].connected

        wait_for(reading)
        self.start_times.append(time.monotonic() - started)

    def switch_gauge_off(self):
        """The service notes a gap for it, and after that nothing more."""
        self._rig.unplug()
        wait_for(lambda: (now := service_health(self._record)) and not now.gauges[0].connected)
        off_s = time.monotonic()
        wait_for(lambda: (now := service_health(self._record)) and now.stored_until_s > off_s)

    def service_memory(self):
        return psutil.Process(self.service.process.pid).memory_info().rss

    def suffer(self, fault):
        getattr(self, f"_{fault}")(self._random.uniform(0.2, 2.5))
        self.faults[fault] += 1

    def _kill_service(self, _):
        self.service.stop(signal.SIGKILL)
        # A serial driver drops the bytes that a dead reader left. A pty would keep them.
        self._unplug(0)
        self.start_service()

    def _kill_office(self, seconds):
        self.office.stop(signal.SIGKILL)
        time.sleep(seconds)
        self.office.start()

    def _broker_outage(self, seconds):
        self._broker.stop(signal.SIGKILL)
        time.sleep(seconds)
        self._broker.start()

    def _unplug(self, seconds):
        self._rig.unplug()
        time.sleep(seconds / 5)
        self._rig.plug()

    def _clock_jump(self, _):
        self._set_clock(
            self._random.choice([-3e8, -3600, 0, 90, 86400]) + self._random.uniform(10, 20)
        )
        time.sleep(0.5)

    def _locked_database(self, seconds):
        with closing(sqlite3.connect(self._record.path, timeout=60)) as other:
            other.execute("BEGIN IMMEDIATE")
            time.sleep(1 + seconds)

    def _full_disk(self, seconds):
        """No file of the service can grow. It needs no privileges, unlike a real full disk."""
        pid = self.service.process.pid
        usual = resource.prlimit(pid, resource.RLIMIT_FSIZE)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (10_000, usual[1]))
        time.sleep(seconds)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)

    def _set_clock(self, error):
        draft = self._clock_error.with_suffix(".new")
        draft.write_text(str(error))
        draft.replace(self._clock_error)


FAULTS = (
    "kill_service",
    "unplug",
    "locked_database",
    "clock_jump",
    "full_disk",
    "broker_outage",
    "kill_office",
)
