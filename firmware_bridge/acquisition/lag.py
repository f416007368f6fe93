"""Finds lost samples by the host's clock: after a loss, a counted stream stays late for good.

The lag is the host's time less the stream's. A burst or a stalled host makes it larger for a
moment, so only its least value counts. Nothing is concluded from a stream that has not kept time
with the host: it is a file that is being played.
"""

import math
from collections import deque
from itertools import pairwise
from typing import NamedTuple

from firmware_bridge.acquisition import thresholds as th


class Loss(NamedTuple):
    seconds: float
    start_s: float  # it lies between these two, in the stream's time
    end_s: float
    breaks_s: list[float]  # where the line fell silent, or a full buffer ended


class _Batch(NamedTuple):
    gauge_s: float  # of its last reading
    arrival_s: float

    @property
    def lag_s(self) -> float:
        return self.arrival_s - self.gauge_s


class LagWatch:
    def __init__(self) -> None:
        self._floors: deque[float] = deque(maxlen=th.LAG_PERIODS)  # each period's least lag
        self._period: list[_Batch] = []
        self._usual_lag_s: float | None = None  # known while the stream keeps time
        self._on_time = _Batch(0.0, 0.0)  # nothing is missing before this
        self._late: list[_Batch] = []

    @property
    def undecided(self) -> bool:
        """Whether the stream is late, and may yet catch up."""
        return bool(self._late)

    def add(self, gauge_s: float, arrival_s: float) -> Loss | None:
        batch = _Batch(gauge_s, arrival_s)
        if self._usual_lag_s is not None and batch.lag_s > self._usual_lag_s + th.LEAST_LOSS_S:
            self._late.append(batch)
            return self._decide(self._usual_lag_s)
        self._on_time, self._late = batch, []
        self._period.append(batch)
        if arrival_s - self._period[0].arrival_s >= th.LAG_PERIOD_S:
            dense = len(self._period) >= th.LAG_PERIOD_BATCHES
            self._floors.append(min(each.lag_s for each in self._period) if dense else math.inf)
            self._period, self._usual_lag_s = [], self._steady_lag_s()
        return None

    def _steady_lag_s(self) -> float | None:
        # In pairs, since a busy host may be late for one whole period.
        floors = [min(pair) for pair in pairwise(self._floors)]
        steady = len(floors) > 1 and max(floors) - min(floors) <= th.SAME_LAG_S
        return floors[-1] if steady else None

    def _decide(self, usual_s: float) -> Loss | None:
        late, lag_s = self._late, self._new_lag_s()
        if lag_s is None:
            if late[-1].arrival_s - late[0].arrival_s > th.LONGEST_LATE_S:
                self._floors.clear()
                self._usual_lag_s, self._late, self._period = None, [], []
            return None
        less_late = [n for n, each in enumerate(late, 1) if each.lag_s < lag_s - th.LEAST_LOSS_S]
        # A full buffer loses what follows the batch that waited in it, so one more is suspect.
        suspects = [self._on_time, *late[: max(less_late, default=0) + 2]]
        loss = Loss(lag_s - usual_s, suspects[0].gauge_s, suspects[-1].gauge_s, _breaks_s(suspects))
        self._floors = deque((floor + loss.seconds for floor in self._floors), th.LAG_PERIODS)
        self._usual_lag_s, self._on_time = lag_s, late[-1]
        self._late, self._period = [], []
        return loss

    def _new_lag_s(self) -> float | None:
        """The lag at which the late stream keeps time again, if it does."""
        since_s = self._late[-1].arrival_s - th.LATE_FOR_S
        lags = [each.lag_s for each in self._late if each.arrival_s >= since_s]
        half = len(lags) // 2
        if self._late[0].arrival_s > since_s or half < th.LATE_HALF_BATCHES:
            return None
        return min(lags) if abs(min(lags[:half]) - min(lags[half:])) <= th.SAME_LAG_S else None


def _breaks_s(batches: list[_Batch]) -> list[float]:
    breaks_s = []
    for earlier, later in pairwise(batches):
        if later.lag_s - earlier.lag_s > th.LEAST_LOSS_S:
            breaks_s.append(earlier.gauge_s)
            if later.gauge_s - earlier.gauge_s > th.ENDS_BATCH_S:  # it has waited in a buffer
                breaks_s.append(later.gauge_s)
    return breaks_s
