"""All gauges of a rig, as one source of events."""

import logging
import math
import queue
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from firmware_bridge.acquisition.capture import CaptureSetup
from firmware_bridge.acquisition.depth_fusion import DepthKeeper
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.pipeline import GaugeOutput, Level
from firmware_bridge.acquisition.reader import Reader
from firmware_bridge.acquisition.slow_count import SlowCount, Timed
from firmware_bridge.events import Blow, Event, Flag
from firmware_bridge.health import Caution, GaugeHealth
from firmware_bridge.host_clock import HOST_CLOCK, HostClock

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reading:
    event: Event
    monotonic_s: float  # the host's monotonic time of the event; never in the future


Deliver = Callable[[list[Reading]], None]
_Told = tuple[GaugeSetup, GaugeOutput, float]


class Gauges:
    """Each gauge is read in its own thread, and one more delivers, so no caller stalls a port."""

    def __init__(self, setups: Sequence[GaugeSetup], clock: HostClock = HOST_CLOCK) -> None:
        self._clock = clock
        self._found: queue.SimpleQueue[_Told] = queue.SimpleQueue()
        self._readers = [Reader(setup, partial(self._tell, setup), clock) for setup in setups]
        self._depth = DepthKeeper() if any(setup.depth_only for setup in setups) else None
        self._slow = SlowCount()
        self._latest_s = -math.inf
        self._settled_s = -math.inf
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._deliverer: threading.Thread | None = None

    def start(self, deliver: Deliver) -> None:
        """Begin reading. A call of `deliver` that raises is repeated with the same readings."""
        self._deliverer = threading.Thread(
            target=self._deliver_all, args=(deliver,), name="gauge events", daemon=True
        )
        for reader in self._readers:
            reader.start()
        self._deliverer.start()

    def stop(self) -> None:
        """Drain the ports for a bounded time, deliver the rest, and join."""
        for reader in self._readers:
            reader.ask_to_stop()
        for reader in self._readers:
            reader.join()
        self._stopping.set()
        self._wake.set()
        if self._deliverer:
            self._deliverer.join()

    def health(self) -> list[GaugeHealth]:
        return [self._health_of(reader) for reader in self._readers]

    def also_capture(self, setups: Sequence[CaptureSetup | None]) -> None:
        """Start or end a capture of each gauge, besides the one that its settings ask for."""
        for reader, setup in zip(self._readers, setups, strict=True):
            reader.extra_capture = setup

    def alive(self) -> bool:
        """Whether the threads are turning. A missing gauge does not make this false."""
        delivering = self._deliverer is not None and self._deliverer.is_alive()
        return delivering and all(reader.alive() for reader in self._readers)

    def settled_s(self) -> float:
        """A time of the host such that each blow that reached a port before it is delivered."""
        return self._settled_s

    def _health_of(self, reader: Reader) -> GaugeHealth:
        health = reader.health
        if not (self._depth and reader.setup.depth_only):
            return health
        health = replace(health, depth_only=True, counts=self._slow.counts(self._clock.now_s()))
        if not health.measuring:
            return health
        if (apart_mm := self._depth.disagreement_mm(self._clock.now_s())) is None:
            return health
        return replace(
            health,
            warnings=(*health.warnings, Caution.DISAGREE),
            detail=f"The two gauges disagree by {abs(apart_mm):.0f} mm, and the depth follows "
            "this one. Check that both stand firm, and their `direction` and `scale`.",
        )

    def _tell(self, setup: GaugeSetup, output: GaugeOutput, monotonic_s: float) -> None:
        self._found.put((setup, output, monotonic_s))
        self._wake.set()

    def _deliver_all(self, deliver: Deliver) -> None:
        readings: list[Reading] = []
        last_round = failing = False
        while not last_round:
            self._wake.wait(0.1)
            self._wake.clear()
            last_round = self._stopping.is_set()
            # Taken first: all that it vouches for is in the queue by now.
            settled_s = min((r.settled_s() for r in self._readers), default=self._clock.now_s())
            found, settled_s = self._collect(settled_s, last=last_round)
            readings += found
            try:
                if readings:
                    deliver(list(readings))
            except Exception:
                if not failing:
                    log.exception("The gauges' readings were not taken; they are kept")
                failing = True
            else:
                readings, failing = [], False
                self._settled_s = max(self._settled_s, settled_s)

    def _collect(self, settled_s: float, *, last: bool) -> tuple[list[Reading], float]:
        """What the gauges have told, and the time up to which that is all."""
        told = [self._found.get() for _ in range(self._found.qsize())]
        if self._depth:
            timed, settled_s = self._of_two_gauges(self._depth, told, settled_s, last=last)
        else:
            timed = [(output, at_s) for _, output, at_s in told if not isinstance(output, Level)]
        readings = []
        for event, at_s in timed:
            self._latest_s = max(self._latest_s, at_s)
            readings.append(Reading(event, self._latest_s))
        return readings, settled_s

    def _of_two_gauges(
        self, depth: DepthKeeper, told: list[_Told], settled_s: float, *, last: bool
    ) -> tuple[list[Timed], float]:
        slow, now_s = self._slow, self._clock.now_s()
        timed: list[Timed] = []
        for setup, output, at_s in told:
            if isinstance(output, Level):
                depth.take_level(output.position_mm, at_s)
                slow.take_level(output, at_s)
            elif setup.depth_only:
                depth.take_level(math.nan, at_s)
                slow.break_off()
            else:
                witnessed = slow.witness(output, at_s, now_s)
                timed += [(event, at_s) for event in depth.take_event(witnessed, at_s)]
        blind = not all(r.health.measuring for r in self._readers if not r.setup.depth_only)
        if last:
            slow.finish()
        for event, at_s in slow.collect(math.inf if last else settled_s, now_s, blind=blind):
            if isinstance(event, Blow):
                depth.take_counted(event, at_s)
            timed.append((self._marked(event), at_s))
        settled_s = min(settled_s, slow.settled_s(now_s))
        timed += [(event, settled_s) for event in depth.reconcile(settled_s, blind=blind)]
        return timed, settled_s

    def _marked(self, event: Event) -> Event:
        if isinstance(event, Blow) and any(reader.health.simulated for reader in self._readers):
            return replace(event, flags=(*event.flags, Flag.SIMULATED))
        return event
