"""A hammer, what lies between it and the pile, and where a blow's drop comes from."""

from typing import Literal, Self

from pydantic import model_validator

from logger.errors import InputError
from logger.validation.base import Model, Text
from logger.validation.quantities import (
    AddedMass,
    Efficiency,
    Mass,
    PositiveLength,
    Rebounding,
    Set,
    Share,
    Stiffness,
)

# A stroke this far above the hammer's greatest comes from a missed blow or a pause.
STROKE_TOLERANCE = 1.1


class Follower(Model):
    """A dolly between helmet and pile. It adds to the struck mass and weakens the blow."""

    mass: Mass
    efficiency: Efficiency = 1.0


HammerKind = Literal["drop", "hydraulic", "air", "steam", "diesel"]


class Hammer(Model):
    kind: HammerKind
    ram: Mass
    drop: PositiveLength  # where the drop is measured: the greatest that the hammer reaches
    efficiency: Efficiency
    restitution: Share = 0.25
    helmet: AddedMass = 0.0
    drop_from: Literal["setting", "gauge", "blow_rate"] = "setting"
    cushion: Text | None = None
    cushion_compression: Set = 0.0
    follower: Follower | None = None
    cushion_stiffness: Stiffness | None = None  # of the cushion under the ram
    cushion_restitution: Rebounding | None = None
    wsdot_factor: Efficiency | None = None  # F, where the kind of hammer does not give it

    @model_validator(mode="after")
    def _only_a_diesel_tells_its_stroke(self) -> Self:
        if self.drop_from == "blow_rate" and self.kind != "diesel":
            raise InputError('drop_from = "blow_rate" holds only for an open-end diesel')
        return self

    @property
    def struck_mass(self) -> float:
        """What the ram strikes besides the pile."""
        return self.helmet + (self.follower.mass if self.follower else 0.0)

    @property
    def whole_efficiency(self) -> float:
        return self.efficiency * (self.follower.efficiency if self.follower else 1.0)

    def drop_of(self, reported: float | None, period: float | None) -> float | None:
        """The drop of one blow, or None where it should have been measured and was not."""
        if reported is not None:
            drop = reported
        elif self.drop_from == "setting":
            return self.drop
        elif self.drop_from == "blow_rate" and period is not None and period > 0:
            drop = diesel_stroke(period)
        else:
            return None
        beyond_hammer = self.drop_from != "setting" and drop > STROKE_TOLERANCE * self.drop
        return None if drop <= 0 or beyond_hammer else drop


def diesel_stroke(period: float) -> float:
    """The stroke of an open-end diesel from the time between two blows."""
    return 1.23 * period * period - 0.1
