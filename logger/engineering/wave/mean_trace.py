"""The mean of a series' traces, as far as it is fitted: from the impact to well after the peak."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from logger.engineering.wave.smith import Floats

# The traces are laid over each other where each passes this way, or this share of a low peak.
_MARK, _MARK_OF_PEAK = 0.001, 0.3
# Seconds. The head takes no longer from its rest to the mark.
_LEAD = 0.006
# Times the time to the peak. After that the ram is lifted or falls back, which is not modelled.
_SPAN = 2.2
# Under a soft cushion the ram pushes for longer. So the fit goes on, up to this span, until the
# head has made this share of its way back.
_LONGEST_SPAN, _OF_REBOUND = 4.0, 0.6
_POINTS = 80
# Metres. A smaller motion is lost in a gauge's noise.
_LEAST_PEAK = 0.001


class Line(NamedTuple):
    """One blow's trace."""

    time: Floats
    way: Floats  # down from the rest before it; NaN where unseen


@dataclass(frozen=True)
class MeanTrace:
    time: Floats  # from the moment of passing `mark`
    way: Floats
    mark: float
    interval: float  # between the readings that it is made of
    set: float

    @property
    def peak(self) -> float:
        return float(self.way.max())

    @property
    def time_to_peak(self) -> float:
        return float(self.time[self.way.argmax()])

    @property
    def top_speed(self) -> float:
        """The head's greatest speed over one interval of the gauge."""
        later = np.interp(self.time + self.interval, self.time, self.way)
        return float((later - self.way).max() / self.interval)


def mean_trace(lines: Sequence[Line], set_: float) -> MeanTrace | None:
    """None unless most blows were seen from their rest to beyond their peak."""
    seen = [line for line in lines if np.isfinite(line.way).sum() > 1]
    peak = float(np.median([np.nanmax(line.way) for line in seen])) if seen else 0.0
    if peak < _LEAST_PEAK:
        return None
    mark = min(_MARK, _MARK_OF_PEAK * peak)
    aligned = [found for line in seen if (found := _aligned(line, mark))]
    if 2 * len(aligned) <= len(lines):
        return None
    interval = float(np.median([line.time[1] - line.time[0] for line in aligned]))
    to_peak = float(np.median([_time_of_peak(line) for line in aligned]))
    way_back = peak - _OF_REBOUND * (peak - set_)
    back = float(np.median([_time_back_at(way_back, line, to_peak) for line in aligned]))
    end = min(max(back, _SPAN * to_peak), _LONGEST_SPAN * to_peak) + interval
    time = np.linspace(-min(_LEAD, to_peak / 2 + interval), end, _POINTS)
    ways = np.array([np.interp(time, *line, right=np.nan) for line in aligned])
    counts = np.isfinite(ways).sum(axis=0)
    if 2 * counts.min() <= len(lines):
        return None
    # A blow that is missing for a moment keeps its usual share there, so that no step appears.
    sizes = np.broadcast_to(np.nanmax(ways, axis=1)[:, None], ways.shape)
    weight = np.where(np.isfinite(ways), sizes, 0.0).sum(axis=0) / sizes[:, 0].mean()
    return MeanTrace(time, np.nansum(ways, axis=0) / weight, mark, interval, set_)


def _aligned(line: Line, mark: float) -> Line | None:
    past = int(np.argmax(line.way >= mark))
    if past == 0 or not np.isfinite(line.way[past - 1]):
        return None
    around = slice(past - 1, past + 1)
    return Line(line.time - np.interp(mark, line.way[around], line.time[around]), line.way)


def _time_back_at(way: float, line: Line, after: float) -> float:
    """When the head is first above this way again. Zero if it never is."""
    times = line.time[(line.time > after) & (line.way < way)]
    return float(times[0]) if len(times) else 0.0


def _time_of_peak(line: Line) -> float:
    """The end of the first stroke down. A ram that falls back may push the head deeper later."""
    way = np.nan_to_num(line.way, nan=-np.inf)
    deepest = np.maximum.accumulate(way)
    back = np.isfinite(way) & (line.time > 0) & (way < 0.7 * deepest)
    end = int(back.argmax()) if back.any() else len(way)
    return float(line.time[np.argmax(way >= 0.995 * deepest[end - 1])])
