"""`rammlog detect`: the live detector, run on a file."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Parameter

from firmware_bridge.protocols.table import BareBytesName, CodecOptions
from logger.cli.common import values
from logger.cli.common.output import print_json, print_table
from logger.errors import InputError

if TYPE_CHECKING:
    from firmware_bridge.events import Event
    from logger.cli.gauges.trace_header import Layout

Report = dict[str, list[dict[str, Any]]]
Pairs = Annotated[tuple[str, ...], Parameter(show_default=False)]

_BLOW_KEYS = ("time_s", "set_mm", "rebound_mm", "flags", "period_s", "resolution_mm")


def detect(
    file: Path,
    *,
    protocol: BareBytesName | None = None,
    range: values.PositiveLength | None = None,
    rate: values.Frequency | None = None,
    column: Pairs = (),
    unit: Pairs = (),
    direction: Literal["down", "up"] = "down",
    json: bool = False,
) -> None:
    """Find the blows in a recorded trace. Needs no settings.

    Parameters
    ----------
    file
        A CSV with the columns time_s and position_mm, gzipped or not. Down is positive, and an
        empty position means that the gauge had no target. Or a raw capture: a file or its folder.
        Or a ZIP from `rammlog doctor --bundle`.
    protocol
        The file holds the bare bytes of this laser: distances alone, which grow downward.
    range
        The laser's measuring range, such as "500 mm".
    rate
        The laser's readings a second, such as "4 kHz".
    column
        For a laser's own log: "HEADING=time" and "HEADING=position". A number counts columns.
    unit
        The unit that a heading leaves out, such as "time=ms" or "position=um".
    direction
        Where the pile goes as the position in a CSV grows.
    json
        Print one JSON document with the blows, movements and gaps.
    """
    from firmware_bridge.tools.replay import ReplayError, is_capture

    layout = _layout(column, unit, direction)
    hint = None
    try:
        is_captured = file.is_dir() or is_capture(file) or _is_bundle(file)
        is_raw = protocol or range or rate
        if is_captured and is_raw:
            raise InputError(f"{file}: a capture needs no --protocol, --range or --rate")
        if (is_captured or is_raw) and (column or unit or layout.is_upward):
            raise InputError(f"{file}: --column, --unit and --direction are only for a CSV")
        if is_captured:
            report = _report(_in_capture(file))
        elif is_raw:
            report = _report(_in_raw_bytes(file, protocol, range, rate))
        else:
            report = _report(_in_trace(file, layout))
            hint = _hint_on_sign(file, layout, report)
    except ReplayError as error:
        raise InputError(str(error)) from None
    if json:
        print_json(report)
    else:
        _print_report(report)
    if hint:
        print(hint, file=sys.stderr if json else sys.stdout)


def _layout(columns: Pairs, units: Pairs, direction: str) -> "Layout":
    from logger.cli.gauges.trace_header import FIELDS, Layout

    def key_of(name: str, option: str, example: str) -> str:
        for key, field in FIELDS.items():
            if name.strip().lower() in (key, field.heading):
                return key
        raise InputError(f'{option}: name time or position, as in "{example}"')

    headings = (text.rpartition("=") for text in columns)
    named_units = (text.partition("=") for text in units)
    return Layout(
        {key_of(key, "--column", "Distance=position"): name.strip() for name, _, key in headings},
        {key_of(key, "--unit", "time=ms"): unit.strip() for key, _, unit in named_units},
        is_upward=direction == "up",
    )


def _hint_on_sign(file: Path, layout: "Layout", report: Report) -> str | None:
    """Says so if the pile seems to rise, and has more blows the other way round."""
    if report["blows"] and _penetration_mm(report) > 0:
        return None
    turned = _report(_in_trace(file, replace(layout, is_upward=not layout.is_upward)))
    if len(turned["blows"]) <= len(report["blows"]) or _penetration_mm(turned) < 0:
        return None
    return (
        f"The sign looks reversed. Blows with --direction {'down' if layout.is_upward else 'up'}: "
        f"{len(turned['blows'])}."
    )


def _penetration_mm(report: Report) -> float:
    distances = [blow["set_mm"] for blow in report["blows"]]
    distances += [each["distance_mm"] for each in report["movements"] + report["gaps"]]
    return float(sum(distance or 0.0 for distance in distances))


def _in_trace(file: Path, layout: "Layout") -> Iterator["Event"]:
    from firmware_bridge.detection import Detector
    from logger.cli.gauges.trace_csv import read_trace

    detector = Detector()
    for samples in read_trace(file, layout):
        yield from detector.feed(samples)
    yield from detector.finish()


def _in_raw_bytes(
    file: Path, protocol: BareBytesName | None, span: float | None, rate_hz: float | None
) -> Iterable["Event"]:
    from firmware_bridge.protocols.codec import build_codec
    from firmware_bridge.tools.replay import replay_raw

    if not (protocol and span and rate_hz):
        raise InputError(
            'bare bytes need all three, as in: --protocol rf60x --range "500 mm" --rate "2 kHz"'
        )
    range_mm = 1000 * span
    if not 1 <= range_mm <= 100_000:
        raise InputError(f"--range: {span:g} m is not from 1 mm to 100 m")
    if not 1 <= rate_hz <= 100_000:
        raise InputError(f"--rate: {rate_hz:g} Hz is not from 1 Hz to 100 kHz")
    return replay_raw(file, build_codec(CodecOptions(protocol, rate_hz, range_mm)))


def _is_bundle(path: Path) -> bool:
    """Whether it is a ZIP that `doctor` wrote. A workbook is a ZIP too."""
    import zipfile

    try:
        return path.is_file() and zipfile.Path(path, "findings.json").exists()
    except (zipfile.BadZipFile, OSError):
        return False


def _in_capture(path: Path) -> Iterable["Event"]:
    from firmware_bridge.acquisition.capture import capture_files
    from firmware_bridge.tools.replay import replay_capture
    from logger.service.gauges import captured_setup

    if _is_bundle(path):
        from logger.service.support import unpacked_captures

        with unpacked_captures(path) as folder:
            return _in_capture(folder)
    files = capture_files(path, "blows") if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path} is a folder, and holds no capture such as blows-000001.capture")
    return replay_capture(files, captured_setup)


def _report(events: Iterable["Event"]) -> Report:
    from dataclasses import asdict

    from firmware_bridge.events import Blow, Movement

    report: Report = {"blows": [], "movements": [], "gaps": []}
    for event in events:
        if isinstance(event, Blow):
            report["blows"].append({key: getattr(event, key) for key in _BLOW_KEYS})
        else:
            report["movements" if isinstance(event, Movement) else "gaps"].append(asdict(event))
    return report


def _print_report(report: Report) -> None:
    blows, movements, gaps = report["blows"], report["movements"], report["gaps"]
    lines = [
        (blow["time_s"], f"blow {number}", blow["set_mm"], blow["rebound_mm"], blow["flags"])
        for number, blow in enumerate(blows, start=1)
    ]
    lines += [(move["time_s"], "movement", move["distance_mm"], None, []) for move in movements]
    lines += [(gap["time_s"], "gap", gap["distance_mm"], None, [gap["cause"]]) for gap in gaps]
    lines.sort(key=lambda line: line[0])
    if lines:
        print_table(
            ["Time s", "Event", "Set or distance mm", "Rebound mm", "Notes"],
            [
                [f"{time_s:.3f}", event, _millimetres(down), _millimetres(back), ", ".join(notes)]
                for time_s, event, down, back, notes in lines
            ],
        )
    print(
        f"Blows: {len(blows)}. Movements: {len(movements)}. Gaps: {len(gaps)}. "
        f"Penetration: {_penetration_mm(report):.1f} mm."
    )


def _millimetres(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"
