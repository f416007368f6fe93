"""The process that BackgroundUpgrade starts. It reads settings, and writes why it failed."""

import gc
import logging
import os
import pickle
import sys
import threading

from logger.errors import RammlogError
from logger.record import Record
from logger.record.upgrade.progress import UpgradeFailedError

_NICENESS = 10
_LONGEST_CAUSE = 500


def main() -> int:
    settings = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if os.name == "posix":
        os.nice(_NICENESS)
    gc.set_threshold(20_000)
    logging.basicConfig(format="%(levelname)s %(message)s")
    logging.getLogger("logger").setLevel(logging.INFO)
    try:
        with Record(settings) as record:
            record.open()
    except RammlogError as error:
        cause = error.cause if isinstance(error, UpgradeFailedError) else error
        sys.stdout.buffer.write(str(cause)[:_LONGEST_CAUSE].encode())
        return 1
    return 0


def _end_with_parent() -> None:
    """The input ends when the parent closes it, or is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    sys.exit(main())
