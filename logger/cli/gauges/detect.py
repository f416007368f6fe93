"""`rammlog detect`: the live detector, run on a file."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from firmware_bridge.protocols.table import BareBytesName, CodecOptions
from logger.cli.common import values
from logger.cli.common.output import print_json, print_table
from logger.errors import InputError

if TYPE_CHECKING:
    from firmware_bridge.events import Event

Report = dict[str, list[dict[str, Any]]]

_BLOW_KEYS = ("time_s", "set_mm", "rebound_mm", "flags", "period_s", "resolution_mm")


def detect(
    file: Path,
    *,
    protocol: BareBytesName | None = None,
    range: values.PositiveLength | None = None,
    rate: values.Frequency | None = None,
    json: bool = False,
) -> None:
    """Find the blows in a recorded trace. Needs no settings.

    Parameters
    ----------
    file
        A CSV with the columns time_s and position_mm, gzipped or not. Down is positive, and an
        empty position means that the gauge had no target. Or a raw capture: a file or its folder.
    protocol
        The file holds the bare bytes of this laser: distances alone, which grow downward.
    range
        The laser's measuring range, such as "500 mm".
    rate
        The laser's readings a second, such as "4 kHz".
    json
        Print one JSON document with the blows, movements and gaps.
    """
    from firmware_bridge.tools.replay import ReplayError, is_capture

    try:
        if file.is_dir() or is_capture(file):
            if protocol or range or rate:
                raise InputError(f"{file}: a capture needs no --protocol, --range or --rate")
            events = _in_capture(file)
        elif protocol or range or rate:
            events = _in_raw_bytes(file, protocol, range, rate)
        else:
            events = _in_trace(file)
        report = _report(events)
    except ReplayError as error:
        raise InputError(str(error)) from None
    if json:
        print_json(report)
    else:
        _print_report(report)


def _in_trace(file: Path) -> Iterator["Event"]:
    from firmware_bridge.detection import Detector
    from logger.cli.gauges.trace_csv import read_trace

    detector = Detector()
    for samples in read_trace(file):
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


def _in_capture(path: Path) -> Iterable["Event"]:
    from firmware_bridge.acquisition.capture import capture_files
    from firmware_bridge.tools.replay import replay_capture
    from logger.service.gauges import captured_setup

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
    total = sum(line[2] or 0.0 for line in lines)
    print(
        f"Blows: {len(blows)}. Movements: {len(movements)}. Gaps: {len(gaps)}. "
        f"Penetration: {total:.1f} mm."
    )


def _millimetres(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"
