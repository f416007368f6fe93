"""Deciding whether a strike is a blow, and measuring it."""

from dataclasses import dataclass

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.peak import find_peak
from firmware_bridge.detection.rest import Rest, measure_rest
from firmware_bridge.detection.shape import moves_like_a_blow
from firmware_bridge.detection.strikes import Strike
from firmware_bridge.detection.window import Window, median
from firmware_bridge.events import Flag


@dataclass(frozen=True)
class Measurement:
    strike: Strike
    time_s: float
    before: Rest | None
    after: Rest | None
    rebound_mm: float | None
    flags: frozenset[Flag]
    end_s: float  # of the rest after it
    beat_s: float | None  # when the next blow is due

    @property
    def step_mm(self) -> float:
        return self.after.level_mm - self.before.level_mm if self.after and self.before else 0.0


def measure(
    window: Window,
    strike: Strike,
    later: list[Strike],
    previous: Measurement | None,
) -> Measurement | None:
    """Measure a strike, or give None if it is no blow. `window` ends where the line breaks off."""
    start_s = strike.time_s
    if any(
        other.time_s - start_s < th.SHORTEST_PERIOD_S
        and other.rise_mm > th.FORERUNNER_TIMES * strike.rise_mm
        for other in later
    ):
        return None  # only the forerunner of a blow
    quiet_s = start_s - th.BEFORE_S
    if previous:
        quiet_s = max(quiet_s, _settled_s(previous.strike.time_s, start_s))
    leading = window.between(min(quiet_s, start_s - th.LEVEL_SAMPLES * window.interval_s), start_s)
    # Under a fast hammer it is one and the same rest, already cleared of bounces.
    shared = previous.after if previous and start_s - previous.end_s < th.RISE_S else None
    before = shared or measure_rest(leading)

    beat_s = 2 * start_s - previous.strike.time_s if previous else None
    end_s, bounces = _follow(window, strike, later, before, beat_s)
    end_s = float(window.between(start_s, end_s).time_s[-1])
    settled_s = _settled_s(start_s, end_s)
    trailing = _final_rest(window, start_s, end_s, bounces)
    after = measure_rest(trailing)
    motion = window.between(start_s, min(settled_s, end_s))
    if not moves_like_a_blow(motion, trailing, strike, before, after):
        return None

    flags = {Flag.BOUNCE} if bounces else set()
    if after and _is_lifted(after, motion):
        after = None  # no blow lifts a pile: the gauge was moved
    rebound = None
    hidden_s = _hidden_impact_s(leading, strike)
    if window.interval_s > 1 / th.REBOUND_RATE_HZ:
        flags.add(Flag.LOW_RATE)
    elif after:
        rebound = _rebound(motion, strike, before, after) if hidden_s is None else None
        if rebound is None:
            flags.add(Flag.NO_PEAK)
    if not (before and after):
        flags.add(Flag.NO_SET)
    if any(rest and _is_doubtful(rest) for rest in (before, after)):
        flags.add(Flag.DOUBTFUL)
    waits = np.diff(window.between(start_s, end_s).time_s)
    longest_wait_s = max(th.BRIDGED_S, th.DROPOUT_SAMPLES * window.interval_s)
    if Flag.NO_PEAK not in flags and (waits > longest_wait_s).any():
        flags.add(Flag.DROPOUT)
    # Where the start was not seen, the middle of the hole is the best guess.
    time_s = start_s + float(waits[0]) / 2 if hidden_s is None else hidden_s
    found = Measurement(strike, time_s, before, after, rebound, frozenset(flags), end_s, beat_s)
    if previous and _is_bounce(
        strike, found.step_mm, previous.strike, previous.step_mm, previous.beat_s
    ):
        return None
    return found


def _settled_s(start_s: float, end_s: float) -> float:
    """When the rest begins; earlier under a fast hammer, at the price of some ringing."""
    ringing_s = max(th.SETTLED_SHARE * (end_s - start_s), th.EARLIEST_REST_S)
    return start_s + min(ringing_s, th.RINGING_S)


