"""Opening a drive, what happens during it, and closing it."""

from collections.abc import Sequence
from datetime import datetime

from logger.engineering.judging import steps
from logger.engineering.judging.verdict import Reason, ReasonCode
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import to_ms
from logger.record.models.summaries import DriveSummary, PileKey
from logger.record.operations.fits import check_open_drive
from logger.record.operations.preparing import prepare_drive
from logger.record.service_link.health import unwatched, wait_for_blows
from logger.record.store import Record
from logger.record.view import View
from logger.validation.base import clean_name


def own_key(record: Record, pile: str) -> PileKey:
    """A pile of this site's project, whether or not the record knows it yet."""
    return PileKey(record.settings.site()[0].id, clean_name(pile))


def start(
    record: Record,
    pile: str,
    *,
    pile_type: str | None = None,
    depth: float | None = None,
    ground_level: float | None = None,
    restrike: bool = False,
    again: bool = False,
    test_pile: bool = False,
    allow_similar: bool = False,
    by: str | None = None,
) -> DriveSummary:
    """Opens a drive. A pile that has blows already needs `restrike`, or `again` to drive it on."""
    key = own_key(record, pile)
    wait_for_blows(record, in_flight=False)
    with record.write() as writer:
        view = writer.view
        if other := view.open_drive():
            raise InputError('Pile "{pile}" is still open. Finish it first.', pile=other.key.pile)
        writer.admit_name(key, allow_similar=allow_similar)
        _check_drivable(view, key, on_purpose=restrike or again)
        started = prepare_drive(
            record,
            view,
            key,
            pile_type=pile_type,
            depth=depth,
            ground_level=ground_level,
            restrike=restrike,
            test_pile=test_pile,
        )
        left_open = tuple(drive.drive for drive in view.drives_of(key) if drive.is_open)
        ref = writer.append(started.changed(by=by, takes_over=left_open or None)).ref
        mark_if_unwatched(record, ref)
        return writer.view.drive_summary(ref)


def check_not_abandoned(view: View, key: PileKey) -> None:
    summary = view.summary(key)
    if summary and summary.is_abandoned:
        raise InputError('Pile "{pile}" was abandoned. Strike that out first.', pile=key.pile)


def _check_drivable(view: View, key: PileKey, *, on_purpose: bool) -> None:
    check_not_abandoned(view, key)
    summary = view.summary(key)
    if summary and summary.drive and not (summary.seal or on_purpose):
        raise InputError(
            'Pile "{pile}" is open on the rig "{rig}". To take it over, drive it on with --again.',
            pile=key.pile,
            rig=summary.rig,
        )
    if summary and summary.blow_count and not on_purpose:
        raise InputError(
            'Pile "{pile}" has been driven already. Restrike it, or drive it on with --again.',
            pile=key.pile,
        )


def open_drive(view: View) -> DriveSummary:
    drive = view.open_drive()
    if drive is None:
        raise InputError("No pile is open.")
    return drive


def finish(record: Record, *, reason: str | None = None, by: str | None = None) -> DriveSummary:
    """Closes the open drive, after the last blow has reached the record."""
    with record.read() as view:
        open_drive(view)
    wait_for_blows(record, in_flight=True)
    check_open_drive(record)
    with record.write() as writer:
        drive = open_drive(writer.view)
        if not _shows_the_outage(writer.view, drive):
            mark_if_unwatched(record, drive.drive, closing=True)
        return _enter(record, entries.DriveFinished, reason, by)


def _shows_the_outage(view: View, drive: DriveSummary) -> bool:
    if drive.last_blow is None:  # Series entered by hand since the gap need no second one.
        return any(event.body.kind == "gap" for event in view.events(drive.drive))
    return Reason(ReasonCode.GAP_SINCE, None) in drive.verdict.reasons


def mark_if_unwatched(record: Record, drive: str, *, closing: bool = False) -> None:
    """The gap that the service marks for this outage may fall to another pile, or to none."""
    if cause := unwatched(record, closing=closing):
        with record.write() as writer:
            writer.append(entries.StepTaken(drive=drive, step=steps.Gap(cause=cause)))


def pause(record: Record, *, reason: str | None = None, by: str | None = None) -> DriveSummary:
    """The next blow ends the pause, and is kept like any other."""
    return _enter(record, entries.Paused, reason, by)


def resume(record: Record, *, by: str | None = None) -> DriveSummary:
    return _enter(record, entries.Resumed, None, by)


def _enter(
    record: Record, kind: type[entries.DriveEntry], reason: str | None, by: str | None
) -> DriveSummary:
    with record.write() as writer:
        ref = open_drive(writer.view).drive
        writer.append(kind(drive=ref, reason=reason or None, by=by))
        return writer.view.drive_summary(ref)


def is_reseated(drive: DriveSummary) -> bool:
    return Reason(ReasonCode.RESEATED, None) in drive.verdict.reasons


def take_step(
    record: Record, step: steps.Step, *, by: str | None = None, reason: str | None = None
) -> DriveSummary:
    """A change of drop, a splice, a depth mark, a series counted by hand, on the open drive."""
    if isinstance(step, steps.Vouching) and not by:
        raise InputError("This lifts a warning, so it needs the name of who checked.")
    wait_for_blows(record, in_flight=True)
    with record.write() as writer:
        drive = open_drive(writer.view)
        if isinstance(step, steps.HammerStood) and not is_reseated(drive):
            raise InputError("The gauge has shown no re-seating since the last measured blow.")
        writer.append(entries.StepTaken(drive=drive.drive, step=step, by=by, reason=reason or None))
        return writer.view.drive_summary(drive.drive)


def enter_log(
    record: Record,
    started: entries.DriveStarted,
    log: Sequence[steps.Step],
    source: entries.Source,
    *,
    driven: datetime | None = None,
    again: bool = False,
) -> DriveSummary | None:
    """A whole drive that was logged elsewhere. None where the pile has this log already.

    It does not touch a drive that is open on another pile.
    """
    key = PileKey(started.project, started.pile)
    with record.write() as writer:
        earlier = writer.view.drives_of(key)
        if any(d.start.source and d.start.source.digest == source.digest for d in earlier):
            return None
        if any(drive.is_open for drive in earlier):
            raise InputError('Pile "{pile}" is still open. Finish it first.', pile=key.pile)
        _check_drivable(writer.view, key, on_purpose=again or started.inputs.restrike)
        driven_ms = None if driven is None else to_ms(driven)
        ref = writer.append(started.changed(source=source, driven_ms=driven_ms, gauges=())).ref
        for step in log:
            writer.append(entries.StepTaken(drive=ref, step=step))
        writer.append(entries.DriveFinished(drive=ref))
        return writer.view.drive_summary(ref)
