"""Storing, reading and upgrading a record of 2.5 million blows, and a blow's size."""

import os
import shutil
import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from firmware_bridge.simulator import SimulatedRig
from logger.record import Record
from logger.record.maintenance.backups import rebuild
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.settings import load_settings
from tests.benchmarks.figures import report
from tests.benchmarks.large_record import as_first_format, fill, large_record
from tests.running import PlainGauge, health_of, service
from tests.sites import HARD, open_site, strike, write_site


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def cpu_seconds(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def blow_size(folder):
    """Through the real service, from a noisy gauge. Returns one of the traces."""
    with SimulatedRig(folder / "gauge", noise_mm=0.05) as rig:
        config = write_site(folder, port=f'"{rig.port}"')
        with Record(load_settings(config)) as record:
            with service(config):
                rig.wait_for_reader()
                for number in range(1, 9):
                    driving.start(record, f"P{number}", pile_type="c35")
                    rig.drive(number, None)
                    drive = driving.finish(record).drive
            with record.read() as view:
                count = sum(pile.blow_count for pile in view.register())
                trace = view.packed_trace(view.blows(drive)[0].id)
    size = record.path.stat().st_size
    report("A blow with its trace, on disk", size / count, "bytes", at_most=2000)
    return trace


def storing(folder, trace):
    with open_site(folder / "empty") as empty, open_site(folder / "large") as large:
        shutil.copyfile(large_record().with_name("site.db"), large.path)
        times = {empty: [], large: []}
        for record in times:
            driving.start(record, "new", pile_type="c35")
        for _ in range(500):
            for record, taken in times.items():
                taken.append(seconds(lambda record=record: strike(record, 1, HARD, trace=trace)))
        in_empty, in_large = (statistics.median(taken) for taken in times.values())
        report("Storing a blow in an empty record", in_empty * 1000, "ms")
        report("Storing a blow in the large record", in_large * 1000, "ms")
        report("  the one against the other", in_large / in_empty, "times", at_most=1.5)
        with large.read() as view:
            taken = statistics.median(seconds(view.register) for _ in range(7))
        report("The register of 5,000 piles", taken, "s", at_most=0.3)


def verifying(folder):
    with open_site(folder) as record:
        fill(record, 200, 500)
        report("Rebuilding 100,000 blows", cpu_seconds(lambda: rebuild(record)), "s of CPU")
        report("Verifying 100,000 blows", cpu_seconds(lambda: verify(record)), "s of CPU")


def upgrading(folder):
    """The real service starts on the record in `folder`, and gets a blow a second meanwhile."""
    with PlainGauge() as gauge, open_site(folder, port=f'"{gauge.port}"') as record:
        config, struck, start = record.settings.file, 0, time.perf_counter()
        size, most_in_log = record.path.stat().st_size, 0
        cpu_before = sum(os.times()[2:4])
        with service(config):
            taken = time.perf_counter() - start
            report("Upgrade: from the service's start to an open gauge", taken, "s", at_most=2)
            gauge.rest()
            while not ((health := health_of(config)) and health.stored_until_s):
                gauge.strike(1, HARD)
                struck += 1
                most_in_log = max(most_in_log, _log_size(record))
                time.sleep(1)
            report("  until all is stored", time.perf_counter() - start, "s")
            gauge.rest()
        report("  service and upgrade together", sum(os.times()[2:4]) - cpu_before, "s of CPU")
        report("  free disk needed", 1 + most_in_log / size, "times the record", at_most=2)
        with record.read() as view:
            stored = [blow for blow in view.unassigned() if view.packed_trace(blow.id)]
        report(f"  of {struck} blows, lost or doubled", abs(struck - len(stored)), "", at_most=0)


def _log_size(record):
    with suppress(OSError):
        return Path(f"{record.path}-wal").stat().st_size
    return 0


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        storing(folder, blow_size(folder))
        verifying(folder / "verified")
        shutil.rmtree(folder / "large")
        old = write_site(folder / "old").with_name("site.db")
        as_first_format(shutil.copyfile(large_record().with_name("site.db"), old))
        upgrading(old.parent)


if __name__ == "__main__":
    main()
