"""Speed and memory of the exports: `python -m tests.benchmarks.bench_exports [PILES]`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from logger.record.journal import entries
from logger.record.operations import driving, piles
from tests.benchmarks.figures import report
from tests.exchange.exports.records import Rig
from tests.running import RAMMLOG

BLOWS_OF_A_PILE = 300


def site(folder, count, blows):
    rig = Rig(folder)
    plans = {
        rig.key(f"P{n}"): entries.PilePlan(pile_type="c35", x=2.5 * (n % 100), y=2.5 * (n // 100))
        for n in range(count)
    }
    with rig.record.write():
        piles.plan(rig.record, plans)
        for key in plans:
            rig.start(key.pile, depth=0.5)
            rig.descend(blows - 30)
            rig.strike(30, (2.6, 10.0), traced=blows > 30)
            driving.finish(rig.record)
    return rig


def measured(*arguments, meanwhile=lambda: None):
    """Seconds on the clock, seconds of CPU, and the most memory in MB, of one command."""
    start = time.monotonic()
    child = subprocess.Popen(
        [*RAMMLOG, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
        meanwhile()
        time.sleep(0.05)
    assert ended[1] == 0, arguments
    usage = ended[2]
    return time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def show(name, figures, seconds=None):
    report(name, figures[0], "s", at_most=seconds)
    report(f"{name}, CPU", figures[1], "s")
    report(f"{name}, memory", figures[2], "MB", at_most=500)


def export(rig, format_, *options, **more):
    out = rig.config.with_name(f"export.{format_}")
    return measured("export", format_, "--out", out, "--config", rig.config, *options, **more)


def dossier(folder, count):
    rig, waits = site(folder, count, BLOWS_OF_A_PILE), []
    rig.start("meanwhile", depth=0.5)

    def record_a_blow():
        start = time.monotonic()
        rig.strike(1, (0.5, 10.0))
        waits.append(time.monotonic() - start)
        time.sleep(0.2)

    name = f"dossier of {count} piles of {BLOWS_OF_A_PILE} blows"
    show(name, export(rig, "dossier", meanwhile=record_a_blow), seconds=0.6 * count)
    report(f"{name}, size", (folder / "export.dossier").stat().st_size / 1e6, "MB")
    report(f"{name}, longest wait to store a blow", 1000 * max(waits), "ms", at_most=1000)
    return folder / "export.dossier"


def main(count=500):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        one = site(folder / "one", 1, 5000)
        show("report of a pile of 5,000 blows", export(one, "pdf", "--pile", "P0"), seconds=3)
        small = dossier(folder / "small", count // 5)
        show(f"verify a dossier of {count // 5} piles", measured("verify", small))
        dossier(folder / "large", count)
        many = site(folder / "many", 10 * count, 30)
        show(f"register of {10 * count:,} piles", export(many, "pdf"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
