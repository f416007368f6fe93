"""One service at a time on a record."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from logger.errors import InputError
from logger.record.store import Record


@contextmanager
def service_lock(record: Record, patience_s: float = 0.5) -> Iterator[None]:
    """The system gives the lock up when its process ends, however that happens."""
    path = record.side_file("lock")
    lock = FileLock(path, timeout=patience_s)
    try:
        lock.acquire()
    except Timeout:
        place = record.path or record.settings.file
        raise InputError(f"A rammlog service is running on {place} already.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
