"""Makes the site's gauges from their settings."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from firmware_bridge.acquisition.capture import CaptureSetup
from firmware_bridge.acquisition.gauge_set import Gauges
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.port import Wiring
from firmware_bridge.host_clock import HOST_CLOCK, HostClock
from firmware_bridge.protocols.codec import Codec, build_codec
from logger.settings.gauges import GaugeSettings, depth_gauge
from logger.validation.messages import plain_faults


def open_gauges(
    settings: Sequence[GaugeSettings], folder: Path, clock: HostClock = HOST_CLOCK
) -> Gauges:
    """Make the gauges, without touching a port yet. Relative paths start from `folder`."""
    return Gauges(gauge_setups(settings, folder), clock)


def gauge_setups(settings: Sequence[GaugeSettings], folder: Path) -> list[GaugeSetup]:
    depth = depth_gauge(settings)
    return [gauge_setup(gauge, folder, depth_only=gauge is depth) for gauge in settings]


def captured_setup(kept: Mapping[str, object]) -> GaugeSetup:
    """Make a setup from the settings at the head of a capture."""
    with plain_faults():
        gauge = GaugeSettings.model_validate(kept)
    return gauge_setup(gauge, Path(), depth_only=gauge.role == "depth")


def gauge_setup(gauge: GaugeSettings, folder: Path, *, depth_only: bool) -> GaugeSetup:
    capture = None
    if gauge.capture:
        capture = capture_setup(gauge, _path(gauge.capture, folder), depth_only=depth_only)
    is_path = "://" not in gauge.port and not re.fullmatch(r"COM\d+", gauge.port, re.IGNORECASE)
    return GaugeSetup(
        name=gauge.shown_name,
        wiring=Wiring(
            str(_path(gauge.port, folder)) if is_path else gauge.port,
            gauge.baud,
            gauge.data_bits,
            gauge.parity[0].upper(),
            gauge.stop_bits,
        ),
        new_codec=partial(new_codec, gauge),
        reverse=gauge.direction == "up",
        depth_only=depth_only,
        simulated=gauge.simulated,
        serial_number=gauge.serial_number,
        capture=capture,
    )


def capture_setup(gauge: GaugeSettings, folder: Path, *, depth_only: bool) -> CaptureSetup:
    role = "depth" if depth_only else "blows"
    kept = gauge.model_dump(mode="json", exclude_none=True)
    kept |= {"role": role, "port": without_login(gauge.port)}
    return CaptureSetup(folder, role, gauge.capture_mb * 10**6, kept)


def without_login(text: str) -> str:
    """The text without the name and password of any URL in it."""
    return re.sub(r"://[^\s\"]*@", "://", text)


def new_codec(gauge: GaugeSettings) -> Codec:
    return build_codec(gauge.codec_options())


def _path(given: str, folder: Path) -> Path:
    # Not resolved: a link must be followed anew after each unplug.
    return (folder / given).absolute()
