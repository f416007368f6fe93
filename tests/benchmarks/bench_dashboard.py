"""The dashboard in a terminal of 160×48, on 5,000 piles and 2.5 million blows."""

import asyncio
import gc
import shutil
import statistics
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil

from logger.record.operations import driving
from tests.benchmarks.figures import report
from tests.benchmarks.large_record import large_record
from tests.dashboard.driver import dashboard
from tests.dashboard.terminal import COLUMNS, ROWS, in_terminal
from tests.running import PlainGauge, service
from tests.sites import HARD, SOFT, open_site, strike
from tests.sync.parts import trace

BLOWS = 200
END, HOME, RIGHT, ENTER = "\x1b[F", "\x1b[H", "\x1b[C", "\r"
# A key, and what it brings to the screen. The round ends where it began.
KEYS = [
    ("2", "Last series"),
    (END, "P5000"),
    (HOME, "P2 "),
    ("r", "P4990"),
    ("r", "P2 "),
    ("v", "Verdict: met"),
    ("v", "Verdict: not met"),
    ("v", "Verdict: refusal"),
    ("v", "Verdict: doubtful"),
    ("v", "P2 "),
    (ENTER, "Set per blow"),
    (RIGHT, "Notes"),
    (RIGHT, "Blow 500"),
    (RIGHT, "Eytelwein"),
    (RIGHT, "Event "),
    (RIGHT, "Seal"),
    (RIGHT, "no fit"),
    (RIGHT, "Set per blow"),
    ("3", "stands out"),
    ("?", "Esc closes"),
    ("?", "planned"),
    ("1", "Recent series"),
]


class LiveGauge(PlainGauge):
    """Sends in real time, 5 ms at once."""

    def __init__(self):
        super().__init__()
        self.began_s = None

    def _send(self, positions):
        self.began_s = self.began_s or time.monotonic()
        for chunk in np.split(positions, len(positions) // 10):
            due_s = self.began_s + (self._sent + len(chunk)) / self.RATE
            time.sleep(max(due_s - time.monotonic(), 0))
            super()._send(chunk)


def opening(config):
    taken = []
    for _ in range(5):
        started = time.monotonic()
        with in_terminal(config) as terminal:
            taken.append(terminal.when_it_shows("Recent series") - started)
    report("It opens in", statistics.median(taken), "s", at_most=2)


def blows_on_screen(terminal, gauge):
    rest_s, impact_s = 2, 0.3

    def drive():
        gauge.rest(rest_s)
        gauge.strike(BLOWS, SOFT)
        gauge.rest(2)

    hammer = threading.Thread(target=drive, daemon=True)
    hammer.start()
    shown = [terminal.when_it_shows(f"m{count} blow") for count in range(1, BLOWS + 1)]
    lags = np.array(shown) - gauge.began_s - rest_s - impact_s - np.arange(BLOWS)
    report("From impact to the screen, median", np.median(lags), "s")
    report("  the same, p99", np.percentile(lags, 99), "s", at_most=1)
    hammer.join()


def keys(terminal):
    rounds = [[terminal.answer_s(*each) for each in KEYS] for _ in range(5)]
    medians = np.median(rounds, axis=0) * 1000
    report("A key is answered, median", np.median(medians), "ms", at_most=100)
    report(f"  the slowest, for {KEYS[medians.argmax()][1]!r}", medians.max(), "ms", at_most=100)
    report("  the longest of all presses", np.max(rounds) * 1000, "ms")


async def staying_flat(folder):
    pencil, found = trace(length=600), []
    with open_site(folder) as record:
        async with dashboard(record, (COLUMNS, ROWS)) as user:
            for pile in range(1, 41):
                driving.start(record, f"P{pile}", pile_type="c35", depth=5.0)
                for count in range(25, 501, 25):
                    strike(record, 25, HARD if count > 450 else SOFT, trace=pencil)
                    await user.sees(f" {count} blows")
                if pile in (4, 40):
                    gc.collect()
                    widgets = len(user.app.screen.walk_children())
                    found.append((pile * 500, psutil.Process().memory_info().rss / 1e6, widgets))
                await asyncio.to_thread(driving.finish, record)
    for blows, megabytes, widgets in found:
        report(f"Memory after {blows:,} blows", megabytes, f"MB, with {widgets} widgets")


def main():
    with tempfile.TemporaryDirectory() as scratch, LiveGauge() as gauge:
        with open_site(Path(scratch) / "large", port=f'"{gauge.port}"') as record:
            shutil.copyfile(large_record().with_name("site.db"), record.path)
            driving.start(record, "new", pile_type="c35", depth=5.0)
            config = record.settings.file
        with service(config):
            opening(config)
            with in_terminal(config) as terminal:
                terminal.when_it_shows("Recent series")
                blows_on_screen(terminal, gauge)
                keys(terminal)
        asyncio.run(staying_flat(Path(scratch) / "flat"))


if __name__ == "__main__":
    main()
