"""A pile's section, mass and deformation length."""

import math
from typing import Literal, Self

from pydantic import model_validator

from logger.errors import InputError
from logger.validation.base import Model, Text
from logger.validation.quantities import (
    Area,
    Density,
    Depth,
    Friction,
    Mass,
    Modulus,
    PositiveLength,
    Rebounding,
    Stiffness,
    Stress,
)

Material = Literal["timber", "concrete", "steel"]
Shape = Literal["round", "square", "octagonal", "pipe", "h", "other"]

DENSITIES: dict[Material, float] = {"timber": 700.0, "concrete": 2500.0, "steel": 7850.0}
_SOLID_AREAS = {"round": math.pi / 4, "square": 1.0, "octagonal": 2 * (math.sqrt(2) - 1)}
_MEASURES: dict[Shape, tuple[str, ...]] = {
    "round": ("width",),
    "square": ("width",),
    "octagonal": ("width",),
    "pipe": ("width", "wall"),
    "h": ("width", "height", "web", "flange"),
    "other": ("area",),
}


class Pile(Model):
    material: Material
    shape: Shape = "other"
    length: PositiveLength  # with the tip
    modulus: Modulus
    width: PositiveLength | None = None  # at the head: diameter, side, across flats, or flange
    wall: PositiveLength | None = None
    height: PositiveLength | None = None
    web: PositiveLength | None = None
    flange: PositiveLength | None = None
    area: Area | None = None  # overrides what the shape gives
    toe_width: PositiveLength | None = None  # of a tapered pile, at the shoulder of its tip
    tip_length: Depth = 0.0
    friction: Friction = 0.5  # μ between a tapered pile and the soil
    mass: Mass | None = None
    density: Density | None = None
    shoe: Text | None = None
    head_ring: Text | None = None
    cushion_stiffness: Stiffness | None = None  # of the cushion between helmet and pile
    cushion_restitution: Rebounding | None = None
    gauge_below_head: Depth | None = None
    compression_limit: Stress | None = None  # during driving
    tension_limit: Stress | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        missing = [name for name in _MEASURES[self.shape] if getattr(self, name) is None]
        if missing and self.area is None:
            raise InputError(
                'the shape "{shape}" needs {missing}', shape=self.shape, missing=", ".join(missing)
            )
        if self.tip_length >= self.length:
            raise InputError("tip_length must be less than length")
        if (self.gauge_below_head or 0.0) >= self.length:
            raise InputError("gauge_below_head must be less than length")
        if self.toe_width is not None:
            if self.shape not in _SOLID_AREAS or self.width is None:
                raise InputError("only a round, square or octagonal pile can have a toe_width")
            if self.toe_width > self.width:
                raise InputError("toe_width must not be more than width")
        for thin, across in (("wall", "width"), ("flange", "height"), ("web", "width")):
            if 2 * (getattr(self, thin) or 0) > (getattr(self, across) or math.inf):
                raise InputError("{thin} is more than half of {across}", thin=thin, across=across)
        return self

    @property
    def mean_width(self) -> float | None:
        if self.width is None or self.toe_width is None:
            return self.width
        return (self.width + self.toe_width) / 2

    @property
    def section(self) -> float:
        """The area of the material; of a tapered pile, at its mean width."""
        if self.area is not None:
            return self.area
        width = self.mean_width or 0.0
        if self.shape == "pipe":
            wall = self.wall or 0.0
            return math.pi * (width - wall) * wall
        if self.shape == "h":
            flange, web, height = self.flange or 0.0, self.web or 0.0, self.height or 0.0
            return 2 * width * flange + (height - 2 * flange) * web
        return _SOLID_AREAS[self.shape] * width**2

    @property
    def whole_mass(self) -> float:
        if self.mass is not None:
            return self.mass
        return self._solid_length * self.section * (self.density or DENSITIES[self.material])

    @property
    def _solid_length(self) -> float:
        return self.length - self.tip_length * 2 / 3

    def deformation_length(self, depth: float) -> float:
        """Kafka's Δ with the toe at `depth`: the length that the whole resistance would shorten."""
        if self.width is None or self.toe_width is None or self.toe_width == self.width:
            return self._solid_length
        shaft = self.length - self.tip_length
        cot_shaft = 2 * shaft / (self.width - self.toe_width)
        embedded = min(max(depth - self.tip_length, 0.0), shaft)
        return tapered_deformation_length(
            ground_width=self.toe_width + 2 * embedded / cot_shaft,
            toe_width=self.toe_width,
            cot_tip=2 * self.tip_length / self.toe_width,
            cot_shaft=cot_shaft,
            friction=self.friction,
            shaft_length=shaft,
        )

    def with_length(self, length: float, mass: float | None = None) -> Self:
        """The same section at another length. A stated mass follows, unless a new one is given."""
        if mass is None and self.mass is not None:
            mass = self.mass * length / self.length
        return self.changed(length=length, mass=mass)


def bearing_parts(
    *, ground_width: float, toe_width: float, cot_tip: float, cot_shaft: float, friction: float
) -> tuple[float, float]:
    """What tip and tapered shaft carry, each in units of π·p/4. Kafka's [76]."""
    tip = toe_width**2 * (1 + friction * cot_tip)
    shaft = (ground_width**2 - toe_width**2) * (1 + friction * cot_shaft)
    return tip, shaft


def tapered_deformation_length(
    *,
    ground_width: float,
    toe_width: float,
    cot_tip: float,
    cot_shaft: float,
    friction: float,
    shaft_length: float,
) -> float:
    """Kafka's [74] and [78]: from the head down to where the soil's resistance acts."""
    d, d1 = ground_width, toe_width
    above_shoulder = (d - d1) * (2 * d + d1) * cot_shaft / (6 * (d + d1))
    tip, shaft = bearing_parts(
        ground_width=d, toe_width=d1, cot_tip=cot_tip, cot_shaft=cot_shaft, friction=friction
    )
    return shaft_length - above_shoulder + tip / (tip + shaft) * (above_shoulder + d1 * cot_tip / 6)
