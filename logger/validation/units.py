"""The units that people may write, and their factors to SI."""

import re
from enum import Enum
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from logger.errors import InputError

if TYPE_CHECKING:
    import pint

GRAVITY = 9.80665  # m/s²
INCH = 0.0254  # m
FOOT = 0.3048  # m
POUND = 0.45359237  # kg
KIP = 1000 * POUND * GRAVITY  # N

# A registry of our own loads in a tenth of the time of pint's. It has no free prefixes, so "mt"
# is a metric ton and no kilogram, and case can be ignored: sites write "KN" and "Mpa".
_DEFINITIONS = f"""
m = [length] = _ = meter = metre
kg = [mass] = _ = kilogram = kilogramm
s = [time] = _ = sec = sek = second = sekunden
rad = [angle] = _ = radian
km = 1e3 * m
dm = 1e-1 * m
cm = 1e-2 * m = _ = centimeter = centimetre = zentimeter
mm = 1e-3 * m = _ = millimeter = millimetre
um = 1e-6 * m = _ = micrometer = micrometre
inch = {INCH} * m = _ = in = inches = zoll
ft = 12 * inch = _ = foot = feet = fuss
g = 1e-3 * kg = _ = gram
t = 1e3 * kg = _ = tonne = tonnen = to = te = mt = metric_ton
lb = {POUND} * kg = _ = pound
short_ton = 2000 * lb
long_ton = 2240 * lb
ms = 1e-3 * s
us = 1e-6 * s
minute = 60 * s = _ = min = minuten
h = 3600 * s = _ = hour = stunden
d = 24 * h = _ = day = tag = tage
hz = 1 / s = _ = hertz
khz = 1e3 * hz
bpm = 1 / minute
deg = 0.017453292519943295 * rad = _ = degree = grad
n = kg * m / s ** 2 = _ = newton
kn = 1e3 * n = _ = kilonewton
mn = 1e6 * n = _ = meganewton
kgf = {GRAVITY} * n = _ = kp
tf = 1e3 * kgf = _ = mp
lbf = {POUND} * kgf
kip = 1e3 * lbf = _ = k = klb = klbf
pa = n / m ** 2 = _ = pascal
kpa = 1e3 * pa
mpa = 1e6 * pa
gpa = 1e9 * pa
bar = 1e5 * pa
psi = lbf / inch ** 2
ksi = 1e3 * psi
psf = lbf / ft ** 2
ksf = 1e3 * psf
tsf = 2 * ksf
pcf = lb / ft ** 3
j = n * m = _ = joule = nm
kj = 1e3 * j = _ = knm
mj = 1e6 * j = _ = mnm
"""
_FACTOR = r"[a-z_]+(?:\^?[23])?"
_UNIT = re.compile(rf"(?:1|{_FACTOR}(?:\*{_FACTOR})?)(?:/{_FACTOR})?")
_SPELLINGS = str.maketrans(
    {"²": "2", "³": "3", "·": "*", "-": "*", ".": "*", "°": "deg", "º": "deg", "µ": "u", "μ": "u"}
    | {"ß": "ss"}
    | dict.fromkeys("'’′", "ft")
    | dict.fromkeys('"”″', "in")
)
# In this very case they are units of their own, a billion times less than what was surely meant.
_MILLI = re.compile(r"\bm(?:N|Pa|J)")


class Dimension(Enum):
    """The SI unit, an example, and the most and the least that a real value can be.

    The two limits only decide whether "1.500" has a decimal mark or a thousands mark.
    """

    LENGTH = ("m", "0.5 m", 200.0)
    POSITION = ("m", "2.4 m", 1e8)  # a level or a coordinate
    SET = ("m", "3 mm", 0.999)
    AREA = ("m^2", "900 cm2", 50.0, 1e-4)
    MASS = ("kg", "6000 kg", 5e5, 20.0)
    FORCE = ("N", "1500 kN", 2e8, 10e3)
    PRESSURE = ("Pa", "36 GPa", 5e11)
    MODULUS = ("Pa", "36 GPa", 5e11, 1e9)  # of a pile's material
    STIFFNESS = ("N/m", "500 kN/mm", 1e11, 1e7)
    DENSITY = ("kg/m^3", "2500 kg/m3", 2e4, 100.0)
    ENERGY = ("J", "30 kJ", 1e7, 100.0)
    ANGLE = ("rad", "10 deg", 7.0)
    FREQUENCY = ("Hz", "2 kHz", 1e6)
    TIME = ("s", "30 s", 900.0)

    def __init__(self, si_unit: str, example: str, ceiling: float, floor: float = 0.0) -> None:
        self.si_unit = si_unit
        self.example = example
        self.ceiling = ceiling
        self.floor = floor


# Sites weigh rams in kips and give loads in tonnes: the power of g that turns one into the other.
_GRAVITY_POWERS = {
    Dimension.MASS: -1,
    Dimension.DENSITY: -1,
    Dimension.FORCE: 1,
    Dimension.PRESSURE: 1,
    Dimension.MODULUS: 1,
    Dimension.ENERGY: 1,
}


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry


@lru_cache(maxsize=256)
def unit_factor(unit: str, dimension: Dimension) -> float:
    """What one `unit` is in SI."""
    if unit == dimension.si_unit:
        return 1.0
    import pint

    spelled = _spelled(unit)
    if re.search(r"\btons?\b", spelled):
        raise InputError('"ton" can mean 1000 kg or 2000 lb: write "t" or "short_ton"')
    wrong = InputError(
        '"{unit}" is no unit for this: write it like "{example}"',
        unit=unit,
        example=dimension.example,
    )
    # pint evaluates expressions, so it is handed nothing but names and small powers.
    if not _UNIT.fullmatch(spelled) or spelled == "1" or _MILLI.search(unit):
        raise wrong
    registry = _registry()
    try:
        one = registry.Quantity(1.0, re.sub(r"\^?([23])", r"**\1", spelled))
    except (pint.PintError, ValueError):
        raise wrong from None
    gravity = registry.Quantity(GRAVITY, "m/s**2") ** _GRAVITY_POWERS.get(dimension, 0)
    target = registry.Unit(dimension.si_unit.lower())
    for candidate in (one, one * gravity):
        if candidate.dimensionality == target.dimensionality:
            return float(candidate.to(target).magnitude)
    raise wrong


def _spelled(unit: str) -> str:
    """One spelling of "N/mm²", "kip-ft", "sq. in." or "blows/min"."""
    text = unit.strip().rstrip(".").lower().replace("**", "^")
    text = re.sub(r"\b(?:sq\.?\s*|q)(mm|cm|m|in|ft)\b", r"\g<1>2", text)
    text = re.sub(r"^(?:blows|schläge)?\s*/", "1/", text)
    text = re.sub(r"\b(?:short|u\.?s\.?)[\s_-]*tons?\b", "short_ton", text)
    text = re.sub(r"\b(long|metric)[\s_-]*ton(?:ne)?s?\b", r"\1_ton", text)
    text = re.sub("''|’’|′′", '"', text).translate(_SPELLINGS)
    return re.sub(r"\s+", "*", re.sub(r"\s*([*/^])\s*", r"\1", text))
