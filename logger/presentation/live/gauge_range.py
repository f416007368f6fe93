"""Warns before a series that the gauge's range cannot hold."""

from logger.engineering.judging import last_series
from logger.engineering.judging.series import Source
from logger.presentation.live.banner import Signal
from logger.presentation.live.counting import count_of, fast_gauge
from logger.presentation.live.state import LiveState
from logger.record.models.details import DriveDetail
from logger.words import Measure

_USUAL_REBOUND = 0.015  # in metres, until one is measured


def range_warning(live: LiveState, drive: DriveDetail) -> str | None:
    words, gauge = live.words, fast_gauge(live.snapshot.health)
    if live.status.signal in (Signal.MET, Signal.REFUSAL):
        return None
    if gauge is None or (travel := _travel_of_series(live, drive)) is None:
        return None
    whole, rest = travel
    if gauge.range_mm and whole > gauge.range_mm / 1000:
        return words.say(
            "One series needs {needed}, but the gauge's whole range is {range}.",
            needed=words.quantity(whole, Measure.WIDTH),
            range=words.quantity(gauge.range_mm / 1000, Measure.WIDTH),
        )
    if gauge.range_left_mm is not None and rest > gauge.range_left_mm / 1000:
        return words.say(
            "This series needs {needed} more of the range. Stop, and re-seat the gauge.",
            needed=words.quantity(rest, Measure.WIDTH),
        )
    return None


def _travel_of_series(live: LiveState, drive: DriveDetail) -> tuple[float, float] | None:
    """The range that a whole series needs, and what the next or open one still needs."""
    summary, inputs = drive.summary, drive.summary.inputs_now
    size, last = inputs.criteria.series, drive.series[-1] if drive.series else None
    if last and last.source is Source.MEASURED and last.set is not None and not summary.counting:
        rebound = last.rebound or _USUAL_REBOUND
        to_come = size - last.blows % size
        return size * last.set + rebound, to_come * last.set + rebound
    count = count_of(drive, live.snapshot.health)
    drop = inputs.hammer.drop
    aim = count.target if count else last_series.target(inputs, drop, summary.depth, by_hand=False)
    if aim is None:
        return None
    whole = size * aim.set + _USUAL_REBOUND
    return whole, whole
