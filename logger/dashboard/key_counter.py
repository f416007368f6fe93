"""Stores the keys of a count in their order, in a thread, so that no key waits for the disk."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial

from logger.dashboard.held_keys import HeldKeys
from logger.dashboard.session import Session
from logger.engineering.judging.steps import DepthMark
from logger.errors import CheckError, InputError, RammlogError
from logger.record.journal import entries
from logger.record.operations import counting
from logger.words import Measure

# A presenter's clicker sends the page keys or the arrows.
BLOW_KEYS = ("space", "pagedown", "right")
MARK_KEYS = ("e", "pageup", "left")
UNDO_KEYS = ("backspace",)

_RETRY_S = 0.3
_LAST_TRIES_S = 10.0


class KeyCounter:
    def __init__(self, session: Session, tell: Callable[[str | RammlogError], object]) -> None:
        """`tell` is called from the thread, with what was taken back or refused."""
        self._session = session
        self._tell = tell
        self._held = HeldKeys()
        self._waiting: deque[Callable[[], None]] = deque()
        self._wake = threading.Event()
        self._give_up_s = math.inf
        self._thread: threading.Thread | None = None
        self._drive = ""
        self.fault: RammlogError | None = None  # why keys wait

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def press(self, key: str, at_s: float, drive: str) -> None:
        """`at_s` is by the monotonic clock."""
        self._drive = drive
        self._queue(self._held.take(key, at_s))

    def settle(self, now_s: float) -> None:
        self._queue(self._held.settle(now_s))

    def close(self) -> None:
        """Stores what waits. It gives up only on a record that keeps refusing."""
        self.settle(math.inf)
        self._give_up_s = time.monotonic() + _LAST_TRIES_S
        self._wake.set()
        if self._thread:
            self._thread.join()

    def _queue(self, presses: list[tuple[str, float]]) -> None:
        for key, at_s in presses:
            time_s = self._session.record.clock() - (time.monotonic() - at_s)
            self._waiting.append(partial(self._store, key, round(time_s * 1000), self._drive))
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="keyed blows", daemon=True)
                self._thread.start()
            self._wake.set()

    def _run(self) -> None:
        while self._waiting or self._give_up_s == math.inf:
            self._wake.clear()
            if self._waiting and self._store_oldest():
                if not self._waiting:
                    self._session.feed.poll()
            elif time.monotonic() > self._give_up_s:
                return
            else:
                self._wake.wait(_RETRY_S)

    def _store_oldest(self) -> bool:
        try:
            self._waiting[0]()
        except InputError as refusal:
            self._tell(refusal)
        except Exception as error:  # Whatever it is, the key is kept and tried again.
            self.fault = error if isinstance(error, RammlogError) else CheckError(repr(error))
            return False
        self._waiting.popleft()
        self.fault = None
        return True

    def _store(self, key: str, time_ms: int, drive: str) -> None:
        record, undone = self._session.record, None
        with record.write() as writer:
            if writer.view.open_drive_ref() != drive:
                raise InputError("The pile was closed before this key was stored.")
            if key in BLOW_KEYS:
                counting.key_blow(record, time_ms=time_ms)
            elif key in MARK_KEYS:
                counting.key_mark(record, time_ms=time_ms)
            else:
                undone = counting.undo(record)
        if undone:
            self._tell(self._undone_text(undone))

    def _undone_text(self, body: entries.Body) -> str:
        words = self._session.words
        if not isinstance(body, entries.StepTaken):
            return words.say("One blow was taken back.")
        if not isinstance(body.step, DepthMark):
            return words.say("The keyboard no longer counts.")
        depth = words.quantity(body.step.depth, Measure.LENGTH)
        return words.say("The mark at {depth} was taken back.", depth=depth)
