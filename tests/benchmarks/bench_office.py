"""One office on PostgreSQL and Mosquitto, many rigs: `python -m tests.benchmarks.bench_office`.

A simulated rig has its own connection and speaks as the service does, but keeps no database.
"""

import json
import random
import secrets
import statistics
import tempfile
import time
from collections import deque
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.record.journal import entries, traces
from logger.record.journal.chain import Entry
from logger.record.operations import driving
from logger.sync.mqtt.connection import Connection
from logger.sync.protocol import batches, topics
from logger.sync.protocol.messages import CALL, Answer, Batch, TraceBatch, pack, read_json
from logger.sync.rig.sender import GATHER_S
from tests.benchmarks.figures import report
from tests.running import process, wait_for
from tests.servers import Mosquitto, Postgres
from tests.sync.parts import is_listening, open_office, open_rig, trace

RIGS = 200
SECONDS = 60
STATUS_S = 10


class Rig:
    def __init__(self, number, connection, site, start, pencil):
        self.key = topics.RigKey(site.project.id, f"rig-{number}")
        self.lags_s = []
        self.traces = {}
        self._connection, self._pencil = connection, pencil
        self._origin = secrets.token_hex(8)
        self._last = self._stored = batches.START
        self._traced = 0
        self._waiting = deque()
        self._sent = None
        self._blow_s = self._send_s = self._status_s = time.monotonic() + 2 * number / RIGS
        self._append(site.changed(rig=self.key.rig))
        self._append(start.changed(rig=self.key.rig, pile=f"P{number}"))

    @property
    def done(self):
        return not (self._waiting or self.traces)

    def turn(self, driving_on):
        now = time.monotonic()
        while driving_on and now > self._blow_s:
            self._blow_s += 1
            self._strike()
        if now > self._status_s:
            self._status_s += STATUS_S
            status = {"online": True, "open_pile": "P", "unsynced": len(self._waiting)}
            self._connection.retain(self.key.topic(topics.STATUS), json.dumps(status).encode())
        for message in self._connection.poll(0):
            if message.payload != CALL:
                self._hear(read_json(Answer, message.payload))
        if not self._sent and self._waiting and now > self._send_s:
            self._send(Batch(self._origin, self._stored, [entry for entry, _ in self._waiting]))

    def _strike(self):
        values = {"set_um": random.randint(3000, 9000), "rebound_um": random.randint(7000, 10_000)}
        digest = self._pencil and traces.digest(self._pencil)
        self._append(entries.BlowStruck(drive=f"{self._origin}:2", trace=digest, **values))
        if self._pencil:
            self.traces[self._last.seq] = self._pencil

    def _append(self, body):
        seq, previous, now_ms = (
            self._last.seq + 1,
            bytes.fromhex(self._last.hash),
            time.time_ns() // 10**6,
        )
        entry = Entry.chained(self._origin, seq, now_ms, body.kind, entries.encode(body), previous)
        self._last = self._last.at(seq, entry.hash)
        self._waiting.append((entry, time.monotonic()))

    def _send(self, parcel):
        self._sent = parcel
        self._connection.send(self.key.topic(topics.JOURNAL), pack(parcel))

    def _hear(self, answer):
        assert answer.head == self._sent.last, answer
        self._sent, self._stored, self._traced = None, answer.head, answer.traces
        while self._waiting and self._waiting[0][0].seq <= answer.head.seq:
            self.lags_s.append(time.monotonic() - self._waiting.popleft()[1])
        self.traces = {seq: data for seq, data in self.traces.items() if seq > answer.traces}
        if ready := {seq: data for seq, data in self.traces.items() if seq <= answer.head.seq}:
            self._send(TraceBatch(self._origin, self._traced, self._stored, ready))
        else:
            self._send_s = time.monotonic() + GATHER_S


def measure(folder, broker, postgres, pencil):
    with ExitStack() as stack:
        model = stack.enter_context(open_rig(folder, port=broker.port))
        start = driving.start(model, "P", pile_type="c35", depth=5.0).start
        site = entries.Site(project=model.settings.project, rig="model")
        office = stack.enter_context(open_office(folder, broker.port, postgres.new_database()))
        command = ("office", "--config", office.settings.file)
        running = psutil.Process(stack.enter_context(process(*command, log=folder / "log")).pid)
        wait_for(lambda: is_listening(office))
        acks = [topics.RigKey(site.project.id, f"rig-{n}").topic(topics.ACK) for n in range(RIGS)]
        links = [stack.enter_context(Connection(model.settings.mqtt, [ack])) for ack in acks]
        rigs = [Rig(number, link, site, start, pencil) for number, link in enumerate(links)]

        began_s, cpu_s = time.monotonic(), sum(running.cpu_times()[:2])
        while (on := time.monotonic() < began_s + SECONDS) or not all(rig.done for rig in rigs):
            for rig in rigs:
                rig.turn(on)
            time.sleep(0.1)
        took_s = time.monotonic() - began_s
        share = (sum(running.cpu_times()[:2]) - cpu_s) / took_s
        lags = [lag for rig in rigs for lag in rig.lags_s]
        with office.read() as view:
            assert view.revision() == len(lags)
        print(f"{RIGS} rigs at a blow a second, {'with' if pencil else 'without'} traces")
        report(
            "  from a blow to its acknowledgement, median", statistics.median(lags), "s", at_most=5
        )
        report("  the same, at its longest", max(lags), "s")
        report("  from the last blow until all is stored", took_s - SECONDS, "s", at_most=10)
        report("  the office's processor time", 100 * share, "% of a core")
        report("  the office's memory", running.memory_info().rss / 1e6, "MB")


def main():
    with Postgres(durable=True) as postgres:
        for pencil in (None, trace(length=600)):
            with tempfile.TemporaryDirectory() as folder, Mosquitto() as broker:
                measure(Path(folder), broker, postgres, pencil)


if __name__ == "__main__":
    main()
