"""From the numbers that people see to the drives and blows that they mean."""

import re
from collections.abc import Sequence

from logger.errors import InputError
from logger.record import Record
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.operations.series_entries import series_span
from logger.record.view import View


def drive_of(record: Record, pile: str, project: str | None, number: int | None) -> DriveDetail:
    key = record.key(pile, project)
    with record.read() as view:
        drives = view.drives_of(key)
        if not drives:
            raise InputError(f'Pile "{key.pile}" has no drive yet.')
        if number is not None and not 1 <= number <= len(drives):
            raise InputError(f'--drive: pile "{key.pile}" has the drives 1 to {len(drives)}.')
        return view.drive(drives[-1 if number is None else number - 1].drive)


def blow_ids(blows: Sequence[BlowDetail], numbers: str | None) -> list[int]:
    if not blows:
        raise InputError("There is no such blow.")
    first, last = _range(numbers, len(blows), "blows")
    return [blow.id for blow in blows[first - 1 : last]]


def chosen_span(
    view: View, drive: DriveDetail, blows: str | None, series: str | None
) -> tuple[int, int]:
    """The ids of the first and the last blow or hand series that the numbers name."""
    if series is not None:
        return series_span(view, drive, *_range(series, len(drive.series), "series"))
    if drive.series and not drive.blows:
        raise InputError("This drive was counted by hand. Choose its series with --series.")
    ids = blow_ids(drive.blows, blows)
    return ids[0], ids[-1]


def _range(numbers: str | None, count: int, what: str) -> tuple[int, int]:
    """The first and last number of "7", "7-12", "7-" for all from there, or None for all."""
    match = re.fullmatch(r"(\d{1,9})(-(\d{1,9})?)?", "1-" if numbers is None else numbers.strip())
    if not match:
        raise InputError(f'"{numbers}" names no {what}: write it like 7, 7-12 or 7-')
    first = int(match[1])
    last = int(match[3] or count) if match[2] else first
    if not 1 <= first <= last <= count:
        raise InputError(f'"{numbers}" is not among the {what} 1 to {count}.')
    return first, last
