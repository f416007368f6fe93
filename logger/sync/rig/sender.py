"""Carries the journal to the office: one parcel at a time, each until it is answered."""

import logging
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from logger.errors import InputError
from logger.record import Record
from logger.record.storage.database import RecordUnavailableError
from logger.record.view import View
from logger.sync import trust
from logger.sync.protocol import batches, topics
from logger.sync.protocol.messages import (
    CALL,
    CALL_S,
    Answer,
    Batch,
    Parcel,
    TraceBatch,
    pack,
    read_json,
)
from logger.sync.protocol.proofs import proof_of, signed, signer
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.progress import Problem, Progress, progress_from_answer, save_progress

log = logging.getLogger(__name__)

# New entries gather for this long, since a message costs more than a blow.
GATHER_S = 2.0
FIRST_PATIENCE_S = 5.0
_SLOWEST_BYTES_PER_S = 2000
_SMALLEST_BUDGET = 500
_FIRST_BUDGET = 50_000
_ANSWERS_KEPT = 1000


@dataclass(frozen=True)
class _Sent:
    parcel: Parcel
    deadline_s: float


class Sender:
    """It does no I/O with the broker: `due` gives what to send, and `hear` takes the answers."""

    def __init__(
        self, record: Record, *, traces: bool = True, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._record = record
        self._rig = RigKey.of(record.settings)
        self._answered: deque[str] = deque(maxlen=_ANSWERS_KEPT)
        self._with_traces = traces
        self._clock = clock
        self._progress: dict[str, Progress] = {}
        self._no_traces: dict[str, int] = {}  # entries that were searched for traces in vain
        self._gathered: dict[str, int] = {}  # each origin's last entry when this round began
        self._sent: _Sent | None = None
        self._budget = _FIRST_BUDGET
        self._patience_s = FIRST_PATIENCE_S
        self._rest_until_s = 0.0
        self._call_at_s = 0.0
        self._unkept: set[str] = set()
        self._told: Problem | None = None
        self._compared: set[str] = set()  # the origins of which the office holds a point
        self._origins: set[str] | None = None

    @property
    def in_conversation(self) -> bool:
        """Whether an office that has been answering owes an answer."""
        return bool(self._sent and self._progress)

    @property
    def has_compared(self) -> bool:
        """Whether the office has said enough for any conflict to be known."""
        return self._origins is not None and self._origins <= self._compared

    def start_over(self) -> None:
        """For a new connection, or another office: nothing is taken for known."""
        self._forget()
        self._compared, self._origins = set(), None
        self._patience_s, self._rest_until_s = FIRST_PATIENCE_S, 0.0

    def hurry(self) -> None:
        self._rest_until_s = 0.0

    def due(self) -> bytes | None:
        now = self._clock()
        if self._sent and now > self._sent.deadline_s:
            self._forget()  # Only the small question is repeated, so an absent office costs little.
            self._patience_s = min(2 * self._patience_s, CALL_S)
        if self._sent or now < self._rest_until_s:
            return None
        if now > self._call_at_s:
            self._forget()
        self._keep()
        with self._record.read() as view:
            parcel = self._next(view)
        if parcel is None:
            self._gathered, self._rest_until_s = {}, now + GATHER_S
            return None
        key = self._record.signing_key()
        payload = pack(parcel, lambda message: signed(message, key, self._rig, topics.JOURNAL))
        self._sent = _Sent(parcel, now + self._patience_s + len(payload) / _SLOWEST_BYTES_PER_S)
        return payload

    def hear(self, payload: bytes) -> None:
        """Raises InputError for a message that is refused."""
        if payload == CALL:
            self.start_over()
            return
        answer = read_json(Answer, payload)
        key = signer(proof_of(payload), self._rig, topics.ACK)
        if answer.ask in self._answered:
            raise InputError("the answer repeats an earlier one")
        parcel = self._sent and self._sent.parcel
        if not parcel or (answer.ask, answer.origin) != (parcel.ask, parcel.origin):
            return  # late, or for another computer of this name
        try:
            trust.check_office(self._record, key)
        except InputError:
            if key:  # An office with a new key gets the entries, but none counts as confirmed.
                self._go_on(parcel, answer)
                self._unkept.discard(answer.origin)
            raise
        self._answered.append(answer.ask)
        progress = self._go_on(parcel, answer)
        self._unkept.add(answer.origin)
        self._keep()
        self._tell(progress)
        if answer.refused:
            self._progress = {}

    def _go_on(self, parcel: Parcel, answer: Answer) -> Progress:
        after = parcel.after if isinstance(parcel, Batch) else parcel.last
        with self._record.read() as view:
            progress = progress_from_answer(view, answer, after.seq)
        self._sent = None
        self._progress[answer.origin] = progress
        if answer.refused:  # The later origins wait behind it, and the plan must not.
            self._compared |= self._origins or set()
        elif answer.stored or progress.acknowledged:
            self._compared.add(answer.origin)
        if answer.refused:
            self._budget = _SMALLEST_BUDGET
            self._patience_s = min(2 * self._patience_s, CALL_S)
            self._rest_until_s = self._clock() + self._patience_s
        elif parcel.size:
            self._patience_s = FIRST_PATIENCE_S
            self._budget = min(2 * self._budget, batches.FULL_BATCH_BYTES)
        return progress

    def _forget(self) -> None:
        # A link that never lasts for a whole batch must still get smaller ones through.
        if self._sent and self._sent.parcel.size:
            self._budget = max(self._budget // 4, _SMALLEST_BUDGET)
        self._sent, self._progress, self._no_traces, self._gathered = None, {}, {}, {}
        self._call_at_s = self._clock() + CALL_S

    def _next(self, view: View) -> Parcel | None:
        heads = batches.own_heads(view)
        self._origins = {origin for origin, head in heads.items() if head.seq}
        for origin, head in heads.items():
            progress = self._progress.get(origin)
            if progress is None:
                return Batch(origin, head, [])
            if progress.delivered < self._gathered.setdefault(origin, head.seq):
                return batches.batch_after(view, origin, progress.delivered, self._budget)
            if progress.problem:
                return None  # A later origin may name entries that mean something else there.
        for origin in heads if self._with_traces else ():
            if traces := self._next_traces(view, origin, self._progress[origin]):
                self._gathered = {}  # New entries go before further traces.
                return traces
        return None

    def _next_traces(self, view: View, origin: str, progress: Progress) -> TraceBatch | None:
        since, until = max(progress.traces, self._no_traces.get(origin, 0)), progress.acknowledged
        found = batches.traces_between(view, origin, since, until, self._budget)
        if found is None:
            self._no_traces[origin] = until
            return None
        self._no_traces.pop(origin, None)
        return replace(found, since=progress.traces)

    def _keep(self) -> None:
        # With a full disk, getting the record off this computer matters more than ever.
        with suppress(RecordUnavailableError):
            for origin in self._unkept & self._progress.keys():
                save_progress(self._record, origin, self._progress[origin])
            self._unkept.clear()

    def _tell(self, progress: Progress) -> None:
        if progress.problem and progress.problem != self._told:
            self._told = progress.problem
            log.error("%s", progress.problem)
