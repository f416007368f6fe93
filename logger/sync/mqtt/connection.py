"""One connection to the broker, with plain words for each way in which it can fail.

Its owner's thread drives it, and takes a new one when it ends. paho's own thread is not used:
that dies of an exception in a callback, hides why a TLS handshake failed, and queues messages
without limit while offline.
"""

import hashlib
import secrets
import select
import socket
import ssl
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from paho.mqtt.client import MQTT_LOG_ERR, Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from logger.errors import CheckError, RammlogError
from logger.settings.mqtt import MqttSettings
from logger.sync.mqtt.credentials import password, tls_context
from logger.sync.protocol import topics
from logger.sync.protocol.topics import RigKey

KEEPALIVE_S = 60
PATIENCE_S = 15.0
_PROBE_S = 5.0
# What one `poll` takes in. The rest waits in the broker.
_MOST_PACKETS = 1000
_MOST_BYTES = 500_000


class BrokerError(CheckError):
    """The broker is out of reach, will not have us, or is gone."""


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    payload: bytes
    retained: bool = False


def lasting_client_id(*names: object) -> str:
    """The same after a restart, so that the broker ends a half-dead connection at once.

    Otherwise its last will would come later, and call a working rig offline.
    """
    text = "\n".join(map(str, (socket.gethostname(), *names)))
    return "rammlog" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


class Connection:
    """Entering it connects and subscribes. Every step raises BrokerError once the link is lost."""

    def __init__(
        self,
        mqtt: MqttSettings,
        subscriptions: Sequence[str] = (),
        *,
        client_id: str | None = None,
        will: Message | None = None,
        patience_s: float = PATIENCE_S,
    ) -> None:
        self._mqtt = mqtt
        self._subscriptions = subscriptions
        self._patience_s = patience_s
        self._inbox: list[Message] = []
        self._inbox_bytes = 0
        self._unconfirmed: set[int] = set()
        self._greeting: ReasonCode | None = None
        self._grants: list[ReasonCode] | None = None
        self._socket_fault = ""
        client = self._client = Client(
            CallbackAPIVersion.VERSION2,
            client_id or lasting_client_id(secrets.token_hex()),
            reconnect_on_failure=False,
        )
        client.connect_timeout = patience_s
        if will:
            client.will_set(will.topic, will.payload, 1, will.retained)
        client.on_connect = lambda _c, _u, _flags, code, _p: setattr(self, "_greeting", code)
        client.on_subscribe = lambda _c, _u, _mid, codes, _p: setattr(self, "_grants", codes)
        client.on_publish = lambda _c, _u, mid, _code, _p: self._unconfirmed.discard(mid)
        for topic in subscriptions:  # amqtt also sends what others have subscribed to.
            client.message_callback_add(topic, lambda _c, _u, message: self._keep(message))
        client.on_log = lambda _c, _u, level, text: self._note_fault(level, text)

    def __enter__(self) -> Self:
        try:
            self._connect()
            self._subscribe()
        except BaseException:
            self._close()
            raise
        return self

    def __exit__(self, fault: object, *_: object) -> None:
        if fault is None:  # Otherwise the broker is to send the last will.
            self._client.disconnect()
        self._close()

    @property
    def confirmed(self) -> bool:
        """Whether the broker has every retained message that we sent."""
        return not self._unconfirmed

    def send(self, topic: str, payload: bytes) -> None:
        """At most once: the far end's answer is the only proof that counts."""
        self._check(self._client.publish(topic, payload).rc)

    def retain(self, topic: str, payload: bytes) -> None:
        sent = self._client.publish(topic, payload, 1, retain=True)
        self._unconfirmed.add(sent.mid)
        self._check(sent.rc)

    def poll(self, seconds: float) -> list[Message]:
        """What has come. It waits no longer than for the first packet."""
        self._check(self._client.loop(seconds))
        for _ in range(_MOST_PACKETS):
            if self._inbox_bytes > _MOST_BYTES or not self._readable():
                break
            self._check(self._client.loop(0))
        messages, self._inbox, self._inbox_bytes = self._inbox, [], 0
        return messages

    def wait(self, condition: Callable[[], object], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            self._check(self._client.loop(0.1))
        return bool(condition())

    def _connect(self) -> None:
        mqtt = self._mqtt
        if mqtt.tls:
            self._client.tls_set_context(tls_context(mqtt))
        if mqtt.username:
            self._client.username_pw_set(mqtt.username, password(mqtt))
        try:
            self._client.connect(mqtt.host, mqtt.port, KEEPALIVE_S)
        except (OSError, ValueError) as error:
            raise self._fault(_why_unreached(error)) from None
        try:
            self.wait(lambda: self._greeting is not None, self._patience_s)
        except BrokerError:
            if self._greeting is None:
                raise self._fault(self._why_dropped()) from None
        if self._greeting is None:
            raise self._fault("does not answer")
        if self._greeting in ("Not authorized", "Bad user name or password"):
            who = f'the login "{mqtt.username}"' if mqtt.username else "a client with no username"
            raise self._fault(f"refuses {who}: check username and password in [mqtt]")
        if self._greeting.is_failure:
            raise self._fault(f"refuses the connection: {self._greeting}")
        self._client.on_log = None

    def _subscribe(self) -> None:
        if not self._subscriptions:
            return
        self._check(self._client.subscribe([(each, 0) for each in self._subscriptions])[0])
        try:
            answered = self.wait(lambda: self._grants, self._patience_s)
        except BrokerError:
            if not any(map(topics.is_long, self._subscriptions)):
                raise
            raise self._fault(
                f"hung up on a topic of over {topics.LONGEST_EVERYWHERE} bytes: "
                "it may need shorter ids in [project] and [rig]"
            ) from None
        if not answered:
            raise self._fault("does not answer")
        for topic, grant in zip(self._subscriptions, self._grants or (), strict=False):
            if grant.is_failure:
                raise self._fault(f"does not let us read {topic}: check its access rules")

    def _why_dropped(self) -> str:
        if not self._mqtt.tls:
            return "hung up at once. If it expects TLS, set tls = true in [mqtt]"
        # Under TLS 1.3, a refused client certificate shows only after the handshake.
        return f"hung up at once{self._socket_fault}. {_CLIENT_CERTIFICATE}"

    def _note_fault(self, level: int, text: str) -> None:
        if level == MQTT_LOG_ERR:
            self._socket_fault = f" ({text.partition(': ')[2].partition(' (_ssl')[0]})"

    def _keep(self, message: MQTTMessage) -> None:
        self._inbox.append(Message(message.topic, bytes(message.payload), bool(message.retain)))
        self._inbox_bytes += len(message.payload)

    def _readable(self) -> bool:
        link = self._client.socket()
        if isinstance(link, ssl.SSLSocket) and link.pending():
            return True
        return link is not None and bool(select.select([link], [], [], 0)[0])

    def _check(self, code: int) -> None:
        if code:
            raise self._fault("is no longer connected")

    def _fault(self, what: str) -> BrokerError:
        return BrokerError(f"The broker at {self._mqtt.place} {what}.")

    def _close(self) -> None:
        client = self._client
        if link := client.socket():
            link.close()
        # paho closes its other sockets when it is freed, which these references would put off.
        client.on_connect = client.on_subscribe = client.on_publish = client.on_log = None
        for topic in self._subscriptions:
            client.message_callback_remove(topic)


_CLIENT_CERTIFICATE = "If it asks for a client certificate, check cert_file in [mqtt]"


def _why_unreached(error: Exception) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"has a certificate that is not trusted ({error.verify_message.rstrip('.')}): "
            "check host and ca_file in [mqtt], and this computer's clock"
        )
    if isinstance(error, ssl.SSLError | ConnectionResetError):
        cause = getattr(error, "reason", None) or error.strerror
        return f"broke off the TLS handshake ({cause}): check the port. {_CLIENT_CERTIFICATE}"
    if isinstance(error, socket.gaierror | ValueError):
        return "cannot be found: there is no network, or no computer of that name"
    if isinstance(error, TimeoutError):
        return "does not answer"
    return f"cannot be reached: {getattr(error, 'strerror', None) or error}"


