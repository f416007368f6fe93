"""Fitting the series of a drive, and storing what was found. See docs/wave.md."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sqlalchemy import bindparam, select

from logger.engineering.judging.drop_guard import may_turn_on_fit
from logger.engineering.judging.series import Series
from logger.engineering.wave.layout import Setup
from logger.engineering.wave.matching import MODEL_VERSION
from logger.engineering.wave.mean_trace import MeanTrace
from logger.engineering.wave.results import Fit, NoMatch
from logger.errors import RammlogError
from logger.fitting import PATIENCE_S, FitProcess
from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary, PileKey, load
from logger.record.storage import schema as t
from logger.record.store import Record
from logger.record.stored_fits import has_traces, mean_of
from logger.record.view import View

log = logging.getLogger(__name__)

_NEXT = (
    select(*t.drives.c["drive", "next_fit"])
    .where(t.drives.c.fit_rank > 0)
    .where(t.drives.c.origin.in_(bindparam("origins", expanding=True)))
    .order_by(t.drives.c.fit_rank.desc(), t.drives.c.entry.desc())
    .limit(1)
)


class Job(NamedTuple):
    drive: str
    series: int
    blows: tuple[str, ...]
    setup: Setup
    trace: MeanTrace | None


def next_job(view: View) -> Job | None:
    """Of this site's drives: judged series first, and of those the newest."""
    row = view.connection.execute(_NEXT, {"origins": view.own_origins()}).first()
    return _job(view, row.drive, row.next_fit) if row else None


def store(record: Record, job: Job, fit: Fit) -> None:
    """Stores nothing where another process was quicker, or a correction has changed the series."""
    with record.write() as writer:
        view = writer.view
        setup = _setup_to_fit(view, job.drive, job.series, retry=not _has_failed(fit))
        if setup == job.setup and _blows(view, job.drive, job.series) == job.blows:
            writer.append(
                entries.Fitted(
                    drive=job.drive,
                    blows=job.blows,
                    model=MODEL_VERSION,
                    setup=job.setup,
                    parameters=fit.parameters,
                    match=fit.match,
                )
            )


def _has_failed(fit: Fit) -> bool:
    return fit.match.why_none is NoMatch.FAILED


def check_open_drive(record: Record, *, patience_s: float = PATIENCE_S) -> None:
    """Makes the missing fits of the series that the open drive is judged by."""
    with record.read() as view:
        drive = view.open_drive()
    _check(record, [drive] if drive else [], patience_s, retry=True)


def check_piles(record: Record, keys: Iterable[PileKey] | None = None) -> None:
    """Makes the fits that the verdicts of these piles, or of all, still depend on.

    So nobody waits for a service that is behind, or not running.
    """
    chosen = None if keys is None else set(keys)
    with record.read() as view:
        urgent = select(t.drives.c.summary).where(t.drives.c.fit_rank == t.JUDGED_FIT)
        drives = [load(DriveSummary, text) for text in view.connection.scalars(urgent)]
    drives = [d for d in drives if may_turn_on_fit(d.verdict) and (not chosen or d.key in chosen)]
    _check(record, drives, PATIENCE_S, retry=False)


def fit_pile(record: Record, key: PileKey) -> None:
    """Fits each sound series of a stored pile that has traces and no fit yet."""
    with record.read() as view:
        due = [
            (drive.drive, series.number)
            for drive in view.drives_of(key)
            for series in view.series(drive.drive)
            if series.check and series.check.setup
        ]
    with FitProcess() as process:
        for drive, number in due:
            with record.read() as view:
                job = _job(view, drive, number)
                # An office may get its traces later than the blows.
                is_whole = job and has_traces(view, job.blows)
            if job and is_whole:
                store(record, job, process.fit(job.setup, job.trace))


def _check(record: Record, drives: list[DriveSummary], patience_s: float, *, retry: bool) -> None:
    """A fit that cannot be made or stored stops nobody: the verdict says that it is missing."""
    if record.is_writing:  # Blows could not be stored meanwhile.
        return
    end_s = time.monotonic() + patience_s
    try:
        with FitProcess() as process:
            for job in _judged_jobs(record, drives, retry=retry):
                if (left_s := end_s - time.monotonic()) <= 0:
                    return
                fit = process.fit(job.setup, job.trace, left_s)
                # A fit that had too little time stays due, for whoever has more.
                if not _has_failed(fit) or patience_s >= PATIENCE_S:
                    store(record, job, fit)
    except RammlogError as error:
        log.warning("The drop could not be checked: %s", error)


def _judged_jobs(record: Record, drives: list[DriveSummary], *, retry: bool) -> Iterator[Job]:
    for drive in drives:
        for number in reversed(drive.verdict.series if drive.start.rules > 1 else ()):
            with record.read() as view:
                is_own = split_ref(drive.drive)[0] in view.own_origins()
                job = _job(view, drive.drive, number, retry=retry) if is_own else None
            if job:
                yield job


def _job(view: View, drive: str, number: int, *, retry: bool = True) -> Job | None:
    setup = _setup_to_fit(view, drive, number, retry=retry)
    if setup is None:
        return None
    blows = _blows(view, drive, number)
    return Job(drive, number, blows, setup, mean_of(view, blows))


def _setup_to_fit(view: View, drive: str, number: int, *, retry: bool = True) -> Setup | None:
    """With `retry`, a series whose fit did not end is due as well."""
    text = view.connection.scalar(select(t.series.c.summary).filter_by(drive=drive, number=number))
    check = load(Series, text).check if text else None
    return check.setup if check and (retry or check.is_due) else None


def _blows(view: View, drive: str, number: int) -> tuple[str, ...]:
    query = (
        select(*t.journal.c["origin", "seq"])
        .join_from(t.blows, t.journal, t.blows.c.entry == t.journal.c.id)
        .where(t.blows.c.drive == drive, t.blows.c.series == number)
        .order_by(t.blows.c.entry)
    )
    return tuple(f"{origin}:{seq}" for origin, seq in view.connection.execute(query))
