"""Plays a job with two rigs and an office on release 0.1.0, and keeps what it stored and said.

It uses that release's internal names, so it runs on that release alone. See README.md.
"""

import gzip
import itertools
import json
import shlex
import shutil
import sqlite3
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import numpy as np

from logger.engineering import steps
from logger.record import Record, entries, traces
from logger.record.operations import recording
from logger.settings import load_settings
from tests.running import rammlog

STORED = Path(__file__).resolve().with_name("stored")
SOUND, SLIPS = "quay-north", "quay-south"
SIGNED = "--by 'Site engineer' --reason 'Checked on site'"
SOFT, HARD = (9.0, 7.0), (3.5, 10.0)

_seconds = itertools.count(1_780_300_000, 2)


def clock():
    return float(next(_seconds))


class Desk:
    """A rig or an office, with its settings and record in the working folder."""

    def __init__(self, name, settings=None):
        self.name, self.config = name, Path(f"{name}.toml")
        text = (STORED / f"{settings or name}.toml").read_text(encoding="utf-8")
        self.config.write_text(text.replace(f"{settings or name}.db", f"{name}.db"), "utf-8")

    def __call__(self, *lines, status=0):
        for line in lines:
            result = rammlog(*shlex.split(line), config=self.config)
            assert result.status == status, (self.name, line, result.err)
        return result

    def edit(self, old, new):
        text = self.config.read_text(encoding="utf-8")
        assert old in text
        self.config.write_text(text.replace(old, new, 1), encoding="utf-8")

    def schedule(self, *rows):
        Path("piles.csv").write_text("\n".join(rows), encoding="utf-8")
        self("import piles piles.csv")

    def series(self, set_mm):
        self(*[f"pile series --blows 10 --set '{set_mm} mm' --rebound '8 mm'"] * 3)

    def drive(self, pile, set_mm, start="--type c35 --depth '13 m'", verb="start"):
        self(f"pile {verb} {pile} {start}")
        self.series(set_mm)
        self("pile finish --reason 'End of driving'")

    def sees(self, *readings, trace=None):
        with Record(load_settings(self.config)) as record:
            seen = [recording.Observation(int(clock() * 1000), each, trace) for each in readings]
            recording.store(record, seen)

    def strike(self, count, values, *flags, traced=False):
        set_m, rebound_m = (value / 1000 for value in values)
        line = np.interp(np.arange(80), [10, 20, 50], [0, set_m + rebound_m, set_m])
        trace = traces.pack(traces.Trace(-0.01, 0.001, line)) if traced else None
        blow = steps.Blow(set_m, rebound_m, flags, period=2.0, resolution=1e-5)
        self.sees(*[blow] * count, trace=trace)

    def send(self, office, status=0):
        self(f"sync export {self.name}.stick --force")
        office(f"sync import {self.name}.stick", status=status)
        if not status:
            self(f"sync import {self.name}.stick.receipt")

    def answers(self):
        """What the reading commands give, by their words."""
        piles = self("pile list --json").json["piles"]
        lines = ["pile list", "status", "sync status", "verify", "fix unassigned"]
        for project in sorted({pile["project"] for pile in piles}):
            lines += [f"calibrate {verb} --project {project}" for verb in ("show", "design")]
        lines += [f"pile show {pile['pile']} --project {pile['project']}" for pile in piles]
        found = {line: self(f"{line} --json").json for line in lines}
        self("export json --out export.json --force")
        return {**found, "export json": json.loads(Path("export.json").read_bytes())}


