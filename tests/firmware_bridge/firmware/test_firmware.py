"""The firmware is built, runs in simavr, and its bytes go to the real decoder."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import firmware_bridge
from firmware_bridge.acquisition.pipeline import Pipeline
from firmware_bridge.events import Blow
from firmware_bridge.simulator import Plant
from firmware_bridge.simulator.wave import head_motion
from logger.service.gauges import gauge_setup
from logger.settings.gauges import GaugeSettings
from tests.firmware_bridge.protocols.decoding import decode, positions

CLOCK_HZ = 16_000_000
COUNT_MM = 0.05
PHASES = [3, 2, 0, 1]  # B and A as two bits; both are high at the start, and A leads
SETTINGS = GaugeSettings(
    protocol="lines",
    port="unused",
    baud=1_000_000,
    columns=["time_us", "position_counts", "errors"],
    scale=f"{COUNT_MM} mm",
)
SETUP = gauge_setup(SETTINGS, Path(), depth_only=False)


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    """A function from the times of edges, and the count after each, to the bytes sent."""
    build = tmp_path_factory.mktemp("firmware")
    source = Path(firmware_bridge.__file__).with_name("firmware")
    harness = ["cc", "-O2", "-o", build / "board", Path(__file__).with_name("board.c"), "-lsimavr"]
    try:
        subprocess.run(["avr-gcc", "--version"], check=True, capture_output=True)
        subprocess.run(harness, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        if os.environ.get("RAMMLOG_REQUIRE_TOOLS") == "1":
            raise
        pytest.skip("needs gcc, gcc-avr, avr-libc, libsimavr-dev and libelf-dev")
    subprocess.run(["make", "-s", "-C", source, f"BUILD={build}"], check=True)

    def run(times_s, counts, end_s):
        edges = zip([*times_s, end_s], [*counts, counts[-1]], strict=True)
        script = "".join(f"{round(t * CLOCK_HZ)} {PHASES[count % 4]}\n" for t, count in edges)
        command = [build / "board", build / "gauge.elf", build / "sent"]
        subprocess.run(command, input=script.encode(), check=True, capture_output=True)
        return (build / "sent").read_bytes()

    return run


def test_a_blow_on_the_scale_comes_out_as_that_blow(board):
    blow_s, blow_mm = head_motion(Plant(), 0.5, 1.6e6)
    fine_s = np.arange(0, blow_s[-1], 1e-6)
    counts = np.rint(np.interp(fine_s, blow_s, blow_mm) / COUNT_MM).astype(int)
    edges = np.flatnonzero(np.diff(counts)) + 1
    stream = Pipeline(SETUP, SETUP.new_codec())
    (blow,) = stream.feed(board(0.5 + fine_s[edges], counts[edges], 1.2), 0) + stream.finish()
    assert isinstance(blow, Blow)
    assert blow.set_mm == pytest.approx(blow_mm[-1], abs=COUNT_MM)
    assert blow.rebound_mm == pytest.approx(blow_mm.max() - blow_mm[-1], abs=2 * COUNT_MM)
    assert stream.stats.rate_hz == pytest.approx(2000)
    assert (stream.stats.skipped, stream.codec.damaged) == (0, 0)


def test_five_metres_a_second_are_counted_exactly_and_past_16_bits(board):
    counts = -np.arange(1, 40_001)
    decoded = decode(SETUP.new_codec(), board(0.01 - counts / 100_000, counts, 0.45))
    assert "lost_samples" not in decoded
    assert positions(decoded)[-1] == -40_000 * COUNT_MM
    assert np.diff([time for time, _ in decoded]) == pytest.approx(0.0005)


def test_an_overload_is_reported(board):
    counts = np.arange(1, 2001)
    assert "lost_samples" in decode(SETUP.new_codec(), board(0.01 + counts / 6e5, counts, 0.05))
