"""The thread that keeps one gauge connected, whatever its port does."""

import logging
import threading
from pathlib import Path

from firmware_bridge.acquisition.capture import Capture, CaptureSetup
from firmware_bridge.acquisition.connection import GaugeConnection, Tell
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.outage_travel import LastPosition
from firmware_bridge.acquisition.port import Port
from firmware_bridge.health import GaugeError, GaugeHealth, Problem
from firmware_bridge.host_clock import HOST_CLOCK, HostClock

log = logging.getLogger(__name__)

# Looking for a port costs nothing, and each moment without it may cost a blow.
_RETRY_PORT_S = 0.2
_RETRY_GAUGE_S = 1.0
_STUCK_S = 30.0


class Reader:
    def __init__(self, setup: GaugeSetup, tell: Tell, clock: HostClock = HOST_CLOCK) -> None:
        self._clock = clock
        self.setup = setup
        self._tell = tell
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"gauge {setup.name}", daemon=True)
        self._connection: GaugeConnection | None = None
        self._last_seen: LastPosition | None = None
        self._simulated = setup.simulated
        self._captures: dict[Path, Capture] = {}  # by folder
        self.extra_capture: CaptureSetup | None = None  # any thread may set it
        self.health = self._down(Problem.STARTING, "Opening the port.")
        self._logged: set[Problem | None] = {Problem.STARTING}
        self._turned_s = self._clock.now_s()

    def start(self) -> None:
        self._turned_s = self._clock.now_s()
        self._thread.start()

    def ask_to_stop(self) -> None:
        self._stopping.set()

    def join(self) -> None:
        if self._thread.is_alive():
            self._thread.join(_STUCK_S)

    def alive(self) -> bool:
        return self._thread.is_alive() and self._clock.now_s() - self._turned_s < _STUCK_S

    def settled_s(self) -> float:
        """Every blow that reached the port before this time has been told."""
        now_s = self._clock.now_s()
        connection = self._connection
        return connection.timeline.settled_s if connection else now_s

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                with Port(self.setup.wiring) as port:
                    connection = GaugeConnection(
                        self.setup,
                        port,
                        self._tell,
                        self._wanted_captures(),
                        self._last_seen,
                        self._clock,
                    )
                    self._read(connection)
            except GaugeError as error:
                self._report(self._down(error.problem, str(error)))
            except Exception as error:
                # A fault of our own must not end the recording for the rest of the day.
                if Problem.FAULT not in self._logged:
                    log.exception("Gauge %s: reading failed", self.setup.name)
                self._report(self._down(Problem.FAULT, f"Reading failed ({error!r}); see the log."))
            no_port = self.health.problem in (Problem.ABSENT, Problem.DISCONNECTED, Problem.BUSY)
            self._stopping.wait(_RETRY_PORT_S if no_port else _RETRY_GAUGE_S)
        for capture in self._captures.values():
            capture.close()

    def _wanted_captures(self) -> list[Capture]:
        wanted = {each.folder: each for each in (self.setup.capture, self.extra_capture) if each}
        for folder in wanted.keys() - self._captures.keys():
            self._captures[folder] = Capture(wanted[folder])
        for folder in self._captures.keys() - wanted.keys():
            # Closing waits for the disk, and the port must not.
            threading.Thread(target=self._captures.pop(folder).close, daemon=True).start()
        return list(self._captures.values())

    def _read(self, connection: GaugeConnection) -> None:
        self._connection = connection
        try:
            while not self._stopping.is_set():
                self._report(connection.health())
                connection.capture_into(self._wanted_captures())
                connection.turn(self._stopping)
            connection.drain()
        except GaugeError as error:
            # Before the gap is told, so that nobody who has the gap finds the gauge measuring.
            self._report(self._down(error.problem, str(error)))
            raise
        finally:
            try:
                connection.end(None if self._stopping.is_set() else "disconnected")
            finally:
                self._connection, self._last_seen = None, connection.pipeline.last_seen

    def _down(self, problem: Problem, detail: str) -> GaugeHealth:
        name, port = self.setup.name, self.setup.wiring.port
        return GaugeHealth(name, port, problem=problem, detail=detail, simulated=self._simulated)

    def _report(self, health: GaugeHealth) -> None:
        """Publish the health, and log each kind of trouble once for each outage."""
        self.health, self._simulated = health, health.simulated
        self._turned_s = self._clock.now_s()
        if health.problem in self._logged:
            return
        if health.problem is None:
            log.info("Gauge %s: measuring on %s", health.name, health.port)
            self._logged = {None, Problem.STARTING}
        else:
            log.warning("Gauge %s: %s", health.name, health.detail)
            self._logged = self._logged - {None} | {health.problem}
