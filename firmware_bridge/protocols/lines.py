"""`lines`: one position a line, as text."""

import numpy as np

from firmware_bridge.protocols.blow_lines import BlowLines
from firmware_bridge.protocols.codec import FARTHEST_MM, Break, Codec, Decoded
from firmware_bridge.protocols.columns import Column, Layout
from firmware_bridge.protocols.gauge_clock import GaugeClock
from firmware_bridge.protocols.line_buffer import LineBuffer
from firmware_bridge.protocols.table import CodecOptions
from firmware_bridge.samples import Floats, Samples


class Lines(Codec):
    def __init__(
        self,
        layout: Layout,
        rate_hz: float | None = None,
        range_mm: float | None = None,
        no_target: float | None = None,
    ) -> None:
        super().__init__()
        tick_s = layout.scale("time")
        self.has_clock = self.tells_time = tick_s is not None
        self.range_mm = range_mm
        self._layout = layout
        self._no_target = no_target
        self._lines = LineBuffer()
        self._clock = GaugeClock(tick_s, 2**32) if tick_s else None
        self._interval_s = 1 / rate_hz if rate_hz else 0.0
        self.interval_s = None if tick_s else self._interval_s
        self._count = 0
        self._errors: float | None = None
        if not (self.has_clock or rate_hz):
            raise ValueError("lines without a time column need a rate")

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        block = self._lines.feed(data)
        self.simulated = self._lines.saw_simulator
        if not block:
            return []
        cells, readable = self._layout.parse(block)
        count = len(readable)
        # A damaged line still took its turn in a stream that is timed by counting.
        time = cells.get("time", (self._count + np.arange(count)) * self._interval_s)
        self._count += count
        errors = cells.get("errors", np.zeros(count))
        readable &= ~np.isnan(time) & ~np.isnan(errors)
        self.damaged += count - int(readable.sum())
        rows = np.column_stack((time, self._position_mm(cells["position"]), errors))[readable]
        if not len(rows):
            return []
        decoded: list[Decoded] = []
        for part in self._clock.feed(rows) if self._clock else [rows]:
            if isinstance(part, Break):
                self._errors = None
                decoded.append(part)
            else:
                decoded += self._split_at_errors(part)
        return decoded

    def forget_held(self) -> None:
        if self._clock:
            self._clock.forget_held()

    def _position_mm(self, raw: Floats) -> Floats:
        position = raw * (self._layout.scale("position") or 1.0)
        position[np.abs(position) > FARTHEST_MM] = np.nan
        if self._no_target is not None:
            position[raw == self._no_target] = np.nan
        return position

    def _split_at_errors(self, rows: Floats) -> list[Decoded]:
        """Break the run where an encoder lost counts, since it is off by an unknown distance."""
        errors = rows[:, 2]
        before = errors[0] if self._errors is None else self._errors
        self._errors = float(errors[-1])
        if (errors == before).all():
            return [Samples(rows[:, 0].copy(), rows[:, 1].copy())]
        decoded: list[Decoded] = []
        changes = np.flatnonzero(np.diff(errors, prepend=before))
        for index, run in enumerate(np.split(rows, changes)):
            if index:
                self.lost += 1
                decoded.append(Break("lost_samples"))
            if len(run):
                decoded.append(Samples(run[:, 0].copy(), run[:, 1].copy()))
        return decoded


def build(options: CodecOptions) -> Codec:
    columns = tuple(Column(role, scale) for role, scale in options.columns)
    layout = Layout(columns, options.separator.encode(), options.checksum)
    if layout.scale("set") is not None:
        return BlowLines(layout, options.count_mm, options.no_target, options.heartbeat_s)
    return Lines(layout, options.rate_hz, options.range_mm, options.no_target)
