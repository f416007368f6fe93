"""An office, and links to it: one in memory, and one through a socket that can be cut."""

import contextlib
import socket
import threading

import numpy as np
from sqlalchemy import select

from firmware_bridge.health import GaugeHealth
from logger.cli.demo.broker import HOST
from logger.record import Record
from logger.record.journal.traces import Trace, pack
from logger.record.service_link.health import Health
from logger.record.signing.keys import fingerprint
from logger.record.storage import schema
from logger.settings import load_settings
from logger.sync import trust
from logger.sync.office.intake import packed_answer, take_in
from logger.sync.office.rigs import office_listening, rig_states
from logger.sync.office.server import Office
from logger.sync.protocol.messages import unpack
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.link import SiteLink
from logger.sync.rig.sender import Sender
from tests.running import wait_for
from tests.sites import WITHOUT_MQTT, open_site


def mqtt_table(port, more=""):
    return f'[mqtt]\nhost = "{HOST}"\nport = {port}\n{more}\n'


def open_office(folder, port=None, url=None, more=""):
    folder.mkdir(parents=True, exist_ok=True)
    place = f'url = "{url}"' if url else 'path = "office.db"'
    file = folder / "office.toml"
    file.write_text(f"[record]\n{place}\n{mqtt_table(port, more) if port else ''}")
    return Record(load_settings(file))


def open_rig(folder, rig="rig-1", project="quay-north", port=None, more=""):
    text = (
        WITHOUT_MQTT.partition("[[gauges]]")[0].replace("rig-1", rig).replace("quay-north", project)
    )
    return open_site(folder, text, mqtt_table(port, more) if port else "")


def trace(seed=0, length=300):
    steps = np.random.default_rng(seed).normal(0, 3e-5, length)
    return pack(Trace(-0.01, 0.0005, np.cumsum(steps)))


def health(**changes):
    fields = {
        "pid": 1,
        "beat_s": 0.0,
        "stored_until_s": 0.0,
        "gauges": (GaugeHealth("laser", "/dev/gauge", connected=True, measuring=True),),
        "waiting": 0,
        "store_fault": None,
        "lost": 0,
        "disk_free_bytes": None,
        "disk_low": False,
        "clock_doubtful": False,
        "broker": True,
    }
    return Health(**{**fields, **changes})


class Clock:
    def __init__(self):
        self.now = 1.0

    def __call__(self):
        return self.now


def answer_to(office, rig, payload):
    (answer,) = take_in(office, [(rig, unpack(payload))])
    return answer


def reply_to(office, rig, payload):
    """The answer as it goes on the wire."""
    return packed_answer(office, (rig, unpack(payload)), answer_to(office, rig, payload))


def trust_each_other(site, office):
    """After one of them has got a new key."""
    with office.write() as writer:
        trust.objection(writer.view, site.settings.rig.id, site.signing_key().public)
    with site.write() as writer:
        trust.objection(writer.view, trust.OFFICE, office.signing_key().public)
    trust.trust(office, fingerprint(site.signing_key().public))
    trust.trust(site, fingerprint(office.signing_key().public))


def sync(site, office, **options):
    """Until the site has nothing more to say. Returns what it sent."""
    courier, sent = Sender(site, clock=Clock(), **options), []
    while payload := courier.due():
        sent.append(payload)
        courier.hear(reply_to(office, RigKey.of(site.settings), payload))
        assert len(sent) < 200
    return sent


def unsynced(site):
    with site.read() as view:
        return view.unsynced()


def states(office):
    with office.read() as view:
        return rig_states(view)


def is_listening(office):
    with office.read() as view:
        return office_listening(view)


def register(record):
    with record.read() as view:
        return {pile.key: pile for pile in view.register()}


def contents(record):
    """Every entry, with its trace."""
    journal, traces = schema.journal, schema.traces
    query = select(*journal.c["origin", "seq", "hash"], traces.c.data).outerjoin_from(
        journal, traces, journal.c.id == traces.c.entry
    )
    with record.read() as view:
        return {tuple(row) for row in view.connection.execute(query)}


def assert_equal(site, office):
    assert unsynced(site) == 0
    assert contents(office) == contents(site)
    assert register(office) == register(site)


def wait_until_equal(site, office):
    wait_for(lambda: unsynced(site) == 0 and contents(office) == contents(site), 120)
    assert_equal(site, office)


@contextlib.contextmanager
def linked(site):
    link = SiteLink(site, health)
    link.start()
    try:
        yield link
    finally:
        link.stop()


@contextlib.contextmanager
def listening(office):
    stopping = threading.Event()
    thread = threading.Thread(target=Office(office).run, args=(stopping,))
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


class Relay:
    """Stands between a client and a port, counts the bytes, and cuts the line.

    `allowance()` gives the number of bytes that the client may send on each connection.
    """

    def __init__(self, target_port, allowance=lambda: float("inf")):
        self.bytes = 0
        self.cuts = 0
        self._target_port = target_port
        self._allowance = allowance
        self._open = []
        self._listener = socket.create_server((HOST, 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _hang_up(self._listener)
        self.cut()

    def cut(self):
        ends, self._open = self._open, []
        _hang_up(*ends)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                try:
                    far = socket.create_connection((HOST, self._target_port))
                except OSError:
                    near.close()
                    continue
                self._open += [near, far]
                for way in ((near, far, self._allowance()), (far, near, float("inf"))):
                    threading.Thread(target=self._pump, args=way, daemon=True).start()

    def _pump(self, source, sink, left):
        with contextlib.suppress(OSError):
            while data := source.recv(min(65536, left)):
                self.bytes += len(data)
                sink.sendall(data)
                left -= len(data)
        self.cuts += left == 0
        _hang_up(source, sink)


def _hang_up(*ends):
    for end in ends:
        with contextlib.suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
