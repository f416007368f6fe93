"""Fits in a process of their own, so that a slow, hung or crashed one harms no other work.

Run as a module, this is that process. It imports little, to stay small.
"""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Self

from logger.engineering.wave.layout import Setup
from logger.engineering.wave.matching import fit
from logger.engineering.wave.mean_trace import MeanTrace
from logger.engineering.wave.results import Fit, Match, NoMatch

log = logging.getLogger(__name__)

# Far more than a fit takes on a small, busy computer.
PATIENCE_S = 20.0
_LOW_PRIORITY, _LOW_PATIENCE_S = 10, 5.0


class FitProcess:
    """It starts with the first fit, and again after a fault."""

    def __init__(self, *, low_priority: bool = False) -> None:
        self._niceness = _LOW_PRIORITY if low_priority else 0
        self._process: subprocess.Popen[bytes] | None = None
        self._abandoned = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def fit(self, setup: Setup, trace: MeanTrace | None, patience_s: float = PATIENCE_S) -> Fit:
        """A fit that crashes twice, or takes too long, gives a result that says so."""
        if self._niceness:
            # A busy computer can starve a low priority. That must not leave a drop unchecked.
            found = self._try(setup, trace, min(patience_s, _LOW_PATIENCE_S), self._niceness)
            if found is None:
                found = self._try(setup, trace, patience_s, 0)
                self.close()
        else:
            end_s = time.monotonic() + patience_s
            found = self._try(setup, trace, patience_s, 0)
            found = found or self._try(setup, trace, end_s - time.monotonic(), 0)
        if found is None and not self._abandoned:
            log.warning("A fit crashed or took too long, so the drop of its series is not checked")
        return found or Fit(Match(why_none=NoMatch.FAILED))

    def abandon(self) -> None:
        """Ends the fit that is running, and tries it no more. Another thread may call this."""
        self._abandoned = True
        self._interrupt()

    def _interrupt(self) -> None:
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _try(
        self, setup: Setup, trace: MeanTrace | None, patience_s: float, niceness: int
    ) -> Fit | None:
        if patience_s <= 0 or self._abandoned:
            return None
        timer = threading.Timer(patience_s, self._interrupt)
        try:
            process = self._process = self._process or self._start(niceness)
            assert process.stdin
            assert process.stdout
            timer.start()
            pickle.dump((setup, trace), process.stdin)
            process.stdin.flush()
            found: Fit = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.PickleError):
            self.close()
            return None
        finally:
            timer.cancel()
        return found

    def _start(self, niceness: int) -> subprocess.Popen[bytes]:
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the program, which then ends this. In a session of its own, Linux
            # would give it a full share of the processor, however low its priority.
            process_group=0,
        )


def _serve(niceness: int) -> None:
    """Answers until the program closes its end, or dies."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A stopping service still needs its last fits.
    if os.name == "posix":
        os.nice(niceness)
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(fit(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
