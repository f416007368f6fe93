"""`rammlog export`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Annotated, Literal

from cyclopts import Parameter

from logger.cli.common.options import Config, OutFile, open_record
from logger.errors import InputError

_SECONDS_BETWEEN_LINES = 5.0


def export(
    format: Literal["csv", "xlsx", "pdf", "diggs", "json", "dossier", "html"],
    *,
    out: OutFile,
    pile: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    day: str | None = None,
    project: str | None = None,
    table: Literal["register", "series", "blows", "events"] | None = None,
    lang: Literal["de", "en"] | None = None,
    units: Literal["si", "us"] | None = None,
    force: bool = False,
    config: Config = None,
) -> None:
    """Write the register, a pile's report, the data, or a dossier of them all.

    Parameters
    ----------
    format
        pdf is the register, or with --pile that pile's report. html is plan, register and piles
        in one file for a browser.
    out
        The file to write.
    pile
        Only this pile.
    day
        Only the piles driven on this day, as YYYY-MM-DD in the site's time.
    project
        In an office: only this project.
    table
        For csv. Default: the register, or with --pile that pile's blows.
    lang
        Default: as in the settings.
    units
        Default: as in the settings.
    force
        Replace the file if it exists.
    """
    from logger.exchange.exports.export import Scope
    from logger.exchange.exports.writing import write_export

    scope = Scope(project, pile, None if day is None else parse_day(day, "--day"))
    with open_record(config) as record, shown_progress() as progress:
        count = write_export(
            record,
            format,
            out,
            scope,
            language=lang,
            units=units,
            table=table,
            force=force,
            progress=progress,
        )
    print(f"Wrote {out} with {count:,} {'pile' if count == 1 else 'piles'}.")


def parse_day(text: str, option: str) -> date:
    from logger.presentation.days import read_day

    try:
        return read_day(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


@contextmanager
def shown_progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal, and elsewhere a line every few seconds. Both go to standard error."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("", total=None)
            yield lambda step, done, total: bar.update(
                task, description=step, completed=done, total=total
            )
        return
    last = time.monotonic()

    def line(step: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            print(f"{step}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    yield line
