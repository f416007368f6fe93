"""Blows that wait in files: during an upgrade, and when a stopping service cannot store them."""

import base64
import logging
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from logger.engineering.judging import steps
from logger.errors import RammlogError
from logger.record import Record
from logger.record.models.summaries import dump, load
from logger.record.operations import recording
from logger.record.operations.recording import ClockJump, GaugeSeen, Observation
from logger.record.upgrade.progress import NotUpgradedError
from logger.wholefile import sync_folder, whole_file

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Saved:
    time_ms: int
    trace: str | None
    blow: steps.Blow | None = None
    movement: steps.Movement | None = None
    gap: steps.Gap | None = None
    jump: ClockJump | None = None
    seen: GaugeSeen | None = None


@dataclass(frozen=True)
class _Rescued:
    drive: str | None
    observations: list[_Saved]
    before_upgrade: bool = False  # then it is the upgrade that notes their drive


class WaitingFiles:
    """The files of waiting blows, oldest first. The service's lock keeps others away from them."""

    def __init__(self, record: Record) -> None:
        self.readings = 0
        self._record = record
        self._counts: dict[Path, int] = {}  # oldest first
        paths = _files(record)
        self._number = max(map(_number, paths), default=0)
        for path in paths:
            try:
                self._note(path, len(_load(path).observations))
            except ValueError:
                log.error("%s is damaged. It is kept, and its blows are not in the record.", path)

    def __bool__(self) -> bool:
        return bool(self._counts)

    def add(self, observations: Sequence[Observation]) -> None:
        """Write a new file, and return once it is safely on the disk."""
        text = dump(_rescued(self._record, observations))
        path = self._record.side_file(f"rescued-{self._number + 1:06d}-{secrets.token_hex(4)}")
        with whole_file(path) as draft:
            draft.write_text(text, encoding="utf-8")
        self._number += 1
        self._note(path, len(observations))

    def store_oldest(self) -> None:
        path = next(iter(self._counts))
        rescued, record = _load(path), self._record
        observations = [
            Observation(each.time_ms, what, base64.b64decode(each.trace) if each.trace else None)
            for each in rescued.observations
            if (what := each.blow or each.movement or each.gap or each.jump or each.seen)
        ]
        drive = recording.drive_open_at_upgrade(record) if rescued.before_upgrade else rescued.drive
        recording.store_rescued(record, observations, drive, path.name)
        path.unlink()
        # The record knows only the last file again, so no earlier one may come back.
        sync_folder(path.parent)
        self.readings -= self._counts.pop(path)

    def _note(self, path: Path, count: int) -> None:
        self._counts[path] = count
        self.readings += count


def _rescued(record: Record, observations: Sequence[Observation]) -> _Rescued:
    saved = [
        _Saved(
            each.time_ms,
            None if each.trace is None else base64.b64encode(each.trace).decode(),
            each.what if isinstance(each.what, steps.Blow) else None,
            each.what if isinstance(each.what, steps.Movement) else None,
            each.what if isinstance(each.what, steps.Gap) else None,
            each.what if isinstance(each.what, ClockJump) else None,
            each.what if isinstance(each.what, GaugeSeen) else None,
        )
        for each in observations
    ]
    try:
        with record.read() as view:
            return _Rescued(view.open_drive_ref(), saved)
    except RammlogError as error:  # With any other fault, they will be unassigned.
        return _Rescued(None, saved, before_upgrade=isinstance(error, NotUpgradedError))


def _load(path: Path) -> _Rescued:
    return load(_Rescued, path.read_text(encoding="utf-8"))


def _number(path: Path) -> int:
    return int(path.name.split("-")[-2])


def _files(record: Record) -> list[Path]:
    stem = record.side_file("rescued-")
    pattern = re.compile(rf"{re.escape(stem.name)}\d+-[0-9a-f]+")
    return sorted((p for p in stem.parent.iterdir() if pattern.fullmatch(p.name)), key=_number)
