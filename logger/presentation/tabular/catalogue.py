"""Every column that a front end can show, for each kind of row.

A front end picks columns by their keys. The keys, with their unit, are those of JSON, and the
labels are the headings of CSV and XLSX. Both are released: add to them, and change none.
"""

import re
from collections.abc import Callable
from datetime import datetime
from statistics import median

from logger.engineering.judging.series import Series
from logger.presentation import as_built, standing
from logger.presentation.tabular.column import Catalogue, Column
from logger.presentation.tabular.formats import (
    ANGLE,
    CODE,
    CODES,
    COUNT,
    DAY,
    ENERGY,
    FACTOR,
    FINE_SET,
    FORCE,
    FORMULA,
    LENGTH,
    MASS,
    SERIAL,
    SET,
    TEXT,
    TIME,
    TIME_OF_DAY,
    WIDTH,
    YES_NO,
    Worded,
    WordedList,
    term_list,
)
from logger.presentation.timeline import TimelineRow
from logger.record.models.details import BlowDetail, DriveDetail, Increment
from logger.record.models.summaries import Caveat, FinalSeries, PileSummary
from logger.words import Words, translatable

_DIGITS = re.compile(r"\d+")


def _whole_row(row: object) -> object:
    return row


def _natural_order(pile: PileSummary) -> str:
    """Sorts P2 before P10."""
    return _DIGITS.sub(lambda match: match[0].zfill(12), pile.pile.casefold())


def final_series(pile: PileSummary, from_end: int) -> FinalSeries | None:
    """One of its final series, counted from the end: 1 is the last."""
    return pile.final_series[-from_end] if len(pile.final_series) >= from_end else None


def _of_final_series(from_end: int, name: str) -> Callable[[PileSummary], object]:
    return lambda pile: getattr(final_series(pile, from_end), name, None)


def _deviation(name: str) -> Callable[[PileSummary], object]:
    return lambda pile: as_built.deviation(pile, name)


PILES = Catalogue[PileSummary](
    Column("project", translatable("Project"), TEXT),
    Column("pile", translatable("Pile"), TEXT, order=_natural_order),
    Column("state", translatable("State"), CODE),
    Column(
        "standing",
        translatable("Verdict"),
        Worded(standing.verdict_text),
        lambda pile: pile if pile.verdict else None,
        order=standing.final_verdict,
    ),
    Column("marks", translatable("Marks"), CODES),
    Column("resistance", translatable("Resistance"), FORCE),
    Column("required_resistance", translatable("Required"), FORCE, lambda pile: pile.required),
    Column("formula", translatable("Formula"), FORMULA),
    Column(
        "type", translatable("Pile type"), TEXT, lambda p: p.pile_type, short=translatable("Type")
    ),
    Column("rig", translatable("Rig"), TEXT),
    Column("crew", translatable("Crew"), COUNT),
    Column("date", translatable("Date"), DAY, lambda pile: pile.started),
    Column("started", translatable("Start of driving"), TIME),
    Column("ended", translatable("End of driving"), TIME),
    Column("length", translatable("Whole length"), LENGTH, short=translatable("Length")),
    Column("width", translatable("Mean thickness"), WIDTH),
    Column("mass", translatable("Pile weight"), MASS),
    Column("depth", translatable("Driven length"), LENGTH, short=translatable("Depth")),
    Column("ram", translatable("Ram weight"), MASS, short=translatable("Ram")),
    Column("drop", translatable("Drop"), LENGTH),
    Column("blow_count", translatable("Blows"), COUNT),
    Column(
        "third_last_blows",
        translatable("Blows in third last series"),
        COUNT,
        _of_final_series(3, "blows"),
    ),
    Column(
        "third_last_penetration",
        translatable("Penetration in third last series"),
        SET,
        _of_final_series(3, "penetration"),
        short=translatable("Third last series"),
    ),
    Column(
        "second_last_blows",
        translatable("Blows in second last series"),
        COUNT,
        _of_final_series(2, "blows"),
    ),
    Column(
        "second_last_penetration",
        translatable("Penetration in second last series"),
        SET,
        _of_final_series(2, "penetration"),
        short=translatable("Second last series"),
    ),
    Column("last_blows", translatable("Blows in last series"), COUNT, _of_final_series(1, "blows")),
    Column(
        "last_penetration",
        translatable("Penetration in last series"),
        SET,
        _of_final_series(1, "penetration"),
        short=translatable("Last series"),
    ),
    Column(
        "last_rebound", translatable("Rebound in last series"), SET, _of_final_series(1, "rebound")
    ),
    Column("last_set", translatable("Set at last blow"), SET),
    Column("x", translatable("Position x"), LENGTH),
    Column("y", translatable("Position y"), LENGTH),
    Column("rake", translatable("Rake"), ANGLE),
    Column("ground_level", translatable("Ground level"), LENGTH),
    Column("toe_level", translatable("Toe level"), LENGTH),
    Column("head_level", translatable("Head level"), LENGTH),
    Column("cut_off_level", translatable("Cut-off level"), LENGTH),
    Column(
        "position_deviation",
        translatable("Position off by"),
        WIDTH,
        _deviation("position"),
        short=translatable("Off plan"),
    ),
    Column("rake_deviation", translatable("Rake off by"), ANGLE, _deviation("rake")),
    Column("head_deviation", translatable("Head off by"), WIDTH, _deviation("head_level")),
    Column("toe_deviation", translatable("Toe off by"), WIDTH, _deviation("toe_level")),
    Column("load_test", translatable("Load test"), FORCE),
    Column("restrike_due", translatable("Restrike due"), TIME),
    Column("seal", translatable("Seal"), TEXT),
    Column("shortfall", translatable("Shortfall"), WordedList(standing.shortfalls), _whole_row),
    Column("decision", translatable("Decision"), Worded(standing.decision_text), _whole_row),
    Column("remarks", translatable("Remarks"), WordedList(standing.remarks), _whole_row),
    Column(
        "changes",
        translatable("Changed since driving"),
        WordedList(standing.changes_since_driving),
        _whole_row,
    ),
)