def _follow(
    window: Window, strike: Strike, later: list[Strike], before: Rest | None, beat_s: float | None
) -> tuple[float, list[Strike]]:
    """When the blow's rest ends, and the ram's bounces until then."""
    bounces: list[Strike] = []
    end_s = strike.time_s + th.AFTER_S
    span_s = max(th.BOUNCE_LASTS_S, th.LEVEL_SAMPLES * window.interval_s)
    for other in later:
        if other.time_s >= end_s:
            break
        if other.time_s - strike.time_s < th.SHORTEST_PERIOD_S:
            continue
        over_s = other.time_s + th.BOUNCE_LASTS_S
        next_s = min((one.time_s for one in later if one.time_s > other.time_s), default=np.inf)
        level = median(window.between(other.time_s - span_s, other.time_s).position_mm)
        tail = window.between(over_s, min(over_s + span_s, next_s))
        if not len(tail) and next_s > over_s + span_s:
            return other.time_s, bounces  # judged later, when more of it has been seen
        step = median(tail.position_mm) - level if len(tail) else 0.0
        if not _is_bounce(other, step, strike, level - before.level_mm if before else 0.0, beat_s):
            return other.time_s, bounces
        bounces.append(other)
    return end_s, bounces


def _is_bounce(
    strike: Strike, step_mm: float, blow: Strike, blow_step_mm: float, beat_s: float | None
) -> bool:
    """A weak strike soon after a blow, which adds little to the set and is off the beat."""
    if beat_s is not None and strike.rise_mm >= th.BRISK_RISE_MM:
        period_s = beat_s - blow.time_s
        if abs(strike.time_s - beat_s) < th.ON_BEAT_SHARE * period_s:
            return False
    return (
        strike.time_s - blow.time_s < th.BOUNCE_WITHIN_S
        and strike.rise_mm < th.BOUNCE_RISE_SHARE * blow.rise_mm
        and step_mm < max(th.BOUNCE_STEP_MM, th.BOUNCE_STEP_SHARE * blow_step_mm)
    )


def _final_rest(window: Window, start_s: float, end_s: float, bounces: list[Strike]) -> Window:
    settled_s = _settled_s(start_s, end_s)
    if bounces:
        last = window.between(max(settled_s, bounces[-1].time_s + th.BOUNCE_LASTS_S), end_s)
        if len(last) * last.interval_s > th.REST_AFTER_BOUNCE_S:
            return last  # holds whatever the bounce added to the set
        settled_s = min(settled_s, end_s - th.REST_AROUND_BOUNCE_S)
        settled_s = max(settled_s, start_s + th.EARLIEST_REST_S)
    trailing = window.between(settled_s, end_s)
    for bounce in bounces:
        trailing = trailing.without(
            bounce.time_s - th.RISE_S, bounce.time_s + th.BOUNCE_LASTS_S - th.RISE_S
        )
    return trailing


def _rebound(motion: Window, strike: Strike, before: Rest | None, after: Rest) -> float | None:
    peak = find_peak(motion, after.level_mm, th.IMPACT_SPEED_TIMES * strike.rise_mm / th.RISE_S)
    if peak is None:
        return None
    rebound = peak.position_mm - after.level_mm
    if rebound < -th.RAN_ON_MM - after.noise_mm:
        return None  # the pile ran on
    hum = before.hum.at(peak.time_s) if before and before.hum else 0.0
    return max(rebound - hum, 0.0)


def _hidden_impact_s(leading: Window, strike: Strike) -> float | None:
    """The middle of a dropout just before, where the strike may be mere ringing of a blow in it."""
    time, position = leading.time_s, leading.position_mm
    holes = np.flatnonzero(np.diff(time) > max(th.HIDING_S, th.HIDING_SAMPLES * leading.interval_s))
    if not len(holes):
        return None
    lost, found = holes[-1], holes[-1] + 1
    seen_s = time[-1] - time[found]
    astray_mm = float(np.abs(position[found:] - position[lost]).max())
    ringing = strike.rise_mm < max(th.BRISK_RISE_MM, th.HIDDEN_RINGING_TIMES * astray_mm)
    if seen_s < th.HIDING_S or (seen_s < th.HIDDEN_RINGING_S and ringing):
        return float(time[lost] + time[found]) / 2
    return None


def _is_lifted(after: Rest, motion: Window) -> bool:
    highest_mm = motion.position_mm[0] - th.LIFTED_MM - th.LIFTED_NOISES * after.noise_mm
    return bool(after.level_mm < highest_mm)


def _is_doubtful(rest: Rest) -> bool:
    # A brief rest cannot average a vibration away.
    share = min(1.0, (rest.seen_s / th.FULL_REST_S) ** 2)
    noisy = rest.noise_mm > th.DOUBTFUL_NOISE_MM * share + th.HARMLESS_NOISE_MM
    return noisy or abs(rest.drift_mm) > th.DOUBTFUL_DRIFT_MM
