"""`rammlog doctor`."""

import os
import shutil
import textwrap
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from logger.cli.common import values
from logger.cli.common.options import By, Config, Json, OutFile, open_record
from logger.cli.common.output import print_json
from logger.errors import InputError

if TYPE_CHECKING:
    from logger.service.doctor import Check

Ports = list[dict[str, str | None]]


def doctor(
    *,
    seconds: values.Number = 4.0,
    check: bool = False,
    by: By = None,
    bundle: OutFile | None = None,
    json: Json = False,
    config: Config = None,
) -> int:
    """List the ports, and try gauges, disk, clock and broker. Exits with 1 if a check fails.

    Only --check stores anything. While the service runs, the gauges are watched through it.

    Parameters
    ----------
    seconds
        How long to read each gauge. To check its direction, let the hammer run meanwhile.
    check
        Prove the gauges instead: against a known distance, and against a pencil card.
    bundle
        Also write this ZIP for support: raw capture, settings without secrets, and findings.
    """
    if not 1 <= seconds <= 600:
        raise InputError(f"--seconds: give 1 to 600, not {seconds:g}")
    if check:
        if json or bundle:
            raise InputError("--check asks questions, so it goes without --json and --bundle")
        return _prove(config, by)
    if bundle and bundle.exists():
        raise InputError(f"--bundle: {bundle} exists already. Give another name.")
    from logger.service.doctor import Check, list_ports

    ports = list_ports()
    if bundle or config or os.environ.get("RAMMLOG_CONFIG") or Path("site.toml").exists():
        checks = _check_site(config, seconds, bundle, ports)
    else:
        advice = "Name one with --config, or write one with: rammlog init DIR"
        checks = [Check("Settings", "warning", "there is no site.toml here", (advice,))]
    findings = _findings(ports, checks)
    if json:
        print_json(findings)
    else:
        _print_report(ports, checks)
        if bundle:
            print(f"\nWritten: {bundle}. To replay it: rammlog detect {bundle}")
    return int(not findings["ok"])


def _prove(config: Path | None, by: str | None) -> int:
    from logger.cli.gauges.guided_check import guided_check
    from logger.validation.base import clean_name

    with open_record(config) as record:
        return int(not guided_check(record, None if by is None else clean_name(by)))


def _findings(ports: Ports, checks: "list[Check]") -> dict[str, object]:
    failed = any(check.state == "failed" for check in checks)
    return {"ok": not failed, "ports": ports, "checks": [asdict(check) for check in checks]}


def _check_site(
    config: Path | None, seconds: float, bundle: Path | None, ports: Ports
) -> "list[Check]":
    from logger.service.clock import SiteClock
    from logger.service.doctor import check_computer
    from logger.service.doctor_gauges import check_gauges
    from logger.service.support import write_bundle

    with open_record(config) as record, TemporaryDirectory() as folder:
        clock, capture = SiteClock(), Path(folder) if bundle else None
        gauges = check_gauges(record, seconds, clock.now().date(), capture)
        checks = [*gauges, *check_computer(record, clock)]
        if bundle:
            write_bundle(bundle, record.settings, Path(folder), _findings(ports, checks))
        return checks


def _print_report(ports: Ports, checks: "list[Check]") -> None:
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
