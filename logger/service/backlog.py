"""What is read but not stored yet. Bounded, so that a full disk cannot also fill the memory."""

import threading
from collections import deque
from dataclasses import replace
from itertools import islice

from logger.engineering.judging import steps
from logger.record.operations.recording import Observation

# A day's work of the fastest hammer, in about 40 MB. Traces are given up first.
CAPACITY = 60_000
WITH_TRACES = 15_000


class Backlog:
    def __init__(self, capacity: int = CAPACITY, with_traces: int = WITH_TRACES) -> None:
        self.lost = 0
        self._capacity = capacity
        self._with_traces = with_traces
        self._items: deque[Observation] = deque()
        self._overflowing = False
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._items)

    def add(self, observation: Observation) -> None:
        with self._lock:
            if len(self._items) < self._capacity:
                self._overflowing = False
                keeps_trace = len(self._items) < self._with_traces
                self._items.append(observation if keeps_trace else replace(observation, trace=None))
                return
            if isinstance(observation.what, steps.Blow):
                self.lost += 1
            if not self._overflowing:
                self._overflowing = True
                self._items.append(Observation(observation.time_ms, steps.Gap(cause="buffer_full")))

    def oldest(self, most: int | None = None) -> list[Observation]:
        """The oldest observations. They stay until `release` says that they are stored."""
        with self._lock:
            return list(islice(self._items, most))

    def release(self, count: int) -> None:
        with self._lock:
            for _ in range(count):
                self._items.popleft()
