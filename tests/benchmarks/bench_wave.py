"""Accuracy and speed of the fit on made-up piles: `python -m tests.benchmarks.bench_wave`."""

import statistics
import time

from logger.engineering.judging.drop_checks import LEAST_ENERGY
from logger.engineering.wave.matching import LEAST_SET, fit
from logger.engineering.wave.mean_trace import mean_trace
from tests.benchmarks.figures import report
from tests.engineering.wave import made_up

PILES = 60
SEED = 3  # The fit was developed on the seeds 1, 2 and 7.


def main():
    results, times = [], []
    for pile in made_up.piles(PILES, SEED):
        trace, start = mean_trace(pile.lines(), pile.set), time.process_time()
        results.append((pile, fit(pile.setup, trace).match))
        times.append(time.process_time() - start)
    report("one fit, in the mean", statistics.mean(times), "s")
    report("the slowest fit", max(times), "s", at_most=1)

    moving = [(pile, match) for pile, match in results if pile.set >= LEAST_SET]
    for name, (low, _, scatter) in made_up.LIMITS.items():
        ratios = [getattr(m, name).value / p.true[name] for p, m in moving if getattr(m, name)]
        mean = statistics.mean(ratios)
        report(
            f"{name} of {len(ratios)} of {len(moving)} piles",
            100 * mean,
            "% of the truth",
            at_least=100 * low,
        )
        report("its scatter", 100 * statistics.pstdev(ratios) / mean, "%", at_most=100 * scatter)
        report("its least", 100 * min(ratios), "%")
        report("its highest", 100 * max(ratios), "%", at_most=120)
    for slack, label in ((True, "slack hammers that pass"), (False, "sound hammers in doubt")):
        wrong = [
            pile
            for pile, match in results
            if pile.slack is slack
            if slack != bool(match.impact and match.impact.value < LEAST_ENERGY * pile.stated)
        ]
        report(label, len(wrong), "piles", at_most=0)


if __name__ == "__main__":
    main()
