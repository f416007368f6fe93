"""Random jobs in which requirements are revised, and types and pile names are corrected."""

from logger.engineering.inputs.requirement import Requirement
from logger.record.models.summaries import PileKey
from logger.record.operations import corrections, moving, revising
from tests.verdicts import oracle
from tests.verdicts.test_random_jobs import (
    EFFORT,
    PILES,
    PLACES,
    PROJECT,
    RIGS,
    SIGNATURE,
    TYPES,
    Job,
    unless_nothing_changes,
)


class RevisedJob(Job):
    def steps(self):
        return [*super().steps(), *[self.revise] * 3, self.correct_type, self.move_drive]

    def revise(self):
        place, asks, lower = self.pick(PLACES), self.demand(), self.toss()
        if not (drive := self.pick(oracle.of(self.known(place), "drive"))):
            return
        reach = self.pick([{"pile": drive.pile}, {"pile_type": drive.pile_type}, {}])
        record, requirement = self.records[place], Requirement(**asks)
        with unless_nothing_changes():
            revising.revise(record, PROJECT, requirement, lower=lower, **reach, **SIGNATURE)
            self.remember("revision", place, asks=asks, lower=lower or "pile" in reach, **reach)

    # To the oracle, a corrected drive was entered rightly from the start.
    # So the office must hear of each correction at once.

    def correct_type(self):
        rig = self.pick(RIGS)
        if drive := self.pick(self.driven_once(rig)):
            (drive.pile_type,) = set(TYPES) - {drive.pile_type}
            record, ref = self.records[rig], self.last_drive(rig, drive.pile)
            corrections.correct_inputs(record, ref, pile_type=drive.pile_type, **SIGNATURE)
            self.remember(
                "correction", rig, pile=drive.pile, pile_type=drive.pile_type, drive=drive
            )
            self.carry_stick(rig)

    def move_drive(self):
        rig = self.pick(RIGS)
        drive = self.pick(self.driven_once(rig))
        target = self.pick([p for p in PILES if not oracle.of(self.facts, "drive", pile=p)])
        if drive and target:
            ref, key = self.last_drive(rig, drive.pile), PileKey(PROJECT, target)
            moving.move_drive(self.records[rig], ref, key, pile_type=drive.pile_type, **SIGNATURE)
            drive.pile = target
            self.remember("correction", rig, pile=target, drive=drive)
            self.carry_stick(rig)


TestRevisedJob = RevisedJob.TestCase
TestRevisedJob.settings = EFFORT
