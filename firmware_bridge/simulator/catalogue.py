"""The simulated gauges by name, as the table of protocols lists them."""

from collections.abc import Callable
from pkgutil import resolve_name

from firmware_bridge.protocols.table import SIMULATORS
from firmware_bridge.simulator.instrument import Instrument

GAUGES: dict[str, Callable[[], Instrument]] = {
    name: resolve_name(f"firmware_bridge.simulator.{place}") for name, place in SIMULATORS.items()
}
