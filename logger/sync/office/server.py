"""The office: listens to all rigs, stores what they send, and only then answers."""

import logging
import threading
import time
from collections import defaultdict, deque
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext, suppress

from logger.errors import InputError
from logger.record import Record
from logger.record.service_link.lock import service_lock
from logger.record.storage.database import RecordUnavailableError
from logger.settings import Settings
from logger.supervision import notify_systemd
from logger.sync import trust
from logger.sync.mqtt.connection import Connection, Message, lasting_client_id
from logger.sync.mqtt.credentials import password, tls_context, warn_if_exposed
from logger.sync.mqtt.retry import Persisting
from logger.sync.office import rigs
from logger.sync.office.intake import Delivery, packed_answer, take_in
from logger.sync.office.plan_desk import PlanDesk
from logger.sync.protocol import topics
from logger.sync.protocol.messages import CALL, HeardStatus, cause_of, read_json, unpack
from logger.sync.protocol.plan_messages import Request
from logger.sync.protocol.proofs import Proof, proof_of, signer
from logger.sync.protocol.topics import RigKey

log = logging.getLogger(__name__)

_POLL_S = 0.25
_LONGEST_PAUSE_S = 5.0
_STALLED_S = 120.0
_STOP_S = 5.0
_BYTES_AT_ONCE = 1_000_000
_WARNINGS_A_MINUTE = 20
_LEVELS = (topics.STATUS, topics.JOURNAL, topics.REQUEST)
# A repetition of an older message goes uncounted. It stores nothing either.
_REMEMBERED_OF_A_RIG = 1000

_Asked = tuple[RigKey, Request, bytes | None]  # with the key that signed it


def require_office(settings: Settings) -> None:
    if settings.rig:
        raise InputError(f"{settings.file} has a [rig]: this step belongs in the office")


