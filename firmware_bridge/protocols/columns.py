"""Turns lines of separated numbers into columns."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from firmware_bridge.protocols.line_buffer import checked
from firmware_bridge.samples import Floats

_LARGEST = 1e17  # above any clock, and far below an overflow
_BYTES = bytes(range(256))
_PADDING = re.compile(rb"(?m)^[ \t]+|[ \t]+$")
_BLANKS = re.compile(rb"[ \t]+")


@dataclass(frozen=True)
class Column:
    role: str  # time, position, errors, set, rebound, peak, drop, counter or ignore
    scale: float = 1.0  # to seconds or millimetres


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    separator: bytes = b","  # a space stands for any run of blanks
    checksum: bool = False

    def scale(self, role: str) -> float | None:
        return next((column.scale for column in self.columns if column.role == role), None)

    def parse(self, block: bytes) -> tuple[dict[str, Floats], NDArray[np.bool_]]:
        """Unscaled numbers by role, NaN for an empty cell; and which lines could be read."""
        if self.checksum:
            block = b"".join(checked(line) + b"\n" for line in block.split(b"\n")[:-1])
        if self.separator == b" ":
            block = _BLANKS.sub(b" ", _PADDING.sub(b"", block))
        if self.separator != b",":
            block = block.replace(b",", b".")
        block = block.replace(b"_", b"?")  # float() would read 1_0 as 10
        used = [index for index, column in enumerate(self.columns) if column.role != "ignore"]
        try:
            values = self._all_at_once(block, used)
        except ValueError:
            values = np.array([self._one(line, used) for line in block.split(b"\n")[:-1]]).T
        readable = np.asarray(~(np.abs(values) > _LARGEST).any(axis=0))
        return {self.columns[i].role: row for i, row in zip(used, values, strict=True)}, readable

    def _all_at_once(self, block: bytes, used: list[int]) -> Floats:
        width, count = len(self.columns), block.count(b"\n")
        skeleton = block.translate(None, _BYTES.translate(None, self.separator + b"\n"))
        if skeleton != (self.separator * (width - 1) + b"\n") * count:
            raise ValueError("a line has too many or too few cells")
        cells = block.replace(self.separator, b"\n").replace(b"\n\n", b"\nnan\n").split(b"\n")
        return np.array([np.fromiter(map(float, cells[i::width]), float, count) for i in used])

    def _one(self, line: bytes, used: list[int]) -> list[float]:
        cells = line.split(self.separator)
        try:
            if len(cells) == len(self.columns):
                return [float(cells[index].strip() or b"nan") for index in used]
        except ValueError:
            pass
        return [math.inf] * len(used)