def sound_piles(one, two, office):
    one.schedule(
        "pile,type,x_m,y_m,ground_level_m,length_m,required_resistance_kn,test_pile",
        *(f"P{n},c35,{n * 1.25},0,2.4,16,1500,{'yes' if n == 1 else 'no'}" for n in range(1, 8)),
        "Süd-1.10,c35,0,3,2.4,16,1250,no",
    )
    one("pile start P1 --depth '13 m' --by Foreman")
    one.strike(5, SOFT)
    one.strike(1, SOFT, "bounce")
    one.sees(
        steps.Blow(None, None, ("no_set",)),
        steps.Movement(distance=0.02),
        steps.Gap(cause="no_target", duration=4.0, distance=0.01),
        recording.ClockJump(90.0),
    )
    one(
        "pile depth '13.2 m'",
        "pile pause --reason Welding",
        "pile splice '2 m' --mass '600 kg' --joint 'Steel shoe'",
        "pile resume",
        "pile follower '400 kg' --efficiency 0.9",
        "pile increment --blows 20 --length '0.25 m'",
        "pile follower --off",
        "pile cushion 'New plywood' --restitution 0.25",
        "pile drop '0.6 m'",
        "pile remark 'Timber at 13 m' --topic obstruction",
    )
    one.strike(10, SOFT)
    one("pile confirm-drop --by Foreman", "pile inspected --by Foreman --reason 'Head is whole'")
    one.strike(30, HARD, traced=True)
    one(
        "pile finish",
        f"fix strike-out P1 --blows 2-3 {SIGNED}",
        f"fix strike-out P1 --blows 3 --undo {SIGNED}",
        f"pile depth '13.03 m' --pile P1 --before-blow 4 {SIGNED}",
        "pile survey P1 --x '1.27 m' --y '0.02 m' --head-level '6.7 m'",
        "pile cut-off P1 --level '2 m'",
        "pile accept P1 --by 'Site engineer'",
    )
    one.strike(10, SOFT)  # The start was forgotten.
    one("pile start P2 --depth '13 m'", f"fix assign P2 {SIGNED}")
    one.strike(30, HARD)
    one("pile finish", f"fix inputs P2 --pile-mass '4750 kg' {SIGNED}")
    one.drive("P3", 50, "--depth '13 m'")
    one.drive("P3", 35, "", verb="restrike")
    one.drive("P4", 80, "--depth '13 m'")
    one("pile reject P4 --by 'Site engineer' --reason 'Too soft'")
    one("pile start P5 --depth '5 m'", "pile increment --blows 12 --length '0.25 m'")
    one("pile finish --reason Boulder", "pile abandon P5 --reason Boulder --replaced-by P6")
    one("backup backup.db", "restore backup.db --force")
    Path("card.csv").write_text(
        "Series,Blows,Drop (cm),Penetration (mm),Rebound (mm)\n"
        "1,10,50,41,8\n2,10,50,38,8\n3,10,50,35,8\n"
    )
    one("import log card.csv --pile P6 --depth '13 m' --date 2026-06-01")
    one.drive("Süd-1.10", 50, "--depth '13 m'")
    for pile in ("T1", "T2"):
        one.drive(pile, 35, "--type c35-b --depth '13 m'")
    one(
        "calibrate load-test T1 --resistance '1700 kN' --note 'Static test'",
        f"calibrate apply T1 --factor --finished {SIGNED}",
        f"calibrate withdraw T1 --finished {SIGNED}",
        f"calibrate apply T1 --factor --finished {SIGNED}",
        "pile accept T2 --by 'Site engineer'",
    )
    two.drive("R1", 50)
    for rig in (one, two):
        rig.send(office)
    office(*(f"pile accept {pile} --by 'Checking engineer'" for pile in ("P2", "P3", "R1")))


