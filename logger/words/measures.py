"""The units that figures are shown in."""

import math
from enum import Enum
from typing import Literal, NamedTuple

from logger.validation.units import GRAVITY

Units = Literal["si", "us"]

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_KIP = 1000 * _POUND * GRAVITY


class Unit(NamedTuple):
    symbol: str
    factor: float  # one of it in SI
    digits: int


class Measure(Enum):
    LENGTH = (Unit("m", 1, 2), Unit("ft", _FOOT, 2))
    SET = (Unit("mm", 1e-3, 1), Unit("in", _INCH, 2))
    FINE_SET = (Unit("mm", 1e-3, 2), Unit("in", _INCH, 3))
    WIDTH = (Unit("mm", 1e-3, 0), Unit("in", _INCH, 1))
    AREA = (Unit("cm²", 1e-4, 0), Unit("in²", _INCH**2, 1))
    MASS = (Unit("kg", 1, 0), Unit("lb", _POUND, 0))
    FORCE = (Unit("kN", 1e3, 0), Unit("kip", _KIP, 1))
    ENERGY = (Unit("kJ", 1e3, 1), Unit("kip·ft", _KIP * _FOOT, 1))
    MODULUS = (Unit("GPa", 1e9, 1), Unit("ksi", _KIP / _INCH**2, 0))
    PRESSURE = (Unit("kPa", 1e3, 1), Unit("ksf", _KIP / _FOOT**2, 2))
    ANGLE = (Unit("deg", math.pi / 180, 1), Unit("deg", math.pi / 180, 1))

    def unit(self, units: Units) -> Unit:
        return self.value[units == "us"]
