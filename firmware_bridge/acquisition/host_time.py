"""Relates a gauge's time to the host's, also when the stream is faster than real time."""

from bisect import bisect_left
from collections import deque
from typing import NamedTuple

from firmware_bridge.acquisition import thresholds as th


class _Batch(NamedTuple):
    gauge_s: float  # of its last reading
    earliest_s: float  # the port was empty then, so none of the batch had come
    arrival_s: float


class Timeline:
    def __init__(self, opened_s: float) -> None:
        self.settled_s = opened_s
        self._emptied_s = opened_s
        self._told_s = opened_s
        self._batches: deque[_Batch] = deque(maxlen=1024)
        self._unsettled: deque[tuple[float, float]] = deque(maxlen=1024)

    def add(self, gauge_s: float, arrival_s: float) -> None:
        """Note a batch, by the gauge's time of its last reading."""
        if self._batches and gauge_s < self._batches[-1].gauge_s:
            self._batches.clear()  # the gauge restarted, which finished all that was pending
            self._unsettled.clear()
        if not self._batches or gauge_s > self._batches[-1].gauge_s:
            self._batches.append(_Batch(gauge_s, self._emptied_s, arrival_s))

    def host_s(self, gauge_s: float, arrival_s: float) -> float:
        """The host's time of an event. It never runs backward, nor past `arrival_s`."""
        index = bisect_left(self._batches, gauge_s, key=lambda batch: batch.gauge_s)
        if index < len(self._batches):
            batch = self._batches[index]
            arrival_s = max(batch.earliest_s, batch.arrival_s - (batch.gauge_s - gauge_s))
        self._told_s = max(self._told_s, arrival_s)
        return self._told_s

    def advance(self, emptied_s: float, *, pending: bool, rate_hz: float | None = None) -> None:
        """Note that all which had reached the port at `emptied_s` has been examined.

        `pending` says that the detector may still hold a blow back.
        """
        self._emptied_s = emptied_s
        if not pending or not self._batches:
            self._unsettled.clear()
            self.settled_s = emptied_s
            return
        latest_s = self._batches[-1].gauge_s
        if self._unsettled and self._unsettled[-1][0] == latest_s:
            self._unsettled.pop()
        self._unsettled.append((latest_s, emptied_s))
        final_s = th.FINAL_AFTER_S + (th.FINAL_AFTER_SAMPLES / rate_hz if rate_hz else 0.0)
        while latest_s - self._unsettled[0][0] >= final_s:
            self.settled_s = self._unsettled.popleft()[1]