def slips(one, two, office):
    """Each pile is named for the slip that gives it a wrong verdict, or a wrong depth."""
    for rig in (one, two):
        rig.edit(f'"{SOUND}"\nname = "Kaimauer Nord"', f'"{SLIPS}"\nname = "Kaimauer Süd"')
    one.schedule(
        "pile,type,ground_level_m,toe_level_m,required_resistance_kn",
        "lost-load,c35,2.4,,2500",
        "lost-toe,c35,2.4,-12.5,",
        "old-schedule,c35,2.4,,1800",
        "restruck-elsewhere,c35,2.4,,1800",
        "moved-from,c35,2.4,,",
        "moved-to,c35,2.4,,",
    )
    for pile in ("lost-load", "lost-toe"):
        one.drive(pile, 50, "--depth '13 m'")
        one(f"fix inputs {pile} --type c35-long {SIGNED}")

    one.drive("lost-calibration", 50, "--type c35-c --depth '13 m'")
    one(
        "calibrate load-test lost-calibration --resistance '1200 kN'",
        f"calibrate apply lost-calibration --factor --finished {SIGNED}",
        f"fix inputs lost-calibration --type c35-c {SIGNED}",
    )

    one.drive("load-tested", 50, "--type c35-d --depth '13 m'")
    one.send(office)
    office(
        "calibrate load-test load-tested --resistance '1400 kN'",
        f"calibrate apply load-tested --factor --finished {SIGNED}",
    )
    two.drive("unheard-calibration", 50, "--type c35-d --depth '13 m'")
    two.drive("old-schedule", 50)

    one.drive("restruck-elsewhere", 35, "--depth '13 m'")
    two.drive("restruck-elsewhere", 50, "--type c35 --depth '13.1 m'", verb="restrike")

    one.drive("restruck-raised", 50)
    one.drive("restruck-raised", 35, "", verb="restrike")
    one(f"fix inputs restruck-raised --required-resistance '1800 kN' {SIGNED}")

    one.drive("load-raised", 50)
    one("pile accept load-raised --by 'Site engineer'")
    one.schedule("pile,type,required_resistance_kn", "load-raised,c35,1800")

    two.drive("two-piles", 80)
    one("pile start two-piles --type c35", "pile increment --blows 400 --length '12.2 m'")
    one.series(50)
    one("pile finish")

    one("pile start moved-from --depth '13 m'")
    one.strike(10, SOFT)
    one.strike(30, HARD)
    one("pile finish", f"fix move moved-from --to moved-to {SIGNED}")

    two.edit('hammer = "drop-6t"', 'hammer = "diesel"')
    two("pile start high-drop --type pipe16 --depth '50 ft'")
    two(*["pile increment --blows 15 --length '1 ft' --drop '75 ft'"] * 3, "pile finish")

    one.drive("sound", 35)
    for rig in (one, two):
        rig.send(office)
    accepted = ("old-schedule", "sound")
    office(*(f"pile accept {pile} --by 'Checking engineer'" for pile in accepted))


def conflict(two, office):
    """A copy of a rig's record goes its own way, which the office sets aside."""
    twin = Desk("twin", "rig-2")
    shutil.copy(two.config, twin.config)
    twin.edit("rig-2.db", "twin.db")
    two("backup twin.db", "pile remark 'From the rig' --pile high-drop")
    two.send(office)
    twin("pile remark 'From the copy' --pile high-drop")
    twin.send(office, status=1)


def loose_ends(one):
    """What the office does not have yet: a finished pile, stray blows and an open pile."""
    one.drive("late", 35)
    one.strike(2, SOFT)
    one("pile start open --type c35 --depth '10 m'")
    one.strike(12, SOFT, traced=True)
    one("sync export rig-1.stick --all --force")


def keep(name, data):
    (STORED / f"{name}.gz").write_bytes(gzip.compress(data, mtime=0))


def keep_record(desk):
    with closing(sqlite3.connect(f"{desk.name}.db")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        kinds = {kind for (kind,) in database.execute("SELECT kind FROM journal")}
    keep(f"{desk.name}.sqlite", Path(f"{desk.name}.db").read_bytes())
    return kinds


def make():
    Record.__init__.__kwdefaults__["clock"] = clock
    one, two, office = Desk("rig-1"), Desk("rig-2"), Desk("office")
    one.edit(f'"{SLIPS}"\nname = "Kaimauer Süd"', f'"{SOUND}"\nname = "Kaimauer Nord"')
    two.edit(f'"{SLIPS}"\nname = "Kaimauer Süd"', f'"{SOUND}"\nname = "Kaimauer Nord"')
    sound_piles(one, two, office)
    slips(one, two, office)
    conflict(two, office)
    loose_ends(one)

    answers = {desk.name: desk.answers() for desk in (one, office)}
    for desk in (one, office):
        assert keep_record(desk) == {*entries._BODIES, *entries.STEP_KINDS}
    for name, project in (("sound", SOUND), ("slips", SLIPS)):
        office(f"export dossier --project {project} --out {name}.zip")
    for name, desk in (("new office", Desk("new", "office")), ("office with stick", office)):
        desk("sync import rig-1.stick")
        answers[name] = {"pile list": desk("pile list --json").json}
    keep("answers.json", json.dumps(answers, indent=1).encode())
    for name in ("sound.zip", "slips.zip", "rig-1.stick", "rig-1.stick.receipt"):
        shutil.copyfile(name, STORED / name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        make()
