"""Cuts a stream into whole lines, the same however it arrives."""

import re
from functools import reduce
from operator import xor

import numpy as np

from firmware_bridge.protocols.codec import SIMULATOR_MARK

LONGEST_LINE = 200
_DAMAGED = b"?"
_COMMENT = re.compile(rb"\n#[^\n]*")
_BLANK_LINES = re.compile(rb"\n\n+")


class LineBuffer:
    def __init__(self) -> None:
        self.saw_simulator = False
        self.comments = 0
        # A port opens in mid-line as a rule, and "2.5" may be the end of "12.5".
        self.in_mid_line = True
        self._rest = b""

    def feed(self, data: bytes) -> bytes:
        """The lines now complete, each ending in LF, without comments and blank lines."""
        data = self._rest + data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = data.rfind(b"\n") + 1
        # One byte more than the limit is enough to know the line as too long when it ends.
        block, self._rest = data[:end], data[end : end + LONGEST_LINE + 1]
        if not block:
            return b""
        block = _without_long_lines(block)
        if b"#" in block:
            self.saw_simulator |= SIMULATOR_MARK in block
        if self.in_mid_line:
            self.in_mid_line = False
            block = block[block.index(b"\n") + 1 :]
        block = b"\n" + block
        if b"#" in block:
            block, count = _COMMENT.subn(b"", block)
            self.comments += count
        if b"\n\n" in block:
            block = _BLANK_LINES.sub(b"\n", block)
        return block[1:]


def _without_long_lines(block: bytes) -> bytes:
    ends = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))
    if ends[0] <= LONGEST_LINE and (ends[1:] - ends[:-1] <= LONGEST_LINE + 1).all():
        return block
    return b"\n".join(
        line if len(line) <= LONGEST_LINE else _DAMAGED for line in block.split(b"\n")
    )


def with_checksum(body: bytes) -> bytes:
    """As in NMEA 0183: a star, then the XOR of all bytes before it in two hex digits."""
    return b"%s*%02X" % (body, reduce(xor, body, 0))


def checked(line: bytes) -> bytes:
    """The line without its checksum, or a line that no parser takes. A leading $ is not summed."""
    line = line.strip().removeprefix(b"$")
    body = line[:-3]
    return body if body and with_checksum(body)[-3:] == line[-3:].upper() else _DAMAGED
