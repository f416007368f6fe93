"""All that a drive is judged by. The record keeps a copy from the moment the drive starts."""

import math
from typing import Annotated

from pydantic import Field

from logger.engineering.dynamic.formulas import Formula, Impact, wsdot_factor
from logger.engineering.inputs.criteria import Criteria
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.validation.base import Model, Name
from logger.validation.quantities import Depth, Length, Rake, Share
from logger.validation.units import GRAVITY

_OF_STATED_DROP = 0.9
_OF_GREATEST = 0.5


class Calibration(Model):
    """What a load test taught about one formula: another η, or a plain factor."""

    formula: Formula
    restitution: Share | None = None
    factor: Annotated[float, Field(ge=0.01, le=100)] = 1.0


class Reference(Model):
    """How a test pile ended: its mean set per blow, and k·R·H at that set."""

    pile: Name
    set: float
    energy: float


class DriveInputs(Model):
    pile: Pile
    hammer: Hammer
    criteria: Criteria
    depth: Depth = 0.0  # of the toe below ground at the start, along the pile
    ground_level: Length | None = None
    rake: Rake = 0.0
    restrike: bool = False
    test_pile: bool = False
    references: tuple[Reference, ...] = ()
    calibration: Calibration | None = None
    unconfirmed: bool = False  # hammer or pile of an imported log was only assumed
    depth_unknown: bool = False  # as on a set card: depths only count from where it began

    def impact(self, drop: float, depth: float, formula: Formula | None = None) -> Impact:
        """For `formula`, or else for the one that governs."""
        hammer, pile = self.hammer, self.pile
        calibration = self._calibration_of(formula or self.criteria.formula)
        calibrated = calibration.restitution if calibration else None
        return Impact(
            ram=hammer.ram * GRAVITY,
            pile=(pile.whole_mass + hammer.struck_mass) * GRAVITY,
            drop=drop * math.cos(self.rake),
            efficiency=hammer.whole_efficiency,
            restitution=hammer.restitution if calibrated is None else calibrated,
            flexibility=pile.deformation_length(depth) / (pile.section * pile.modulus),
            cushion=hammer.cushion_compression,
            wsdot_factor=hammer.wsdot_factor or wsdot_factor(hammer.kind, pile.material),
            timber=pile.material == "timber",
        )

    def factor(self, formula: Formula) -> float:
        """The site factor."""
        calibration = self._calibration_of(formula)
        return calibration.factor if calibration else 1.0

    def _calibration_of(self, formula: Formula) -> Calibration | None:
        """The calibration, if it was found for this formula. It holds for no other."""
        calibration = self.calibration
        return calibration if calibration and calibration.formula is formula else None

    @property
    def least_drop(self) -> float | None:
        """The least drop at which a series counts. Any pile shows a small set under light taps."""
        criteria, hammer = self.criteria, self.hammer
        if criteria.min_drop is not None or criteria.max_set is None:
            return criteria.min_drop
        return hammer.drop * (_OF_STATED_DROP if hammer.drop_from == "setting" else _OF_GREATEST)

    def toe_level(self, depth: float) -> float | None:
        if self.ground_level is None:
            return None
        return self.ground_level - depth * math.cos(self.rake)
