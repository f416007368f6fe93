"""Kills the service at random moments while a rig drives, and checks the record after each."""

import threading
import time
from dataclasses import dataclass

from firmware_bridge.simulator import SimulatedRig
from logger.record import Record
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.record.service_link.health import service_health
from logger.settings import load_settings
from tests.running import process, wait_for
from tests.sites import write_site

SPEED = 30


@dataclass
class Survival:
    kills: int
    shown: int


def survive_kills(folder, kills, random):
    stopping = threading.Event()
    with SimulatedRig(folder / "gauge") as rig:
        config = write_site(folder, port=f'"{rig.port}"')

        def drive():
            while not stopping.is_set():
                rig.drive(1, SPEED, stopping.is_set)

        hammer = threading.Thread(target=drive)
        hammer.start()
        try:
            with Record(load_settings(config)) as record:
                drive_ref = driving.start(record, "P1", pile_type="c35").drive
                shown = {}
                for kill in range(kills):
                    _run_and_kill(record, drive_ref, shown, random, early=kill % 4 == 3)
                verify(record)
                return Survival(kills, len(shown))
        finally:
            stopping.set()
            hammer.join()


def _run_and_kill(record, drive, shown, random, early):
    """An early kill comes while the service starts; any other, while it stores blows."""
    config, last = record.settings.file, max(shown, default=0)

    def look():
        with record.read() as view:
            new = view.blows(drive, after=max(shown, default=0))
        shown.update({blow.id: (blow.set, blow.rebound, blow.time) for blow in new})
        return new

    log = config.with_name("service.log")
    with process("run", "--config", config, log=log) as running:
        if not early:
            wait_for(lambda: look() or running.poll() is not None)
        assert running.poll() is None, log.read_text()[-2000:]
        until = time.monotonic() + random.uniform(0, 1.5 if early else 0.4)
        while time.monotonic() < until:
            look()
            time.sleep(0.005)
        running.kill()
        running.wait()
    assert service_health(record) is None
    with Record(record.settings) as reopened, reopened.read() as view:
        stored = {blow.id: (blow.set, blow.rebound, blow.time) for blow in view.blows(drive)}
        gaps = [
            e.id
            for e in view.events(drive)
            if e.body.kind == "gap" and e.body.step.cause == "service_stopped"
        ]
        assert view.open_drive_ref() == drive
    assert shown.items() <= stored.items()
    if first := min((id_ for id_ in stored if id_ > last), default=None):
        assert any(last < gap < first for gap in gaps), (
            "the service went on without marking the gap"
        )
    shown.update(stored)
