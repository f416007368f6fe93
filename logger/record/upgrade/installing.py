"""The steps that deploy/install.sh asks of a new release: `python -m … STEP SETTINGS`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from logger.errors import RammlogError
from logger.record import Record
from logger.settings import load_settings


def hold(record: Record) -> NoReturn:
    """Keeps the record in its format until standard input ends, so that the installer can go back.

    Meanwhile the new service reads its gauges, and the blows wait in files.
    """
    with record.upgrade_held():
        print("held", flush=True)
        sys.stdin.read()
        sys.exit(0)


_STEPS: dict[str, Callable[[Record], None]] = {
    "check-settings": lambda _record: None,
    "hold": hold,
    "upgrade": Record.open,
}


def main(step: str, settings_file: str) -> int:
    try:
        with Record(load_settings(Path(settings_file))) as record:
            _STEPS[step](record)
    except RammlogError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
