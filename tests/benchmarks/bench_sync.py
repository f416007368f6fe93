"""A site's backlog drains while it records: `python -m tests.benchmarks.bench_sync`."""

import random
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.cli.demo.broker import EmbeddedBroker
from logger.record.operations import driving, recording
from logger.record.operations.recording import Observation
from tests.benchmarks.figures import report
from tests.running import PlainGauge, process, service, wait_for
from tests.sites import HARD, SITE, blow, open_site
from tests.sync.parts import Relay, contents, is_listening, open_office, unsynced

PILES, BLOWS_EACH = 200, 500


def fill(site):
    """With the scatter of real readings, which is what compresses badly."""
    chance, time_ms = random.Random(1), 1_700_000_000_000
    for number in range(PILES):
        blows = []
        for index in range(BLOWS_EACH):
            period = chance.gauss(1.1, 0.03)
            time_ms += round(1000 * period)
            values = (chance.gauss(30 - 0.054 * index, 0.4), chance.gauss(9, 0.4))
            more = {"period": period, "drop": chance.gauss(0.5, 0.01), "resolution": 1e-5}
            blows.append(Observation(time_ms, blow(*values, **more)))
        with site.write():
            driving.start(site, f"P{number}", pile_type="c35", depth=5.0)
            recording.store(site, blows)
            driving.finish(site)


def keep_striking(gauge, stopping, struck):
    while not stopping.wait(1.0):
        gauge.strike(1, HARD)
        struck.append(1)
    gauge.rest(2)


def main():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        broker = stack.enter_context(EmbeddedBroker())
        relay = stack.enter_context(Relay(broker.port))
        gauge = stack.enter_context(PlainGauge())
        text = SITE.replace("/dev/ttyUSB0", gauge.port).replace("1883", str(relay.port))
        site = stack.enter_context(open_site(folder, text, "traces = false"))
        office = stack.enter_context(open_office(folder, broker.port))
        fill(site)
        key = driving.start(site, "live", pile_type="c35", depth=14.0).key
        backlog = unsynced(site)

        programs = {"service": stack.enter_context(service(site.settings.file))}
        gauge.rest()
        stopping, struck = threading.Event(), []
        hammer = threading.Thread(target=keep_striking, args=(gauge, stopping, struck), daemon=True)
        hammer.start()
        command = ("office", "--config", office.settings.file)
        programs["office"] = stack.enter_context(process(*command, log=folder / "office.log"))
        wait_for(lambda: is_listening(office))
        start, memory = time.monotonic(), []
        while (left := unsynced(site)) > 20:
            if left < 0.8 * backlog:
                memory.append([psutil.Process(p.pid).memory_info().rss for p in programs.values()])
            time.sleep(0.2)
        seconds, wire = time.monotonic() - start, relay.bytes
        stopping.set()
        hammer.join()

        def arrived():
            with office.read() as view:
                return view.known_summary(key).blow_count == len(struck)

        wait_for(lambda: unsynced(site) == 0 and arrived())
        assert {row[:3] for row in contents(office)} == {row[:3] for row in contents(site)}

    blows = PILES * BLOWS_EACH
    report(f"a backlog of {blows:,} blows drains in", seconds, "s", at_most=60)
    report("on the wire, both ways, with summaries", wire / blows, "bytes a blow", at_most=100)
    report("recorded meanwhile, and all in the office", len(struck), "blows")
    for name, sizes in zip(programs, zip(*memory, strict=True), strict=True):
        report(f"memory of the {name} after a fifth of it", sizes[0] / 1e6, "MB")
        report(f"memory of the {name} at its highest", max(sizes) / 1e6, "MB", at_most=150)


if __name__ == "__main__":
    main()
