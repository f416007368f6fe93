"""Lets a command watch the gauges: on their ports, or through the service that holds the ports."""

import shutil
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from firmware_bridge.acquisition.capture import CaptureSetup
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.health import GaugeHealth, Problem
from firmware_bridge.tools.probe import Look, reading
from logger.errors import CheckError
from logger.record import Record
from logger.record.service_link.gauges import through_service
from logger.record.service_link.health import service_health
from logger.service.gauges import capture_setup, gauge_setups
from logger.settings.gauges import GaugeSettings, depth_gauge

_LOOK_EVERY_S = 0.1
_LONGEST_REQUEST_S = 900.0  # a request that a killed command left behind ends by itself
_SERVICE_HEEDS_S = 0.6  # two of its beats, and a turn of its readers


@dataclass(frozen=True)
class Watched:
    record: Record
    settings: GaugeSettings
    setup: GaugeSetup
    in_service: bool  # then to touch its port could cost a blow
    capture: CaptureSetup | None

    def open(self) -> AbstractContextManager[Look]:
        if self.in_service:
            return nullcontext(through_service(self.record, self.settings))
        return reading(self.setup, self.capture)

    @contextmanager
    def follow(self) -> Iterator[Look]:
        """Like `open`, but it has started and goes on reading while the caller does not look."""
        latest: list[GaugeHealth] = []
        done = threading.Event()

        def read_on() -> None:
            with self.open() as look:
                while not done.is_set():
                    latest[:] = [look()]

        def last_seen() -> GaugeHealth:
            wait([reader], _LOOK_EVERY_S)
            while not reader.done() and (not latest or latest[0].problem is Problem.STARTING):
                wait([reader], _LOOK_EVERY_S)
            if reader.done():
                reader.result()
            return latest[0]

        with ThreadPoolExecutor() as pool:
            reader = pool.submit(read_on)
            try:
                last_seen()
                yield last_seen
            finally:
                done.set()


@contextmanager
def watched_gauges(record: Record, capture: Path | None = None) -> Iterator[list[Watched]]:
    """With `capture`, that folder gets what the gauges send while they are watched."""
    gauges, in_service = record.settings.gauges, service_health(record) is not None
    setups = gauge_setups(gauges, record.settings.file.absolute().parent)
    with CaptureRequest(record).made(capture) if capture and in_service else nullcontext():
        yield [
            Watched(record, gauge, setup, in_service, own)
            for gauge, setup, own in zip(gauges, setups, _captures(record, capture), strict=True)
        ]


class CaptureRequest:
    """A file beside the record, by which a command has the service capture its gauges."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._file = record.side_file("capture-wanted")
        self._folder = record.side_file("capture")

    def captures(self) -> list[CaptureSetup | None]:
        """What the service is to capture of each gauge now."""
        try:
            wanted = abs(time.time() - self._file.stat().st_mtime) < _LONGEST_REQUEST_S
        except OSError:
            wanted = False
        return _captures(self._record, self._folder if wanted else None)

    @contextmanager
    def made(self, destination: Path) -> Iterator[None]:
        shutil.rmtree(self._folder, ignore_errors=True)
        try:
            self._file.touch()
        except OSError as error:
            raise CheckError(f"{self._file} cannot be written: {error.strerror}") from None
        try:
            time.sleep(_SERVICE_HEEDS_S)
            yield
        finally:
            self._file.unlink(missing_ok=True)
        time.sleep(_SERVICE_HEEDS_S)
        if self._folder.is_dir():
            shutil.copytree(self._folder, destination, dirs_exist_ok=True)
            shutil.rmtree(self._folder, ignore_errors=True)


def _captures(record: Record, folder: Path | None) -> list[CaptureSetup | None]:
    depth = depth_gauge(record.settings.gauges)
    return [
        capture_setup(gauge, folder, depth_only=gauge is depth) if folder else None
        for gauge in record.settings.gauges
    ]
