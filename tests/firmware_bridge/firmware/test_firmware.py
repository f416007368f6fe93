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


@pytest.mark.parametrize("line", [1, -1])
def test_stray_pulses_at_rest_are_no_gap(board, line):
    starts_s = 0.01 + 0.000_37 * np.arange(200)
    widths_s = np.resize([0.3e-6, 1e-6, 1e-6, 2e-6, 3e-6, 5e-6, 20e-6], 200)
    times_s = np.column_stack([starts_s, starts_s + widths_s]).ravel()
    decoded = decode(SETUP.new_codec(), board(times_s, [line, 0] * 200, 0.1))
    assert "lost_samples" not in decoded
    assert positions(decoded)[-1] == 0


@pytest.mark.parametrize("at", range(100, 110))
def test_four_edges_that_pass_unseen_in_motion_are_reported(board, at):
    steps_s = np.full(200, 50e-6)
    steps_s[at : at + 3] = 0.2e-6
    decoded = decode(SETUP.new_codec(), board(0.01 + np.cumsum(steps_s), range(1, 201), 0.03))
    assert "lost_samples" in decoded


@pytest.mark.parametrize("rate_hz", [2e5, 3e5, 4e5, 8e5, 1e6, 1.3e6, 2e6, 4e6])
def test_at_no_speed_are_counts_lost_without_a_gap(board, rate_hz):
    counts = np.arange(1, 2001)
    decoded = decode(SETUP.new_codec(), board(0.01 + counts / rate_hz, counts, 0.04))
    assert "lost_samples" in decoded or positions(decoded)[-1] == 2000 * COUNT_MM
