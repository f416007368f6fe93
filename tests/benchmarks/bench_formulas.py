"""Speed of the formulas and of the verdict: `python -m tests.benchmarks.bench_formulas`."""

import time

import numpy as np

from logger.engineering.dynamic.formulas import Formula, resistances
from tests.benchmarks.figures import report
from tests.engineering.drives import CONCRETE, new_drive, wave_blows

BLOWS = 1_000_000


def fastest_s(work):
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main():
    random, impact = np.random.default_rng(0), new_drive().inputs.impact(0.5, 14)
    measured = [random.uniform(*span, BLOWS) for span in ((0, 0.02), (0.003, 0.015), (0.3, 0.8))]
    taken = fastest_s(lambda: resistances(Formula.KAFKA, impact, *measured))
    report("a million blows through Kafka's formula", taken * 1e3, "ms", at_most=100)

    blows = wave_blows(CONCRETE, np.linspace(700, 2000, 2000))

    def drive_pile():
        drive = new_drive()
        for blow in blows:
            drive.strike(blow)

    each = fastest_s(drive_pile) / len(blows)
    report("one blow through a drive, with all its rules", each * 1e6, "µs", at_most=100)


if __name__ == "__main__":
    main()
