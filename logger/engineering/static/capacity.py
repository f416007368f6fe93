"""Static capacity and settlement by Kafka, and Marx's pile group. See docs/formulas.md."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from logger.errors import InputError

_ROUNDING = 1e-9
# Of a column that is fixed at its foot and free to sway at its head.
_BUCKLING = math.pi**2 / 4


class Layer(NamedTuple):
    thickness: float
    pressure: float  # p, what the soil bears on a unit of area


class _Cone(NamedTuple):
    top: float
    height: float
    top_width: float
    bottom_width: float

    @property
    def cot(self) -> float:
        return 2 * self.height / (self.top_width - self.bottom_width)

    def width_at(self, depth: float) -> float:
        share = min(max((depth - self.top) / self.height, 0.0), 1.0)
        return self.top_width + share * (self.bottom_width - self.top_width)


@dataclass(frozen=True, slots=True)
class Embedment:
    """The part of a round pile that is in the ground."""

    width: float  # d, at ground level
    toe_width: float  # d₁, at the shoulder of the tip
    tip_length: float
    depth: float  # with the tip

    def __post_init__(self) -> None:
        if self.toe_width > self.width:
            raise InputError("toe_width must not be more than width")
        tapered = self.toe_width < self.width
        if self.tip_length > self.depth or (tapered and self.tip_length == self.depth):
            raise InputError("tip_length must be less than the depth")

    @property
    def cot_tip(self) -> float:
        return 2 * self.tip_length / self.toe_width

    @property
    def cot_shaft(self) -> float | None:
        return self._shaft.cot if self.toe_width < self.width else None

    @property
    def _shaft(self) -> _Cone:
        return _Cone(0.0, self.depth - self.tip_length, self.width, self.toe_width)

    def as_pier(self) -> "Embedment":
        return Embedment(self.width, self.width, 0.0, self.depth)

    def as_straight(self) -> "Embedment":
        """With the same width at the ground, and a tip of the same angle."""
        tip_length = self.tip_length * self.width / self.toe_width
        return Embedment(self.width, self.width, tip_length, max(self.depth, tip_length))

    def capacity(self, layers: Sequence[Layer], friction: float) -> tuple[float, float]:
        """What tip and shaft carry, with the layers from the top down. Kafka's [8 to 12, 16]."""
        if math.fsum(layer.thickness for layer in layers) < self.depth - _ROUNDING:
            raise InputError("the layers end above the toe")
        if self.tip_length:
            cone = _Cone(self.depth - self.tip_length, self.tip_length, self.toe_width, 0.0)
            tip = _carried(cone, layers, friction)
        else:
            at_toe = next(p for _, bottom, p in _spans(layers) if bottom >= self.depth - _ROUNDING)
            tip = math.pi / 4 * self.toe_width**2 * at_toe
        return tip, 0.0 if self.cot_shaft is None else _carried(self._shaft, layers, friction)

    def pressure_under(self, load: float, friction: float) -> float:
        """The p of a uniform soil in which this pile carries `load`."""
        return load / sum(self.capacity([Layer(math.inf, 1.0)], friction))

    def settlement_ratio(self, friction: float) -> float:
        """Its settlement over that of a pier. Kafka's [33, 34]."""
        cot = self.cot_tip if self.cot_shaft is None else self.cot_shaft
        return math.hypot(1, cot) / math.sqrt(1 + friction * cot)


def _spans(layers: Sequence[Layer]) -> Iterator[tuple[float, float, float]]:
    top = 0.0
    for layer in layers:
        yield top, top + layer.thickness, layer.pressure
        top += layer.thickness


def _carried(cone: _Cone, layers: Sequence[Layer], friction: float) -> float:
    rings = math.fsum(
        pressure * (cone.width_at(top) ** 2 - cone.width_at(bottom) ** 2)
        for top, bottom, pressure in _spans(layers)
    )
    return math.pi / 4 * rings * (1 + friction * cone.cot)


def friction_from_tests(pier_load: float, tip_load: float, cot_tip: float) -> float:
    """Kafka's [41]: μ from the loads that press a pier and a tip of one width equally deep."""
    if tip_load < pier_load:
        raise InputError("the tip's load must not be less than the pier's")
    return (tip_load - pier_load) / (pier_load * cot_tip)


@dataclass(frozen=True, slots=True)
class Group:
    """Marx's like piles under one grillage, his [26] and [27]."""

    length: float  # l, in the ground
    toe_pressure: float  # w₁
    side_pressure: float  # w₂
    friction: float

    def pile_capacity(self, width: float) -> float:
        shaft = self.side_pressure * self.friction * math.pi * width * self.length
        return self.toe_pressure * math.pi * width**2 / 4 + shaft

    def piles_needed(self, load: float, width: float) -> int:
        return max(1, math.ceil(load / self.pile_capacity(width) - _ROUNDING))

    def width_needed(self, load: float, piles: int) -> float:
        # The root is in the denominator, where nothing cancels for a friction pile.
        shaft = self.length * self.friction * self.side_pressure / self.toe_pressure
        each = load / (piles * math.pi * self.toe_pressure)
        return 2 * each / (shaft + math.sqrt(shaft**2 + each))


def free_standing_width(load: float, free_length: float, modulus: float, safety: float) -> float:
    """Marx's [28]: the diameter at which a pile that stands free does not buckle."""
    return math.pow(64 * safety * free_length**2 * load / (math.pi * _BUCKLING * modulus), 0.25)