def no_echo(mqtt: MqttSettings, rig: RigKey) -> str:
    """MQTT 3.1.1 drops a forbidden message in silence, so a rig listens for one of its own."""
    return (
        f"The broker at {mqtt.place} takes the login, but passes nothing on under "
        f'{rig.topic()}: check its access rules, and that the username is "{rig.rig}".'
    )


def probe(mqtt: MqttSettings, rig: RigKey | None = None) -> str | None:
    """None if the broker takes us, and lets `rig` use its topics. Otherwise, why not."""
    finding: list[str | None] = [f"The broker at {mqtt.place} does not answer."]

    def attempt() -> None:
        try:
            finding.append(_try_out(mqtt, rig))
        except RammlogError as error:
            finding.append(str(error))

    # In a thread, since looking up a name has no time limit.
    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(2 * _PROBE_S)
    return finding[-1]


def _try_out(mqtt: MqttSettings, rig: RigKey | None) -> str | None:
    echo = [rig.topic(topics.ECHO)] if rig else []
    with Connection(mqtt, echo, patience_s=_PROBE_S) as connection:
        if rig is None:
            return None
        connection.send(echo[0], b"{}")
        heard: list[Message] = []
        deadline = time.monotonic() + _PROBE_S
        while not heard and time.monotonic() < deadline:
            heard = connection.poll(0.1)
        return None if heard else no_echo(mqtt, rig)
