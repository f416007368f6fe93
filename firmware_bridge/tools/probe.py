"""Watches one gauge for a few seconds, to tell how it is doing."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from statistics import linear_regression

from firmware_bridge.acquisition.capture import Capture, CaptureSetup
from firmware_bridge.acquisition.connection import GaugeConnection
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.port import Port
from firmware_bridge.health import GaugeError, GaugeFigures, GaugeHealth, Problem

_USUAL_BAUDS = (115200, 921600, 1000000, 500000, 460800, 230400, 57600, 38400, 19200, 9600)
_LISTEN_S = 0.3
_RESET_S = 2.0  # opening the port restarts an Arduino
_COUNTS_FOR_RATE = 5
_LONGEST_LOOK_S = 0.3  # beyond this the computer stalled, and did not listen

# Waits for a moment, and gives the gauge's health: from its port, or from a running service.
Look = Callable[[], GaugeHealth]


@dataclass(frozen=True)
class ProbeResult:
    health: GaugeHealth
    real_rate_hz: float | None = None  # by this computer's clock, with the readings that were lost
    samples: int = 0
    lost: int = 0
    without_target: int = 0
    noise_mm: float | None = None
    reading_mm: float | None = None
    blows: int = 0


@contextmanager
def reading(setup: GaugeSetup, capture: CaptureSetup | None = None) -> Iterator[Look]:
    """Open a gauge's port. This and each look raise GaugeError on trouble."""
    with ExitStack() as stack:
        port, captures = stack.enter_context(Port(setup.wiring)), []
        if capture:
            captures = [Capture(capture)]
            stack.callback(captures[0].close)
        connection, never = (
            GaugeConnection(setup, port, lambda *_: None, captures),
            threading.Event(),
        )

        def look() -> GaugeHealth:
            connection.turn(never)
            return connection.health()

        yield look
        port.write(connection.pipeline.codec.farewell)


def probe_gauge(look: Look, seconds: float, *, reports_blows: bool) -> ProbeResult:
    """Watch a gauge for a while. The counts are those of that time."""
    health, listened_s = look(), 0.0
    first, counts = health.figures, dict[float, int]()
    # A slow gauge, or a busy computer, needs longer to show the real rate.
    while (
        listened_s < seconds
        or health.problem == Problem.STARTING
        or (
            health.figures
            and health.measuring
            and not reports_blows
            and len(counts) < _COUNTS_FOR_RATE
        )
    ):
        before_s = time.monotonic()
        health = look()
        listened_s += min(time.monotonic() - before_s, _LONGEST_LOOK_S)
        if now := health.figures:
            if first is None or first.opened_s != now.opened_s:  # it was set up again
                first, counts = now, {}
            if now.frame_s is not None:
                counts[now.frame_s] = now.samples + now.skipped
    if not (first and health.figures):
        return ProbeResult(health)
    return _result(health, first, health.figures, None if reports_blows else _rate_hz(counts))


def _result(
    health: GaugeHealth, first: GaugeFigures, last: GaugeFigures, rate_hz: float | None
) -> ProbeResult:
    return ProbeResult(
        health=health,
        real_rate_hz=rate_hz,
        samples=last.samples - first.samples,
        lost=max(last.lost - first.lost, 0),
        without_target=last.without_target - first.without_target,
        noise_mm=last.noise_mm,
        reading_mm=last.reading_mm,
        blows=last.blows - first.blows,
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
