"""Set-up: where the criteria allow it, a restrike after a wait proves a pile that ended short."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from logger.engineering.judging.verdict import ReasonCode, VerdictState
from logger.record.models.summaries import Caveat, DriveSummary

# Time in the ground can mend these. It mends no lack of depth, and no doubt about the pile.
_MENDED_BY_TIME = frozenset(
    {
        ReasonCode.RESISTANCE,
        ReasonCode.SET,
        ReasonCode.TEST_PILES,
        ReasonCode.TOO_FEW_SERIES,
        ReasonCode.NO_REBOUND,
        ReasonCode.SOFTER_SINCE,
    }
)
# An imported log may give only the day on which it was driven.
_DAY_OF_A_LOG = timedelta(days=1)


def proving_restrike(drives: Sequence[DriveSummary]) -> int | None:
    """Of a driving and its restrikes: the index of the restrike that replaces those before it."""
    for index, restrike in enumerate(drives[1:], 1):
        due = restrike_due(drives[:index])
        start = _start_of(restrike)
        if due and start and start >= due and restrike.verdict.state is VerdictState.MET:
            return index
    return None


def restrike_due(drives: Sequence[DriveSummary]) -> datetime | None:
    """From when a restrike can prove this driving. Each restrike starts the wait again."""
    driving = drives[0]
    wait = driving.inputs.criteria.restrike_after
    if wait is None or driving.start.rules == 1 or driving.verdict.state is VerdictState.MET:
        return None
    failed = {each.why for drive in drives for each in drive.verdict.reasons if each.holds is False}
    end = _end_of(drives[-1])
    return end + timedelta(seconds=wait) if end and failed <= _MENDED_BY_TIME else None


def _is_timed(drive: DriveSummary) -> bool:
    return drive.is_dated and Caveat.CLOCK not in drive.marks


def _has_blow_times(drive: DriveSummary) -> bool:
    """A series by hand is entered at some time after its blows."""
    return drive.last_blow is not None and Caveat.MANUAL not in drive.marks


def _start_of(drive: DriveSummary) -> datetime | None:
    """No later than its first blow."""
    if not _is_timed(drive):
        return None
    return drive.first_blow if _has_blow_times(drive) else drive.started


def _end_of(drive: DriveSummary) -> datetime | None:
    """No earlier than its last blow."""
    if drive.finished is None or not _is_timed(drive):
        return None
    if drive.start.source:
        return drive.finished + _DAY_OF_A_LOG
    if _has_blow_times(drive):
        return drive.last_blow
    return max(drive.finished, drive.last_blow or drive.finished)
