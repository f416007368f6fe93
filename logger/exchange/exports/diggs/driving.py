"""One drive: its hammer, its last blows, and its blows per increment of depth."""

from collections.abc import Iterator
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from logger.engineering.judging.flags import doubts_among
from logger.exchange.exports.diggs.elements import (
    OWN_CODES,
    Element,
    along,
    measure,
    node,
    number,
    numbers,
    parameter,
    reference,
    remark,
)
from logger.presentation.tabular.formats import iso_time
from logger.presentation.timeline import timeline
from logger.record.journal import entries
from logger.record.models.details import DriveDetail, Increment, PileDetail
from logger.record.models.summaries import Caveat, DriveSummary, FinalSeries
from logger.validation.units import GRAVITY
from logger.words import Words

_CODES = "https://diggsml.org/def/codes/DIGGS/0.1/pil_properties.xml#"
# Code space, name, type and unit of each column.
_COLUMNS = (
    (f"{_CODES}blow_count", "Blow Count", "integer", None),
    (f"{_CODES}pen_increment", "Penetration Increment", "double", "m"),
    (f"{_CODES}stroke", "Stroke height", "double", "m"),
    (f"{_CODES}energy", "Energy", "double", "kN.m"),
    (OWN_CODES, "Rebound", "double", "m"),
    (OWN_CODES, "Flags", "string", None),
)


class _Struck(NamedTuple):
    series: int
    rebound: float | None
    flags: tuple[str, ...]


def activity(pile: PileDetail, index: int, pile_ref: str, project: str, words: Words) -> Element:
    drive, ref = pile.drives[index - 1], f"{pile_ref}-drive-{index}"
    summary, increments = drive.summary, drive.increments()
    facts = {
        "marks": " ".join(summary.marks),
        "restrike": str(summary.inputs.restrike).lower(),
        "rig": summary.start.rig,
    }
    events = (
        f"{iso_time(each.time)} {each.text(words)}"
        for each in timeline(pile)
        if each.drive == index and not each.is_imported_count
        if not (each.event and isinstance(each.event.body, entries.DriveStarted))
    )
    return node(
        "constructionActivity/PileDrivingActivity",
        *map(remark, events),
        node("investigationTarget", "Deep Foundation"),
        reference("projectRef", project),
        reference("samplingFeatureRef", pile_ref),
        *(parameter("otherConstructionActivityProperty", *each) for each in facts.items()),
        _times(summary, ref),
        measure("totalDrivenLength", max(summary.depth, 0.0)),
        _hammer(summary, f"{ref}-hammer"),
        *(_last_blows(each) for each in summary.final_series if each.blows),
        _record(drive, increments, ref, f"{pile_ref}-ground") if increments else None,
        id=ref,
    )


def _times(drive: DriveSummary, ref: str) -> Element | None:
    if not drive.is_dated:
        return None
    end = max(drive.last_blow or drive.finished, drive.started) if drive.finished else None
    return node(
        "activityDateTime/TimeInterval",
        node("start", iso_time(drive.started)),
        node("end", iso_time(end)) if end else None,
        id=f"{ref}-time",
    )


def _hammer(drive: DriveSummary, ref: str) -> Element:
    hammer = drive.inputs.hammer
    facts = {"efficiency": hammer.efficiency, "restitution": hammer.restitution}
    cushion = node("cushionElement/CushionElement/material", hammer.cushion)
    return node(
        "hammer/PileDriveHammer",
        node("gml:name", drive.hammer or hammer.kind),
        *(parameter("otherEquipmentProperty", *each) for each in facts.items()),
        node("hammerType", hammer.kind),
        measure("ramWeight", hammer.ram * GRAVITY, "kN"),
        measure("ratedStroke", hammer.drop),
        measure("helmetWeight", hammer.helmet * GRAVITY, "kN"),
        node("hammerCushion/Cushion", cushion, id=f"{ref}-cushion") if hammer.cushion else None,
        id=ref,
    )


def _last_blows(series: FinalSeries) -> Element:
    return node(
        "lastBlowsData/LastBlowsData",
        measure("lastBlowsDistance", max(series.penetration, 0.0)),
        node("blowCount", str(series.blows)),
        measure("averageStrokeLength", series.drop),
    )


def _record(drive: DriveDetail, increments: list[Increment], ref: str, ground: str) -> Element:
    properties = (
        node(
            "Property",
            node("typeData", kind),
            node("propertyClass", name, codeSpace=space),
            node("uom", unit) if unit else None,
            index=str(index),
            id=f"{ref}-column-{index}",
        )
        for index, (space, name, kind, unit) in enumerate(_COLUMNS, 1)
    )
    depths = node("gml:posList", numbers(each.depth for each in increments))
    by_hand = any(each.manual for each in increments)
    return node(
        "pileDrivingRecord/PileDrivingRecord",
        node("pileTipLocation/MultiPointLocation", depths, id=f"{ref}-depths", **along(ground)),
        node(
            "pileDrivingRecordResults/ResultSet",
            node(
                "parameters/PropertyParameters", node("properties", *properties), id=f"{ref}-head"
            ),
            node("dataValues", "\n".join(["", *_rows(drive, increments), ""])),
        ),
        node("recordType", "manual" if by_hand else "Other: displacement gauge"),
        reference("hammerRef", f"{ref}-hammer"),
        id=f"{ref}-record",
    )


def _rows(drive: DriveDetail, increments: list[Increment]) -> Iterator[str]:
    """A line for each increment. Its energy and rebound are the means of its blows."""
    by_hand = {series.number for series in drive.series if series.manual}
    measured = (blow for blow in drive.counted_blows if blow.series not in by_hand)
    struck = [_Struck(blow.series or 0, blow.rebound, blow.flags) for blow in measured]
    for series in drive.series:
        if series.manual:
            struck += [_Struck(series.number, series.rebound, series.flags)] * series.blows
    in_order = iter(sorted(struck, key=lambda each: each.series))
    for increment in increments:
        own = list(islice(in_order, increment.blows))
        rebounds = [each.rebound for each in own if each.rebound is not None]
        flags = {flag for each in own for flag in doubts_among(each.flags)}
        if increment.manual:
            flags.add(Caveat.MANUAL)
        if Caveat.SIMULATED in drive.summary.marks:
            flags.add(Caveat.SIMULATED)
        values = (
            increment.blows,
            increment.length,
            increment.drop,
            increment.energy / increment.blows / 1000 if increment.energy else None,
            max(fmean(rebounds), 0.0) if own and len(rebounds) == len(own) else None,
        )
        cells = ("" if value is None else number(value) for value in values)
        yield ",".join([*cells, "+".join(sorted(flags))])
