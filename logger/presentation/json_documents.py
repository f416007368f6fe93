"""The record as plain JSON, for commands, exports and subscribers. Keys carry their unit."""

import math
from datetime import datetime
from typing import Any

from logger.engineering.judging.series import Series
from logger.engineering.judging.verdict import Verdict
from logger.presentation.events import event_text
from logger.record.models.details import BlowDetail, DriveDetail, EventDetail, Increment, PileDetail
from logger.record.models.summaries import Caveat, FinalSeries, PileSummary
from logger.words import Words
from logger.words.reasons import reason_text

Document = dict[str, Any]


def metres(value: float | None) -> float | None:
    return None if value is None else round(value, 5) + 0.0


def millimetres(value: float | None) -> float | None:
    return None if value is None else round(value * 1000, 3) + 0.0


def kilo(value: float | None) -> float | None:
    return None if value is None else round(value / 1000, 3) + 0.0


def moment(time: datetime | None) -> str | None:
    return None if time is None else time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _reasons(verdict: Verdict | None, words: Words) -> list[str]:
    return [reason_text(reason, words) for reason in verdict.reasons] if verdict else []


def summary_document(pile: PileSummary, words: Words) -> Document:
    """A row of the register."""
    decision = pile.decision
    return {
        "project": pile.project,
        "pile": pile.pile,
        "state": pile.state.value,
        "verdict": pile.verdict.state.value if pile.verdict else None,
        "reasons": _reasons(pile.verdict, words),
        "blow_count": pile.blow_count,
        "resistance_kn": kilo(pile.resistance),
        "required_resistance_kn": kilo(pile.required),
        "formula": pile.formula.value if pile.formula else None,
        "simulated": Caveat.SIMULATED in pile.marks,
        "test_pile": Caveat.TEST_PILE in pile.marks,
        "marks": [mark.value for mark in pile.marks],
        "type": pile.pile_type,
        "rig": pile.rig,
        "crew": pile.crew,
        "started": moment(pile.started),
        "ended": moment(pile.ended),
        "x_m": metres(pile.x),
        "y_m": metres(pile.y),
        "rake_deg": None if pile.rake is None else round(math.degrees(pile.rake), 2),
        "ground_level_m": metres(pile.ground_level),
        "toe_level_m": metres(pile.toe_level),
        "head_level_m": metres(pile.head_level),
        "cut_off_level_m": metres(pile.cut_off_level),
        "depth_m": metres(pile.depth),
        "length_m": metres(pile.length),
        "width_mm": millimetres(pile.width),
        "mass_kg": None if pile.mass is None else round(pile.mass, 1),
        "ram_kg": None if pile.ram is None else round(pile.ram, 1),
        "drop_m": metres(pile.drop),
        "final_series": [_final_series(each) for each in pile.final_series],
        "last_set_mm": millimetres(pile.last_set),
        "load_test_kn": kilo(pile.load_test),
        "remarks": [remark.text for remark in pile.remarks],
        "decided_by": decision.by if decision else None,
        "decided": moment(decision.time) if decision else None,
        "replaced_by": pile.replaced_by,
        "seal": pile.seal,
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
            {"drive": n, **_increment(each)} for n, d in drives for each in d.increments()
        ],
        "events": [_event(event, words) for event in pile.events],
    }


def _drive(drive: DriveDetail, words: Words) -> Document:
    summary = drive.summary
    return {
        "restrike": summary.inputs.restrike,
        "rig": summary.start.rig,
        "hammer": summary.hammer,
        "gauges": list(summary.start.gauges),
        "started": moment(summary.started) if summary.is_dated else None,
        "finished": moment(summary.finished) if summary.is_dated else None,
        "verdict": summary.verdict.state.value,
        "reasons": _reasons(summary.verdict, words),
        "resistance_kn": kilo(summary.verdict.resistance),
        "blow_count": summary.blow_count,
        "depth_m": metres(summary.depth),
        "allowed_set_mm": millimetres(summary.allowed_set),
        "pauses": [
            {"after_blow": p.after_blow, "start": moment(p.start), "duration_s": round(p.duration)}
            for p in drive.pauses()
        ],
        "inputs_si": summary.inputs.model_dump(mode="json"),
        "told_inputs_si": summary.other_inputs and summary.other_inputs.model_dump(mode="json"),
    }


def blow_document(blow: BlowDetail) -> Document:
    return {
        "blow": blow.number,
        "time": moment(blow.time),
        "series": blow.series,
        "depth_m": metres(blow.depth),
        "set_mm": millimetres(blow.set),
        "rebound_mm": millimetres(blow.rebound),
        "drop_m": metres(blow.drop),
        "period_s": blow.period,
        "resistance_kn": kilo(blow.resistance),
        "flags": list(blow.flags),
    }


def _series(series: Series) -> Document:
    formulas = series.by_formula()
    return {
        "series": series.number,
        "blows": series.blows,
        "complete": series.complete,
        "manual": series.manual,
        "depth_m": metres(series.depth),
        "penetration_mm": millimetres(series.penetration),
        "set_mm": millimetres(series.set),
        "rebound_mm": millimetres(series.rebound),
        "drop_m": metres(series.drop),
        "energy_kj": kilo(series.energy),
        "formula": series.formula.value,
        "site_factor": series.factor,
        "resistance_kn": kilo(series.resistance),
        "measuring_uncertainty_kn": series.band and [kilo(bound) for bound in series.band],
        "formulas_kn": {name.value: kilo(each.value) for name, each in formulas.items()},
        "flags": list(series.flags),
    }


def _increment(increment: Increment) -> Document:
    return {
        "depth_m": metres(increment.depth),
        "length_m": metres(increment.length),
        "blows": increment.blows,
        "drop_m": metres(increment.drop),
        "energy_kj": kilo(increment.energy) if increment.drop else None,
        "manual": increment.manual,
    }


def _event(event: EventDetail, words: Words) -> Document:
    return {
        "entry": event.id,
        "time": moment(event.time),
        "kind": event.body.kind,
        "text": event_text(event, words),
        "by": getattr(event.body, "by", None),
        "struck_out": event.struck_out,
    }
