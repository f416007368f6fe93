"""What a load test tells about the formula, on the series that the tested pile ended with."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from logger.engineering.dynamic.formulas import Formula, resistance
from logger.engineering.dynamic.inverse import restitution_from_test
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.judging.series import Series, uncalibrated
from logger.errors import InputError

# Far beyond the formula's error and the soil's setting up: a slip in the load or its unit.
GREATEST_FACTOR = 3.0
# A usual blow at the end of driving, in metres, on which calibrations are compared.
_USUAL_SET, _USUAL_REBOUND = 0.004, 0.010


@dataclass(frozen=True, slots=True)
class Finding:
    formula: Formula
    series: int
    predicted: float  # with no calibration
    load: float
    restitution: float | None  # the η at which Kafka's formula gives the load

    @property
    def factor(self) -> float:
        return self.load / self.predicted

    def calibration(self, *, as_factor: bool) -> Calibration:
        if as_factor and self.factor > GREATEST_FACTOR:
            raise InputError("The load test is over three times the formula's value: check it.")
        if as_factor:
            return Calibration(formula=self.formula, factor=self.factor)
        if self.restitution is None:
            raise InputError("No η explains this load test. Apply a plain factor instead.")
        return Calibration(formula=self.formula, restitution=self.restitution)


def finding(series: Series, restitution: float, load: float) -> Finding | None:
    """`restitution` is the hammer's own, since the series may have been calibrated before."""
    if series.impact is None or series.set is None or series.doubts:
        return None
    impact = replace(series.impact, restitution=restitution)
    predicted = uncalibrated(series, restitution)
    if predicted is None:
        return None
    found = None
    if series.formula is Formula.KAFKA and series.rebound is not None:
        found = restitution_from_test(impact, series.set, series.rebound, load)
    return Finding(series.formula, series.number, predicted, load, found)


def least_favourable_first(
    calibrations: Iterable[Calibration | None], inputs: DriveInputs
) -> tuple[Calibration | None, ...]:
    """Sorts by the resistance that each gives a usual blow. Equals keep their order."""
    criteria = inputs.criteria
    formulas = [each for each in (criteria.formula, criteria.formula_without_rebound) if each]

    def resistances(calibration: Calibration | None) -> list[float]:
        calibrated = inputs.model_copy(update={"calibration": calibration})
        values = []
        for formula in formulas:
            impact = calibrated.impact(inputs.hammer.drop, inputs.pile.length, formula)
            value = (
                resistance(formula.for_one_blow, impact, _USUAL_SET, _USUAL_REBOUND).value or 0.0
            )
            values.append(value * calibrated.factor(formula))
        return values

    return tuple(sorted(dict.fromkeys(calibrations), key=resistances))