class Office:
    def __init__(self, record: Record) -> None:
        settings = record.settings
        require_office(settings)
        if settings.mqtt is None:
            raise InputError(f"{settings.file} has no [mqtt]: name the broker there")
        self._mqtt = settings.mqtt
        self._record = record
        self._worker = Persisting("office", self._listen, _LONGEST_PAUSE_S)
        self._called: set[RigKey] = set()
        self._warnings = _Warnings()
        self._plans = PlanDesk(record)
        self._heard: dict[RigKey, deque[int]] = defaultdict(
            lambda: deque(maxlen=_REMEMBERED_OF_A_RIG)
        )

    def run(self, stopping: threading.Event) -> None:
        # A fault in the settings ends the command at once. An outage does not.
        password(self._mqtt)
        if self._mqtt.tls:
            tls_context(self._mqtt)
        warn_if_exposed(self._mqtt)
        with ExitStack() as running:
            if self._record.path:
                with self._record.write():  # This makes the folder for the lock.
                    pass
                running.enter_context(service_lock(self._record))
            self._worker.start()
            running.callback(self._worker.stop, _STOP_S)
            notify_systemd("READY=1")
            while not stopping.wait(1.0):
                if time.monotonic() - self._worker.turned_s < _STALLED_S:
                    notify_systemd("WATCHDOG=1")
            notify_systemd("STOPPING=1")
        log.info("Stopped")

    def _listen(self) -> None:
        """Also ends when the record fails, so that all rigs are called once it is back."""
        with self._record.write() as writer:
            rigs.forget_who_is_online(writer.view)
            known = rigs.heard_before(writer.view)
        self._called.clear()
        self._plans = PlanDesk(self._record)
        subscriptions = [topics.of_every_rig(level) for level in _LEVELS]
        client_id = lasting_client_id("office", self._record.side_file("lock"))
        try:
            with Connection(self._mqtt, subscriptions, client_id=client_id) as connection:
                self._worker.say(f"Listening at the broker {self._mqtt.place}")
                # Some brokers send no retained status to a subscription with a wildcard.
                for rig in known:
                    if not topics.is_long(rig.topic(topics.ACK)):
                        self._call(connection, rig)
                beat_s = 0.0
                while not self._worker.stopping.is_set():
                    now = self._worker.turned_s = time.monotonic()
                    if now > beat_s:
                        beat_s = now + rigs.BEAT_S
                        self._note_listening(True)
                    self._handle(connection, connection.poll(_POLL_S))
                    self._serve_plans(connection)
        finally:
            with suppress(RecordUnavailableError):
                self._note_listening(False)

    def _note_listening(self, listening: bool) -> None:
        with self._record.write() as writer:
            rigs.note_listening(writer, listening)

    def _handle(self, connection: Connection, messages: Sequence[Message]) -> None:
        """Many rigs' parcels share a transaction, which is what lets one office keep up."""
        news: rigs.News = defaultdict(dict)
        deliveries: list[Delivery] = []
        requests: list[_Asked] = []
        live: set[str] = set()
        size = 0
        for message in messages:
            try:
                rig, level = topics.split_topic(message.topic)
            except ValueError as error:
                self._warnings.add(cause_of(f"Ignored the topic {message.topic[:100]}: {error}"))
                continue
            try:
                if level == topics.STATUS:
                    self._take_status(connection, rig, message, news)
                    continue
                if level == topics.REQUEST:
                    requests.append(self._read_request(rig, message))
                    continue
                parcel = unpack(message.payload)
                self._refuse_repetition(rig, parcel.proof)
                deliveries.append((rig, parcel))
            except InputError as error:
                self._refuse(rig, f"a message on {level}: {error}", news)
                continue
            if not message.retained:
                live.add(parcel.ask)
            size += parcel.size
            if size > _BYTES_AT_ONCE:
                self._answer(connection, deliveries, live, news)
                deliveries, size = [], 0
        self._take_requests(requests, news)
        self._serve_plans(connection)
        self._answer(connection, deliveries, live, news)
        if news:
            with self._record.write() as writer:
                rigs.note_rigs(writer.view, news)

    def _take_status(
        self, connection: Connection, rig: RigKey, message: Message, news: rigs.News
    ) -> None:
        if not message.payload:  # Someone has cleared the retained message.
            return
        status = read_json(HeardStatus, message.payload)
        if status.online:
            self._call(connection, rig)
        if not self._is_rigs_own(rig, message, status):
            return
        news[rig].update(online=status.online, measuring=status.measuring)
        if status.unsynced is not None:  # The last will knows nothing of the record.
            news[rig].update(open_pile=status.open_pile, behind=status.unsynced)
            if not message.retained:
                news[rig]["contact_ms"] = _now_ms()

    def _is_rigs_own(self, rig: RigKey, message: Message, status: HeardStatus) -> bool:
        """The last will is the broker's, so it is not signed."""
        if status == HeardStatus(online=False):
            return True
        key = signer(proof := proof_of(message.payload), rig, topics.STATUS)
        with self._record.read() as view:
            trusted = trust.trusted_key(view, rig.rig)
        if message.retained:  # It may be older than the rig's key, and come more than once.
            return trusted in (None, key)
        if trusted not in (None, key):
            raise InputError("it is not signed with this rig's key")
        self._refuse_repetition(rig, proof)
        return True

    def _read_request(self, rig: RigKey, message: Message) -> _Asked:
        request, proof = read_json(Request, message.payload), proof_of(message.payload)
        key = signer(proof, rig, topics.REQUEST)
        self._refuse_repetition(rig, proof)
        return rig, request, key

    def _take_requests(self, requests: list[_Asked], news: rigs.News) -> None:
        """In one transaction, since all rigs ask at once when the office starts."""
        has_news = any(self._plans.tells_news(*each) for each in requests)
        with self._record.write() if has_news else nullcontext():
            for rig, request, key in requests:
                try:
                    self._plans.ask(rig, request, key)
                except InputError as error:
                    self._refuse(rig, f"a message on {topics.REQUEST}: {error}", news)

    def _serve_plans(self, connection: Connection) -> None:
        for rig, page in self._plans.due():
            connection.send(rig.topic(topics.PLAN), page)

    def _refuse_repetition(self, rig: RigKey, proof: Proof | None) -> None:
        """A rig never sends the same bytes twice."""
        if proof:
            if (mark := hash((proof.signature, proof.digest))) in self._heard[rig]:
                raise InputError("it repeats an earlier one")
            self._heard[rig].append(mark)

    def _call(self, connection: Connection, rig: RigKey) -> None:
        if rig not in self._called:
            self._called.add(rig)
            connection.send(rig.topic(topics.ACK), CALL)

    def _answer(
        self, connection: Connection, deliveries: list[Delivery], live: set[str], news: rigs.News
    ) -> None:
        if not deliveries:
            return
        self._worker.turned_s = time.monotonic()
        answers = take_in(self._record, deliveries)
        for (rig, parcel), answer in zip(deliveries, answers, strict=True):
            payload = packed_answer(self._record, (rig, parcel), answer)
            connection.send(rig.topic(topics.ACK), payload)
            if answer.head and parcel.ask in live:  # With no head, it may not be the rig's.
                news[rig].update(online=True, contact_ms=_now_ms())
            if answer.refused:
                self._refuse(rig, answer.refused, news)
            elif answer.aside:
                self._warnings.add(
                    f"{rig.project}/{rig.rig} sends a history that contradicts ours. "
                    "It is set aside. See: rammlog sync status"
                )

    def _refuse(self, rig: RigKey, cause: str, news: rigs.News) -> None:
        cause = cause_of(cause)
        news[rig].update(refused=news[rig].get("refused", 0) + 1, refusal=cause)
        self._warnings.add(f"Refused from {rig.project}/{rig.rig}: {cause}")


def _now_ms() -> int:
    return round(time.time() * 1000)


class _Warnings:
    """A sender that repeats itself, or floods the office, does not flood the log."""

    def __init__(self) -> None:
        self._lately: set[str] = set()
        self._since_s = time.monotonic()

    def add(self, text: str) -> None:
        if time.monotonic() - self._since_s > 60:
            self._lately, self._since_s = set(), time.monotonic()
        if text not in self._lately and len(self._lately) < _WARNINGS_A_MINUTE:
            self._lately.add(text)
            log.warning("%s", text)
