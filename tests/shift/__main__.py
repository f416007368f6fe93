"""Plays a shift, sped up, and prints its figures. A record that does not hold ends it."""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

from tests.benchmarks.figures import report
from tests.shift.play import play_shift

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--hours", type=float, default=10)
parser.add_argument("--speed", type=float, default=120, help="a multiple of real time")
parser.add_argument("--seed", type=int, default=1)
options = parser.parse_args()

folder = Path(tempfile.mkdtemp(prefix="rammlog-shift-"))
print(f"Playing in {folder}, which is kept if the shift fails.", flush=True)
shift = play_shift(folder, **vars(options))
shutil.rmtree(folder)


def listed(counts):
    return ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in sorted(counts.items()))


print(f"{shift.hours:.1f} hours, {shift.verdicts.total()} piles: {listed(shift.verdicts)}")
print(f"Faults: {listed(shift.faults)}")
print(f"Gauges that misbehaved: {', '.join(shift.odd_gauges)}")
print(
    f"{shift.struck:,} blows: {shift.stored:,} stored once, the rest in gaps that the record shows"
)
print('No false "met". The office equals the site.')
half = len(shift.memory) // 2
growth = max(shift.memory[half:]) - max(shift.memory[: half or 1])
report("The service's memory, at most", max(shift.memory) / 1e6, "MB", at_most=150)
report("  its growth in the second half of its life", growth / 1e6, "MB")
report("From its start to an open gauge, median", statistics.median(shift.start_times), "s")
report("  at worst", max(shift.start_times), "s", at_most=2)
