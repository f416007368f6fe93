"""The terminal dashboard. It only reads and writes the record: recording never depends on it."""

import sys
from collections.abc import Callable
from typing import Literal

from logger.errors import CheckError, InputError
from logger.record import Record
from logger.words import Language, Units

__all__ = ["run_dashboard"]


def run_dashboard(
    record: Record,
    *,
    language: Language | None = None,
    units: Units | None = None,
    theme: Literal["dark", "light"] | None = None,
    stop: Callable[[], bool] = lambda: False,
    note: Callable[[], str | None] = lambda: None,
) -> None:
    """Returns when the user quits, or on `stop`. What is not given comes from the settings."""
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("The dashboard needs a terminal. Over SSH, use: ssh -t")
    from logger.dashboard.app import Dashboard

    app = Dashboard(record, language=language, units=units, theme=theme, stop=stop, note=note)
    app.run()
    if app.return_code:
        raise CheckError("The dashboard has failed. Recording does not depend on it.")
