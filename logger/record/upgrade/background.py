"""The upgrade in a process of its own, for a program that must go on meanwhile.

A thread would not do: it would keep the interpreter from those that read the gauges.
"""

import math
import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress

from logger.record.upgrade.progress import UpgradeFailedError
from logger.settings import Settings

# Each try copies the whole record, so they grow rare.
_FIRST_PAUSE_S = 30.0
_LONGEST_PAUSE_S = 900.0
_LAST_WORDS_S = 5.0


class BackgroundUpgrade:
    def __init__(self, settings: Settings, *, quiet: bool) -> None:
        """Unless it is `quiet`, the upgrade logs to this process's standard error."""
        self._settings = settings
        self._quiet = quiet
        self._process: subprocess.Popen[bytes] | None = None
        self._fault = ""
        self._pause_s = _FIRST_PAUSE_S
        self._retry_s = -math.inf

    def keep_going(self) -> None:
        """Starts the upgrade unless it runs. For a while after a failure, it raises that."""
        if self._process and (status := self._process.poll()) is not None:
            self._fault = self._process.communicate()[0].decode(errors="replace")
            self._process = None
            if status:
                self._fault = self._fault or f"its process ended with the status {status}"
                self._retry_s = time.monotonic() + self._pause_s
                self._pause_s = min(2 * self._pause_s, _LONGEST_PAUSE_S)
        if time.monotonic() < self._retry_s:
            raise UpgradeFailedError(self._fault)
        if self._process is None:
            try:
                self._start()
            except OSError as error:
                raise UpgradeFailedError(str(error)) from None

    def stop(self) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.communicate(timeout=_LAST_WORDS_S)  # This closes its input.
            self._process.kill()
            self._process.wait()
            self._process = None

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __package__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if self._quiet else None,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            bufsize=0,
            start_new_session=True,  # Ctrl-C is for the program, which then ends this.
        )
        assert self._process.stdin
        self._process.stdin.write(pickle.dumps(self._settings))
