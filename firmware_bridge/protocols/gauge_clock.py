"""Makes rising time out of a gauge's clock or counter, which wraps, restarts and gets damaged."""

import math

import numpy as np

from firmware_bridge.protocols.codec import Break
from firmware_bridge.samples import Floats

# Each row is held back until so many more bear its time out. Damage often spoils two in a row.
WITNESSES = 3
# A step back is a wrap only if it comes to a step forward this short. Else the gauge restarted.
_LONGEST_WRAP_STEP_S = 1.0
_LONGEST_STEP_S = 3600.0


class GaugeClock:
    def __init__(self, tick_s: float, modulus: float) -> None:
        self._tick_s = tick_s
        self._modulus = modulus
        self._last: float | None = None
        self._wrapped = 0.0
        self._held: Floats | None = None

    def feed(self, rows: Floats) -> list[Floats | Break]:
        """Take rows whose first cell is in ticks; give runs of rows with seconds there."""
        if self._held is not None:
            rows = np.concatenate((self._held, rows))
        self._held = rows[-WITNESSES:].copy()
        if len(rows) <= WITNESSES:
            return []
        if self._last is not None:
            ticks = rows[:, 0]
            rising = ticks[0] > self._last and (ticks[1:] > ticks[:-1]).all()
            if rising and (ticks[-1] - self._last) * self._tick_s <= _LONGEST_STEP_S:
                run = rows[:-WITNESSES].copy()
                self._last = float(run[-1, 0])
                run[:, 0] = (run[:, 0] + self._wrapped) * self._tick_s
                return [run]
        return self._row_by_row(rows)

    def forget_held(self) -> None:
        self._held = None

    def _row_by_row(self, rows: Floats) -> list[Floats | Break]:
        parts: list[Floats | Break] = []
        run: list[list[float]] = []
        ticks = rows[:, 0].tolist()
        for index, (tick, *cells) in enumerate(rows[:-WITNESSES].tolist(), start=1):
            last, later = self._last, ticks[index : index + WITNESSES]
            if last is not None and self._follows(last, tick):
                if any(self._step_s(last, t) < self._step_s(last, tick) for t in later):
                    continue  # out of turn
                self._wrapped += self._modulus if tick < last else 0
            elif tick == last or not all(t == tick or self._follows(tick, t) for t in later):
                continue  # a clock coarser than the rate, or damage
            elif last is not None:
                if any(self._follows(last, t) for t in later):
                    continue  # the old clock goes on
                if run:
                    parts.append(np.array(run))
                parts.append(Break("gauge_restart"))
                run, self._wrapped = [], 0.0
            self._last = tick
            run.append([(tick + self._wrapped) * self._tick_s, *cells])
        return [*parts, np.array(run)] if run else parts

    def _follows(self, earlier: float, later: float) -> bool:
        return self._step_s(earlier, later) < math.inf

    def _step_s(self, earlier: float, later: float) -> float:
        """The time from one tick to the other; infinite if the clock cannot have gone so."""
        wraps = later <= earlier
        ticks = later - earlier + (self._modulus if wraps else 0)
        step_s = ticks * self._tick_s
        longest_s = _LONGEST_WRAP_STEP_S if wraps else _LONGEST_STEP_S
        return step_s if 0 < step_s <= longest_s else math.inf
