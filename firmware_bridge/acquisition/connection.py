"""Reads one open port until it fails or the reader is stopped."""

import threading
from collections.abc import Callable, Sequence

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.capture import Capture, Kind
from firmware_bridge.acquisition.diagnosis import diagnose
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.host_time import Timeline
from firmware_bridge.acquisition.outage_travel import LastPosition
from firmware_bridge.acquisition.pipeline import GaugeOutput, Pipeline
from firmware_bridge.acquisition.port import BATCH_BYTES, Port
from firmware_bridge.health import GaugeError, GaugeHealth, Problem
from firmware_bridge.host_clock import HOST_CLOCK, HostClock
from firmware_bridge.protocols.codec import hold_dialogue

# The port is emptied often, since what waits in it is lost with an unplug. Decoding costs by the
# call, so it is done less often.
_READ_EVERY_S = 0.008
_DECODE_EVERY_S = 0.08
_SMALL_READ = 3000
# More than any port or socket holds: once this much is read, what waited before it is too.
_BACKLOG_BYTES = 8 * 1024 * 1024
_DRAIN_S = 5.0
_DRAIN_WAIT_S = 0.03
_DRAIN_LULLS = 3  # so many small reads in a row show that nothing more was waiting

Tell = Callable[[GaugeOutput, float], None]


class GaugeConnection:
    def __init__(
        self,
        setup: GaugeSetup,
        port: Port,
        tell: Tell,
        captures: Sequence[Capture] = (),
        last_seen: LastPosition | None = None,
        clock: HostClock = HOST_CLOCK,
    ) -> None:
        self._clock = clock
        self._captures = list(captures)
        self._setup = setup
        self._port = port
        self._tell = tell
        self._start(last_seen)

    def _start(self, last_seen: LastPosition | None, period_step_us: int = 1) -> None:
        codec = self._setup.new_codec()
        codec.period_step_us = period_step_us
        self._replies = hold_dialogue(codec.dialogue(), self._port.answer)
        self.pipeline = Pipeline(self._setup, codec, last_seen)
        self.opened_s = self.turned_s = self._clock.now_s()
        self.timeline = Timeline(self.opened_s)
        self._unread = bytearray()
        self._arrival_s = self._emptied_s = self.opened_s
        self._backlog = (self.opened_s, 0)
        self._stalled = self._in_outage = False
        for capture in self._captures:
            capture.opened(self._replies, period_step_us, self.opened_s)

    def capture_into(self, captures: Sequence[Capture]) -> None:
        """Use these captures from now on. A new one begins in the middle of the stream."""
        for capture in captures:
            if capture not in self._captures:
                capture.opened(self._replies, self.pipeline.codec.period_step_us, self.turned_s)
        self._captures = list(captures)

    def health(self) -> GaugeHealth:
        return diagnose(self._setup, self.pipeline, self.opened_s, self.turned_s)

    def turn(self, stopping: threading.Event) -> None:
        """Read for a moment, and tell what was found."""
        codec = self.pipeline.codec
        until_s = self._clock.now_s() + _DECODE_EVERY_S
        while len(self._unread) < BATCH_BYTES and self._clock.now_s() < until_s:
            self._port.write(codec.poll(self._clock.now_s()))
            count = self._read(_READ_EVERY_S * 2)
            if count and codec.timed_by_arrival:
                break
            if 0 < count < _SMALL_READ and not stopping.is_set():
                self._clock.sleep(_READ_EVERY_S)
        self._decode()
        self._check_silence()
        self._check_rate()
        self._settle()

    def drain(self) -> None:
        """Take in what had reached the port, but do not follow a live stream for ever."""
        until_s = self._clock.now_s() + _DRAIN_S
        lulls = 0
        while lulls < _DRAIN_LULLS and self._clock.now_s() < until_s:
            lulls = lulls + 1 if self._read(_DRAIN_WAIT_S) < _SMALL_READ else 0
            self._decode()
        self._port.write(self.pipeline.codec.farewell)

    def end(self, gap_cause: str | None) -> None:
        self._decode()
        if gap_cause:
            self._interrupt(gap_cause)
        else:
            self._pass_on(self.pipeline.finish())

    def _read(self, wait_s: float) -> int:
        before_s = self._clock.now_s()
        data = self._port.read(wait_s)
        if data:
            self._unread += data
            self._arrival_s = self._clock.now_s()
        since_s, backlog = self._backlog
        if len(data) < BATCH_BYTES:
            self._emptied_s, self._backlog = before_s, (before_s, 0)
        elif backlog >= _BACKLOG_BYTES:
            self._emptied_s, self._backlog = since_s, (before_s, 0)
        else:
            self._backlog = (since_s, backlog + len(data))
        return len(data)

    def _decode(self) -> None:
        data, self._unread = bytes(self._unread), bytearray()
        if data:
            self._note(Kind.DATA, data)
        found = self.pipeline.feed(data, self._arrival_s)
        if data and self.pipeline.time_s is not None:
            self.timeline.add(self.pipeline.time_s, self._arrival_s)
        self._pass_on(found)

    def _check_silence(self) -> None:
        codec = self.pipeline.codec
        if codec.reports_blows and not codec.heartbeat_s:
            return
        # Measured to the last look at the port, so that a pause of this process is no silence.
        silent_s = self._emptied_s - max(self.pipeline.stats.frame_s, self.opened_s)
        if silent_s > th.STALL_S and not self._stalled:
            self._note(Kind.PAUSE)
            self._pass_on(self.pipeline.pause())
        self._stalled = silent_s > th.STALL_S
        overdue_s = silent_s - self.pipeline.patience_s
        if codec.needs_start and overdue_s > th.OUTAGE_S:
            raise GaugeError(
                Problem.SILENT, "The gauge has stopped sending. Check its power and cable."
            )
        limit_s = th.CLOCKED_OUTAGE_S if codec.has_clock else th.OUTAGE_S
        in_outage = overdue_s > (0.0 if codec.heartbeat_s else limit_s)
        in_outage |= self.pipeline.has_wrong_unit
        if in_outage and not self._in_outage:
            self._interrupt(self._outage_cause())
        self._in_outage = in_outage

    def _outage_cause(self) -> str:
        if self.pipeline.has_wrong_unit:
            return "wrong_rate"
        return "not_measuring" if self.pipeline.codec.reports_blows else "lost_samples"

    def _check_rate(self) -> None:
        """Set the gauge up again if its rate shows that it took the period in another unit."""
        pace = self.pipeline.pace.pace
        if pace and (step_us := self.pipeline.codec.step_for_pace(pace)):
            self._interrupt("wrong_rate")
            self._start(self.pipeline.last_seen, step_us)

    def _interrupt(self, cause: str) -> None:
        self._note(Kind.GAP, cause.encode())
        self._pass_on(self.pipeline.break_off(cause))

    def _note(self, kind: Kind, payload: bytes = b"") -> None:
        for capture in self._captures:
            capture.add(kind, self._arrival_s, payload)

    def _settle(self) -> None:
        pending = not (self._stalled or self.pipeline.codec.reports_blows or self._setup.depth_only)
        self.timeline.advance(self._emptied_s, pending=pending, rate_hz=self.pipeline.stats.rate_hz)
        self.turned_s = self._clock.now_s()

    def _pass_on(self, found: list[GaugeOutput]) -> None:
        for output in found:
            self._tell(output, self.timeline.host_s(output.time_s, self._arrival_s))
