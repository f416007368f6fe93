"""From a gauge's bytes to events, with no I/O: the one path of live reading and of replay."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from firmware_bridge.acquisition import outage_travel
from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.hidden_losses import HiddenLosses
from firmware_bridge.acquisition.outage_travel import LastPosition
from firmware_bridge.acquisition.pace import PaceWatch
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
        self.pace = PaceWatch()
        self.stretch = 1.0  # the real length of one of the gauge's supposed seconds
        self._losses: HiddenLosses | None = None
        self._heartbeats = 0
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

    @property
    def lost(self) -> int:
        """Samples that were damaged, or are known to be missing."""
        hidden = self._losses.lost if self._losses else 0
        return max(self.codec.damaged + self.codec.lost + hidden, self.stats.skipped)

    @property
    def patience_s(self) -> float:
        """How much longer than others this gauge may be silent."""
        if self.codec.heartbeat_s:
            return th.MISSED_HEARTBEATS * self.codec.heartbeat_s
        unhurried = (self.stats.rate_hz or 0.0) < th.UNHURRIED_HZ
        return self.codec.slowest_reading_s if unhurried else 0.0

    @property
    def has_wrong_unit(self) -> bool:
        """Whether the gauge's clock all but stands, so that no blow can be seen."""
        return self.codec.tells_time and (self.pace.pace or 1.0) < th.WRONG_UNIT_SHARE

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
                found += self._take(decoded, arrival_s)
        if self.codec.heartbeats > self._heartbeats:
            self._heartbeats, self.stats.frame_s = self.codec.heartbeats, arrival_s
            self._gap_told = False
        self.stats.note_faults(self.lost, arrival_s)
        return found

    def pause(self) -> list[GaugeOutput]:
        """Report the pending blows of a stream that has stalled, but stay ready to go on."""
        found = self._flush()
        if self._detector is None:
            return found
        pending = copy.deepcopy(self._detector).finish()
        blows = [b for b in pending if isinstance(b, Blow) and not self._early_report_of(b)]
        self._told_early = self._told_early[-8:] + blows
        return [*found, *(self._flagged(blow) for blow in blows)]

    def finish(self) -> list[GaugeOutput]:
        found = self._flush()
        if self._detector is None:
            return found
        found += self._to_output(self._detector.finish())
        self.last_seen = self._position() or self.last_seen
        self._detector, self._told_early, self._travel_mm = None, [], 0.0
        return found

    def interrupt(self, cause: str) -> list[GaugeOutput]:
        """Finish, and report the gap once, unless nothing was being recorded."""
        found = _doubted(self.finish()) if cause == "wrong_rate" else self.finish()
        recording = self.time_s is not None or self.codec.reports_blows
        if recording and not self._gap_told:
            found.append(Gap(self.time_s or 0.0, cause))
            self._gap_told = True
        self.stats.start_over()
        return found

    def break_off(self, cause: str) -> list[GaugeOutput]:
        """Interrupt a stream that has fallen silent or is gone."""
        self.codec.forget_held()
        return self.interrupt(cause)

    def _take(self, samples: Samples, arrival_s: float) -> list[GaugeOutput]:
        codec = self.codec
        if self.stretch != 1:
            samples = Samples(samples.time_s * self.stretch, samples.position_mm)
        self.stats.take(samples, arrival_s)
        if not codec.timed_by_arrival:
            self.pace.add(float(samples.time_s[-1]), arrival_s)
        if self._setup.reverse:
            samples = Samples(samples.time_s, -samples.position_mm)
        if not codec.interval_s or self._setup.depth_only:
            return self._examine(samples)
        self.pace.try_real_rate(samples)
        if not codec.has_clock:
            self._losses = self._losses or HiddenLosses(codec.interval_s * self.stretch)
            samples = self._losses.feed(samples, arrival_s)
        found = self._examine(samples)
        if self.pace.pace and self.pace.spoils_blows:
            return self._take_real_rate(self.pace.pace, found)
        return found

    def _take_real_rate(self, pace: float, found: list[GaugeOutput]) -> list[GaugeOutput]:
        """Go on at the rate that arrives."""
        found = [*_doubted(found), *self.interrupt("wrong_rate")]
        self.stretch /= pace
        self.pace, self._losses, self.stats.rate_hz = PaceWatch(), None, None
        return found

    def _flush(self) -> list[GaugeOutput]:
        return self._examine(self._losses.flush()) if self._losses else []

    def _examine(self, samples: Samples) -> list[GaugeOutput]:
        if not len(samples):
            return []
        self.time_s = float(samples.time_s[-1])
        if self._setup.depth_only:
            return _levels(samples)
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
        """Count a blow, and add what is known of its gauge."""
        self.stats.blows += 1
        self.pace.note_blow(blow)
        dropout = False
        if self._losses:
            dropout, self._losses.lost_at_rest = self._losses.lost_at_rest, False
        added = {
            Flag.DROPOUT: dropout and Flag.DROPOUT not in blow.flags,
            Flag.AVERAGED: self.codec.may_average and blow.rebound_mm is not None,
            Flag.SIMULATED: self.simulated,
        }
        flags = (*blow.flags, *(flag for flag, holds in added.items() if holds))
        hurried = self.pace.is_wrong and (self.pace.pace or 0.0) > 1
        supposed = not (self.codec.tells_time or self.simulated)
        return replace(blow, flags=flags, period_doubtful=hurried and supposed)

    def _early_report_of(self, blow: Blow) -> Blow | None:
        same = (
            told for told in self._told_early if abs(told.time_s - blow.time_s) < th.SAME_BLOW_S
        )
        return next(same, None)


def _levels(samples: Samples) -> list[GaugeOutput]:
    """A depth gauge's last reading, and enough of those before it to count blows by."""
    seen = ~np.isnan(samples.position_mm)
    time_s, position_mm = samples.time_s[seen], samples.position_mm[seen]
    slots = (samples.time_s[-1] - time_s) // th.LEVEL_EVERY_S
    kept = np.flatnonzero(np.diff(slots, append=-1))
    return [Level(float(time_s[index]), float(position_mm[index])) for index in kept]


def _doubted(found: list[GaugeOutput]) -> list[GaugeOutput]:
    """What was measured at the wrong rate proves nothing."""
    return [
        replace(each, flags=(*each.flags, Flag.DOUBTFUL))
        if isinstance(each, Blow) and Flag.DOUBTFUL not in each.flags
        else each
        for each in found
    ]
