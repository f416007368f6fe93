"""What `rammlog doctor` finds out about the computer, and how to fix it."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from serial.tools.list_ports import comports

from logger.errors import RammlogError
from logger.record import Record
from logger.service.clock import SiteClock, last_entry_s
from logger.service.recorder import LOW_DISK_BYTES
from logger.settings.mqtt import MqttSettings
from logger.sync.mqtt.connection import probe
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.progress import sync_problem

State = Literal["ok", "warning", "failed"]

_STABLE_NAMES = Path("/dev/serial/by-id")


@dataclass(frozen=True)
class Check:
    topic: str
    state: State
    summary: str
    advice: tuple[str, ...] = ()
    facts: dict[str, object] = field(default_factory=dict)


def list_ports() -> list[dict[str, str | None]]:
    """The computer's serial ports, each with the name that outlasts an unplug."""
    stable = {str(link.resolve()): str(link) for link in _STABLE_NAMES.glob("*")}
    return [
        {
            "port": port.device,
            "description": None if port.description == "n/a" else port.description,
            "stable_name": stable.get(port.device),
        }
        for port in sorted(comports())
    ]


def check_computer(record: Record, clock: SiteClock) -> Iterator[Check]:
    yield _check_disk(record.side_file("health").parent)
    try:
        with record.read() as view:
            clock.not_before(last_entry_s(view))
            refusal = sync_problem(view)
    except RammlogError as error:
        refusal = None
        yield Check("Record", "failed", str(error))
    yield _check_clock(clock)
    if record.settings.mqtt:
        rig = RigKey.of(record.settings) if record.settings.rig else None
        yield _check_broker(record.settings.mqtt, rig)
    if refusal:
        yield Check("Office", "warning", str(refusal))


def _check_disk(folder: Path) -> Check:
    existing = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    free = shutil.disk_usage(existing).free
    summary = f"{free / 1e9:.1f} GB free in {folder}"
    advice = []
    if not os.access(existing, os.W_OK | os.X_OK):
        advice.append(f"This user cannot write to {existing}. Change its owner, or [record] path.")
    if free < LOW_DISK_BYTES:
        advice.append("The disk is nearly full. Move old backups and captures off it.")
    return Check("Disk", "failed" if advice else "ok", summary, tuple(advice), {"free_bytes": free})


def _check_clock(clock: SiteClock) -> Check:
    summary = f"{clock.now():%Y-%m-%d %H:%M:%S} UTC"
    if not clock.doubtful:
        return Check("Clock", "ok", summary)
    advice = "This is in the past, so times are marked as doubtful. Set it, or fit a clock battery."
    return Check("Clock", "warning", summary, (advice,))


def _check_broker(mqtt: MqttSettings, rig: RigKey | None) -> Check:
    if fault := probe(mqtt, rig):
        advice = "Recording goes on without it, and the office catches up later."
        return Check("Broker", "warning", fault, (advice,))
    return Check("Broker", "ok", f"{mqtt.host}:{mqtt.port} takes the connection")
