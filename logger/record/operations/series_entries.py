"""From the numbers of a drive's series to the entries that they were made of."""

from logger.engineering.judging.steps import ManualCount
from logger.errors import InputError
from logger.record.journal.entries import StepTaken
from logger.record.models.details import DriveDetail
from logger.record.view import View


def series_span(view: View, drive: DriveDetail, first: int, last: int) -> tuple[int, int]:
    """The ids of the first and the last blow or hand series of these series."""
    if not 1 <= first <= last <= len(drive.series):
        raise InputError("This drive has the series 1 to {count}.", count=len(drive.series))
    numbers = {blow.id: blow.series for blow in drive.blows}
    by_hand = (series.number for series in drive.typed_series)
    chosen = []
    for item in view.items(drive.summary.drive):
        is_by_hand = isinstance(item.body, StepTaken) and isinstance(item.body.step, ManualCount)
        number = next(by_hand) if is_by_hand and not item.struck_out else numbers.get(item.id)
        if number and first <= number <= last:
            chosen.append(item.id)
    if not chosen:
        raise InputError("Choose at least one blow, and all from one drive.")
    return chosen[0], chosen[-1]
