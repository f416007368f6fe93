"""From a revision in the office to a rig's screen: `python -m tests.benchmarks.bench_plan`.

Service, dashboard, office and Mosquitto are processes. The command runs in this one, and the
time counts from its start.
"""

import itertools
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.record.operations import driving
from tests.benchmarks.figures import report
from tests.dashboard.terminal import in_terminal
from tests.running import process, service, wait_for
from tests.servers import Mosquitto
from tests.sync.parts import mqtt_table, register
from tests.sync.planned_job import Job
from tests.verdicts.job import SIGNED, tally

PILES, DRIVEN_BY_EACH_RIG, REVISIONS = 2000, 500, 5
_loads = itertools.count(1600)


def wait_until_idle(processes):
    """Until the last revision's reports and summaries are sent, as between two of an engineer."""
    while True:
        before_s = sum(sum(each.cpu_times()[:2]) for each in processes)
        time.sleep(1)
        if sum(sum(each.cpu_times()[:2]) for each in processes) - before_s < 0.15:
            return


def measure(name, which, job, terminal, processes):
    found = []
    for load in itertools.islice(_loads, REVISIONS):
        wait_until_idle(processes)
        terminal.settle()
        began_s = time.monotonic()
        job.office.run(f"revise {which} --required-resistance '{load} kN' {SIGNED}")
        found.append(terminal.when_it_shows(f"required resistance is {load:,} kN") - began_s)
    report(f"a revision of {name} is on the rig's screen, median", statistics.median(found), "s")
    report("the same, at its longest", max(found), "s", at_most=5)


def drive(rig, numbers):
    with rig.open() as record:
        for number in numbers:
            with record.write():
                driving.start(record, f"P{number}", depth=13.0)
                for _ in range(3):
                    driving.take_step(record, tally(35))
                driving.finish(record)


def main():
    with ExitStack() as stack:
        job = Job(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        broker = stack.enter_context(Mosquitto())
        for place in (job.office, job.one):
            place.config.write_text(f"{place.config.read_text()}\n{mqtt_table(broker.port)}")
        job.plan(*(f"P{number},c35,1500" for number in range(PILES)))
        record = stack.enter_context(job.one.open())
        rig = psutil.Process(stack.enter_context(service(job.one.config)).pid)
        began_s, command = time.monotonic(), ("office", "--config", job.office.config)
        office = psutil.Process(stack.enter_context(process(*command, log=job.folder / "log")).pid)
        wait_for(lambda: time.sleep(0.5) or len(register(record)) == PILES, 300)
        report(f"a schedule of {PILES:,} piles reaches a rig in", time.monotonic() - began_s, "s")

        job.carry(job.two)
        drive(job.one, range(1, 1 + DRIVEN_BY_EACH_RIG))
        drive(job.two, range(PILES - DRIVEN_BY_EACH_RIG, PILES))
        job.carry(job.two)
        job.one.run("pile start P0 --depth '13 m'")
        job.one.series(50)
        with in_terminal(job.one.config) as terminal:
            terminal.when_it_shows("Recent series")
            measure("the open pile", "--pile P0", job, terminal, (rig, office))
            measure(f"all {PILES:,} piles", "--all-piles", job, terminal, (rig, office))
        report("the service's memory", rig.memory_info().rss / 1e6, "MB", at_most=150)


if __name__ == "__main__":
    main()
