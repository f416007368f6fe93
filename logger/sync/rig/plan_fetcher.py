"""Fetches the plan: it always has one request with the office, which answers when there is news."""

import time
from collections import deque
from collections.abc import Callable

from logger.errors import InputError
from logger.record import Record
from logger.sync import trust
from logger.sync.protocol import topics
from logger.sync.protocol.messages import CALL_S
from logger.sync.protocol.plan_messages import unpack_page
from logger.sync.protocol.proofs import signed, signer
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.plan_state import is_in_conflict, request_for, take_page
from logger.sync.rig.sender import FIRST_PATIENCE_S

_UNANSWERED_KEPT = 20


class PlanFetcher:
    """It does no I/O with the broker: `due` gives what to send, and `hear` takes the pages."""

    def __init__(self, record: Record, clock: Callable[[], float] = time.monotonic) -> None:
        self._record = record
        self._rig = RigKey.of(record.settings)
        self._clock = clock
        self._ask: str | None = None
        self._given_up: deque[str | None] = deque(maxlen=_UNANSWERED_KEPT)
        self.start_over()

    def start_over(self) -> None:
        self._ask_at_s, self._patience_s, self._has_all = 0.0, FIRST_PATIENCE_S, False

    def due(self) -> bytes | None:
        now = self._clock()
        if now < self._ask_at_s:
            return None
        # Now and then it wants an answer at once, which tells that the plan is still good.
        wait, self._has_all = self._has_all, False
        self._ask_at_s = now + (CALL_S if wait else self._patience_s)
        if not wait:
            self._patience_s = min(2 * self._patience_s, CALL_S)
        if not self._record.exists:
            with self._record.write():  # This gives it its origin.
                pass
        with self._record.read() as view:
            if is_in_conflict(view):
                return None
            request = request_for(view, self._rig.project, wait=wait)
        self._given_up.append(self._ask)
        self._ask = request.ask
        return signed(request.encode(), self._record.signing_key(), self._rig, topics.REQUEST)

    def hear(self, payload: bytes) -> None:
        """Raises InputError for a message that is refused."""
        page, proof = unpack_page(payload)
        key = signer(proof, self._rig, topics.PLAN)
        if key is None:
            raise InputError("the plan is not signed")
        if page.ask != self._ask and page.ask in self._given_up:
            self._given_up.remove(page.ask)  # It is late, and no forgery.
            return
        if page.ask != self._ask:
            raise InputError("the plan answers no open request of this rig: it is a repetition")
        trust.check_office(self._record, key)
        self._ask, self._ask_at_s = None, self._clock() + self._patience_s
        take_page(self._record, self._rig.project, page)
        self._ask_at_s, self._patience_s, self._has_all = 0.0, FIRST_PATIENCE_S, page.complete
