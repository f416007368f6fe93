"""A morning on a simulated site, the same each time."""

from datetime import UTC, datetime

import numpy as np

from firmware_bridge.simulator import DEFAULT_GROUND, Faults, Plant
from firmware_bridge.simulator.driving import strokes
from logger.cli.demo.foreman import drives_on
from logger.engineering.judging.steps import Blow
from logger.record import Record
from logger.record.journal import traces
from logger.record.journal.entries import PilePlan
from logger.record.operations import driving, fits, piles, recording
from logger.settings import load_settings
from tests.sites import SITE, write_site

_TRACE_S = np.arange(-0.02, 0.12, 0.0005)


class Morning:
    def __init__(self, folder, planned=24):
        self.now = datetime(2026, 5, 12, 6, 0, tzinfo=UTC).timestamp()
        text = SITE.replace("[rig]", 'timezone = "Europe/Berlin"\n[rig]')
        text = text.replace("[mqtt]", "simulated = true\n[mqtt]")
        self.record = Record(load_settings(write_site(folder, text)), clock=lambda: self.now)
        self._random = np.random.default_rng(1)
        plans = {
            driving.own_key(self.record, f"P{n + 1}"): PilePlan(
                pile_type="c35", x=n % 6 * 2.5, y=n // 6 * 2.5, ground_level=2.4, test_pile=n == 0
            )
            for n in range(planned)
        }
        piles.plan(self.record, plans)

    def drive(self, pile, depth=13.0, faults=None, more=4):
        """Until the verdict says stop, and a few blows more. The pile stays open."""
        self.now += 900
        driving.start(self.record, pile, depth=depth)
        with self.record.write() as writer:
            blows = strokes(Plant(), DEFAULT_GROUND, depth, faults or Faults(), self._random)
            for count, stroke in enumerate(blows, 1):
                self._store(stroke)
                if count % 10 == more and not drives_on(writer.view.open_drive()):
                    break
        fits.check_open_drive(self.record)

    def _store(self, stroke):
        self.now += stroke.period_s
        motion = stroke.motion_mm / 1000
        set_, peak = float(motion[-1]), float(motion.max())
        blow = Blow(set_, peak - set_, ("simulated",), period=stroke.period_s)
        trace = traces.Trace(_TRACE_S[0], 0.0005, np.interp(_TRACE_S, stroke.time_s, motion))
        seen = recording.Observation(round(self.now * 1000), blow, traces.pack(trace))
        recording.store(self.record, [seen])
