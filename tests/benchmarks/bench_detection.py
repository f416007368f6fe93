"""Speed of the detector and of the trace reader: `python -m tests.benchmarks.bench_detection`."""

import gzip
import tempfile
import time
from pathlib import Path

from firmware_bridge.detection import Detector
from logger.cli.gauges.trace_csv import read_trace
from tests.benchmarks.figures import report
from tests.firmware_bridge.detection.recordings import RIGS, Recording

SERVICE_SAMPLES_PER_S = 260_000  # what the whole service must take in


def feed_times_s(recording, chunk_size):
    detector, times = Detector(), []
    for chunk in list(recording.chunks(chunk_size)):
        start = time.process_time()
        detector.feed(chunk)
        times.append(time.process_time() - start)
    return times


def on_site(recording):
    return recording.hum().noise(0.05).spikes().dropouts()


def main():
    for rate_hz in (1000, 5000):
        recordings = {
            "55 blows a minute": Recording.driven(count=60, rate_hz=rate_hz).noise(),
            "180 a minute, hum and rain": on_site(
                Recording.driven(RIGS["fast hammer"], 180, rate_hz)
            ),
        }
        for name, recording in recordings.items():
            speed = len(recording.time_s) / sum(feed_times_s(recording, 4096))
            report(
                f"flat out, {rate_hz} Hz, {name}",
                speed,
                "samples/s",
                at_least=SERVICE_SAMPLES_PER_S,
            )

    driven = on_site(Recording.driven(count=60, rate_hz=5000))
    share = sum(feed_times_s(driven, 100)) / driven.time_s[-1]
    report("5000 Hz fed every 20 ms, hum and rain", 100 * share, "% of a core", at_most=1)
    idle = feed_times_s(Recording.at_rest(60, 5000).noise(), 100)
    report("one idle feed, mean", 1e6 * sum(idle) / len(idle), "µs", at_most=100)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trace.csv.gz"
        rows = zip(driven.time_s, driven.position_mm, strict=True)
        text = "time_s,position_mm\n" + "".join(f"{when:.4f},{where:.2f}\n" for when, where in rows)
        path.write_bytes(gzip.compress(text.encode()))
        start = time.process_time()
        speed = sum(map(len, read_trace(path))) / (time.process_time() - start)
    report("reading a gzipped trace", speed, "samples/s", at_least=SERVICE_SAMPLES_PER_S)


if __name__ == "__main__":
    main()
