"""From a gauge's bytes to events, with no I/O: the one path of live reading and of replay."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from firmware_bridge.acquisition import outage_travel
from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.outage_travel import LastPosition
from firmware_bridge.acquisition.stream_stats import StreamStats
from firmware_bridge.detection import Detector
from firmware_bridge.events import Blow, Event, Flag, Gap, Movement
from firmware_bridge.protocols.codec import Break, Codec
from firmware_bridge.samples import Samples


@dataclass(frozen=True)
class Level:
    """Where a depth gauge sees the pile."""

    time_s: float
    position_mm: float


GaugeOutput = Event | Level


class Pipeline:
    """One connection to one gauge."""

    def __init__(
        self, setup: GaugeSetup, codec: Codec, last_seen: LastPosition | None = None
    ) -> None:
        self.codec = codec
        self.stats = StreamStats()
        self.time_s: float | None = None  # of the latest reading
        self.last_seen = last_seen  # before an outage that is not yet bridged
        self._setup = setup
        self._detector: Detector | None = None
        self._travel_mm = 0.0  # that this detector has told
        self._gap_told = False
        self._told_early: list[Blow] = []

    @property
    def simulated(self) -> bool:
        return self._setup.simulated or self.codec.simulated

    @property
    def noise_mm(self) -> float | None:
        return self._detector.noise_mm if self._detector else None

    def feed(self, data: bytes, arrival_s: float) -> list[GaugeOutput]:
        found: list[GaugeOutput] = []
        if data:
            self.stats.bytes_s = arrival_s
            self.stats.bytes += len(data)
        for decoded in self.codec.feed(data, arrival_s):
            if isinstance(decoded, Break):
                found += self.interrupt(decoded.cause)
                self.last_seen = None
                continue
            self._gap_told = False
            if isinstance(decoded, Blow):
                self.time_s = decoded.time_s
                self.stats.take_report(arrival_s)
                found += self._to_output([decoded])
            else:
                self.time_s = float(decoded.time_s[-1])
                self.stats.take(decoded, arrival_s)
                found += self._examine(decoded)
        self.stats.note_faults(self.codec.damaged + self.codec.lost, arrival_s)
        return found

    def pause(self) -> list[GaugeOutput]:
        """Report the pending blows of a stream that has stalled, but stay ready to go on."""
        if self._detector is None:
            return []
        pending = copy.deepcopy(self._detector).finish()
        blows = [b for b in pending if isinstance(b, Blow) and not self._early_report_of(b)]
        self._told_early = self._told_early[-8:] + blows
        return [self._flagged(blow) for blow in blows]

    def finish(self) -> list[GaugeOutput]:
        if self._detector is None:
            return []
        found = self._to_output(self._detector.finish())
        self.last_seen = self._position() or self.last_seen
        self._detector, self._told_early, self._travel_mm = None, [], 0.0
        return found

    def interrupt(self, cause: str) -> list[GaugeOutput]:
        """Finish, and report the gap once, unless nothing was being recorded."""
        found = self.finish()
        recording = self.time_s is not None or self.codec.reports_blows
        if recording and not self._gap_told:
            found.append(Gap(self.time_s or 0.0, cause))
            self._gap_told = True
        self.stats.start_over()
        return found

    def _examine(self, samples: Samples) -> list[GaugeOutput]:
        if self._setup.reverse:
            samples = Samples(samples.time_s, -samples.position_mm)
        if self._setup.depth_only:
            seen = samples.position_mm[~np.isnan(samples.position_mm)]
            return [Level(float(samples.time_s[-1]), float(seen[-1]))] if len(seen) else []
        self._detector = self._detector or Detector()
        found = self._to_output(self._detector.feed(samples))
        self.stats.note_rest(self._detector.level_mm)
        return [*self._travel_in_outage(float(samples.time_s[0])), *found]

    def _travel_in_outage(self, time_s: float) -> list[GaugeOutput]:
        if not (self.last_seen and (now := self._position())):
            return []
        first = replace(now, level_mm=now.level_mm - self._travel_mm)
        moved_mm = outage_travel.distance_mm(
            self.last_seen, first, absolute=self.codec.absolute, has_clock=self.codec.has_clock
        )
        self.last_seen = None
        return [Movement(time_s, moved_mm)] if moved_mm else []

    def _position(self) -> LastPosition | None:
        level_mm = self._detector.level_mm if self._detector else None
        if level_mm is None or self.time_s is None:
            return None
        return LastPosition(level_mm, self.time_s, self.stats.frame_s)

    def _to_output(self, events: list[Event]) -> list[GaugeOutput]:
        found: list[GaugeOutput] = []
        for event in events:
            distance_mm = (event.set_mm if isinstance(event, Blow) else event.distance_mm) or 0.0
            self._travel_mm += distance_mm
            if not isinstance(event, Blow):
                found.append(event)
            elif not (early := self._early_report_of(event)):
                found.append(self._flagged(event))
            elif rest_mm := distance_mm - (early.set_mm or 0.0):
                found.append(Movement(event.time_s, rest_mm))
        return found

    def _flagged(self, blow: Blow) -> Blow:
        return replace(blow, flags=(*blow.flags, Flag.SIMULATED)) if self.simulated else blow

    def _early_report_of(self, blow: Blow) -> Blow | None:
        same = (
            told for told in self._told_early if abs(told.time_s - blow.time_s) < th.SAME_BLOW_S
        )
        return next(same, None)
