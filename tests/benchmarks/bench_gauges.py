"""The whole service beside a bare readline() loop: `python -m tests.benchmarks.bench_gauges`.

Both read the same bytes from a pty, each in its own process.
"""

import os
import subprocess
import sys
import tempfile
import time
import tty
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
import psutil

from firmware_bridge.simulator import DEFAULT_GROUND, START_DEPTH_M, Faults, Plant
from firmware_bridge.simulator.driving import strokes
from firmware_bridge.simulator.text_gauges import LinesGauge
from tests.benchmarks.figures import report
from tests.firmware_bridge.reading import site_for
from tests.running import rammlog, service, wait_for

PACED_BLOWS = 12  # one a second
BURST_S = 0.016  # as an FTDI adapter delivers
BARE_LOOP = """
import serial, sys
port = serial.Serial(sys.argv[1], 921600, timeout=1)
print(flush=True)
while (line := port.readline()) != b"# end\\n":
    if line and not line.startswith(b"#"):
        time_us, position_mm = map(float, line.split(b","))
print(flush=True)
sys.stdin.read()
"""


def stream(blows, rate_hz):
    """The bytes of a blow a second, with a second of rest at each end."""
    random, gauge = np.random.default_rng(0), LinesGauge()
    second = np.arange(rate_hz) / rate_hz
    planned = strokes(Plant(), DEFAULT_GROUND, START_DEPTH_M, Faults(), random)
    motions = [np.interp(second, s.time_s, s.motion_mm) for s in islice(planned, blows)]
    parts, level = [], 0.0
    for number, motion in enumerate([0 * second, *motions, 0 * second]):
        parts.append(
            gauge.measure(number + second, level + motion + random.normal(0, 0.02, rate_hz))
        )
        level += motion[-1]
    return b"".join(parts) + b"# end\n"


@contextmanager
def pty():
    master, slave = os.openpty()
    tty.setraw(slave)
    yield master, os.ttyname(slave)
    os.close(master)
    os.close(slave)


def send(master, data, seconds):
    """Flat out, or paced like a real line: what does not fit is lost. Returns the bytes lost."""
    if not seconds:
        with os.fdopen(master, "wb", closefd=False) as line:
            line.write(data)
        return 0
    os.set_blocking(master, False)
    size, lost, due_s = round(len(data) * BURST_S / seconds), 0, time.monotonic()
    for start in range(0, len(data), size):
        due_s = max(due_s + BURST_S, time.monotonic())
        time.sleep(max(0, due_s - time.monotonic()))
        burst = data[start : start + size]
        try:
            lost += len(burst) - os.write(master, burst)
        except BlockingIOError:
            lost += len(burst)
    return lost


def cpu_s(process):
    return sum(psutil.Process(process.pid).cpu_times()[:2])


def bare_loop(data, seconds=None):
    """Its seconds on the clock and on the processor."""
    with pty() as (master, port):
        command = [sys.executable, "-c", BARE_LOOP, port]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as loop:
            loop.stdout.readline()
            start_s, used_s = time.monotonic(), cpu_s(loop)
            if seconds:  # It may fall behind, and must still see whole lines.
                size = round(len(data) * BURST_S / seconds)
                for number, at in enumerate(range(0, len(data), size)):
                    time.sleep(max(0, start_s + number * BURST_S - time.monotonic()))
                    send(master, data[at : at + size], None)
            else:
                send(master, data, None)
            loop.stdout.readline()
            return time.monotonic() - start_s, cpu_s(loop) - used_s


def whole_service(data, blows, seconds=None):
    """Its seconds on the clock and on the processor until all is stored; bytes and blows lost."""
    with tempfile.TemporaryDirectory() as folder, pty() as (master, port):
        config = site_for(Path(folder), {"protocol": "lines", "port": port})

        def stored():
            return rammlog("pile", "list", "--json", config=config).json["piles"][0]["blow_count"]

        with service(config) as running:
            rammlog("pile", "start", "P1", "--type", "c35", config=config)
            stored()
            start_s, used_s = time.monotonic(), cpu_s(running)
            lost = send(master, data, seconds)
            wait_for(lambda: lost or stored() >= blows)
            spent = time.monotonic() - start_s, cpu_s(running) - used_s
        return *spent, lost, blows - stored()


def main():
    seconds = PACED_BLOWS + 2
    data = stream(PACED_BLOWS, 5000)
    bare_cpu_s = bare_loop(data, seconds)[1]
    own_cpu_s = whole_service(data, PACED_BLOWS, seconds)[1]
    report("5 kHz, readline() loop", 100 * bare_cpu_s / seconds, "% of a core")
    report("5 kHz, whole service", 100 * own_cpu_s / seconds, "% of a core")
    report("5 kHz, service's share of the loop's CPU", own_cpu_s / bare_cpu_s, "", at_most=0.10)

    bare_speed = 5000 * seconds / bare_loop(data)[0]
    own_speed = 5000 * 162 / whole_service(stream(160, 5000), 160)[0]
    report("flat out, readline() loop", bare_speed, "samples/s")
    report("flat out, whole service", own_speed, "samples/s")
    report("flat out, service over loop", own_speed / bare_speed, "times", at_least=30)

    _, used_s, lost_bytes, lost_blows = whole_service(
        stream(PACED_BLOWS, 10_000), PACED_BLOWS, seconds
    )
    report("10 kHz, whole service", 100 * used_s / seconds, "% of a core")
    report("10 kHz, bytes lost", lost_bytes, "", at_most=0)
    report("10 kHz, blows lost", lost_blows, "", at_most=0)


if __name__ == "__main__":
    main()
