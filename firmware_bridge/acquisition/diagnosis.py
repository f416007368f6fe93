"""From the running figures of a stream to the health of its gauge."""

from dataclasses import replace

from firmware_bridge.acquisition import thresholds as th
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.pipeline import Pipeline
from firmware_bridge.detection.thresholds import REBOUND_RATE_HZ
from firmware_bridge.health import Caution, GaugeFigures, GaugeHealth, Problem
from firmware_bridge.protocols.codec import AVERAGING_UNKNOWN

_LONGEST_FACT = 60


def diagnose(setup: GaugeSetup, pipeline: Pipeline, opened_s: float, now_s: float) -> GaugeHealth:
    """Tell a connected gauge's problem, or else its cautions."""
    health = GaugeHealth(
        setup.name,
        setup.wiring.port,
        connected=True,
        rate_hz=pipeline.stats.rate_hz,
        simulated=pipeline.simulated,
        range_mm=pipeline.codec.range_mm,
        identity={key: _printable(value) for key, value in pipeline.codec.identity.items()},
        may_be_dead=pipeline.codec.reports_blows and not pipeline.codec.heartbeat_s,
        figures=_figures(pipeline, opened_s),
    )
    if trouble := _trouble(setup, pipeline, opened_s, now_s):
        problem, detail = trouble
        return replace(health, problem=problem, detail=detail)
    cautions = _cautions(setup, pipeline, now_s)
    return replace(
        health,
        measuring=True,
        detail=" ".join(cautions.values()),
        range_left_mm=_range_left_mm(setup, pipeline),
        warnings=tuple(cautions),
    )


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:_LONGEST_FACT].strip()


def _figures(pipeline: Pipeline, opened_s: float) -> GaugeFigures:
    stats = pipeline.stats
    return GaugeFigures(
        opened_s=opened_s,
        frame_s=stats.frame_s if stats.samples else None,
        samples=stats.samples,
        skipped=stats.skipped,
        lost=pipeline.lost,
        without_target=stats.blind,
        blows=stats.blows,
        noise_mm=pipeline.noise_mm,
        reading_mm=stats.reading_mm,
    )


def _trouble(
    setup: GaugeSetup, pipeline: Pipeline, opened_s: float, now_s: float
) -> tuple[Problem, str] | None:
    stats = pipeline.stats
    if pipeline.codec.reports_blows:
        return _reporter_trouble(setup, pipeline, opened_s, now_s)
    if pipeline.has_wrong_unit:
        return Problem.WRONG_CLOCK, (
            "The gauge's time all but stands. Correct the unit of the time in `columns`."
        )
    stale_s = th.STALE_S + pipeline.patience_s
    if now_s - stats.target_s < stale_s:
        return None
    if now_s - stats.frame_s < stale_s:
        return Problem.NO_TARGET, (
            "The gauge sees no target. Aim it, clean its window, or re-seat it within its range."
        )
    if now_s - opened_s < stale_s:
        return Problem.STARTING, "Waiting for the first readings."
    if now_s - stats.bytes_s < th.STILL_SENDING_S:
        return _garbled(setup)
    return (
        Problem.SILENT,
        "The port is open, but nothing arrives. Check the gauge's power and cable.",
    )


def _reporter_trouble(
    setup: GaugeSetup, pipeline: Pipeline, opened_s: float, now_s: float
) -> tuple[Problem, str] | None:
    """For a gauge that reports only blows, silence is normal unless it has a heartbeat."""
    stats, codec = pipeline.stats, pipeline.codec
    unread = codec.damaged >= th.UNREAD_REPORTS or (
        stats.bytes > th.UNREAD_BYTES and not codec.heartbeats
    )
    if unread and not stats.samples and not pipeline.simulated:
        return _garbled(setup)
    if not codec.heartbeat_s or now_s - stats.frame_s < pipeline.patience_s:
        return None
    if now_s - opened_s < pipeline.patience_s:
        return Problem.STARTING, "Waiting for the first heartbeat."
    return Problem.SILENT, "The gauge sends no heartbeat. Check its power and cable."


