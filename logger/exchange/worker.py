"""Calls a function in a process of its own, so that a long export cannot slow a screen.

The call goes to the process, and progress and outcome come back, all pickled. `multiprocessing`
would hand the dashboard's terminal to the process, and needs the stderr that Textual has taken.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from logger.errors import CheckError, RammlogError
from logger.record import Record
from logger.settings import load_settings
from logger.validation.messages import plain_faults

Outcome = TypeVar("Outcome")  # anything that can be pickled, but None or a plain tuple
# Gets the record and a function to report its progress to. It must be importable by its name.
Task = Callable[[Record, Callable[[str, int, int], None]], Outcome]

_COMMAND = (sys.executable, "-P", "-c", f"from {__name__} import serve; serve()")


class Worker:
    """Runs one task at a time. Another thread may read `progress` and call `cancel`."""

    def __init__(self, settings_file: Path, *, read_only: bool = False) -> None:
        self.progress: tuple[str, int, int] | None = None  # the step, how much is done, of how much
        self._settings_file = settings_file.absolute()
        self._read_only = read_only
        self._process: subprocess.Popen[bytes] | None = None
        self._cancelled = False

    def run(self, task: Task[Outcome]) -> Outcome:
        """Returns what the task returns, and raises the error that it raises."""
        pipe = subprocess.PIPE
        with subprocess.Popen(
            _COMMAND, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        ) as process:
            self._process = process
            if self._cancelled:
                process.terminate()
            outcome = self._converse(process, task)
        cancelled, self._cancelled = self._cancelled, False
        self._process = self.progress = None
        if isinstance(outcome, RammlogError):
            raise outcome
        if outcome is not None:
            return outcome
        if cancelled:
            raise CheckError("The work was stopped.")
        raise CheckError("The work broke off with status {status}.", status=process.returncode)

    def cancel(self) -> None:
        self._cancelled = True
        if process := self._process:
            process.terminate()

    def _converse(
        self, process: "subprocess.Popen[bytes]", task: Task[Outcome]
    ) -> Outcome | RammlogError | None:
        """Hands over the task and waits for its outcome. None if the process ends without one."""
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(BrokenPipeError, EOFError, pickle.UnpicklingError):
            with process.stdin:
                pickle.dump((self._settings_file, self._read_only, task), process.stdin)
            while True:
                message = pickle.load(process.stdout)
                if type(message) is not tuple:
                    return cast("Outcome | RammlogError", message)
                self.progress = message
        return None


def serve() -> None:
    """The worker process: runs the task that comes on standard input."""
    # Leaving by an exception removes a half-written file.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.

    def send(message: object) -> None:
        with suppress(BrokenPipeError):  # The work goes on if the dashboard is gone.
            answers.write(pickle.dumps(message))
            answers.flush()

    try:
        settings_file, read_only, task = pickle.load(sys.stdin.buffer)
        with plain_faults(), Record(load_settings(settings_file), read_only=read_only) as record:
            send(task(record, lambda *progress: send(progress)))
    except RammlogError as error:
        send(error)
    except Exception as error:
        send(CheckError("This did not work: {cause}", cause=repr(error)))
