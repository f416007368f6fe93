"""What `rammlog doctor` finds out about the gauges, and how to fix it."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from datetime import date
from functools import partial

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.health import GaugeError, GaugeHealth, Problem
from firmware_bridge.tools.probe import ProbeResult, find_baud, probe_gauge
from logger.record.service_link.health import Health
from logger.service.doctor import Check, State
from logger.service.gauges import gauge_setups
from logger.settings import Settings
from logger.settings.gauges import GaugeSettings


def check_gauges(
    settings: Settings, service: Health | None, seconds: float, today: date
) -> list[Check]:
    if service:  # Its ports are taken, and to touch one could cost a blow.
        return [_as_the_service_sees_it(gauge) for gauge in service.gauges]
    setups = gauge_setups(settings.gauges, settings.file.absolute().parent)
    check = partial(_check_gauge, seconds=seconds, today=today)
    with ThreadPoolExecutor() as pool:
        return list(pool.map(check, settings.gauges, setups))


def _as_the_service_sees_it(gauge: GaugeHealth) -> Check:
    figures = ["as the running service sees it", *_health_figures(gauge)]
    return _judged(gauge, figures, [], asdict(gauge))


def _check_gauge(settings: GaugeSettings, setup: GaugeSetup, seconds: float, today: date) -> Check:
    try:
        probe = probe_gauge(setup, seconds)
    except GaugeError as error:
        facts = {"name": setup.name, "port": setup.wiring.port, "problem": error.problem.value}
        return Check(f"Gauge {setup.name}", "failed", str(error), facts={**facts})
    advice = [*_advice(settings, probe, today)]
    if probe.health.problem == Problem.GARBLED and (baud := find_baud(setup)):
        advice.append(f"Its readings make sense at another speed: set baud = {baud}.")
    measured = {key: value for key, value in vars(probe).items() if key not in ("health", "blows")}
    measured |= asdict(probe.health) | {"blows": len(probe.blows)}
    return _judged(probe.health, [*_probe_figures(settings, probe)], advice, measured)


def _judged(
    health: GaugeHealth,
    figures: list[str],
    advice: list[str],
    facts: dict[str, object],
) -> Check:
    if health.problem or health.warnings:
        advice = [health.detail, *advice]
    state: State = "failed" if health.problem else "warning" if advice else "ok"
    summary = ", ".join([health.port, *figures])
    return Check(f"Gauge {health.name}", state, summary, tuple(advice), facts)


def _health_figures(health: GaugeHealth) -> Iterator[str]:
    if health.simulated:
        yield "SIMULATED"
    if health.rate_hz:
        yield f"{health.rate_hz:.0f} readings a second"
    if health.range_left_mm is not None:
        yield f"{health.range_left_mm:.0f} mm of range left"


def _probe_figures(settings: GaugeSettings, probe: ProbeResult) -> Iterator[str]:
    for key, value in probe.identity.items():
        yield f"{key.replace('_', ' ')} {''.join(filter(str.isprintable, value))[:60]}"
    yield from _health_figures(replace(probe.health, rate_hz=probe.real_rate_hz))
    if probe.reading_mm is not None:
        yield f"reading {probe.reading_mm:.1f} mm"
    if probe.noise_mm is not None:
        yield f"noise {probe.noise_mm:.3f} mm"
    if probe.samples and not settings.reports_blows:
        yield f"{probe.lost} of {probe.samples + probe.lost} lost"
    if probe.blows:
        yield f"{len(probe.blows)} blows"


def _advice(settings: GaugeSettings, probe: ProbeResult, today: date) -> Iterator[str]:
    if settings.reports_blows and not probe.samples:
        yield "It reported no blow, so only its port is proved. Try again while the hammer runs."
    own_hz, real_hz = probe.health.rate_hz, probe.real_rate_hz
    may_be_hurried = probe.health.simulated
    if (
        own_hz
        and real_hz
        and abs(real_hz / own_hz - 1) > th.RATE_ERROR_SHARE
        and not may_be_hurried
    ):
        yield (
            f"It sends {real_hz:.0f} readings a second, but its time is reckoned at {own_hz:.0f}. "
            "Correct `rate`, or the unit of the time column."
        )
    if (probe.noise_mm or 0.0) > th.NOISY_MM:
        yield "The reading shakes too much for small sets. Put the stand further from the rig."
    if probe.health.measuring and probe.without_target > th.BLIND_SHARE * probe.samples:
        share = probe.without_target / probe.samples
        yield f"{share:.0%} of the readings have no target. Clean the window, and shade the target."
    averaging = probe.identity.get("averaging", "NONE")
    if not re.fullmatch(r"NONE|MEDIAN 3", averaging):
        yield "The gauge averages, which blunts the peak. Turn that off with its maker's tool."
    if re.fullmatch(r"/dev/tty(USB|ACM)\d+", settings.port):
        yield "This name may change after an unplug. Use the port's stable name, listed above."
    if settings.calibrated and (today - settings.calibrated).days > th.CALIBRATION_DAYS:
        yield f"It was calibrated over a year ago, on {settings.calibrated}."
