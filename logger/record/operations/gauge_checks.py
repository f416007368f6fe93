"""Proving a gauge on site: against a known distance, and against a pencil card."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from firmware_bridge.health import GaugeError, GaugeHealth
from logger.errors import CheckError, InputError
from logger.record.journal.entries import GaugeChecked, GaugeComparison
from logger.record.models.details import EventDetail
from logger.record.service_link.gauges import in_service, set_up_facts
from logger.record.service_link.health import wait_for_blows
from logger.record.store import Record
from logger.record.view import View
from logger.settings.gauges import GaugeSettings, depth_gauge

What = Literal["distance", "set", "rebound"]

# The difference that is allowed: a length or a share, whichever is more. A ruler and a pencil
# line are read to about a millimetre, and the card's set has two ends.
ALLOWED: dict[What, tuple[float, float]] = {
    "distance": (0.001, 0.02),
    "set": (0.0015, 0.05),
    "rebound": (0.001, 0.1),
}
SHORTEST_DISTANCE = 0.02  # less would hide a scale that is wrong by 5 %
_LOOKS = 8  # their mean evens out the engine's vibration
_STILL_MM = 2.0  # a target that is held by hand shakes more


@dataclass(frozen=True)
class Level:
    """Where a gauge sees its target at rest. Down is positive."""

    position: float
    opened_s: float  # a gauge may count from another zero in each connection


def check_no_pile_is_open(record: Record) -> None:
    """The target's move would count as that pile's."""
    with record.read() as view:
        if drive := view.open_drive():
            raise InputError('Pile "{pile}" is still open. Finish it first.', pile=drive.key.pile)


def known_distance(distance: float) -> float:
    if distance < SHORTEST_DISTANCE:
        raise InputError("Move the target by at least 20 mm.")
    return distance


def read_level(look: Callable[[], GaugeHealth], gauge: GaugeSettings) -> Level:
    """`look` waits for a moment, and gives the gauge's health."""
    readings_mm, opened_s = [], 0.0
    for _ in range(_LOOKS):
        try:
            health = look()
        except GaugeError:
            raise CheckError("The gauge is not measuring.") from None
        if not (health.measuring and health.figures and health.figures.reading_mm is not None):
            raise CheckError("The gauge is not measuring.")
        readings_mm.append(health.figures.reading_mm)
        opened_s = health.figures.opened_s
    if max(readings_mm) - min(readings_mm) > _STILL_MM:
        raise CheckError("The target is not at rest. Fix it, and try again.")
    return Level(fmean(readings_mm) / (-1000 if gauge.direction == "up" else 1000), opened_s)


def distance_check(
    record: Record, gauge: GaugeSettings, before: Level, after: Level, distance: float
) -> GaugeChecked:
    """Compare a move of the target by `distance`, in the direction in which a pile is driven."""
    if before.opened_s != after.opened_s:
        raise CheckError("The gauge was disconnected meanwhile. Begin again.")
    moved = _compared("distance", known_distance(distance), after.position - before.position)
    return _check(record, gauge, method="distance", comparisons=(moved,))


def card_check(record: Record, count: int, set_: float, rebound: float | None) -> GaugeChecked:
    """Compare the last pile's last blows: their set together, and their mean rebound."""
    gauges = record.settings.gauges
    gauge = next((each for each in gauges if each is not depth_gauge(gauges)), None)
    if gauge is None:
        raise InputError("The settings name no gauge.")
    wait_for_blows(record, in_flight=True)
    with record.read() as view:
        drive = view.last_drive(view.own_origins())
        blows = [b for b in view.blows(drive.drive) if not b.struck_out] if drive else []
        events = view.events(drive.drive) if drive else []
    if drive is None or not 1 <= count <= len(blows):
        raise InputError("The last pile has {count} measured blows.", count=len(blows))
    blows = blows[-count:]
    sets = [blow.set for blow in blows if blow.set is not None]
    rebounds = [blow.rebound for blow in blows if blow.rebound is not None]
    gaps = [e for e in events if e.body.kind == "gap" and blows[0].id < e.id < blows[-1].id]
    if gaps or len(sets) < count or (rebound is not None and len(rebounds) < count):
        raise CheckError("The gauge did not measure all of these blows. Take another card.")
    compared = [_compared("set", set_, sum(sets))]
    if rebound is not None:
        compared.append(_compared("rebound", rebound, fmean(rebounds)))
    card = {"pile": drive.key.pile, "blows": count, "comparisons": compared}
    return _check(record, gauge, method="card", **card)


def store(record: Record, check: GaugeChecked, by: str | None) -> None:
    with record.write() as writer:
        writer.append(check.changed(by=by))


def last_checks(record: Record, view: View, gauge: GaugeSettings) -> dict[str, EventDetail]:
    """This gauge's last check by each method, on this rig."""
    wanted = (record.settings.site()[1].id, gauge.shown_name, _serial_number(record, gauge))
    return {
        body.method: event
        for event in view.events_of_kind(GaugeChecked.KIND)
        if isinstance(body := event.body, GaugeChecked)
        if (body.rig, body.gauge) == wanted[:2]
        if None in (body.serial_number, wanted[2]) or body.serial_number == wanted[2]
    }


def described(record: Record, view: View, gauge: GaugeSettings) -> dict[str, str]:
    """What a new drive keeps of a gauge: its settings, what it says, and its last checks."""
    facts = gauge.describe() | set_up_facts(in_service(record, gauge))
    for method, event in last_checks(record, view, gauge).items():
        passed = isinstance(event.body, GaugeChecked) and event.body.passed
        day = record.words().local(event.time).date()
        facts[f"{method}_check_{'passed' if passed else 'failed'}"] = day.isoformat()
    return facts


def _serial_number(record: Record, gauge: GaugeSettings) -> str | None:
    own = set_up_facts(in_service(record, gauge)).get("own_serial_number")
    return gauge.serial_number or own


def _compared(what: What, by_hand: float, by_gauge: float) -> GaugeComparison:
    least, share = ALLOWED[what]
    allowed = round(max(least, share * by_hand), 6)
    return GaugeComparison(what=what, by_hand=by_hand, by_gauge=round(by_gauge, 6), allowed=allowed)


def _check(record: Record, gauge: GaugeSettings, **result: object) -> GaugeChecked:
    project, rig = record.settings.site()
    names = {"project": project.id, "rig": rig.id, "gauge": gauge.shown_name}
    serial_number = _serial_number(record, gauge)
    return GaugeChecked.model_validate({**names, "serial_number": serial_number, **result})
