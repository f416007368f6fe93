"""One office on PostgreSQL and Mosquitto, many rigs: `python -m tests.benchmarks.bench_office`.

A simulated rig has its own connection and speaks as the service does, but keeps no database.
It signs, fetches the plan, and goes on to a new pile. The office revises a project every 2 s.
"""

import json
import random
import secrets
import statistics
import tempfile
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.engineering.inputs.requirement import Requirement
from logger.record.journal import entries, traces
from logger.record.journal.chain import Entry
from logger.record.operations import driving
from logger.record.operations.revising import revise
from logger.record.signing.keys import Key
from logger.record.storage.database import RecordUnavailableError
from logger.sync.mqtt.connection import Connection
from logger.sync.protocol import batches, topics
from logger.sync.protocol.messages import CALL, Answer, Batch, TraceBatch, pack, read_json
from logger.sync.protocol.plan_messages import Position, Request, unpack_page
from logger.sync.protocol.proofs import signed
from logger.sync.rig.sender import GATHER_S
from tests.benchmarks.figures import report
from tests.running import process, wait_for
from tests.servers import Mosquitto, Postgres
from tests.sync.parts import is_listening, open_office, open_rig, trace

RIGS, PROJECTS = 200, 20
SECONDS = 60
BLOWS_OF_A_PILE = 300  # a pile every five minutes, which is quicker than on site
REVISE_S = 2
STATUS_S = 10


def key_of(number):
    return topics.RigKey(f"project-{number % PROJECTS}", f"rig-{number}")


class Rig:
    def __init__(self, number, connection, site, start, pencil):
        self.key = key_of(number)
        self.lags_s, self.plan_lags_s = [], []
        self._signer, self._position = Key.new(), Position()
        self.traces = {}
        self._connection, self._pencil = connection, pencil
        self._origin = secrets.token_hex(8)
        self._last = self._stored = batches.START
        self._traced = 0
        self._waiting = deque()
        self._sent = None
        self._blow_s = self._send_s = self._status_s = time.monotonic() + 2 * number / RIGS
        self._start, self._blows = (
            start.changed(**self.key._asdict()),
            number * BLOWS_OF_A_PILE // RIGS,
        )
        self._append(entries.Site(project=site.changed(id=self.key.project), rig=self.key.rig))
        self._start_pile()
        self._ask_for_plan()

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
            payload = self._signed(json.dumps({**status, "time": now}).encode(), topics.STATUS)
            self._connection.retain(self.key.topic(topics.STATUS), payload)
        for message in self._connection.poll(0):
            if message.topic == self.key.topic(topics.PLAN):
                self._take_page(unpack_page(message.payload)[0])
            elif message.payload != CALL:
                self._hear(read_json(Answer, message.payload))
        if not self._sent and self._waiting and now > self._send_s:
            self._send(Batch(self._origin, self._stored, [entry for entry, _ in self._waiting]))

    def _signed(self, message, level=topics.JOURNAL):
        return signed(message, self._signer, self.key, level)

    def _ask_for_plan(self):
        ask = secrets.token_hex(4)
        request = Request(ask=ask, origin=self._origin, position=self._position, wait=True)
        payload = self._signed(request.encode(), topics.REQUEST)
        self._connection.send(self.key.topic(topics.REQUEST), payload)

    def _take_page(self, page):
        assert all(
            self.key.project in body for body in (*page.reports, *(e.body for e in page.entries))
        )
        # A revision's reason tells when its command began, before any wait for the database.
        began_s = (float(json.loads(entry.body)["reason"]) for entry in page.entries)
        self.plan_lags_s += [time.time() - each for each in began_s]
        self._position = page.until
        self._ask_for_plan()

    def _start_pile(self):
        self._append(self._start.changed(pile=f"{self.key.rig}.{self._last.seq}"))
        self._drive = f"{self._origin}:{self._last.seq}"

    def _strike(self):
        self._blows += 1
        if self._blows % BLOWS_OF_A_PILE == 0:
            self._append(entries.DriveFinished(drive=self._drive))
            self._start_pile()
        values = {"set_um": random.randint(3000, 9000), "rebound_um": random.randint(7000, 10_000)}
        digest = self._pencil and traces.digest(self._pencil)
        self._append(entries.BlowStruck(drive=self._drive, trace=digest, **values))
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
        self._connection.send(self.key.topic(topics.JOURNAL), pack(parcel, self._signed))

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


def revise_all(office, began_s):
    """As the engineer at a desk. Returns the number of revisions of each project."""
    count = Counter()
    wait_for(lambda: len(projects_of(office)) == PROJECTS)
    while time.monotonic() < began_s + SECONDS - REVISE_S:
        project = key_of(count.total()).project
        requirement = Requirement(required_resistance=1500e3 + 1000 * count.total())
        try:
            revise(office, project, requirement, by="Site engineer", reason=str(time.time()))
            count[project] += 1
        except RecordUnavailableError as error:
            print(f"  A revision was not entered: {error}")
        time.sleep(REVISE_S)
    return count


def projects_of(office):
    with office.read() as view:
        return view.projects()


def measure(folder, broker, postgres, pencil):
    with ExitStack() as stack:
        model = stack.enter_context(open_rig(folder, port=broker.port))
        start = driving.start(model, "P", pile_type="c35", depth=5.0).start
        site = model.settings.project
        office = stack.enter_context(open_office(folder, broker.port, postgres.new_database()))
        command = ("office", "--config", office.settings.file)
        running = psutil.Process(stack.enter_context(process(*command, log=folder / "log")).pid)
        wait_for(lambda: is_listening(office))
        heard = [[*map(key_of(n).topic, (topics.ACK, topics.PLAN))] for n in range(RIGS)]
        links = [stack.enter_context(Connection(model.settings.mqtt, each)) for each in heard]
        rigs = [Rig(number, link, site, start, pencil) for number, link in enumerate(links)]

        began_s, cpu_s = time.monotonic(), sum(running.cpu_times()[:2])
        desk = stack.enter_context(ThreadPoolExecutor(1)).submit(revise_all, office, began_s)

        def has_all(rig):
            revised = desk.done() and len(rig.plan_lags_s) == desk.result()[rig.key.project]
            return rig.done and revised

        while (on := time.monotonic() < began_s + SECONDS) or not all(map(has_all, rigs)):
            for rig in rigs:
                rig.turn(on)
            time.sleep(0.1)
        took_s = time.monotonic() - began_s
        share = (sum(running.cpu_times()[:2]) - cpu_s) / took_s
        lags = [lag for rig in rigs for lag in rig.lags_s]
        with office.read() as view:
            assert view.revision() == len(lags) + desk.result().total()
        print(f"{RIGS} rigs in {PROJECTS} projects, {'with' if pencil else 'without'} traces")
        report(
            "  from a blow to its acknowledgement, median", statistics.median(lags), "s", at_most=5
        )
        report("  the same, at its longest", max(lags), "s")
        plan_lags = [lag for rig in rigs for lag in rig.plan_lags_s]
        report("  from a revision to a rig, at its longest", max(plan_lags), "s", at_most=5)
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
