"""`rammlog doctor`."""

import os
import shutil
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from logger.cli.common import values
from logger.cli.common.options import Config, Json, open_record
from logger.cli.common.output import print_json
from logger.errors import InputError

if TYPE_CHECKING:
    from logger.service.doctor import Check


def doctor(*, seconds: values.Number = 4.0, json: Json = False, config: Config = None) -> int:
    """List the ports, and try gauges, disk, clock and broker. Exits with 1 if a check fails.

    It stores nothing. While the service runs, it leaves the ports alone and asks the service.

    Parameters
    ----------
    seconds
        How long to read each gauge. To check its direction, let the hammer run meanwhile.
    """
    from logger.service.doctor import Check, list_ports

    if not 1 <= seconds <= 600:
        raise InputError(f"--seconds: give 1 to 600, not {seconds:g}")
    ports = list_ports()
    if config or os.environ.get("RAMMLOG_CONFIG") or Path("site.toml").exists():
        checks = _check_site(config, seconds)
    else:
        advice = "Name one with --config, or write one with: rammlog init DIR"
        checks = [Check("Settings", "warning", "there is no site.toml here", (advice,))]
    failed = any(check.state == "failed" for check in checks)
    if json:
        print_json({"ok": not failed, "ports": ports, "checks": [asdict(c) for c in checks]})
    else:
        _print_report(ports, checks)
    return int(failed)


def _check_site(config: Path | None, seconds: float) -> "list[Check]":
    from logger.record.service_link.health import service_health
    from logger.service.clock import SiteClock
    from logger.service.doctor import check_computer
    from logger.service.doctor_gauges import check_gauges

    with open_record(config) as record:
        service = service_health(record)
        clock = SiteClock()
        gauges = check_gauges(record.settings, service, seconds, clock.now().date())
        return [*gauges, *check_computer(record, clock)]


def _print_report(ports: list[dict[str, str | None]], checks: "list[Check]") -> None:
    print("Serial ports:" if ports else "Serial ports: none found")
    for port in ports:
        print("  " + "  ".join(filter(None, port.values())))
    print()
    for check in checks:
        mark = "ok" if check.state == "ok" else check.state.upper()
        _print_wrapped(f"{mark:9}", f"{check.topic}: {check.summary}")
        for advice in check.advice:
            _print_wrapped(f"{'':9}- ", advice)


def _print_wrapped(lead: str, text: str) -> None:
    print(
        textwrap.fill(
            text,
            max(40, shutil.get_terminal_size().columns),
            initial_indent=lead,
            subsequent_indent=" " * len(lead),
            break_long_words=False,
            break_on_hyphens=False,
        )
    )
