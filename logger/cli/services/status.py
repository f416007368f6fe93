"""`rammlog status`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from logger.cli.common.options import Config, Json, open_record
from logger.cli.common.output import print_json

if TYPE_CHECKING:
    from logger.record import Record
    from logger.record.view import View


def status(*, json: Json = False, config: Config = None) -> None:
    """Show how the service, its gauges and the sync are doing."""
    from firmware_bridge.health import GaugeHealth
    from logger.record.service_link.health import service_health

    with open_record(config) as record:
        health = service_health(record)
        # A service upgrades the record itself, and reports it if that fails.
        waits = health is not None and record.earlier_format()
        percent = record.upgrade_percent()
        idle = [GaugeHealth(g.name or g.protocol, g.port) for g in record.settings.gauges]
        document = {
            "service": health is not None,
            "gauges": [asdict(gauge) for gauge in (health.gauges if health else idle)],
            **(_before_upgrade(record) if waits or percent is not None else _of_record(record)),
            **{
                key: getattr(health, key, None)
                for key in ("waiting", "store_fault", "lost", "broker", "clock_doubtful")
            },
            "disk_free_bytes": health.disk_free_bytes if health else None,
            "upgrade_percent": percent,
        }
    if json:
        print_json(document)
    else:
        print("\n".join(_lines(document)))


def _of_record(record: "Record") -> dict[str, Any]:
    from logger.record.upgrade.verdicts import unanswered
    from logger.sync.rig.progress import sync_problem

    with record.read() as view:
        return {
            **_of_any_format(view),
            "sync_problem": str(problem) if (problem := sync_problem(view)) else None,
            "rejudged": [
                {
                    **change.entry.model_dump(mode="json", exclude={"by"}),
                    "acceptance_lapsed": change.lapsed,
                    "text": change.text,
                }
                for change in unanswered(view.connection)
            ],
        }


def _before_upgrade(record: "Record") -> dict[str, Any]:
    from logger.record.storage.database import RecordUnavailableError

    keys = ("unsynced", "open_pile", "unassigned_blows", "simulated", "sync_problem", "rejudged")
    found: dict[str, Any] = dict.fromkeys(keys)
    with suppress(RecordUnavailableError), record.read_any_format() as view:
        found.update(_of_any_format(view))
    return found


def _of_any_format(view: "View") -> dict[str, Any]:
    from logger.record.maintenance.backups import open_pile

    return {
        "unsynced": view.unsynced(),
        "open_pile": open_pile(view),
        "unassigned_blows": view.unassigned_count(),
        "simulated": view.simulated(),
    }


def _lines(status: dict[str, Any]) -> Iterator[str]:
    if status["simulated"]:
        yield "SIMULATED"
    if status["upgrade_percent"] is not None:
        waiting = f" {status['waiting']} readings wait for it." if status["waiting"] else ""
        yield f"The record is being upgraded: {status['upgrade_percent']} % done.{waiting}"
    elif status["store_fault"]:
        yield f"ALARM: {status['waiting']} readings are not stored: {status['store_fault']}"
    if status["lost"]:
        yield f"ALARM: {status['lost']} blows were lost while the record was out of reach"
    yield f"Service: {'running' if status['service'] else 'not running'}"
    for gauge in status["gauges"]:
        state = "measuring" if gauge["measuring"] else "not measuring"
        yield f"Gauge {gauge['name']} on {gauge['port']}: {state}. {gauge['detail']}".rstrip()
    readable = status["unsynced"] is not None
    yield f"Open pile: {status['open_pile'] or ('none' if readable else 'unknown')}"
    for change in status["rejudged"] or ():
        yield f"Judged anew by an upgrade: {change['text']}"
    if status["unassigned_blows"]:
        yield f"Unassigned blows: {status['unassigned_blows']} (see: rammlog fix unassigned)"
    if status["clock_doubtful"]:
        yield "Clock: it shows a time in the past, so times are marked as doubtful"
    if status["disk_free_bytes"] is not None:
        yield f"Disk: {status['disk_free_bytes'] / 1e9:.1f} GB free"
    if status["broker"] is not None:
        yield f"Broker: {'connected' if status['broker'] else 'not connected'}"
    if status["sync_problem"]:
        yield status["sync_problem"]
    if readable:
        yield f"Entries that the office does not have: {status['unsynced']}"
