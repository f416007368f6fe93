"""A blow's pencil line, packed small. See docs/record-format.md."""

import hashlib
import struct
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from logger.errors import CheckError

LONGEST_TRACE = 20_000
_VERSION = 1
_STEP = 1e-5
_HEADER = struct.Struct("<BffH")


@dataclass(frozen=True)
class Trace:
    start: float  # of the first sample, from the impact
    interval: float
    position: NDArray[np.float64]  # down from the rest before the blow; NaN where unseen

    @property
    def time(self) -> NDArray[np.float64]:
        return self.start + self.interval * np.arange(len(self.position), dtype=np.float64)


def pack(trace: Trace) -> bytes:
    position = trace.position[:LONGEST_TRACE]
    seen = np.isfinite(position)
    counts = np.rint(position[seen] / _STEP).clip(-(2**29), 2**29).astype(np.int64)
    steps = np.diff(counts, prepend=0)
    # Small steps of either sign become small numbers, whose high bytes then pack to nothing.
    planes = ((steps << 1) ^ (steps >> 63)).astype("<u4").view(np.uint8).reshape(-1, 4).T
    header = _HEADER.pack(_VERSION, trace.start, trace.interval, len(position))
    return header + zlib.compress(np.packbits(seen).tobytes() + planes.tobytes(), 9)


def unpack(data: bytes) -> Trace:
    try:
        version, start, interval, length = _HEADER.unpack_from(data)
        if version != _VERSION:
            raise CheckError("this trace needs a newer rammlog")
        packed = zlib.decompressobj()
        raw = packed.decompress(data[_HEADER.size :], 5 * length + 1)
        if not packed.eof:
            raise CheckError("this trace is damaged")
        octets = np.frombuffer(raw, np.uint8)
        mask_size = (length + 7) // 8
        seen = np.unpackbits(octets[:mask_size], count=length).astype(bool)
        folded = octets[mask_size:].reshape(4, -1).T.copy().view("<u4").ravel().astype(np.int64)
        position = np.full(length, np.nan)
        position[seen] = np.cumsum((folded >> 1) ^ -(folded & 1)) * _STEP
    except (struct.error, zlib.error, ValueError):
        raise CheckError("this trace is damaged") from None
    return Trace(start, interval, position)


def digest(data: bytes) -> str:
    """What the blow's entry holds of its trace, so that the chain covers it."""
    return hashlib.sha256(data).hexdigest()[:32]
