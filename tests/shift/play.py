"""The crew drives pile after pile, while one fault after another strikes."""

import itertools
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from random import Random

from firmware_bridge.simulator import Faults, SimulatedRig
from logger.errors import CheckError
from logger.record import Record
from logger.record.operations import driving
from logger.settings import load_settings
from tests.running import wait_for
from tests.servers import Mosquitto
from tests.shift.audit import audit_office, audit_pile
from tests.shift.gauge_round import CASES, drive_with
from tests.shift.plant import FAULTS, Plant
from tests.sites import SITE, write_site
from tests.sync.parts import sync

BETWEEN_PILES_S = 20
# Each comes before the pile could have proved itself, so such a pile may never end as met.
MISHAPS = (Faults(slack_from=25), Faults(broken_from=27), Faults(blind_from=20))
MISHAP_DEPTH_M = 14.5
# The service is left alive after this share of the shift, so that a leak has time to show.
KILLS_UNTIL = 0.4


@dataclass
class Shift:
    hours: float = 0.0
    struck: int = 0
    stored: int = 0
    verdicts: Counter = field(default_factory=Counter)
    faults: Counter = field(default_factory=Counter)
    odd_gauges: list = field(default_factory=list)
    start_times: list = field(default_factory=list)
    memory: list = field(default_factory=list)  # of the service that lived to the end


def play_shift(folder, *, hours, speed, seed, calm_s=4.0, shallowest_m=3.0, odd_gauges=CASES):
    """Raises AssertionError where the record does not hold. `calm_s` lies between two faults."""
    with Mosquitto() as broker, SimulatedRig(folder / "gauge", seed) as rig:
        text = SITE.replace("/dev/ttyUSB0", rig.port).replace("1883", str(broker.port))
        office_config = folder / "office.toml"
        office_config.write_text(
            f'[record]\npath = "office.db"\n[mqtt]{text.partition("[mqtt]")[2]}'
        )
        with (
            Record(load_settings(write_site(folder, text))) as site,
            Record(load_settings(office_config)) as office,
            Plant(site, office_config, rig, broker, Random(f"faults {seed}")) as plant,
            ThreadPoolExecutor() as threads,
        ):
            shift, over = (
                Shift(faults=plant.faults, start_times=plant.start_times),
                threading.Event(),
            )
            odd_truths = dict(drive_with(case, folder, seed) for case in odd_gauges)
            shift.odd_gauges = list(odd_truths)
            plant.start_service()
            progress = lambda: rig.time_s / (hours * 3600)  # noqa: E731
            mischief = threads.submit(
                _make_trouble, plant, shift, progress, over, calm_s, Random(seed)
            )
            try:
                # The shift goes on until each kind of fault has struck.
                truths = _drive_piles(
                    site,
                    rig,
                    speed,
                    shallowest_m,
                    Random(f"piles {seed}"),
                    lambda: (
                        not mischief.done() and (progress() < 1 or len(plant.faults) < len(FAULTS))
                    ),
                )
            finally:
                over.set()
            mischief.result()
            shift.hours = rig.time_s / 3600
            plant.switch_gauge_off()
            entries, traces = _extent(site)
            wait_for(lambda: _has_reached(office, entries, traces), 300 + 60 * hours)
            for command in (plant.service, plant.office):
                assert command.process.poll() is None, command.log.read_text()[-2000:]
            # Sped up, the service is far behind with its fits, and each would race the audit.
            plant.service.stop()
            plant.office.stop()
            sync(site, office)
            _audit(site, odd_truths | truths, shift)
            audit_office(site, office)
            return shift


def _make_trouble(plant, shift, progress, over, calm_s, random):
    while True:
        for fault in random.sample(FAULTS, len(FAULTS)):
            if over.wait(random.uniform(0, 2 * calm_s)):
                return
            if fault == "kill_service":
                if progress() > KILLS_UNTIL and plant.faults[fault]:
                    continue
                shift.memory.clear()
            plant.suffer(fault)
            shift.memory.append(plant.service_memory())


def _drive_piles(site, rig, speed, shallowest_m, random, goes_on):
    truths = {}
    mishaps = itertools.cycle(MISHAPS)
    while goes_on():
        number = len(truths) + 1
        faults = next(mishaps) if number % 3 == 2 else None
        depth = MISHAP_DEPTH_M if faults else random.uniform(shallowest_m, MISHAP_DEPTH_M)
        _insist(driving.start, site, f"P{number}", pile_type="c35", depth=depth)
        rig.idle(BETWEEN_PILES_S, speed)
        blows = 70 if faults else None
        truth = rig.drive(
            number, speed, faults=faults or Faults(), blows=blows, start_depth_m=depth
        )
        truths[f"P{number}"] = (truth, faults)
        # A real gauge goes on sending while the foreman closes the pile.
        with ThreadPoolExecutor() as foreman:
            finishing = foreman.submit(_insist, driving.finish, site)
            rig.idle(3600, 1.0, finishing.done)
            finishing.result()
    return truths


def _insist(step, *arguments, **options):
    """As a foreman would, when the screen says that the record is busy."""
    for _ in range(20):
        try:
            return step(*arguments, **options)
        except CheckError:
            time.sleep(0.5)
    return step(*arguments, **options)


def _extent(record):
    with record.read() as view:
        traces = view.connection.exec_driver_sql("SELECT count(*) FROM traces").scalar()
        return view.revision(), traces


def _has_reached(office, entries, traces):
    has_entries, has_traces = _extent(office)
    return has_entries >= entries and has_traces >= traces


def _audit(site, truths, shift):
    with site.read() as view:
        assert view.unassigned() == [], "blows were left without their pile"
        for name, (truth, faults) in truths.items():
            pile = view.pile(view.find(name))
            audit_pile(pile, truth, faults)
            shift.struck += len(truth)
            shift.stored += pile.summary.blow_count
            shift.verdicts[pile.summary.verdict.state.value] += 1
