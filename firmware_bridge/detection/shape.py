"""Telling a hammer's work from knocks, jumps, runs and hands."""

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.rest import Rest
from firmware_bridge.detection.strikes import Strike
from firmware_bridge.detection.window import Window, median
from firmware_bridge.samples import Floats


def moves_like_a_blow(
    motion: Window, trailing: Window, strike: Strike, before: Rest | None, after: Rest | None
) -> bool:
    """Whether the motion has a blow's shape. It runs from the strike up to the `trailing` rest."""
    if len(motion) < 2:
        return False
    travel = motion.position_mm - (before.level_mm if before else motion.position_mm[0])
    deepest = float(travel.max())
    early = motion.between(strike.time_s, strike.time_s + th.FIRST_SWINGS_S)
    if -travel[: len(early)].min() > th.KNOCK_SHARE * deepest and not strike.partly_seen:
        return False  # swings both ways, as a stand does when it is knocked
    later_rises = np.abs(_seen_rises(trailing))
    unrest = median(later_rises) if len(later_rises) else 0.0
    if strike.rise_mm < th.UNREST_TIMES * unrest:
        return False  # goes on as it began: a run, or a vibration that sets in
    if motion.interval_s > th.SHAPELESS_INTERVAL_S:
        # From the slowest gauges only a lasting step counts.
        step = after.level_mm - before.level_mm if before and after else 0.0
        lasting_mm = max(th.LASTING_STEP_MM, th.LASTING_STEP_JITTERS * motion.jitter_mm)
        return motion.interval_s < th.RISE_S or step > lasting_mm
    if _is_jump(early, strike, before.noise_mm if before else 0.0):
        return False
    if any(rest and rest.noise_mm > th.RESTLESS_MM for rest in (before, after)):
        # Amid other movement, only a hard strike in plain sight is believed.
        hard_mm = th.HARD_STRIKE_TIMES * th.BRISK_RISE_MM + th.HARD_STRIKE_UNREST_TIMES * unrest
        return bool(_seen_rises(early).max(initial=0.0) > hard_mm)
    if strike.rise_mm >= th.BRISK_RISE_MM:
        return True
    # A gentle strike must come out of stillness and spring back.
    still = all(rest and rest.noise_mm < th.STILL_SHARE * deepest for rest in (before, after))
    return still and bool(strike.partly_seen or travel[-1] < th.SPRING_BACK_SHARE * deepest)


def _seen_rises(window: Window) -> Floats:
    """The travel within each RISE_S that holds no dropout."""
    span = max(1, round(th.RISE_S / window.interval_s))
    time, position = window.time_s, window.position_mm
    in_sight = time[span:] - time[:-span] < th.IN_SIGHT_TIMES * span * window.interval_s
    return (position[span:] - position[:-span])[in_sight]


def _is_jump(early: Window, strike: Strike, noise_mm: float) -> bool:
    """Whether all of it happens within single samples: then the reading jumped, not the pile."""
    steps = np.diff(early.position_mm)
    in_sight = np.diff(early.time_s) < th.HOLE_SAMPLES * early.interval_s
    jumps = in_sight & (np.abs(steps) > th.ONE_STEP_SHARE * strike.rise_mm)
    if not jumps.any():
        return False
    otherwise_mm = float(np.ptp(np.where(jumps, 0, steps).cumsum()))
    rise_mm = min(strike.rise_mm, th.BESIDE_JUMP_RISE_MM)
    return otherwise_mm < th.BESIDE_JUMP_NOISES * noise_mm + th.BESIDE_JUMP_SHARE * rise_mm
