"""Saying which pile is which, where two rigs have worked under one name."""

from logger.engineering.judging.verdict import ReasonCode
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.store import Record


def same_pile(record: Record, key: PileKey, *, by: str, reason: str) -> PileSummary:
    """Vouches that the pile's drives so far are of one pile. Later drives are checked as ever."""
    with record.write() as writer:
        view = writer.view
        verdict = view.known_summary(key).verdict
        if not verdict or all(each.why is not ReasonCode.NOT_ONE_PILE for each in verdict.reasons):
            raise InputError('Nothing suggests that "{pile}" is two piles.', pile=key.pile)
        drives = tuple(drive.drive for drive in view.drives_of(key) if drive.is_real)
        writer.append(entries.SamePile(**key._asdict(), drives=drives, by=by, reason=reason))
        return writer.view.known_summary(key)


def close_drive(record: Record, key: PileKey, *, by: str, reason: str) -> DriveSummary:
    """Closes the oldest drive of the pile that another database has left open.

    Blows that its rig sends later are still added to it, and end an acceptance.
    """
    signed = entries.Correction(by=by, reason=reason)
    with record.write() as writer:
        view = writer.view
        view.known_summary(key)
        own = view.own_origins()
        left = [d for d in view.drives_of(key) if d.is_open and split_ref(d.drive)[0] not in own]
        if not left:
            raise InputError('No other rig has left pile "{pile}" open.', pile=key.pile)
        writer.append(entries.DriveFinished(drive=left[0].drive, **dict(signed)))
        return writer.view.drive_summary(left[0].drive)
