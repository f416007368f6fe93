"""Where the pile stands between blows, seen through hum and a shaking stand."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.window import Window, median
from firmware_bridge.samples import Floats

_NEVER_SINGULAR = 1e-9  # added to a matrix's diagonal, so that it can always be solved


@dataclass(frozen=True)
class Hum:
    """A steady vibration, as from the rig's engine."""

    size_mm: float
    hertz: float
    crest_s: float

    def at(self, time_s: float) -> float:
        return self.size_mm * math.cos(2 * math.pi * self.hertz * (time_s - self.crest_s))


@dataclass(frozen=True)
class Rest:
    level_mm: float
    noise_mm: float  # root mean square about the level
    drift_mm: float  # from the first half to the second
    seen_s: float
    hum: Hum | None = None


def glance_at_rest(window: Window) -> Rest | None:
    """Estimate the level quickly, well enough to follow movement. None if too little was seen."""
    count = len(window)
    if count < 2 or count * window.interval_s < th.SHORTEST_REST_S:
        return None
    centre = median(window.position_mm)
    offsets = window.position_mm - centre
    # Clipping takes out the last of the ringing, but leaves hum symmetric.
    limit = th.CLIP_TIMES * median(np.abs(offsets)) + th.CLIP_MM
    offsets = np.minimum(np.maximum(offsets, -limit), limit)
    # A tapered mean cancels a vibration even where the window holds no whole number of cycles.
    mean = float(offsets @ _taper(count))
    noise = max(float(offsets @ offsets) / count - mean**2, 0.0) ** 0.5
    return Rest(centre + mean, noise, _drift(offsets), count * window.interval_s)


def measure_rest(window: Window) -> Rest | None:
    """Measure the level well enough for a set: without hum, and faint bounces hidden in it."""
    rest = glance_at_rest(window)
    if rest is None or len(window) < th.HUM_SAMPLES or rest.seen_s < th.HUM_SEEN_S:
        return rest
    quiet_mm = max(th.SMALLEST_HUM_MM, th.HUM_JITTERS * window.jitter_mm)
    if window.interval_s > th.HUM_INTERVAL_S or rest.noise_mm < quiet_mm:
        return rest
    time, offsets = window.time_s, window.position_mm - rest.level_mm
    calm = ~_hump(time, offsets, window.interval_s)
    hum, wave = _fit_hum(time, offsets, calm)
    if calm.all():
        calm = ~_hump(time, offsets - wave, window.interval_s)
        if not calm.all():
            hum, wave = _fit_hum(time, offsets, calm)
    left = (offsets - wave)[calm]
    steady = left.var() < th.STEADY_HUM_SHARE * offsets[calm].var()
    if not steady:
        left = offsets[calm]
    level_mm = rest.level_mm + float(left @ _taper(len(left)))
    return replace(rest, level_mm=level_mm, drift_mm=_drift(left), hum=hum if steady else None)


def _drift(offsets: Floats) -> float:
    half = len(offsets) // 2
    return float((offsets[-half:] - offsets[:half]) @ _taper(half))


def _strongest_tone(time_s: Floats, offsets: Floats) -> float:
    step_s, size = th.SPECTRUM_STEP_S, th.SPECTRUM_POINTS
    even = np.interp(np.arange(time_s[0], time_s[-1], step_s), time_s, offsets)
    spectrum = np.abs(np.fft.rfft((even - even.mean()) * _taper(len(even)) ** 0.5, size))
    low, high = (round(hertz * size * step_s) for hertz in th.HUM_HZ)
    return (low + int(spectrum[low:high].argmax())) / (size * step_s)


def _fit_hum(time_s: Floats, offsets: Floats, use: NDArray[np.bool_]) -> tuple[Hum, Floats]:
    """The tone in the samples marked `use`, and its course through all of them."""
    hertz = _strongest_tone(time_s[use], offsets[use])
    phase = 2 * np.pi * hertz * (time_s - time_s[-1])
    terms = np.array((np.cos(phase), np.sin(phase), np.ones(len(phase))))
    used = terms * use
    cosine, sine, _ = np.linalg.solve(used @ used.T + _NEVER_SINGULAR * np.eye(3), used @ offsets)
    crest_s = float(time_s[-1]) + math.atan2(sine, cosine) / (2 * math.pi * hertz)
    return Hum(math.hypot(cosine, sine), hertz, crest_s), cosine * terms[0] + sine * terms[1]


def _hump(time_s: Floats, offsets: Floats, interval_s: float) -> NDArray[np.bool_]:
    """Mark where the pile is pressed down for a moment. A vibration goes as far up as down."""
    span = round(th.HUMP_S / th.HUMP_SMOOTHING_TIMES / interval_s)
    smooth = np.convolve(offsets, np.full(span, 1 / span), "same")
    top, middle = int(smooth.argmax()), median(smooth)
    stands_out = smooth[top] - middle > th.HUMP_TIMES * (middle - smooth.min()) + th.HUMP_MM
    hump: NDArray[np.bool_] = np.abs(time_s - time_s[top]) < (th.HUMP_S / 2 if stands_out else 0)
    return hump


@lru_cache(maxsize=64)
def _taper(count: int) -> Floats:
    weights = np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 2
    taper: Floats = weights / weights.sum()
    return taper
