"""A site with every kind of pile that an export must get right."""

import math
from datetime import UTC, datetime

import numpy as np

from logger.engineering.judging import steps
from logger.engineering.wave.matching import fit
from logger.exchange.exports.export import Scope
from logger.exchange.exports.writing import write_export
from logger.record import Record
from logger.record.journal import entries, traces
from logger.record.operations import corrections, driving, fits, piles, recording
from logger.record.operations.preparing import prepare_drive
from logger.record.operations.recording import Observation
from logger.settings import load_settings
from tests.sites import HARD, SOFT, WITHOUT_MQTT, blow, write_site

ODD_TEXTS = [
    "=1+1",
    '#import "x"',
    "<b>&",
    "Łukasz Żółć, Şükrü Işık",
    "<r>x</r>",
    r"$x$ *y* C:\temp",
]
ODD_PILE = "../A/1"
LONG_REMARK = " ".join(f"Boulder{n} met and chiselled." for n in range(120)) + " " + "x" * 300
FIRST_DAY = datetime(2026, 3, 30, 6, tzinfo=UTC).timestamp()
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9"><circle r="9"/></svg>'
ENGINEER = {"by": "Site engineer"}

SITE = WITHOUT_MQTT.replace(
    'name = "Kaimauer Nord"',
    'name = "Kaimauer Nord"\nsite = "Liegeplatz 7"\ncontract = "K-2026-14"\n'
    'client = "Port authority"\ncontractor = "Piling contractor"\ntimezone = "Europe/Berlin"',
).replace('hammer = "drop-6t"', 'hammer = "drop-6t"\ncrew = 3')
TYPES = """
[pile_types.pipe]
material = "steel"
shape = "pipe"
width = "508 mm"
wall = "12 mm"
length = "20 m"
modulus = "210 GPa"
criteria = { working_load = "600 kN", safety_factor = 2.5, formula_without_rebound = "janbu" }

[pile_types.pine]
material = "timber"
shape = "round"
width = "350 mm"
toe_width = "250 mm"
tip_length = "0.5 m"
length = "15 m"
modulus = "11 GPa"
shoe = "Wrought iron"
"""


class Rig:
    """A record with a clock of its own, which each blow moves on by a second."""

    def __init__(self, folder, text=SITE, extra=TYPES, **replacements):
        self.now = FIRST_DAY
        self.config = write_site(folder, text, extra, **replacements)
        self.record = Record(load_settings(self.config), clock=lambda: self.now)

    def key(self, pile):
        return driving.own_key(self.record, pile)

    def start(self, pile, **options):
        return driving.start(self.record, pile, **{"pile_type": "c35", "depth": 14.0, **options})

    def store(self, what, trace=None):
        self.now += 1
        return Observation(round(self.now * 1000), what, trace)

    def strike(self, count, values=HARD, *flags, traced=False):
        trace = pencil_line(*values) if traced else None
        blows = [self.store(blow(*values, *flags, period=1.0), trace) for _ in range(count)]
        recording.store(self.record, blows)
        if traced:
            fit_due_series(self.record)

    def descend(self, count):
        """From easy driving to the test site's final set, through a harder layer."""
        shares = [n / count for n in range(count)]
        sets = [3.5 + 9 * (1 - x) ** 3 + 0.8 * math.sin(9 * x) * (1 - x) for x in shares]
        sets = [s * min(1, 2500 / count) + 0.3 * math.sin(n * 1.7) for n, s in enumerate(sets)]
        pairs = [(s, 6 + 4 * x + 0.2 * math.sin(s * 40)) for s, x in zip(sets, shares, strict=True)]
        recording.store(self.record, [self.store(blow(*pair, period=1.0)) for pair in pairs])

    def drive(self, pile, *flags, final=HARD, **options):
        key = self.start(pile, **options).key
        self.strike(10, SOFT, *flags)
        self.strike(30, final, *flags, traced=True)
        driving.finish(self.record)
        return key

    def import_log(self, pile, counts, pile_type="pipe"):
        with self.record.read() as view:
            started = prepare_drive(self.record, view, self.key(pile), pile_type=pile_type, depth=9)
        log = [steps.ManualCount(blows=n, penetration=0.3048, increment=True) for n in counts]
        driving.enter_log(self.record, started, log, entries.Source(name="log.csv", digest="1"))

    def export(self, format_, path, *, pile=None, day=None, project=None, **options):
        write_export(self.record, format_, path, Scope(project, pile, day), **options)
        return path

    def pile(self, name):
        with self.record.read() as view:
            return view.pile(self.key(name))


