"""Judges a drive by what its pile must show today, which the rig may not have known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import Requirement, loosest
from logger.engineering.judging.checks import allowed_set
from logger.engineering.judging.judge import Evidence, judge
from logger.engineering.judging.series import resistance_under
from logger.engineering.judging.verdict import Reason, ReasonCode, Verdict

# The set to aim at is taken from a sound series no further back than this.
_RECENT_SERIES = 3


@dataclass(frozen=True, slots=True)
class TermsInForce:
    requirement: Requirement
    # All that hold, the least favourable first. None stands for the plain formula.
    calibrations: tuple[Calibration | None, ...]
    ground_level: float | None  # the drive's own, or else the schedule's

    @classmethod
    def as_told(cls, told: DriveInputs) -> "TermsInForce":
        return cls(Requirement.of(told.criteria), (told.calibration,), told.ground_level)

    def for_blows(self, told: DriveInputs) -> DriveInputs:
        """The inputs that each blow is weighed with."""
        watched, calibration, ground_level = self.bearing_on_blows(told)
        return told.model_copy(
            update={
                "criteria": watched.written_into(told.criteria),
                "calibration": calibration,
                "ground_level": ground_level,
            }
        )

    def bearing_on_blows(
        self, told: DriveInputs
    ) -> tuple[Requirement, Calibration | None, float | None]:
        """While these stay the same, no blow needs to be weighed again.

        Blows near a criterion are watched more closely. A raised requirement must not end that,
        so the looser value counts here.
        """
        watched = loosest([Requirement.of(told.criteria), self.requirement])
        return watched, self.calibrations[0], self.ground_level

    def for_verdict(self, inputs: DriveInputs) -> DriveInputs:
        """From the inputs for blows, those that the verdict is reached with."""
        criteria = self.requirement.written_into(inputs.criteria)
        if criteria is inputs.criteria:
            return inputs
        return inputs.model_copy(update={"criteria": criteria})


class Judgement(NamedTuple):
    inputs_now: DriveInputs
    verdict: Verdict
    allowed_set: float | None


def judge_under(terms: TermsInForce | None, told: DriveInputs, evidence: Evidence) -> Judgement:
    """The verdict, with a note for each term that is not as the rig knew it."""
    if terms is None:
        return Judgement(evidence.inputs, judge(evidence), _allowed_set(evidence))
    evidence = replace(evidence, inputs=terms.for_verdict(evidence.inputs))
    verdict = judge(evidence, terms.calibrations[1:])
    notes = tuple(_changes(terms, told, evidence, verdict))
    verdict = replace(verdict, reasons=(*verdict.reasons, *notes))
    return Judgement(evidence.inputs, verdict, _allowed_set(evidence))


def _allowed_set(evidence: Evidence) -> float | None:
    recent = [evidence.open_series, *reversed(evidence.series[-_RECENT_SERIES:])]
    sound = next((each for each in recent if each and not each.doubts), None)
    return allowed_set(sound, evidence.inputs) if sound else None


def _changes(
    terms: TermsInForce, told: DriveInputs, evidence: Evidence, verdict: Verdict
) -> Iterator[Reason]:
    known = Requirement.of(told.criteria)
    for field, value in terms.requirement.differences(known).stated().items():
        yield Reason(
            ReasonCode.REVISED, None, value=value, limit=getattr(known, field), detail=field
        )
    if terms.calibrations[0] != told.calibration and verdict.resistance is not None:
        restitution = evidence.inputs.hammer.restitution
        values: Sequence[float] = [
            resistance_under(told.calibration, evidence.series[number - 1], restitution) or 0.0
            for number in verdict.series
        ]
        yield Reason(ReasonCode.RECALIBRATED, None, value=verdict.resistance, limit=min(values))
