"""What `rammlog doctor` finds out about the gauges, and how to fix it."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from datetime import date
from functools import partial
from pathlib import Path

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.diagnosis import wrong_rate_text
from firmware_bridge.health import Caution, GaugeError, GaugeHealth, Problem
from firmware_bridge.tools.probe import ProbeResult, find_baud, probe_gauge
from logger.errors import RammlogError
from logger.presentation.gauge_texts import check_result
from logger.record import Record
from logger.record.journal.entries import GaugeChecked
from logger.record.operations.gauge_checks import last_checks
from logger.service.doctor import Check, State
from logger.service.watching import Watched, watched_gauges
from logger.settings.gauges import GaugeSettings
from logger.words import Words


def check_gauges(
    record: Record, seconds: float, today: date, capture: Path | None = None
) -> list[Check]:
    """Watch each gauge. With `capture`, what they send meanwhile is saved in that folder."""
    with watched_gauges(record, capture) as gauges, ThreadPoolExecutor() as pool:
        return list(pool.map(partial(_check_gauge, seconds=seconds, today=today), gauges))


def _check_gauge(gauge: Watched, seconds: float, today: date) -> Check:
    settings, setup = gauge.settings, gauge.setup
    try:
        with gauge.open() as look:
            probe = probe_gauge(look, seconds, reports_blows=settings.reports_blows)
    except GaugeError as error:
        down = GaugeHealth(setup.name, setup.wiring.port, problem=error.problem, detail=str(error))
        probe = ProbeResult(down)
    health = probe.health
    measured = {key: value for key, value in vars(probe).items() if key != "health"}
    facts = measured | asdict(health)
    if not health.connected:
        return Check(f"Gauge {health.name}", "failed", health.detail, facts=facts)
    advice = [health.detail] if health.problem or health.warnings else []
    advice += _advice(settings, probe, today)
    checks = _last_checks(gauge)
    advice += [check_result(body, Words()) for _, body in checks if not body.passed]
    if health.problem == Problem.GARBLED:
        advice += _baud_advice(gauge)
    state: State = "failed" if health.problem else "warning" if advice else "ok"
    checked = "not checked on site (rammlog doctor --check)"
    if checks:
        checked = f"last checked on site on {max(day for day, _ in checks)}"
    source = ["as the running service sees it"] if gauge.in_service else []
    summary = ", ".join([health.port, *source, *_probe_figures(settings, probe), checked])
    return Check(f"Gauge {health.name}", state, summary, tuple(advice), facts)


def _last_checks(gauge: Watched) -> list[tuple[date, GaugeChecked]]:
    record = gauge.record
    try:
        with record.read() as view:
            events = last_checks(record, view, gauge.settings).values()
    except RammlogError:  # The record has a check of its own.
        return []
    return [
        (record.words().local(event.time).date(), event.body)
        for event in events
        if isinstance(event.body, GaugeChecked)
    ]


def _baud_advice(gauge: Watched) -> Iterator[str]:
    if gauge.in_service:
        yield "To have other baud rates tried, stop the service and run this again."
    elif baud := find_baud(gauge.setup):
        yield f"Its readings make sense at another speed: set baud = {baud}."


def _health_figures(health: GaugeHealth) -> Iterator[str]:
    if health.simulated:
        yield "SIMULATED"
    if health.rate_hz:
        yield f"{health.rate_hz:.0f} readings a second"
    if health.range_left_mm is not None:
        yield f"{health.range_left_mm:.0f} mm of range left"


def _probe_figures(settings: GaugeSettings, probe: ProbeResult) -> Iterator[str]:
    for key, value in probe.health.identity.items():
        yield f"{key.replace('_', ' ')} {value}"
    yield from _health_figures(replace(probe.health, rate_hz=probe.real_rate_hz))
    if probe.reading_mm is not None:
        yield f"reading {probe.reading_mm:.1f} mm"
    if probe.noise_mm is not None:
        yield f"noise {probe.noise_mm:.3f} mm"
    if probe.samples and not settings.reports_blows:
        yield f"{probe.lost} of {probe.samples + probe.lost} lost"
    if probe.blows:
        yield f"{probe.blows} blows"


def _advice(settings: GaugeSettings, probe: ProbeResult, today: date) -> Iterator[str]:
    if probe.health.may_be_dead and not probe.samples:
        yield (
            "It reported no blow, so only its port is proved. Try again while the hammer runs. "
            "Without a `heartbeat`, its silence cannot be told from rest."
        )
    own_hz, real_hz = probe.health.rate_hz, probe.real_rate_hz
    # The simulator may be hurried. The gauge's health has a warning if the rate is steady.
    unsaid = not probe.health.simulated and Caution.WRONG_RATE not in probe.health.warnings
    if own_hz and real_hz and abs(real_hz / own_hz - 1) > th.RATE_ERROR_SHARE and unsaid:
        yield wrong_rate_text(real_hz, own_hz)
    if (probe.noise_mm or 0.0) > th.NOISY_MM:
        yield "The reading shakes too much for small sets. Put the stand further from the rig."
    if probe.health.measuring and probe.without_target > th.BLIND_SHARE * probe.samples:
        share = probe.without_target / probe.samples
        yield f"{share:.0%} of the readings have no target. Clean the window, and shade the target."
    if re.fullmatch(r"/dev/tty(USB|ACM)\d+", settings.port):
        yield "This name may change after an unplug. Use the port's stable name, listed above."
    if settings.calibrated and (today - settings.calibrated).days > th.CALIBRATION_DAYS:
        yield f"It was calibrated over a year ago, on {settings.calibrated}."
