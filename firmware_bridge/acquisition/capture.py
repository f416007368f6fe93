"""Raw capture: all that a gauge sent, in files of capped size, for replay at a desk.

A file is MAGIC and then records: a kind, the host's time as a double, a length as 32 bits (both
little-endian) and that many bytes.
"""

import json
import logging
import queue
import shutil
import struct
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import BinaryIO

log = logging.getLogger(__name__)

MAGIC = b"rammlog capture 1\n"
RECORD = struct.Struct("<cdI")
_FILES = 10  # the limit is shared among so many, so that the oldest can go
_WAITING_RECORDS = 128
_LEAVE_FREE_BYTES = 500_000_000  # the record needs the disk more


class Kind(Enum):
    OPENED = b"O"  # JSON: the gauge's settings, and its replies at start-up in hex
    CONTINUED = b"C"  # the same, at the head of a connection's further files
    DATA = b"D"
    PAUSE = b"P"
    GAP = b"G"  # its cause


@dataclass(frozen=True)
class CaptureSetup:
    folder: Path
    stem: str
    limit_bytes: int
    settings: Mapping[str, object]  # kept in each file, so that it can be replayed alone


def capture_files(folder: Path, stem: str) -> list[Path]:
    """A capture's files, oldest first. They go by number, since the clock may be wrong."""
    return sorted(folder.glob(f"{stem}-{'[0-9]' * 6}.capture"))


class Capture:
    """Writes in its own thread. A slow or full disk costs capture, never readings."""

    def __init__(self, setup: CaptureSetup) -> None:
        self._setup = setup
        self._waiting: queue.Queue[tuple[Kind, float, bytes] | None] = queue.Queue(_WAITING_RECORDS)
        self._header = b""
        self._file: BinaryIO | None = None
        self._broken = self._complained = False
        self._thread = threading.Thread(target=self._run, name="capture", daemon=True)
        self._thread.start()

    def opened(self, replies: list[bytes], period_step_us: int, at_s: float) -> None:
        header = {
            "settings": self._setup.settings,
            "replies": [reply.hex() for reply in replies],
            "asks_filters": True,
            "period_step_us": period_step_us,
        }
        self._header = json.dumps(header).encode()
        self.add(Kind.OPENED, at_s, self._header)

    def add(self, kind: Kind, at_s: float, payload: bytes = b"") -> None:
        try:
            if self._broken:  # so that a replay does not join the two ends
                self._waiting.put_nowait((Kind.OPENED, at_s, self._header))
                self._broken = False
            self._waiting.put_nowait((kind, at_s, payload))
        except queue.Full:
            self._broken = True

    def close(self) -> None:
        with suppress(queue.Full):
            self._waiting.put(None, timeout=5)
            self._thread.join(5)

    def _run(self) -> None:
        while record := self._waiting.get():
            try:
                self._write(*record)
            except OSError as error:
                if not self._complained:
                    log.warning("Raw capture in %s is paused: %s", self._setup.folder, error)
                self._complained = self._broken = True
                self._close_file()
        self._close_file()

    def _write(self, kind: Kind, at_s: float, payload: bytes) -> None:
        if self._file is None or self._file.tell() + len(payload) > self._file_bytes:
            goes_on = self._file is not None
            self._close_file()
            self._file = self._next_file()
            if kind is not Kind.OPENED:
                head = Kind.CONTINUED if goes_on else Kind.OPENED
                self._file.write(RECORD.pack(head.value, at_s, len(self._header)) + self._header)
        self._file.write(RECORD.pack(kind.value, at_s, len(payload)) + payload)
        self._file.flush()

    @property
    def _file_bytes(self) -> int:
        return self._setup.limit_bytes // _FILES - RECORD.size

    def _next_file(self) -> BinaryIO:
        folder, stem = self._setup.folder, self._setup.stem
        folder.mkdir(parents=True, exist_ok=True)
        files = capture_files(folder, stem)
        number = int(files[-1].stem[-6:]) + 1 if files else 1
        total = sum(file.stat().st_size for file in files)
        while files and total > self._setup.limit_bytes - self._setup.limit_bytes // _FILES:
            total -= files[0].stat().st_size
            files.pop(0).unlink()
        if shutil.disk_usage(folder).free < _LEAVE_FREE_BYTES + self._file_bytes:
            raise OSError("the disk is nearly full")
        file = (folder / f"{stem}-{number:06}.capture").open("xb")
        file.write(MAGIC)
        return file

    def _close_file(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()
        self._file = None
