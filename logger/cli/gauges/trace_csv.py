"""Reads a `time_s,position_mm` CSV in batches, gzipped or not, also as spreadsheets save it."""

import codecs
import csv
import gzip
import io
import math
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from firmware_bridge.samples import Samples

COLUMNS = ("time_s", "position_mm")
BATCH_ROWS = 8192
LONGEST_LINE = 10_000
HEADER_WITHIN_LINES = 100
_SEPARATORS = ",;\t|"
_NO_TARGET = {"", "nan", "na", "n/a", "#n/a", "null"}
_GROUPED = re.compile(r"[-+]?\d{1,3}([., '’\u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


class TraceFileError(ValueError):
    """The file is no readable trace. The message names file, line and cause."""


class _LineError(ValueError):
    """A fault in the line that was read last."""


def read_trace(path: Path) -> Iterator[Samples]:
    """Yield the file's samples in order. An empty position means that there was no target."""
    try:
        with ExitStack() as stack:
            lines = _Lines(_open_text(path, stack))
            try:
                yield from _batches(lines, _find_header(lines))
            except (_LineError, csv.Error) as error:
                place = f", line {lines.number}" if lines.number else ""
                raise TraceFileError(f"{path}{place}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise TraceFileError(f"{path}: the gzip data is damaged or cut short") from None
    except OSError as error:
        raise TraceFileError(f"{path}: cannot be read: {error.strerror}") from None


def _open_text(path: Path, stack: ExitStack) -> TextIO:
    file = stack.enter_context(path.open("rb"))
    start = file.peek(4)
    unpacked = (
        stack.enter_context(gzip.GzipFile(fileobj=file)) if start[:2] == b"\x1f\x8b" else None
    )
    if unpacked:
        start = unpacked.peek(4)
    # Only digits and the header matter, so a title in a legacy code page may come out garbled.
    text = io.TextIOWrapper(unpacked or file, _encoding(start), errors="replace")
    return stack.enter_context(text)


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {0: "utf-16-be", 1: "utf-16-le"}.get(start.find(0), "utf-8-sig")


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
    """Holds a file to one decimal mark, since `1,234` beside `0.5` could mean two things."""

    def __init__(self) -> None:
        self._mark: str | None = None

    def read(self, cell: str, column: str) -> float:
        if self._mark == ".":
            try:
                if abs(value := float(cell)) < 1e12:
                    return value
            except ValueError:
                pass
        return self._read_with_care(cell.strip().replace("−", "-"), column)

    def _read_with_care(self, cell: str, column: str) -> float:
        if cell.lower() in _NO_TARGET:
            return math.nan
        text = cell
        grouped = _GROUPED.fullmatch(text)
        if grouped and (grouped[3] or grouped[1] not in ".,"):
            text = text.replace(grouped[1], "")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.inf
        if not abs(value) < 1e12:
            raise _LineError(f"{column} is {cell[:40]!r}, which is no usable number")
        mark = "," if "," in text else "." if "." in text else self._mark
        if self._mark not in (None, mark):
            raise _LineError(
                f"{column} is {cell!r}, but the decimal mark so far was {self._mark!r}; "
                "use one mark, and no thousands separator"
            )
        self._mark = mark
        return value
