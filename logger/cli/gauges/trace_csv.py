"""Reads a `time_s,position_mm` CSV in batches, gzipped or not, also as spreadsheets save it."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from firmware_bridge.samples import Samples
from logger.errors import InputError
from logger.textfile import open_figures
from logger.validation.numbers import read_number

COLUMNS = ("time_s", "position_mm")
BATCH_ROWS = 8192
LONGEST_LINE = 10_000
HEADER_WITHIN_LINES = 100
_SEPARATORS = ",;\t|"
_NO_TARGET = {"", "nan", "na", "n/a", "#n/a", "null"}
_LARGEST = 1e12


class _LineError(ValueError):
    """A fault in the line that was read last."""


def read_trace(path: Path) -> Iterator[Samples]:
    """Yield the file's samples in order. An empty position means that there was no target."""
    with open_figures(path) as text:
        lines = _Lines(text)
        try:
            yield from _batches(lines, _find_header(lines))
        except (_LineError, csv.Error) as error:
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
                raise _LineError(f"longer than {LONGEST_LINE} characters; is this a CSV file?")
            yield line


@dataclass(frozen=True)
class _Header:
    separator: str
    width: int
    time: int
    position: int


def _find_header(lines: _Lines) -> _Header:
    for line in lines:
        for separator in _SEPARATORS:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            names = [re.sub(r"[\W_]+", "_", cell.lower()).strip("_") for cell in cells]
            if all(column in names for column in COLUMNS):
                if any(names.count(column) > 1 for column in COLUMNS):
                    raise _LineError("time_s and position_mm may each head one column only")
                return _Header(separator, len(names), *map(names.index, COLUMNS))
        if lines.number >= HEADER_WITHIN_LINES:
            break
    raise _LineError("found no header with the columns time_s and position_mm up to here")


def _batches(lines: _Lines, header: _Header) -> Iterator[Samples]:
    numbers = _Numbers()
    times: list[float] = []
    positions: list[float] = []
    latest = -math.inf
    needed = max(header.time, header.position) + 1
    for row in csv.reader(lines, delimiter=header.separator, skipinitialspace=True):
        if len(row) < needed or not row[header.time].strip():
            if not any(cell.strip() for cell in row) or row[0].startswith("#"):
                continue
            raise _LineError("expected a time and a position (which may be empty)")
        if len(row) > header.width and any(cell.strip() for cell in row[header.width :]):
            raise _LineError(
                f"{len(row)} cells under {header.width} headings; "
                "with decimal commas, separate the cells by semicolons"
            )
        if latest == -math.inf and _is_units_row(row, header):
            continue
        time = numbers.read(row[header.time], "time_s")
        if not time > latest:
            raise _LineError(f"time_s must rise from row to row, but is {row[header.time]!r}")
        latest = time
        times.append(time)
        positions.append(numbers.read(row[header.position], "position_mm"))
        if len(times) == BATCH_ROWS:
            yield Samples(np.array(times), np.array(positions))
            times, positions = [], []
    if latest == -math.inf:
        raise _LineError("no samples follow the header")
    if times:
        yield Samples(np.array(times), np.array(positions))


def _is_units_row(row: list[str], header: _Header) -> bool:
    return [row[place].strip(" ()[]") for place in (header.time, header.position)] == ["s", "mm"]


class _Numbers:
    """Reads a file's numbers under one decimal mark, since `1,234` beside `0.5` is ambiguous."""

    def __init__(self) -> None:
        self._mark: str | None = None

    def read(self, cell: str, column: str) -> float:
        # A shortcut for plain cells, of which a trace has millions.
        plain = cell
        if self._mark != ".":
            if "." in cell:
                return self._read_any(cell.strip(), column)
            if self._mark == ",":
                plain = cell.replace(",", ".")
        try:
            if abs(value := float(plain)) < _LARGEST:
                return value
        except ValueError:
            pass
        return self._read_any(cell.strip(), column)

    def _read_any(self, cell: str, column: str) -> float:
        if cell.lower() in _NO_TARGET:
            return math.nan
        # The last mark counts as the decimal one. So 1.234.567, which a spreadsheet makes of
        # 1.234567, is no number.
        shown = next((char for char in reversed(cell) if char in ".,"), None)
        value = read_number(cell, shown or ".")
        if value is None or abs(value) >= _LARGEST:
            raise _LineError(f"{column} is {cell[:40]!r}, which is no usable number")
        if shown and self._mark not in (None, shown):
            raise _LineError(
                f"{column} is {cell!r}, but the decimal mark so far was {self._mark!r}; "
                "use one mark, and no thousands separator"
            )
        self._mark = shown or self._mark
        return value
