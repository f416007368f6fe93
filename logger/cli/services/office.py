"""`rammlog office`."""

from typing import TYPE_CHECKING

from logger.cli.common.options import Config, open_record
from logger.supervision import stop_on_signals

if TYPE_CHECKING:
    from logger.record import Record

_POLL_S = 0.25


def office(*, config: Config = None) -> None:
    """Receive the records of all rigs, until Ctrl-C or SIGTERM.

    A missing broker or database server does not stop it: it says so and keeps trying.
    """
    stopping = stop_on_signals()
    from logger.sync.office.server import Office

    with open_record(config) as record:
        receiver = Office(record)
        record.upgrade_in_background()
        while _is_upgrading(record):
            if stopping.wait(_POLL_S):
                return
        receiver.run(stopping)


def _is_upgrading(record: "Record") -> bool:
    from logger.record.storage.database import RecordUnavailableError
    from logger.record.upgrade.progress import UpgradingError

    try:
        record.open()
    except RecordUnavailableError as error:  # The office itself reports any other fault.
        return isinstance(error, UpgradingError)
    return False
