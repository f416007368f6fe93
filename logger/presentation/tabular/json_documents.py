"""The record as plain JSON, for commands, exports and subscribers. Keys carry their unit."""

from collections.abc import Iterable
from typing import Any, TypeVar

from logger.engineering.judging.series import Series
from logger.presentation.matches import series_document
from logger.presentation.standing import is_open, reason_texts
from logger.presentation.tabular.catalogue import BLOWS, DRIVES, EVENTS, INCREMENTS, PILES, SERIES
from logger.presentation.tabular.column import Column
from logger.presentation.tabular.formats import iso_time, kilo, millimetres
from logger.presentation.timeline import timeline
from logger.record.models.details import BlowDetail, DriveDetail, PileDetail
from logger.record.models.summaries import Caveat, FinalSeries, PileSummary
from logger.words import Words

R = TypeVar("R")
Document = dict[str, Any]

_PILE = PILES.pick(
    *("project", "pile", "state", "blow_count", "resistance", "required_resistance", "formula"),
    *("marks", "type", "rig", "crew", "started", "ended", "x", "y", "rake", "ground_level"),
    *("toe_level", "head_level", "cut_off_level", "depth", "length", "width", "mass", "ram"),
    *("drop", "last_set", "load_test", "seal", "restrike_due"),
    *("position_deviation", "rake_deviation", "head_deviation", "toe_deviation"),
)
_DRIVE = DRIVES.pick("started", "ended", "resistance", "blow_count", "depth")
_SERIES = SERIES.pick(
    *("series", "blows", "complete", "manual", "depth", "penetration", "set", "rebound", "drop"),
    *("energy", "formula", "site_factor", "resistance", "flags"),
)
_BLOW = BLOWS.pick(
    "blow", "time", "series", "depth", "set", "rebound", "drop", "energy", "resistance", "flags"
)
_INCREMENT = INCREMENTS.pick("depth", "length", "blows", "drop", "energy", "manual")
_EVENT = EVENTS.pick("entry", "time", "drive", "text")
# Figures and codes are the same for every reader.
_ANY_READER = Words()


def values_of(columns: Iterable[Column[R]], row: R, words: Words = _ANY_READER) -> Document:
    document: Document = {}
    for column in columns:
        value = column.value(row)
        document[column.json_key] = None if value is None else column.format.json(value, words)
    return document


def summary_document(pile: PileSummary, words: Words) -> Document:
    """A row of the register. While it is `unfinished`, its verdict is not final."""
    decision = pile.decision
    return {
        **values_of(_PILE, pile, words),
        "verdict": pile.verdict.state.value if pile.verdict else None,
        "unfinished": is_open(pile),
        "reasons": reason_texts(pile.verdict, words),
        "simulated": Caveat.SIMULATED in pile.marks,
        "test_pile": Caveat.TEST_PILE in pile.marks,
        "final_series": [_final_series(each) for each in pile.final_series],
        "remarks": [remark.text for remark in pile.remarks],
        "decided_by": decision.by if decision else None,
        "decided": iso_time(decision.time) if decision else None,
        "replaced_by": pile.replaced_by,
    }


def _final_series(series: FinalSeries) -> Document:
    return {
        "series": series.number,
        "blows": series.blows,
        "penetration_mm": millimetres(series.penetration),
        "rebound_mm": millimetres(series.rebound),
        "resistance_kn": kilo(series.resistance),
        "sound": series.sound,
    }


def pile_document(pile: PileDetail, words: Words) -> Document:
    """All of a pile. `blows` holds those that count; `drive` numbers its drives from 1."""
    drives = list(enumerate(pile.drives, 1))
    return {
        **summary_document(pile.summary, words),
        "drives": [{"drive": number, **_drive(drive, words)} for number, drive in drives],
        "blows": [
            {"drive": n, **blow_document(blow)} for n, d in drives for blow in d.counted_blows
        ],
        "struck_out_blows": [
            {"drive": n, **blow_document(b)} for n, d in drives for b in d.blows if b.struck_out
        ],
        "series": [{"drive": n, **_series(each)} for n, d in drives for each in d.series],
        "increments": [
            {"drive": n, **values_of(_INCREMENT, each)}
            for n, d in drives
            for each in d.increments()
        ],
        "events": _events(pile, words),
    }


def _drive(drive: DriveDetail, words: Words) -> Document:
    summary, told = drive.summary, drive.summary.other_inputs
    return {
        **values_of(_DRIVE, drive, words),
        "restrike": summary.inputs.restrike,
        "rig": summary.start.rig,
        "hammer": summary.hammer,
        "gauges": list(summary.start.gauges),
        "finished": iso_time(summary.finished) if summary.is_dated else None,
        "verdict": summary.verdict.state.value,
        "reasons": reason_texts(summary.verdict, words),
        "allowed_set_mm": millimetres(summary.allowed_set),
        "stretches": [
            {
                "source": each.source.value,
                "top_m": round(each.top, 4),
                "bottom_m": round(each.bottom, 4),
                "blows": each.blows,
            }
            for each in drive.stretches()
        ],
        "pauses": [
            {
                "after_blow": pause.after_blow,
                "start": iso_time(pause.start),
                "duration_s": round(pause.duration),
            }
            for pause in drive.pauses()
        ],
        "inputs_si": summary.inputs.model_dump(mode="json"),
        "told_inputs_si": told.model_dump(mode="json") if told else None,
    }


def blow_document(blow: BlowDetail) -> Document:
    document = values_of(_BLOW, blow)
    document["period_s"] = blow.period
    return document


def _series(series: Series) -> Document:
    band = [kilo(bound) for bound in series.band] if series.band else None
    return {
        **values_of(_SERIES, series),
        "measuring_uncertainty_kn": band,
        "formulas_kn": {name.value: kilo(each.value) for name, each in series.by_formula().items()},
        "match": series_document(series),
    }


def _events(pile: PileDetail, words: Words) -> list[Document]:
    """The journal's entries. Pauses are listed with their drive."""
    return [
        {
            **values_of(_EVENT, row, words),
            "kind": event.body.kind,
            "by": getattr(event.body, "by", None),
            "struck_out": event.struck_out,
        }
        for row in timeline(pile)
        if (event := row.event)
    ]
