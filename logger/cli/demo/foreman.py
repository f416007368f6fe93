"""The demo's crew: it opens each pile, drives it, and stops when the record says so."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from firmware_bridge.simulator import START_DEPTH_M, Faults, SimulatedRig
from logger.engineering.judging.drop_guard import is_waiting
from logger.engineering.judging.verdict import VerdictState
from logger.errors import RammlogError
from logger.record import Record
from logger.record.models.summaries import DriveSummary, PileState
from logger.record.operations import driving

_FLAT_OUT_BLOWS = 60
_LOOK_S = 0.3
_ADMIRE_S = 8.0
_BETWEEN_PILES_S = 3.0
# Later piles show what else the screen can say.
_MISHAPS = {3: Faults(slack_from=22), 5: Faults(broken_from=28)}


def drive_flat_out(
    record: Record, rig: SimulatedRig, piles: Sequence[str], stop: Callable[[], bool]
) -> None:
    for number, pile in enumerate(piles, 1):
        driving.start(record, pile, depth=START_DEPTH_M)
        rig.drive(number, None, stop, blows=_FLAT_OUT_BLOWS)
        if stop():
            return
        driving.finish(record)


def drive_live(record: Record, rig: SimulatedRig, stop: Callable[[], bool]) -> None:
    """Someone at the dashboard may start and finish piles too, so a refused step is no fault."""
    number = 0
    while not stop():
        number += 1
        with suppress(RammlogError):
            if drive := _open_next(record):
                faults = _MISHAPS.get(number, Faults())
                rig.drive(number, stop=_Watcher(record, drive, stop), faults=faults)
                _wait_for_check(record, rig, drive, stop)
                rig.idle(_ADMIRE_S, stop=stop)
                _finish(record, drive)
        rig.idle(_BETWEEN_PILES_S, stop=stop)


def drives_on(drive: DriveSummary) -> bool:
    """Counted series prove nothing yet. A crew stops when only the drop's check is missing."""
    verdict = drive.verdict
    is_counted = all(series.rebound is None for series in drive.final_series)
    is_short = verdict.state is VerdictState.NOT_MET and not is_waiting(verdict)
    return drive.is_open and (is_counted or is_short)


def _wait_for_check(
    record: Record, rig: SimulatedRig, drive: str, stop: Callable[[], bool]
) -> None:
    while not stop():
        with record.read() as view:
            if not is_waiting(view.drive_summary(drive).verdict):
                return
        rig.idle(_LOOK_S, stop=stop)


def _open_next(record: Record) -> str | None:
    with record.read() as view:
        opened = view.open_drive_ref()
        planned = next((p.pile for p in view.register() if p.state is PileState.PLANNED), None)
    if opened or planned is None:
        return opened
    return driving.start(record, planned, depth=START_DEPTH_M).drive


def _finish(record: Record, drive: str) -> None:
    with record.read() as view:
        summary = view.drive_summary(drive)
    if summary.is_open and summary.verdict.state is not VerdictState.NOT_MET:
        met = summary.verdict.state is VerdictState.MET
        driving.finish(record, reason=None if met else "Stopped for the engineer")


class _Watcher:
    """Tells the rig to stop once the screen says anything but "keep driving"."""

    def __init__(self, record: Record, drive: str, stop: Callable[[], bool]) -> None:
        self._record, self._drive, self._stop = record, drive, stop
        self._done = False
        self._next_look_s = 0.0

    def __call__(self) -> bool:
        if not self._done and time.monotonic() > self._next_look_s:
            self._next_look_s = time.monotonic() + _LOOK_S
            with self._record.read() as view:
                summary = view.drive_summary(self._drive)
            self._done = not drives_on(summary)
        return self._done or self._stop()
