"""Random jobs on two rigs and in an office, with every verdict held against the oracle.

The steps here are those of the first release. test_random_revisions.py adds the others.
"""

import itertools
import os
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from hypothesis import Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from logger.engineering.judging.steps import ManualCount
from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.models.summaries import PileKey
from logger.record.operations import calibration, corrections, driving, piles
from logger.record.projection.apply import UnknownReferenceError
from logger.settings import load_settings
from logger.sync.office.stick import import_batches
from logger.sync.rig.stick import export_batches
from tests.running import rammlog
from tests.verdicts import oracle
from tests.verdicts.job import office_settings, rig_settings

PROJECT = "quay-north"
SIGNATURE = {"by": "Site engineer", "reason": "Seen on site"}
RIGS = ("rig-1", "rig-2")
PLACES = (*RIGS, "office")
PILES = ("P1", "P2", "P3")
TYPES = ("c35", "twin")
SETS_MM = (3.5, 5.0, 5.0, 8.0)  # 1,915, 1,635 and 1,263 kN
FACTORS = (0.75, 0.9, 1.25, None)  # None withdraws the calibration.
LOADS = (1210e3, 1210e3, 1600e3, 1800e3, 2500e3)
DEPTHS = (8.0, 8.0, 15.5)  # Every pile reaches the one, and none the other.
# For a longer search: RANDOM_JOBS=50 pytest --timeout=0. Shrinking would take minutes.
EFFORT = settings(
    max_examples=int(os.environ.get("RANDOM_JOBS", "3")),
    stateful_step_count=30,
    phases=[Phase.generate],
)


