"""One gauge, as the running service sees it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from firmware_bridge.health import GaugeError, GaugeHealth, Problem
from firmware_bridge.host_clock import HOST_CLOCK
from logger.record.service_link.health import service_health
from logger.settings.gauges import GaugeSettings

if TYPE_CHECKING:
    from logger.record.store import Record

_LOOK_EVERY_S = 0.1


def in_service(record: "Record", gauge: GaugeSettings) -> GaugeHealth | None:
    health, number = service_health(record), record.settings.gauges.index(gauge)
    found = health.gauges[number : number + 1] if health else ()
    return found[0] if found and found[0].name == gauge.shown_name else None


def through_service(record: "Record", gauge: GaugeSettings) -> Callable[[], GaugeHealth]:
    """A function that waits for a moment, and gives the gauge's health."""

    def look() -> GaugeHealth:
        HOST_CLOCK.sleep(_LOOK_EVERY_S)
        if health := in_service(record, gauge):
            return health
        raise GaugeError(Problem.FAULT, "The service does not read this gauge: restart it.")

    return look


def set_up_facts(health: GaugeHealth | None) -> dict[str, str]:
    """What the record keeps of that which a gauge says of itself."""
    names = {"model": "model", "serial_number": "own_serial_number", "averaging": "averaging"}
    identity = health.identity if health else {}
    return {name: identity[key] for key, name in names.items() if identity.get(key)}
