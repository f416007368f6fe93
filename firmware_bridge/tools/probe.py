"""Reads one gauge for a few seconds, to tell how it is doing."""

import threading
import time
from dataclasses import dataclass, replace
from statistics import linear_regression

from firmware_bridge.acquisition.connection import GaugeConnection
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.pipeline import GaugeOutput
from firmware_bridge.acquisition.port import Port
from firmware_bridge.events import Blow
from firmware_bridge.health import GaugeError, GaugeHealth, Problem

_USUAL_BAUDS = (115200, 921600, 1000000, 500000, 460800, 230400, 57600, 38400, 19200, 9600)
_LISTEN_S = 0.3
_RESET_S = 2.0  # opening the port restarts an Arduino
_COUNTS_FOR_RATE = 5
_LONGEST_TURN_S = 0.2  # beyond this the computer stalled, and did not listen


@dataclass(frozen=True)
class ProbeResult:
    health: GaugeHealth
    identity: dict[str, str]
    real_rate_hz: float | None  # by this computer's clock, with the readings that were lost
    samples: int
    lost: int
    without_target: int
    noise_mm: float | None
    reading_mm: float | None
    blows: list[Blow]


def probe_gauge(setup: GaugeSetup, seconds: float) -> ProbeResult:
    """Read a gauge for a while. Raises GaugeError if it cannot be opened or started."""
    found: list[GaugeOutput] = []
    with Port(setup.wiring) as port:
        connection = GaugeConnection(setup, port, lambda output, _: found.append(output))
        never, stats = threading.Event(), connection.pipeline.stats
        counts: dict[float, int] = {}
        listened_s = 0.0
        while listened_s < seconds or _too_soon(connection, len(counts)):
            before_s = connection.turned_s
            connection.turn(never)
            listened_s += min(connection.turned_s - before_s, _LONGEST_TURN_S)
            if stats.samples:
                counts[stats.frame_s] = stats.samples + stats.skipped
        health, pipeline = connection.health(), connection.pipeline
        noise_mm = pipeline.noise_mm
        port.write(pipeline.codec.farewell)
        connection.end(None)
    return ProbeResult(
        health=health,
        identity=pipeline.codec.identity,
        real_rate_hz=None if pipeline.codec.reports_blows else _rate_hz(counts),
        samples=stats.samples,
        lost=max(pipeline.codec.damaged + pipeline.codec.lost, stats.skipped),
        without_target=stats.blind,
        noise_mm=noise_mm,
        reading_mm=stats.reading_mm,
        blows=[output for output in found if isinstance(output, Blow)],
    )


def find_baud(setup: GaugeSetup) -> int | None:
    """Another usual baud rate at which a gauge that streams unasked makes sense."""
    codec = setup.new_codec()
    if codec.needs_start or codec.reports_blows:
        return None
    try:
        with Port(replace(setup.wiring, baud=_USUAL_BAUDS[0])) as port:
            _listen(port, _RESET_S)
            for baud in _USUAL_BAUDS:
                port.set_baud(baud)
                codec = setup.new_codec()
                if codec.feed(_listen(port, _LISTEN_S), 0.0) and codec.damaged <= 2:
                    return None if baud == setup.wiring.baud else baud
    except GaugeError:
        pass
    return None


def _too_soon(connection: GaugeConnection, counts: int) -> bool:
    """Whether to read on: a slow gauge, or a busy computer, needs longer to show the real rate."""
    health = connection.health()
    streaming = health.measuring and not connection.pipeline.codec.reports_blows
    return health.problem == Problem.STARTING or (streaming and counts < _COUNTS_FOR_RATE)


def _rate_hz(counts: dict[float, int]) -> float | None:
    """A line fitted through the counts, since they come in bursts."""
    if len(counts) < _COUNTS_FOR_RATE:
        return None
    return linear_regression(list(counts), list(counts.values())).slope


def _listen(port: Port, seconds: float) -> bytes:
    data, until_s = b"", time.monotonic() + seconds
    while time.monotonic() < until_s:
        data += port.read(0.02)
        time.sleep(0.005)
    return data
