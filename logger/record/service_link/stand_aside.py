"""Lets a restore ask the running service to stand aside, since users on a rig cannot stop it.

The request is a lock on a file. The system gives it up if the restore dies, so the service never
waits for ever.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from logger.errors import InputError
from logger.record.service_link.lock import service_lock
from logger.record.store import Record

_SUFFIX = "restoring"
_SHARED_WITH_GROUP = 0o664
# The service stores what it has read, and says goodbye to the broker.
_STOPPING_S = 30.0


@contextmanager
def service_aside(record: Record) -> Iterator[None]:
    """Inside the block no service runs. One that was running starts again after it."""
    path = record.side_file(_SUFFIX)
    request = FileLock(path, timeout=2.0, mode=_SHARED_WITH_GROUP)
    try:
        request.acquire()
    except Timeout:
        raise InputError("Another restore is running.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    try:
        with service_lock(record, _STOPPING_S):
            yield
    finally:
        with suppress(OSError):
            path.unlink()
        request.release()


def is_asked_aside(record: Record) -> bool:
    path = record.side_file(_SUFFIX)
    try:
        if path.exists():
            with FileLock(path, timeout=0):
                path.unlink()  # A restore that died has left it.
    except Timeout:
        return True
    except OSError:
        pass  # A file that cannot be read must not stop the recording.
    return False
