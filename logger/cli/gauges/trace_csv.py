"""Reads a CSV of times and positions in batches, gzipped or not, also as spreadsheets save it."""

import csv
import math
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from firmware_bridge.samples import Samples
from logger.cli.gauges.trace_header import Header, Layout, LineError, find_header
from logger.errors import InputError
from logger.textfile import open_figures
from logger.validation.numbers import read_number

BATCH_ROWS = 8192
LONGEST_LINE = 10_000
_NO_TARGET = {"", "nan", "na", "n/a", "#n/a", "null"}
_LARGEST = 1e12  # s or mm
_EPOCH_TIMES = 1e8  # s: from here on, a time is a date


def read_trace(path: Path, layout: Layout | None = None) -> Iterator[Samples]:
    """Yield the file's samples in order. An empty position means that there was no target."""
    layout = layout or Layout()
    with open_figures(path) as text:
        lines = _Lines(text)
        try:
            header, first_lines = find_header(lines, layout)
            yield from _batches(chain(first_lines, lines), header)
        except (LineError, csv.Error) as error:
            place = f", line {lines.number}" if lines.number else ""
            raise InputError(f"{path}{place}: {error}") from None


class _Lines:
    """Counts lines, and refuses an endless one."""

    def __init__(self, text: TextIO) -> None:
        self._text = text
        self.number = 0

    def __iter__(self) -> Iterator[str]:
        while line := self._text.readline(LONGEST_LINE + 1):
            self.number += 1
            if len(line) > LONGEST_LINE:
                raise LineError(f"longer than {LONGEST_LINE} characters; is this a CSV file?")
            yield line


def _batches(lines: Iterable[str], header: Header) -> Iterator[Samples]:
    origin = None
    for times, positions in _figures(lines, header):
        if origin is None:
            is_date = abs(times[0]) * header.time.factor > _EPOCH_TIMES
            origin = times[0] if header.is_foreign and (is_date or header.has_clock) else 0.0
        yield Samples(
            (np.array(times) - origin) * header.time.factor,
            np.array(positions) * header.position.factor,
        )


def _figures(lines: Iterable[str], header: Header) -> Iterator[tuple[list[float], list[float]]]:
    """Batches of times and positions, in the file's units."""
    numbers = _Numbers()
    read_time = _clock_seconds if header.has_clock else numbers.read
    (time_at, time_name, seconds), (position_at, position_name, mm) = header.time, header.position
    latest_time, farthest = _LARGEST / seconds, _LARGEST / abs(mm)
    times: list[float] = []
    positions: list[float] = []
    latest = -math.inf
    needed = max(time_at, position_at) + 1
    for row in csv.reader(lines, delimiter=header.separator, skipinitialspace=True):
        if len(row) < needed or not row[time_at].strip():
            if not any(cell.strip() for cell in row) or row[0].startswith("#"):
                continue
            raise LineError("expected a time and a position (which may be empty)")
        if len(row) > header.width and any(cell.strip() for cell in row[header.width :]):
            raise LineError(
                f"{len(row)} cells under {header.width} headings; "
                "with decimal commas, separate the cells by semicolons"
            )
        moment = read_time(row[time_at], time_name, latest_time)
        if not moment > latest:
            raise LineError(f"{time_name} must rise from row to row, but is {row[time_at]!r}")
        latest = moment
        times.append(moment)
        positions.append(numbers.read(row[position_at], position_name, farthest))
        if len(times) == BATCH_ROWS:
            yield times, positions
            times, positions = [], []
    if latest == -math.inf:
        raise LineError("no samples follow the header")
    if times:
        yield times, positions


def _clock_seconds(cell: str, column: str, _largest: float) -> float:
    """The seconds of a time such as 12:30:01.125, with or without its ISO date."""
    text = cell.strip()
    try:
        if ":" in text[:3]:
            moment = datetime.combine(date(1970, 1, 1), time.fromisoformat(text))
        else:
            moment = datetime.fromisoformat(text)
    except ValueError:
        raise LineError(
            f"{column} is {text[:40]!r}, which is no time like 2026-11-03 12:30:01.125"
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


class _Numbers:
    """Reads a file's numbers under one decimal mark, since `1,234` beside `0.5` is ambiguous."""

    def __init__(self) -> None:
        self._mark: str | None = None

    def read(self, cell: str, column: str, largest: float) -> float:
        # A shortcut for plain cells, of which a trace has millions.
        plain = cell
        if self._mark != ".":
            if "." in cell:
                return self._read_any(cell.strip(), column, largest)
            if self._mark == ",":
                plain = cell.replace(",", ".")
        try:
            if abs(value := float(plain)) < largest:
                return value
        except ValueError:
            pass
        return self._read_any(cell.strip(), column, largest)

    def _read_any(self, cell: str, column: str, largest: float) -> float:
        if cell.lower() in _NO_TARGET:
            return math.nan
        # The last mark counts as the decimal one. So 1.234.567, which a spreadsheet makes of
        # 1.234567, is no number.
        shown = next((char for char in reversed(cell) if char in ".,"), None)
        value = read_number(cell, shown or ".")
        if value is None or abs(value) >= largest:
            raise LineError(f"{column} is {cell[:40]!r}, which is no usable number")
        if shown and self._mark not in (None, shown):
            raise LineError(
                f"{column} is {cell!r}, but the decimal mark so far was {self._mark!r}; "
                "use one mark, and no thousands separator"
            )
        self._mark = shown or self._mark
        return value
