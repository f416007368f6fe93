"""A job with two rigs and an office, worked by typed commands and a stick."""

import shlex
from pathlib import Path

from logger.engineering.judging.steps import ManualCount
from logger.record import Record
from logger.record.operations import driving
from logger.settings import load_settings
from tests.running import rammlog
from tests.sites import WITHOUT_MQTT, write_site

SIGNED = "--by 'Site engineer' --reason 'Seen on site'"

_NO_GAUGE = WITHOUT_MQTT.partition("[[gauges]]")[0]
_C35 = _NO_GAUGE.partition("[pile_types.c35]")[2].partition("[criteria]")[0]
# "twin" has the figures of c35 under another name, and "short" is a metre shorter.
_MORE_TYPES = f"[pile_types.twin]{_C35}[pile_types.short]{_C35.replace('16 m', '15 m')}"


def rig_settings(folder, rig):
    return write_site(folder, _NO_GAUGE.replace("rig-1", rig), _MORE_TYPES)


def office_settings(folder):
    folder.mkdir(parents=True)
    file = folder / "office.toml"
    file.write_text('[record]\npath = "office.db"\n', encoding="utf-8")
    return file


def tally(set_mm):
    """With a set of 35, 50 or 80 mm it proves 1,915, 1,635 or 1,263 kN."""
    return ManualCount(blows=10, penetration=set_mm / 1000, rebound=0.008)


class Place:
    """A rig or the office."""

    def __init__(self, config: Path):
        self.config = config

    def run(self, line, status=0):
        result = rammlog(*shlex.split(line), config=self.config)
        assert result.status == status, result.out + result.err
        return result

    def open(self):
        return Record(load_settings(self.config))

    def pile(self, name):
        return self.run(f"pile show {name} --json").json

    def schedule(self, *lines):
        file = self.config.with_name("schedule.csv")
        file.write_text("\n".join(lines), encoding="utf-8")
        self.run(f"import piles '{file}'")

    def series(self, set_mm, count=3):
        with self.open() as record, record.write():  # Quicker than three commands.
            for _ in range(count):
                driving.take_step(record, tally(set_mm))

    def drive(self, pile, set_mm, options="--type c35 --depth '13 m'"):
        self.run(f"pile start {pile} {options}")
        self.series(set_mm)
        self.run("pile finish")

    def restrike(self, pile, set_mm, options=""):
        self.run(f"pile restrike {pile} {options}")
        self.series(set_mm, count=1)
        self.run("pile finish")

    def calibrate(self, pile, load, options=""):
        self.run(f"calibrate load-test {pile} --resistance '{load}'")
        self.run(f"calibrate apply {pile} --factor {options} {SIGNED}")

    def receive(self, *rigs):
        for rig in rigs:
            stick = rig.config.with_name("stick.sync")
            rig.run(f"sync export '{stick}' --all --force")
            self.run(f"sync import '{stick}'")
