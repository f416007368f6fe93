"""How the service is doing, in a small file beside the record.

It is not in the database, since it must still speak when that is locked. It is overwritten in
place at a fixed size, so that it also speaks when the disk is full.
"""

import os
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from firmware_bridge.health import GaugeHealth
from firmware_bridge.host_clock import HOST_CLOCK, HostClock
from logger.errors import CheckError
from logger.record.models.summaries import dump, load

if TYPE_CHECKING:
    from logger.record.store import Record

STALE_S = 5.0
_SIZE = 8192
_PATIENCE_S = 15.0


@dataclass(frozen=True)
class Health:
    pid: int
    beat_s: float  # by the HostClock, which all processes of a computer share
    stored_until_s: float  # every blow before this moment is in the record
    gauges: tuple[GaugeHealth, ...]
    waiting: int  # blows and gaps that are read but not stored
    store_fault: str | None  # why they wait
    lost: int  # blows that did not fit into the buffer
    disk_free_bytes: int | None
    disk_low: bool
    clock_doubtful: bool
    broker: bool | None  # None where no broker is set
    record_format: str = "0001"  # the one that it writes; the first release did not say


class HealthFile:
    """The service's side."""

    def __init__(self, record: "Record") -> None:
        self._path = record.side_file("health")

    def write(self, health: Health | None) -> None:
        """Write the health. None says that the service has stopped."""
        text = dump(health).encode() if health else b""
        descriptor = os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o664)
        try:
            os.write(descriptor, (b"%08x " % zlib.crc32(text) + text).ljust(_SIZE))
        finally:
            os.close(descriptor)


def service_health(record: "Record", clock: HostClock = HOST_CLOCK) -> Health | None:
    """The service's health, or None unless it is running and has written lately."""
    for _ in range(5):
        try:
            checksum, _, text = record.side_file("health").read_bytes().rstrip().partition(b" ")
        except OSError:
            return None
        if checksum == b"%08x" % zlib.crc32(text):
            return _if_alive(text, clock)
        clock.sleep(0.01)  # It was read in the middle of a write.
    return None


def _if_alive(text: bytes, clock: HostClock) -> Health | None:
    try:
        health = load(Health, text.decode())
    except ValueError:
        return None
    if not 0 <= clock.now_s() - health.beat_s < STALE_S:
        return None
    if os.name == "posix":
        try:
            os.kill(health.pid, 0)
        except ProcessLookupError:
            return None
        except PermissionError:
            pass  # It runs as another user.
    return health


def unwatched(record: "Record", *, closing: bool = False) -> str | None:
    """Why blows would pass unseen just now, on a site where the service has been reading gauges.

    For a pile that is `closing`, a service counts as back only once it has stored its own gap.
    """
    if not record.settings.gauges or not record.side_file("health").exists():
        return None
    health = service_health(record)
    if health is None or (closing and not health.stored_until_s):
        return "service_stopped"
    return None if any(gauge.measuring for gauge in health.gauges) else "not_measuring"


def gauge_counts(record: "Record") -> bool:
    """Whether a gauge would count a blow just now."""
    health = service_health(record)
    gauges = health.gauges if health else ()
    return any(gauge.measuring and (gauge.counts or not gauge.depth_only) for gauge in gauges)


def wait_for_blows(record: "Record", *, in_flight: bool, clock: HostClock = HOST_CLOCK) -> None:
    """Lets blows that were struck before a step reach the journal before it.

    Blows that wait in the service always count; with `in_flight`, so do those still being read.
    """
    if record.is_writing:  # The service could not store them before this transaction ends.
        return
    record.open()  # An upgrade may take minutes, and the blows wait for it too.
    now = clock.now_s()
    while health := service_health(record, clock):
        if health.stored_until_s >= now or not (in_flight or health.store_fault):
            return
        if clock.now_s() - now > _PATIENCE_S:
            if health.store_fault:
                raise CheckError(
                    "{count} blows still wait to be stored, and must go first: {cause}",
                    count=health.waiting,
                    cause=health.store_fault,
                )
            return
        clock.sleep(0.05)
