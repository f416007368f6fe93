"""Whatever is done to a record, no blow vanishes, and a rebuild gives the same tables."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule
from sqlalchemy import select

from logger.engineering.judging import steps
from logger.engineering.plant.hammer import Follower
from logger.errors import InputError
from logger.presentation.tabular.json_documents import pile_document
from logger.record import Record
from logger.record.journal.entries import PilePlan
from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify
from logger.record.operations import corrections, driving, moving, piles
from logger.record.storage import schema
from logger.words import Words
from tests.sites import HARD, SOFT, gap, open_site, strike

pytestmark = pytest.mark.slow

SIGNED = {"by": "Site engineer", "reason": "Checked"}
names = st.sampled_from(["P1", "P2", "Süd/3"])
picks = st.integers(0, 1000)
some_steps = st.sampled_from(
    [
        steps.DropChange(drop=0.7),
        steps.DepthMark(depth=9),
        steps.Splice(length=3),
        steps.ManualCount(blows=10, penetration=0.03, rebound=0.01),
        steps.ManualCount(blows=0, penetration=0.25, increment=True),
        steps.FollowerChange(follower=Follower(mass=400)),
        steps.CushionChange(cushion="Oak"),
        steps.DropConfirmed(),
        steps.PileInspected(),
    ]
)


def tables(record):
    with record.read() as view:
        queries = (select(table).order_by(*table.primary_key) for table in schema.DERIVED)
        return [view.connection.execute(query).all() for query in queries]


class Day(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.service = open_site(self.folder)
        self.record = Record(self.service.settings)
        self.struck = 0
        driving.start(self.record, "P1", pile_type="c35")
        self.blows(12, HARD)

    def key(self, pile):
        return driving.own_key(self.record, pile)

    def some_blows(self, pick):
        with self.record.read() as view:
            drives = [d.drive for pile in view.register() for d in view.drives_of(pile.key)]
            runs = [(drive, blows) for drive in ["", *drives] if (blows := view.blows(drive))]
        drive, blows = runs[pick % len(runs)]
        return drive, blows[pick % len(blows) :][: 1 + pick % 15]

    @rule(
        count=st.integers(1, 35),
        values=st.sampled_from([HARD, SOFT, (0.5, 4), (4, None), (None, None)]),
    )
    def blows(self, count, values):
        strike(self.service, count, values)
        self.struck += count

    @rule(distance=st.sampled_from([None, 0.04]))
    def gap(self, distance):
        gap(self.service, distance)

    @rule(pile=names, restrike=st.booleans(), leave_open=st.booleans())
    def next_pile(self, pile, restrike, leave_open):
        with suppress(InputError):
            driving.finish(self.record)
        with suppress(InputError):
            if leave_open:
                driving.start(self.record, pile, pile_type="c35", restrike=restrike, again=True)

    @rule(step=some_steps, late=st.none() | picks)
    def step(self, step, late):
        with suppress(InputError):
            if late is None:
                driving.take_step(self.record, step, **SIGNED)
            else:
                drive, blows = self.some_blows(late)
                corrections.add_step(self.record, drive or "?", step, before=blows[0].id, **SIGNED)

    @rule(pick=picks, to=st.none() | names)
    def move(self, pick, to):
        _, blows = self.some_blows(pick)
        with suppress(InputError):
            key = to and self.key(to)
            moving.move_blows(
                self.record, blows[0].id, blows[-1].id, key, pile_type="c35", **SIGNED
            )

    @rule(pick=picks, a_blow=st.booleans(), restore=st.booleans())
    def strike_out(self, pick, a_blow, restore):
        with self.record.read() as view:
            id_ = self.some_blows(pick)[1][0].id if a_blow else 1 + pick % view.revision()
        with suppress(InputError):
            corrections.strike_out(self.record, [id_], restore=restore, **SIGNED)

    @rule(pick=picks, drop=st.sampled_from([0.3, 0.6]))
    def correct(self, pick, drop):
        with suppress(InputError):
            corrections.correct_inputs(self.record, self.some_blows(pick)[0], drop=drop, **SIGNED)

    @rule(pile=names, pick=picks)
    def note(self, pile, pick):
        record, key = self.record, self.key(pile)
        notes = [
            lambda: piles.plan(record, {key: PilePlan(pile_type="c35", x=pick)}),
            lambda: piles.remark(record, key, "Boulder", topic="obstruction"),
            lambda: piles.accept(record, key, **SIGNED),
            lambda: piles.reject(record, key, **SIGNED),
            lambda: piles.cut_off(record, key, 1.0),
            lambda: piles.abandon(record, key, "Split", replaced_by="P2"),
            lambda: driving.pause(record),
        ]
        with suppress(InputError):
            notes[pick % len(notes)]()

    @invariant()
    def every_blow_is_in_one_place(self):
        with self.record.read() as view:
            details = [view.pile(pile.key) for pile in view.register()]
            ids = [b.id for pile in details for drive in pile.drives for b in drive.blows]
            ids += [blow.id for blow in view.unassigned()]
        assert len(set(ids)) == len(ids) == self.struck
        for pile in details:
            increments = [each for drive in pile.drives for each in drive.increments()]
            assert sum(each.blows for each in increments) == pile.summary.blow_count

    def teardown(self):
        try:
            before = tables(self.record)
            verify(self.record)
            backups.rebuild(self.record)
            assert tables(self.record) == before
            with self.record.read() as view:
                for pile in view.register():
                    assert pile_document(view.pile(pile.key), Words("de"))["pile"] == pile.pile
        finally:
            self.record.close()
            self.service.close()
            shutil.rmtree(self.folder)


TestDay = Day.TestCase
TestDay.settings = settings(max_examples=20, stateful_step_count=30)