def _start_of(drive: DriveDetail) -> datetime | None:
    """The start of driving. An undated log has only the time of its import, which is not shown."""
    return drive.summary.started if drive.summary.is_dated else None


def _end_of(drive: DriveDetail) -> datetime | None:
    summary = drive.summary
    return (summary.last_blow or summary.finished) if summary.is_dated else None


def _blows_per_minute(drive: DriveDetail) -> float | None:
    periods = [blow.period for blow in drive.counted_blows if blow.period]
    return 60 / median(periods) if periods else None


def _drive_depth(drive: DriveDetail) -> float | None:
    return None if drive.summary.inputs_now.depth_unknown else drive.summary.depth


def _known_depth(row: Series | Increment) -> float | None:
    return None if row.depth_unknown else row.depth


DRIVES = Catalogue[DriveDetail](
    Column("started", translatable("Start of driving"), TIME, _start_of),
    Column("ended", translatable("End of driving"), TIME, _end_of),
    Column("blow_count", translatable("Blows"), COUNT, lambda d: d.summary.blow_count),
    Column("blow_rate", translatable("per minute"), COUNT, _blows_per_minute),
    Column("depth", translatable("Depth"), LENGTH, _drive_depth),
    Column("resistance", translatable("Resistance"), FORCE, lambda d: d.summary.verdict.resistance),
    Column(
        "standing",
        translatable("Verdict"),
        Worded(standing.drive_verdict_text),
        lambda d: d.summary,
    ),
)


def _half_band(series: Series) -> float | None:
    return (series.band[1] - series.band[0]) / 2 if series.band else None


def _series_notes(series: Series) -> list[str]:
    by_hand = [Caveat.MANUAL] if series.manual else []
    return standing.doubts_first([*by_hand, *series.flags])


SERIES = Catalogue[Series](
    Column("series", translatable("Series"), SERIAL, lambda series: series.number),
    Column("blows", translatable("Blows"), COUNT),
    Column("depth", translatable("Depth"), LENGTH, _known_depth),
    # The penetration is that of all its blows together. The set is their mean.
    Column("penetration", translatable("Penetration"), SET, short=translatable("Total set")),
    Column("set", translatable("Set"), FINE_SET, short=translatable("Mean set")),
    Column("rebound", translatable("Rebound"), FINE_SET),
    Column("drop", translatable("Drop"), LENGTH),
    Column("energy", translatable("Energy"), ENERGY),
    Column("resistance", translatable("Resistance"), FORCE),
    Column("uncertainty", "±", FORCE, _half_band),
    Column("formula", translatable("Formula"), FORMULA),
    Column("site_factor", translatable("Site factor"), FACTOR, lambda series: series.factor),
    Column("complete", translatable("Complete"), YES_NO),
    Column("manual", translatable("Counted by hand"), YES_NO),
    Column("flags", translatable("Flags"), CODES),
    Column("notes", translatable("Notes"), CODES, _series_notes),
)


def _blow_notes(blow: BlowDetail, words: Words) -> str:
    if blow.struck_out:
        return words.say("[struck out]")
    return term_list(standing.doubts_first(blow.flags), words)


BLOWS = Catalogue[BlowDetail](
    Column("blow", translatable("Blow"), SERIAL, lambda blow: blow.number),
    Column("time", translatable("Time"), TIME),
    Column("time_of_day", translatable("Time"), TIME_OF_DAY, lambda blow: blow.time),
    Column("series", translatable("Series"), SERIAL),
    Column("depth", translatable("Depth"), LENGTH),
    Column("set", translatable("Set"), FINE_SET),
    Column("rebound", translatable("Rebound"), FINE_SET),
    Column("drop", translatable("Drop"), LENGTH),
    Column("energy", translatable("Energy"), ENERGY),
    Column("resistance", translatable("Resistance"), FORCE),
    Column("struck_out", translatable("Struck out"), YES_NO),
    Column("flags", translatable("Flags"), CODES),
    Column("notes", translatable("Notes"), Worded(_blow_notes), _whole_row),
)

INCREMENTS = Catalogue[Increment](
    Column("depth", translatable("Down to"), LENGTH, _known_depth),
    Column("length", translatable("Length"), LENGTH),
    Column("blows", translatable("Blows"), COUNT),
    Column("drop", translatable("Drop"), LENGTH),
    Column("energy", translatable("Energy"), ENERGY, lambda i: i.energy if i.drop else None),
    Column("manual", translatable("Counted by hand"), YES_NO),
)

EVENTS = Catalogue[TimelineRow](
    Column("entry", translatable("Entry"), SERIAL, lambda row: row.event.id if row.event else None),
    Column("time", translatable("Time"), TIME),
    Column("drive", translatable("Drive"), SERIAL),
    Column("text", translatable("Event"), Worded(TimelineRow.text), _whole_row),
)