def _garbled(setup: GaugeSetup) -> tuple[Problem, str]:
    return Problem.GARBLED, (
        f"Bytes arrive, but no readings. Check that the gauge sends at {setup.wiring.baud} "
        "baud, and that `protocol`, `parity`, `columns` and `separator` fit it."
    )


def _cautions(setup: GaugeSetup, pipeline: Pipeline, now_s: float) -> dict[Caution, str]:
    cautions = {} if setup.depth_only else _of_settings(pipeline)
    rate_hz = pipeline.stats.rate_hz
    if rate_hz is not None and rate_hz < REBOUND_RATE_HZ and not setup.depth_only:
        cautions[Caution.LOW_RATE] = (
            f"{rate_hz:.0f} readings a second are too few for rebound: raise the rate to 1 kHz "
            "or more, or use a formula that needs the set alone."
        )
    left_mm, range_mm = _range_left_mm(setup, pipeline), pipeline.codec.range_mm
    if left_mm is not None and range_mm:
        low_mm = min(th.RANGE_LOW_SHARE * range_mm, th.RANGE_LOW_MM)
        if left_mm < low_mm:
            cautions[Caution.RANGE_LOW] = (
                f"Only {left_mm:.0f} mm of range are left: stop the hammer and re-seat the gauge."
            )
    if now_s - pipeline.stats.lossy_s < th.CAUTION_S:
        cautions[Caution.LOST_SAMPLES] = (
            "Readings are being lost or damaged. Check the cable and its shield, raise `baud`, "
            "or lower the rate."
        )
    if now_s - pipeline.stats.rising_s < th.CAUTION_S:
        cautions[Caution.REVERSED] = (
            "The pile seems to go up. If it is being driven, the gauge is reversed: set "
            f'direction = "{"down" if setup.reverse else "up"}".'
        )
    found = pipeline.codec.identity.get("serial_number")
    if found and setup.serial_number and found.lstrip("0") != setup.serial_number.lstrip("0"):
        cautions[Caution.OTHER_GAUGE] = (
            f"The gauge has the serial number {found[:40]}, but the record will name "
            f"{setup.serial_number}. Correct `serial_number` and `calibrated`."
        )
    return cautions


def _of_settings(pipeline: Pipeline) -> dict[Caution, str]:
    cautions = {}
    if pipeline.codec.may_average:
        found = _printable(pipeline.codec.identity["averaging"])
        cautions[Caution.AVERAGING] = (
            "The gauge does not say whether it averages, so its rebounds prove nothing. Turn "
            'averaging off with its maker\'s tool, then set averaging = "off".'
            if found == AVERAGING_UNKNOWN
            else f"The gauge averages ({found}), which blunts the peak, so its rebounds prove "
            "nothing. Turn that off with its maker's tool."
        )
    rate_hz, pace = pipeline.stats.rate_hz, pipeline.pace.pace or 1.0
    # The simulator may be run at any speed.
    if rate_hz and (pipeline.stretch != 1 or (pipeline.pace.is_wrong and not pipeline.simulated)):
        cautions[Caution.WRONG_RATE] = wrong_rate_text(rate_hz * pace, rate_hz * pipeline.stretch)
    return cautions


def wrong_rate_text(real_hz: float, supposed_hz: float) -> str:
    return (
        f"It sends {real_hz:.0f} readings a second, but its time is reckoned at {supposed_hz:.0f}. "
        "Correct `rate`, or the unit of the time column."
    )


def _range_left_mm(setup: GaugeSetup, pipeline: Pipeline) -> float | None:
    range_mm, reading_mm = pipeline.codec.range_mm, pipeline.stats.reading_mm
    if range_mm is None or reading_mm is None:
        return None
    return max(0.0, reading_mm if setup.reverse else range_mm - reading_mm)
