"""The demo's settings and schedule."""

import json
from pathlib import Path

from firmware_bridge.simulator import SimulatedRig
from logger.cli.demo.broker import HOST
from logger.cli.files.site_template import TEMPLATE
from logger.errors import InputError
from logger.record import Record
from logger.record.journal.entries import PilePlan
from logger.record.operations import driving, piles
from logger.wholefile import whole_file

_FILES = ("site.toml", "site.db", "office.toml", "office.db")
_PER_ROW = 6
_SPACING_M = 2.5


def check_free(folder: Path) -> None:
    """Refuses a real site's folder, whose record must never get simulated blows."""
    for name in _FILES:
        if (folder / name).exists():
            raise InputError(f"{folder / name} exists already. Give the demo a folder of its own.")


def write_site(folder: Path, rig: SimulatedRig, broker_port: int) -> Path:
    """The site that `rammlog init` writes, on the simulator's gauge."""
    text = TEMPLATE.read_text(encoding="utf-8").partition("[[gauges]]")[0]
    text = text.replace('"my-project"', '"demo"').replace('"My project"', '"Demo quay"')
    text = text.replace("# crew", "crew")
    text += _table("[tolerances]", {"position": "0.10 m", "toe_level": "0.25 m"})
    for gauge in rig.gauge_settings():
        text += _table("[[gauges]]", {**gauge, "simulated": True})
    text += _table("[mqtt]", {"host": HOST, "port": broker_port})
    return _write(folder / "site.toml", text)


def write_office(folder: Path, broker_port: int) -> Path:
    text = _table("[record]", {"path": "office.db"})
    text += _table("[mqtt]", {"host": HOST, "port": broker_port})
    return _write(folder / "office.toml", text)


def _write(path: Path, text: str) -> Path:
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8")
    return path


def _table(header: str, values: dict[str, object]) -> str:
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items()]
    return "\n".join([header, *lines, "", ""])


def plan_piles(record: Record, count: int) -> list[str]:
    plans = {
        driving.own_key(record, f"P{index + 1}"): PilePlan(
            pile_type="c35",
            x=index % _PER_ROW * _SPACING_M,
            y=index // _PER_ROW * _SPACING_M,
            ground_level=2.4,
            cut_off_level=2.8,
            test_pile=index == 0,
        )
        for index in range(count)
    }
    return [key.pile for key in piles.plan(record, plans)]