_FITS = {}
_MOST_FITS = 4  # at a time; the judged series come first


def fit_due_series(record):
    """As the service would, but in this process. Many tests strike the same blows, fitted once."""
    for _ in range(_MOST_FITS):
        with record.read() as view:
            job = fits.next_job(view)
        if job is None:
            return
        same = repr(job.setup), job.trace and job.trace.way.tobytes()
        if same not in _FITS:
            _FITS[same] = fit(job.setup, job.trace)
        fits.store(record, job, _FITS[same])


def pencil_line(set_mm, rebound_mm):
    time = np.arange(-0.04, 0.25, 0.002)
    rise = np.sin(np.clip(time / 0.01, 0, 1) * np.pi / 2) ** 2
    fall = np.sin(np.clip((time - 0.01) / 0.03, 0, 1) * np.pi / 2) ** 2
    way = ((set_mm + rebound_mm) * rise - rebound_mm * fall) / 1000
    return traces.pack(traces.Trace(-0.04, 0.002, way))


PILES = [
    *("007", ODD_PILE, "short", "restruck", "mended", "given-up"),
    *("by-hand", "imported", "simulated", "empty", "planned", "open"),
]


def varied_site(folder):
    rig = Rig(folder, extra=TYPES + '[report]\nfirm = "Piling contractor"')
    record = rig.record
    plans = {
        rig.key(name): entries.PilePlan(
            pile_type="c35", x=3.0 * (n % 4), y=2.5 * (n // 4), ground_level=2.4, cut_off_level=3.0
        )
        for n, name in enumerate(PILES)
    }
    piles.plan(record, plans)
    piles.accept(record, rig.drive("007"), by="Checking engineer")
    odd = rig.drive(ODD_PILE)
    for text in ODD_TEXTS:
        piles.remark(record, odd, text, **ENGINEER)
    piles.remark(record, rig.drive("short", final=SOFT), LONG_REMARK, topic="obstruction")
    rig.drive("restruck")
    rig.now += 24 * 3600
    rig.start("restruck", restrike=True, depth=None, pile_type=None)
    rig.strike(12, (4.0, 10.0), traced=True)
    driving.finish(record)
    _mended(rig)
    piles.abandon(record, rig.drive("given-up"), "Head crushed", replaced_by="planned")
    rig.start("by-hand", pile_type="pine", depth=12.0)
    for way in (0.041, 0.033, 0.029):
        driving.take_step(
            record, steps.ManualCount(blows=10, penetration=way, rebound=0.016), **ENGINEER
        )
    driving.finish(record)
    rig.import_log("imported", [8, 11, 15, 14, 22, 31, 44, 58, 66, 71])
    rig.drive("simulated", "simulated")
    rig.start("empty")
    driving.finish(record)
    rig.start("open")
    rig.strike(30)
    return rig


def _mended(rig):
    """With a gap, a pause, a splice and doubtful blows; accepted, and corrected afterwards."""
    record, drive = rig.record, rig.start("mended", depth=13.0, pile_type="pipe")
    rig.strike(20, SOFT)
    recording.store(record, [rig.store(steps.Gap(cause="no_target", duration=12, distance=0.04))])
    rig.strike(3, (9.0, None), "no_peak")
    driving.take_step(record, steps.Splice(length=4.0, joint="welded"), **ENGINEER)
    rig.now += 1800
    recording.store(record, [rig.store(blow(*SOFT))])
    rig.strike(40, (3.0, 11.0), traced=True)
    driving.finish(record)
    piles.accept(record, drive.key, by="Checking engineer", reason="Load test planned")
    false = rig.pile("mended").drives[0].blows[4]
    corrections.strike_out(record, [false.id], reason="Stand was knocked", **ENGINEER)
    fit_due_series(record)
    piles.survey(record, drive.key, x=0.08, y=2.46, head_level=3.4, **ENGINEER)
