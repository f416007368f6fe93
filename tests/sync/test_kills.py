"""Broker, office and service as processes, killed at random while blows come."""

import random
import signal
import time
from contextlib import ExitStack

import pytest

from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from tests.running import process, wait_for
from tests.servers import Mosquitto
from tests.sites import strike
from tests.sync.parts import (
    Relay,
    open_office,
    open_rig,
    trace,
    unsynced,
    wait_until_equal,
)

pytestmark = pytest.mark.slow


def test_the_office_ends_with_the_sites_record(tmp_path):
    chance, cuts = random.Random(7), random.Random(8)
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto())
        relay = stack.enter_context(Relay(broker.port, lambda: cuts.randint(3000, 60_000)))
        site = stack.enter_context(open_rig(tmp_path / "site", port=relay.port))
        office = stack.enter_context(open_office(tmp_path / "office", broker.port))
        log = tmp_path / "log"

        def start(command, record):
            return stack.enter_context(process(command, "--config", record.settings.file, log=log))

        driving.start(site, "P1", pile_type="c35", depth=14.0)
        records = {"run": site, "office": office}
        running = {command: start(command, record) for command, record in records.items()}
        victims = ["run", "office", "broker"] * 2
        chance.shuffle(victims)
        for victim in victims:
            for seed in range(10):
                strike(site, 15, trace=trace(seed))
            waiting = unsynced(site) or 1  # All may be through already.
            wait_for(lambda waiting=waiting: unsynced(site) < waiting)
            time.sleep(chance.uniform(0, 0.2))  # somewhere in the batches that follow
            if victim == "broker":
                broker.stop(signal.SIGKILL)
                broker.start()
            else:
                running[victim].kill()
                running[victim].wait()
                running[victim] = start(victim, records[victim])
        driving.finish(site)
        wait_until_equal(site, office)
        assert verify(office).seals == verify(site).seals != {}
        assert "Traceback" not in log.read_text()
