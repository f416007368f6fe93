"""The ways in which a gauge may differ from what its reader expects."""

from firmware_bridge.simulator.instrument import Instrument
from firmware_bridge.simulator.lasers import OptoNcdtGauge, Rf60xGauge
from firmware_bridge.simulator.text_gauges import BlowReporter, DimetixGauge, LinesGauge


def misbehave(gauge: Instrument, fault: str) -> bool:
    """Give the gauge a fault. False if this kind of gauge cannot have it."""
    match fault, gauge:
        case "averaging" | "locked-averaging", OptoNcdtGauge():
            gauge.averages, gauge.locked = 64, fault == "locked-averaging"
        case "averaging" | "locked-averaging", Rf60xGauge():
            gauge.control, gauge.locked = 0x20, fault == "locked-averaging"
        case "wrong-rate", Rf60xGauge():
            gauge.period_step_us = 10
        case "wrong-rate", LinesGauge():
            gauge.stated_hz = 5 * gauge.rate_hz
        case "lost-bytes", Rf60xGauge() | OptoNcdtGauge() | LinesGauge():
            gauge.loses_bytes = 256
        case "dark-target", DimetixGauge():
            gauge.rate_hz = 1 / 3.5
        case "dies", BlowReporter():
            gauge.heartbeat = True  # for the caller to stop, by making the gauge dead
        case _:
            return fault == "dies"
    return True
