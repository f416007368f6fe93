"""The units that figures are shown in."""

import math
from enum import Enum
from typing import Literal, NamedTuple

from logger.validation.units import FOOT, INCH, KIP, POUND

Units = Literal["si", "us"]


class Unit(NamedTuple):
    symbol: str
    factor: float  # one of it in SI
    digits: int


class Measure(Enum):
    LENGTH = (Unit("m", 1, 2), Unit("ft", FOOT, 2))
    SET = (Unit("mm", 1e-3, 1), Unit("in", INCH, 2))
    FINE_SET = (Unit("mm", 1e-3, 2), Unit("in", INCH, 3))
    WIDTH = (Unit("mm", 1e-3, 0), Unit("in", INCH, 1))
    AREA = (Unit("cm²", 1e-4, 0), Unit("in²", INCH**2, 1))
    MASS = (Unit("kg", 1, 0), Unit("lb", POUND, 0))
    FORCE = (Unit("kN", 1e3, 0), Unit("kip", KIP, 1))
    ENERGY = (Unit("kJ", 1e3, 1), Unit("kip·ft", KIP * FOOT, 1))
    MODULUS = (Unit("GPa", 1e9, 1), Unit("ksi", KIP / INCH**2, 0))
    PRESSURE = (Unit("kPa", 1e3, 1), Unit("ksf", KIP / FOOT**2, 2))
    STRESS = (Unit("MPa", 1e6, 1), Unit("ksi", KIP / INCH**2, 2))
    STIFFNESS = (Unit("kN/mm", 1e6, 0), Unit("kip/in", KIP / INCH, 0))
    ANGLE = (Unit("deg", math.pi / 180, 1), Unit("deg", math.pi / 180, 1))

    def __init__(self, si: Unit, us: Unit) -> None:
        self._units = {"si": si, "us": us}

    def unit(self, units: Units) -> Unit:
        return self._units[units]