class Job(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self.temporary.name)
        self.now = itertools.count(1_800_000_000).__next__
        files = {rig: rig_settings(self.folder / rig, rig) for rig in RIGS}
        files["office"] = office_settings(self.folder / "office")
        self.records = {
            place: Record(load_settings(file), clock=self.now) for place, file in files.items()
        }
        self.facts = []
        self.heard = {place: set() for place in self.records}

    def known(self, place):
        return [fact for fact in self.facts if fact in self.heard[place]]

    def remember(self, kind, place, **values):
        fact = oracle.Fact(kind, place, self.now(), self.known(place), **values)
        note(str(fact))
        self.facts.append(fact)
        self.heard[place].add(fact)

    def driven(self, place):
        return sorted({drive.pile for drive in oracle.of(self.known(place), "drive")})

    def driven_once(self, rig):
        """This rig's drives of piles that have no other."""
        own = oracle.of(self.facts, "drive", place=rig)
        return [d for d in own if len(oracle.of(self.facts, "drive", pile=d.pile)) == 1]

    def last_drive(self, place, pile):
        with self.records[place].read() as view:
            return view.drives_of(PileKey(PROJECT, pile))[-1].drive

    def pick(self, options):
        return self.random.choice(options) if options else None

    def toss(self):
        return self.random.random() < 0.5

    def demand(self):
        load, depth = {"required_resistance": self.pick(LOADS)}, {"min_depth": self.pick(DEPTHS)}
        return self.pick([load, load, depth, load | depth])

    # Hypothesis would leave whole kinds of step out of a job, and a few jobs must hold them all.
    # So it gives the seed, and the steps are drawn from that.

    @initialize(random=st.randoms(use_true_random=True))
    def begin(self, random):
        self.random = random

    @rule()
    def take_a_step(self):
        self.pick(self.steps())()
        if self.toss():
            self.carry_stick(self.pick(RIGS))

    def steps(self):
        often = [self.schedule, self.drive, self.calibrate_or_withdraw]
        return [*often, *often, self.drive, self.correct_requirement, self.accept]

    def schedule(self):
        rig, pile, asks = self.pick(RIGS), self.pick(PILES), self.pick([{}, *[self.demand()] * 3])
        row = entries.PilePlan(**asks)
        if piles.plan(self.records[rig], {PileKey(PROJECT, pile): row}):
            self.remember("row", rig, pile=pile, asks=asks)

    def drive(self):
        rig, pile, set_mm = self.pick(RIGS), self.pick(PILES), self.pick(SETS_MM)
        record, earlier = self.records[rig], oracle.of(self.facts, "drive", pile=pile)
        depth = earlier[-1].depth if earlier else 9.0
        pile_type = earlier[-1].pile_type if earlier else self.pick(TYPES)
        named = None if pile in self.driven(rig) else pile_type
        restrike = bool(earlier) and self.toss()
        count = 1 if restrike else 3
        with record.write():
            driving.start(record, pile, pile_type=named, depth=depth, restrike=restrike, again=True)
            for _ in range(count):
                driving.take_step(
                    record, ManualCount(blows=10, penetration=set_mm / 100, rebound=0.008)
                )
            driving.finish(record)
        figures = {"set_mm": set_mm, "restrike": restrike, "depth": depth + count * set_mm / 100}
        self.remember("drive", rig, pile=pile, pile_type=pile_type, **figures)

    def carry_stick(self, rig):
        if self.heard[rig] - self.heard["office"]:
            note(f"The office hears from {rig}")
            file = self.folder / "stick.sync"
            export_batches(self.records[rig], file, everything=True, replace=True)
            assert import_batches(self.records["office"], file).fault is None
            self.heard["office"] |= self.heard[rig]

    def calibrate_or_withdraw(self):
        place, factor, finished = self.pick(PLACES), self.pick(FACTORS), self.toss()
        if not (pile := self.pick(self.driven(place))):
            return
        record, key = self.records[place], PileKey(PROJECT, pile)
        tested = oracle.judged_drives(self.known(place), pile)
        with unless_nothing_changes():
            if factor is None:
                calibration.withdraw(record, key, finished=finished, **SIGNATURE)
            else:
                piles.load_test(record, key, factor * max(map(oracle.formula, tested)))
                calibration.apply(record, key, as_factor=True, finished=finished, **SIGNATURE)
            values = {"factor": factor or 1.0, "finished": finished}
            self.remember("calibration", place, pile_type=tested[-1].pile_type, **values)

    def correct_requirement(self):
        place, asks = self.pick(PLACES), self.demand()
        if not (pile := self.pick(self.driven(place))):
            return
        with unless_nothing_changes():
            drive = self.last_drive(place, pile)
            corrections.correct_inputs(self.records[place], drive, **asks, **SIGNATURE)
            self.remember("revision", place, pile=pile, asks=asks, lower=True)
            self.remember("correction", place, pile=pile)

    def accept(self):
        known = self.known("office")
        if pile := self.pick([p for p in self.driven("office") if oracle.is_sound(known, p)]):
            piles.accept(self.records["office"], PileKey(PROJECT, pile), by="Checking engineer")
            self.remember("acceptance", "office", pile=pile)

    @invariant()
    def every_verdict_is_the_oracles(self):
        for place, record in self.records.items():
            known = self.known(place)
            shown = register(record) if known else {}
            for name in self.driven(place):
                pile, sound = shown[name], oracle.is_sound(known, name)
                if pile.verdict.state == "met":
                    assert sound, f"{place} shows {name} as met, below its requirement"
                else:
                    assert not sound, f"{place} shows the sound {name} as {pile.verdict}"
                self.check_figures(known, pile)

    def check_figures(self, known, pile):
        assert pile.resistance == pytest.approx(oracle.resistance(known, pile.pile))
        assert pile.required == oracle.required(known, pile.pile, "required_resistance")
        sound = oracle.is_sound(known, pile.pile)
        assert sound or pile.state != "accepted"
        if sound and oracle.is_untouched_since_acceptance(known, pile.pile):
            assert pile.state == "accepted"

    def teardown(self):
        try:
            if self.records["office"].exists:
                self.order_of_arrival_changes_nothing()
        finally:
            for record in self.records.values():
                record.close()
            self.temporary.cleanup()

    def order_of_arrival_changes_nothing(self):
        office = self.records["office"]
        with Record(load_settings(office_settings(self.folder / "second"))) as second:
            receive_in_turns(second, chains_of(office), self.random)
            assert register(second) == register(office)
        verified = rammlog("verify", config=office.settings.file)
        assert verified.status == 0, verified.out + verified.err


def register(record):
    with record.read() as view:
        return {pile.pile: pile for pile in view.register()}


def chains_of(record):
    """The entries of each database, in its own order."""
    chains = {}
    with record.read() as view:
        for _, entry in view.journal():
            chains.setdefault(entry.origin, []).append(entry)
    return list(chains.values())


def receive_in_turns(record, chains, random):
    """Takes a few entries of any chain at a time. One that names what is not there yet waits."""
    for _ in range(1000):
        if not any(chains):
            return
        chain = random.choice([each for each in chains if each])
        with record.write() as writer, suppress(UnknownReferenceError):
            for _ in range(min(len(chain), random.randint(1, 30))):
                writer.receive(chain[0])
                chain.pop(0)
    pytest.fail("some entries wait for ever")


@contextmanager
def unless_nothing_changes():
    try:
        yield
    except InputError as refusal:
        assert "changes nothing" in str(refusal)


TestJob = Job.TestCase
TestJob.settings = EFFORT
