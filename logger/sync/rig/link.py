"""The site's link to the broker: status, pile summaries, and the journal for the office."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress

from logger.errors import InputError
from logger.record import Record
from logger.record.service_link.health import Health
from logger.record.storage.database import RecordUnavailableError
from logger.sync.mqtt.connection import PATIENCE_S, Connection, Message, lasting_client_id, no_echo
from logger.sync.mqtt.credentials import warn_if_exposed
from logger.sync.mqtt.retry import Persisting
from logger.sync.protocol import topics
from logger.sync.protocol.messages import CALL
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.long_topics import LongTopics
from logger.sync.rig.pile_publisher import SummaryPublisher
from logger.sync.rig.plan_fetcher import PlanFetcher
from logger.sync.rig.plan_state import note_refused
from logger.sync.rig.sender import Sender
from logger.sync.rig.status import LAST_WILL, StatusReporter

_POLL_S = 0.25
_LONGEST_PAUSE_S = 15.0
_LAST_WORDS_S = 1.5
_HEARD = (topics.ACK, topics.PLAN, topics.PUBLISHED, topics.ECHO)


class SiteLink:
    def __init__(self, record: Record, health: Callable[[], Health]) -> None:
        assert record.settings.mqtt
        self.connected = False  # and heard, as far as the rig can tell
        self._mqtt = record.settings.mqtt
        self._rig = RigKey.of(record.settings)
        self._record = record
        self._health = health
        self._courier = Sender(record, traces=self._mqtt.traces)
        self._plan = PlanFetcher(record)
        self._long_topics = LongTopics()
        self._worker = Persisting("sync", self._converse, _LONGEST_PAUSE_S)

    def start(self) -> None:
        warn_if_exposed(self._mqtt)
        self._worker.start()

    def stop(self) -> None:
        self._worker.stop(2 * _LAST_WORDS_S + 1 if self.connected else 0.5)

    def _converse(self) -> None:
        rig = self._rig
        try:
            with Connection(
                self._mqtt,
                [rig.topic(level) for level in _HEARD],
                client_id=lasting_client_id(*rig, self._record.side_file("lock")),
                will=Message(rig.topic(topics.STATUS), LAST_WILL, retained=True),
            ) as connection:
                self._serve(connection)
        finally:
            self.connected = False
            self._long_topics.note_connection_ended()

    def _serve(self, connection: Connection) -> None:
        stopping, status_topic = self._worker.stopping, self._rig.topic(topics.STATUS)
        status, summaries = (
            StatusReporter(self._record, self._health),
            SummaryPublisher(self._record, long_topics=self._long_topics),
        )
        self._courier.start_over()
        self._plan.start_over()
        self._greet(connection, summaries)
        while not stopping.is_set():
            if payload := status.due():
                connection.retain(status_topic, payload)
            self._send_news(connection, summaries)
            self._listen(connection, status)
        self._courier.hurry()
        summaries.hurry()
        deadline_s = time.monotonic() + _LAST_WORDS_S
        while time.monotonic() < deadline_s:
            self._send_news(connection, summaries)
            if connection.confirmed and not self._courier.in_conversation:
                break
            self._listen(connection, status)
        connection.retain(status_topic, status.farewell())
        connection.wait(lambda: connection.confirmed, _LAST_WORDS_S)

    def _greet(self, connection: Connection, summaries: SummaryPublisher) -> None:
        """Once our echo is back, so is the bookmark, if the broker has one."""
        connection.send(self._rig.topic(topics.ECHO), b"{}")
        deadline_s = time.monotonic() + PATIENCE_S / 2
        while not self.connected and not self._worker.stopping.is_set():
            if time.monotonic() > deadline_s:
                # The rest is still sent: other access rules may forbid the echo alone.
                self._worker.say(no_echo(self._mqtt, self._rig), logging.ERROR)
                return
            for message in connection.poll(_POLL_S):
                if message.topic == self._rig.topic(topics.PUBLISHED):
                    with suppress(RecordUnavailableError):
                        summaries.resume(message.payload)
                else:
                    self._note_heard()

    def _note_heard(self) -> None:
        self.connected = True
        self._worker.say(f"Connected to the broker at {self._mqtt.place}")

    def _send_news(self, connection: Connection, summaries: SummaryPublisher) -> None:
        with suppress(RecordUnavailableError):  # The service raises that alarm.
            if payload := self._courier.due():
                connection.send(self._rig.topic(topics.JOURNAL), payload)
            if self._courier.has_compared and (payload := self._plan.due()):
                connection.send(self._rig.topic(topics.REQUEST), payload)
            for topic, payload in summaries.due() if connection.confirmed else ():
                connection.retain(topic, payload)

    def _listen(self, connection: Connection, status: StatusReporter) -> None:
        refusals = []
        for message in connection.poll(_POLL_S):
            self._note_heard()
            try:
                with suppress(RecordUnavailableError):
                    self._hear(message, status)
            except InputError as error:
                refusals.append(error)
        if refusals:
            with suppress(RecordUnavailableError):
                note_refused(self._record, refusals[-1], len(refusals))
        if connection.confirmed:
            self._long_topics.note_all_confirmed()

    def _hear(self, message: Message, status: StatusReporter) -> None:
        if message.topic == self._rig.topic(topics.PLAN):
            self._plan.hear(message.payload)
        elif message.topic == self._rig.topic(topics.ACK):
            if message.payload == CALL:  # The office may have been sent no retained status.
                status.repeat()
                self._plan.start_over()
            self._courier.hear(message.payload)
