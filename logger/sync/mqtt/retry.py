"""A thread that keeps a job going through outages, and never holds up a stop."""

import logging
import random
import threading
import time
from collections.abc import Callable

from logger.errors import RammlogError

log = logging.getLogger(__name__)

_FIRST_PAUSE_S = 0.5
_LASTED_S = 30.0


class Persisting:
    """Runs `job` again whenever it fails, until `stopping` is set. A fault is logged once."""

    def __init__(self, name: str, job: Callable[[], None], longest_pause_s: float) -> None:
        self.stopping = threading.Event()
        self.turned_s = time.monotonic()
        self._job = job
        self._longest_pause_s = longest_pause_s
        self._said: str | None = None
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self, patience_s: float) -> None:
        """A thread that hangs, say in a name's look-up, is left to end with the process."""
        self.stopping.set()
        if self._thread.is_alive():
            self._thread.join(patience_s)

    def say(self, news: str, level: int = logging.INFO, *, traceback: bool = False) -> None:
        if news != self._said:
            self._said = news
            log.log(level, "%s", news, exc_info=traceback)

    def _run(self) -> None:
        pause_s = _FIRST_PAUSE_S
        while not self.stopping.is_set():
            began_s = self.turned_s = time.monotonic()
            try:
                self._job()
            except Exception as error:  # Whatever it is, the journal has all that is to be sent.
                unforeseen = not isinstance(error, RammlogError)
                self.say(
                    f"{str(error).rstrip('.')}. Trying again.",
                    logging.WARNING,
                    traceback=unforeseen,
                )
            if time.monotonic() - began_s > _LASTED_S:
                pause_s = _FIRST_PAUSE_S
            # Unevenly, so that a fleet does not come back in the same second.
            self.stopping.wait(pause_s * random.uniform(0.5, 1.0))
            pause_s = min(1.5 * pause_s, self._longest_pause_s)
