"""`rammlog run`."""

from logger.cli.common.options import Config
from logger.supervision import stop_on_signals


def run(*, config: Config = None) -> None:
    """Read the gauges and keep the record, until Ctrl-C or SIGTERM.

    A missing gauge or broker does not stop it: it says so and keeps trying.
    """
    stopping = stop_on_signals()
    from logger.service.recorder import record_until
    from logger.settings import load_settings

    record_until(load_settings(config), stopping)
