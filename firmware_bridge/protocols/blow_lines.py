"""`lines` for gauges that measure each blow themselves, and send one line for it."""

import math
import re

from firmware_bridge.detection.thresholds import LONGEST_PERIOD_S
from firmware_bridge.events import Blow, Flag
from firmware_bridge.protocols.codec import Ask, Break, Codec, Decoded, Dialogue
from firmware_bridge.protocols.columns import Layout
from firmware_bridge.protocols.line_buffer import LineBuffer

_LENGTHS = ("set", "rebound", "peak", "drop")
_LONGEST_MM = 10_000.0
_COUNTER_TOPS = {2**8 - 1, 2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1, 99, 999, 9999, 99999}
# Longer than any pause within a line, with a USB adapter's delay.
_BETWEEN_LINES_S = 0.06


class BlowLines(Codec):
    reports_blows = True

    def __init__(
        self,
        layout: Layout,
        resolution_mm: float | None = None,
        no_target: float | None = None,
        heartbeat_s: float | None = None,
    ) -> None:
        super().__init__()
        self.heartbeat_s = heartbeat_s
        self._layout = layout
        self._resolution_mm = resolution_mm
        self._no_target = no_target
        self._lines = LineBuffer()
        self._lines.in_mid_line = False  # a line is a blow, so none is dropped unseen
        self._early = b""
        self._first_line_cut = False
        self._last: dict[str, float] = {}

    def dialogue(self) -> Dialogue:
        self._early = yield Ask(b"", bool, _BETWEEN_LINES_S)
        self._first_line_cut = self._early[:1] not in (b"", b"\r", b"\n", b"#", b"$")

    def feed(self, data: bytes, arrival_s: float) -> list[Decoded]:
        block, self._early = self._lines.feed(self._early + data), b""
        self.simulated = self._lines.saw_simulator
        self.heartbeats = self._lines.comments
        decoded: list[Decoded] = []
        for line in block.split(b"\n")[:-1]:
            cut, self._first_line_cut = self._first_line_cut, False
            if (cells := self._cells(line, cut)) is not None:
                decoded += self._blow(cells, arrival_s)
            elif re.search(rb"[\d?]|[^ -~\t]", line):  # plain words are a greeting or a header
                self.damaged += 1
                if math.isnan(self._last.get("counter", math.nan)):  # else the next count tells
                    self._last = {}
                    decoded.append(Break("missed_blows"))
        return decoded

    def _cells(self, line: bytes, cut: bool) -> dict[str, float] | None:
        columns, readable = self._layout.parse(line + b"\n")
        cells = {
            role: float(values[0]) * (self._layout.scale(role) or 1.0)
            for role, values in columns.items()
        }
        for role in _LENGTHS:
            if role in columns and columns[role][0] == self._no_target:
                cells[role] = math.nan
        lengths = [cells[role] for role in _LENGTHS if not math.isnan(cells.get(role, math.nan))]
        if not readable[0] or any(abs(length) > _LONGEST_MM for length in lengths):
            return None
        if all(math.isnan(values[0]) for values in columns.values()):
            return None
        if cut:  # with all its cells there, only the first can have lost digits
            cells[self._layout.columns[0].role] = math.nan
        return cells

    def _blow(self, cells: dict[str, float], arrival_s: float) -> list[Decoded]:
        last, self._last = self._last, cells
        count, last_count = cells.get("counter", math.nan), last.get("counter", math.nan)
        if count == last_count and repr(cells) == repr(last):  # as text, since NaN is not itself
            return []  # sent twice
        period_s = cells.get("time", math.nan) - last.get("time", math.nan)
        breaks: list[Decoded] = []
        if count > last_count + 1:
            self.lost += 1
            breaks = [Break("missed_blows")]
        elif count <= last_count and not (last_count in _COUNTER_TOPS and count in (0, 1)):
            breaks = [Break("gauge_restart")]

        set_mm = cells["set"]
        rebound_mm = cells.get("rebound", cells.get("peak", math.nan) - set_mm)
        flags = {
            Flag.NO_SET: math.isnan(set_mm),
            Flag.NO_PEAK: not rebound_mm >= 0,
            Flag.DOUBTFUL: set_mm < 0 or rebound_mm < 0 or cells.get("drop", 1.0) <= 0,
        }
        time_s, drop_mm = cells.get("time", math.nan), cells.get("drop", math.nan)
        follows = 0 < period_s < LONGEST_PERIOD_S and not breaks
        blow = Blow(
            time_s=arrival_s if math.isnan(time_s) else time_s,
            set_mm=None if math.isnan(set_mm) else round(set_mm, 3),
            rebound_mm=round(rebound_mm, 3) if rebound_mm >= 0 else None,
            flags=tuple(flag for flag, raised in flags.items() if raised),
            period_s=round(period_s, 6) if follows else None,
            drop_mm=drop_mm if drop_mm > 0 else None,
            resolution_mm=self._resolution_mm,
        )
        return [*breaks, blow]
