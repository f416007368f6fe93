"""The web view on the large record: its pages, 50 open cab pages, and its memory."""

import json
import re
import shutil
import statistics
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from logger.record import Record
from logger.record.operations import driving
from logger.settings import load_settings
from tests.benchmarks.figures import report
from tests.benchmarks.large_record import large_record
from tests.running import process, wait_for
from tests.sites import SOFT, strike
from tests.web.parts import Web

PAGES = [
    *("/", "/cab", "/plan", "/plan?colour=resistance", "/register"),
    *("/register?sort=resistance&falling=1&page=9", "/register?search=p49&day=2026-05-15"),
    *("/pile?pile=P2500", "/blows?pile=P2500", "/blow?pile=P2500&blow=400"),
    *("/day?day=2026-03-02", "/day", "/downloads"),
]
WATCHERS, BLOWS = 50, 40


def seconds_for(web, path):
    began = time.perf_counter()
    answer = web.get(path)
    assert answer.status == 200, (path, answer.text)
    return time.perf_counter() - began


def watch(web, path, seen, stopping):
    """Asks as live.js does, and notes when each count of blows first showed."""
    tag = ""
    while not stopping.is_set():
        news = json.loads(web.get(f"{path}?known={tag}").body)
        tag = news["tag"]
        if count := re.search(r">(\d+) blows?<", news["html"] or ""):
            seen.setdefault(int(count[1]), time.monotonic())


def delays_of_blows(web, record, watchers):
    stored = {}
    for number in range(1, BLOWS + 1):
        strike(record, 1, SOFT)
        stored[number] = time.monotonic()
        time.sleep(1.07)
    return [seen.get(n, float("inf")) - at for seen in watchers for n, at in stored.items()]


def main():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "site"
        config = shutil.copytree(large_record().parent, folder) / "site.toml"
        record, log = stack.enter_context(Record(load_settings(config))), folder / "web.log"
        driving.start(record, "bench", pile_type="c35", depth=6.0)
        server = stack.enter_context(process("web", "--port", 0, "--config", config, log=log))
        web = Web(int(wait_for(lambda: re.search(r"port (\d+)", log.read_text()))[1]))
        for path in PAGES:
            first, *later = (seconds_for(web, path) for _ in range(6))
            report(f"{path}, the first time", first, "s")
            report(f"{path}, median", statistics.median(later), "s", at_most=0.5)

        stopping, cabs = threading.Event(), [{} for _ in range(WATCHERS - 10)]
        watched = [("/live/cab", seen) for seen in cabs] + [("/live/overview", {})] * 10
        threads = [threading.Thread(target=watch, args=(web, *each, stopping)) for each in watched]
        for thread in threads:
            thread.start()
        usage = psutil.Process(server.pid)
        try:
            usage.cpu_percent()
            delays = delays_of_blows(web, record, cabs)
            report(f"CPU with {WATCHERS} open pages", usage.cpu_percent(), "% of a core")
            slowest = max(seconds_for(web, path) for path in PAGES)
        finally:
            stopping.set()
            for thread in threads:
                thread.join()
        report("From storing a blow to a cab page, median", statistics.median(delays), "s")
        report("The same at worst", max(delays), "s", at_most=0.4)
        report("The slowest page meanwhile", slowest, "s", at_most=0.5)
        peak_kb = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1]
        report("Memory, at most", int(peak_kb) * 1024 / 1e6, "MB", at_most=150)


if __name__ == "__main__":
    main()
