"""`rammlog hammer`."""

from logger.cli.common.options import Config, open_record
from logger.presentation.hammers import hammer_text
from logger.record.operations import mounting


def hammer(name: str | None = None, /, *, config: Config = None) -> None:
    """List the rig's hammers, or put another one on the rig for all later drives.

    Parameters
    ----------
    name
        A hammer of the settings, or one that was added in the dashboard.
    """
    with open_record(config) as record:
        if name is not None:
            mounting.change_hammer(record, name)
        words = record.words()
        with record.read() as view:
            mounted = mounting.mounted_name(record.settings, view)
            known = mounting.known_hammers(record.settings, view)
    for each, figures in known.items():
        print(hammer_text(each, figures, words) + (" (on the rig)" if each == mounted else ""))
