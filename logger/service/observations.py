"""From a gauge's events to what the record stores."""

from firmware_bridge import events
from firmware_bridge.acquisition.gauge_set import Reading
from logger.engineering.judging import steps
from logger.record.journal import traces
from logger.record.models.summaries import Caveat
from logger.record.operations.recording import Observation
from logger.service.clock import SiteClock

# Further than any pile moves: the reading is wrong, and how far it really went is unknown.
_LONGEST_MM = 1e6
_LONGEST_S = 1e9


def observe(reading: Reading, clock: SiteClock, *, drop_from_rate: bool = False) -> Observation:
    """With `drop_from_rate`, a period that may be too long is left out: it would add energy."""
    event, time_ms = reading.event, clock.time_ms(reading.monotonic_s)
    if isinstance(event, events.Gap):
        known = event.duration_s is not None and 0 <= event.duration_s < _LONGEST_S
        duration = round(event.duration_s or 0.0, 3) if known else None
        gap = steps.Gap(
            cause=event.cause,
            duration=duration,
            distance=_metres(event.distance_mm),
            witness=event.witness,
        )
        return Observation(time_ms, gap)
    if isinstance(event, events.Movement):
        distance = _metres(event.distance_mm)
        if distance is None:
            return Observation(time_ms, steps.Gap(cause="lost_samples"))
        return Observation(time_ms, steps.Movement(distance=distance))
    flags = [str(flag) for flag in event.flags]
    if clock.doubtful:
        flags.append(Caveat.CLOCK.value)
    blow = steps.Blow(
        set=_metres(event.set_mm),
        rebound=_metres(event.rebound_mm),
        flags=tuple(flags),
        drop=_metres(event.drop_mm),
        period=None if drop_from_rate and event.period_doubtful else event.period_s,
        resolution=_metres(event.resolution_mm),
    )
    if event.trace is None:
        return Observation(time_ms, blow)
    trace = traces.Trace(
        event.trace.start_s, event.trace.interval_s, event.trace.position_mm / 1000
    )
    return Observation(time_ms, blow, traces.pack(trace))


def _metres(millimetres: float | None) -> float | None:
    if millimetres is None or not abs(millimetres) < _LONGEST_MM:
        return None
    return round(millimetres / 1000, 6)
