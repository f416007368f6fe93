"""From a revision in the office to a rig's screen: `python -m tests.benchmarks.bench_plan`.

Service, office and Mosquitto are processes. The dashboard runs here, with no terminal.
"""

import asyncio
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.dashboard.app import Dashboard
from tests.benchmarks.figures import report
from tests.dashboard.driver import User
from tests.running import process, service, wait_for
from tests.servers import Mosquitto
from tests.sync.parts import mqtt_table, register
from tests.sync.planned_job import Job
from tests.verdicts.job import SIGNED

PILES, REVISIONS = 2000, 10


async def delays(job, record):
    found = []
    async with Dashboard(record).run_test(size=(80, 24)) as pilot:
        user = User(pilot, None, None)
        await user.sees("P0")
        for load in range(1600, 1600 + REVISIONS):
            began_s = time.monotonic()
            line = f"revise --all-piles --required-resistance '{load} kN' {SIGNED}"
            await asyncio.to_thread(job.office.run, line)
            await user.sees(f"required resistance is {load:,} kN")
            found.append(time.monotonic() - began_s)
    return found


def main():
    with ExitStack() as stack:
        job = Job(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        broker = stack.enter_context(Mosquitto())
        for place in (job.office, job.one):
            place.config.write_text(f"{place.config.read_text()}\n{mqtt_table(broker.port)}")
        job.plan(*(f"P{number},c35,1500" for number in range(PILES)))
        record = stack.enter_context(job.one.open())
        running = psutil.Process(stack.enter_context(service(job.one.config)).pid)
        began_s = time.monotonic()
        stack.enter_context(
            process("office", "--config", job.office.config, log=job.folder / "log")
        )
        wait_for(lambda: time.sleep(0.5) or len(register(record)) == PILES, 300)
        report(f"a schedule of {PILES:,} piles reaches a rig in", time.monotonic() - began_s, "s")
        job.one.run("pile start P0 --depth '13 m'")
        job.one.series(50)
        found = asyncio.run(delays(job, record))
        report("from the command revise to the rig's screen, median", statistics.median(found), "s")
        report("the same, at its longest", max(found), "s", at_most=5)
        report("the service's memory", running.memory_info().rss / 1e6, "MB", at_most=150)


if __name__ == "__main__":
    main()
