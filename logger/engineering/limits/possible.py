"""Which figures a pile, a hammer or a criterion can have. docs/settings.md lists the limits.

They catch a wrong unit or decimal mark on its way in. They are no part of the models, which must
go on reading whatever a record holds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.errors import InputError

Kind = Literal["length", "mass", "force", "modulus", "area"]
Faults = Iterator[tuple[str, InputError]]  # each with the key of its figure

_SI: dict[Kind, tuple[str, float]] = {
    "length": ("m", 1.0),
    "mass": ("kg", 1.0),
    "force": ("kN", 1e3),
    "modulus": ("GPa", 1e9),
    "area": ("cm²", 1e-4),
}


@dataclass(frozen=True)
class Amount:
    """An SI value in a message, which can be shown in the reader's units."""

    value: float
    kind: Kind = "length"

    def shown(self, symbol: str, factor: float) -> str:
        rounded = float(f"{self.value / factor:.4g}")
        return f"{rounded:.12g} {symbol}"

    def __str__(self) -> str:
        return self.shown(*_SI[self.kind])


@dataclass(frozen=True)
class Range:
    least: float
    most: float
    kind: Kind = "length"

    def faults(self, key: str, value: float | None) -> Faults:
        if value is not None and not self.least <= value <= self.most:
            given, least, most = (Amount(v, self.kind) for v in (value, self.least, self.most))
            yield (
                key,
                InputError(
                    "{given} is not between {least} and {most}: check value and unit",
                    given=given,
                    least=least,
                    most=most,
                ),
            )


# Below 10 kN a thousands mark was read as a decimal mark, and any pile would meet its criteria.
LOAD = Range(10e3, 200e6, "force")
LENGTH = Range(0.5, 200.0)
SPLICE = Range(0.1, 100.0)
SERIES_SET = Range(0.0, 1.0)
RAM = Range(20.0, 500e3, "mass")
STRUCK_MASS = Range(0.0, 1000e3, "mass")
WIDTH = Range(0.02, 20.0)
SECTION = Range(1e-4, 50.0, "area")
MODULUS = Range(1e9, 300e9, "modulus")
DROPS = {
    "drop": Range(0.02, 12.0),
    "diesel": Range(0.02, 5.0),
    "hydraulic": Range(0.02, 3.0),
    "air": Range(0.02, 3.0),
    "steam": Range(0.02, 3.0),
}
# Of the material's section. A thin pipe that is filled with concrete is far heavier than steel.
_DENSITIES = (100.0, 200e3)


def hammer_faults(hammer: Hammer) -> Faults:
    yield from RAM.faults("ram", hammer.ram)
    yield from DROPS[hammer.kind].faults("drop", hammer.drop)
    yield from STRUCK_MASS.faults("helmet", hammer.helmet)
    yield from STRUCK_MASS.faults("follower", hammer.follower.mass if hammer.follower else None)


def pile_faults(pile: Pile) -> Faults:
    yield from MODULUS.faults("modulus", pile.modulus)
    measures = [
        *LENGTH.faults("length", pile.length),
        *WIDTH.faults("width", pile.width),
        *WIDTH.faults("height", pile.height),
        *SECTION.faults("area", pile.area),
    ]
    yield from measures or mass_faults(pile, pile.length, pile.mass)


def mass_faults(pile: Pile, length: float, mass: float | None) -> Faults:
    """Faults in the mass of a piece of this pile."""
    least, most = (density * pile.section * length for density in _DENSITIES)
    yield from Range(least, most, "mass").faults("mass", mass)


def criteria_faults(criteria: Criteria) -> Faults:
    yield from requirement_faults(
        required_resistance=criteria.required_resistance,
        min_depth=criteria.min_depth,
        max_set=criteria.max_set,
    )
    if factor := criteria.safety_factor:
        working = Range(LOAD.least / factor, LOAD.most / factor, "force")
        yield from working.faults("working_load", criteria.working_load)
    yield from DROPS["drop"].faults("min_drop", criteria.min_drop)
    yield from SERIES_SET.faults("refusal", criteria.refusal.per if criteria.refusal else None)


def requirement_faults(
    *, required_resistance: float | None, min_depth: float | None, max_set: float | None = None
) -> Faults:
    yield from LOAD.faults("required_resistance", required_resistance)
    yield from LENGTH.faults("min_depth", min_depth or None)  # In a schedule, 0 stands for none.
    yield from SERIES_SET.faults("max_set", max_set)


def level_faults(ground_level: float | None, toe_level: float | None) -> Faults:
    """Faults of a toe level. One with the wrong sign would be reached before the first blow."""
    if ground_level is None or toe_level is None:
        return
    if not 0 < ground_level - toe_level <= LENGTH.most:
        yield (
            "toe_level",
            InputError(
                "a toe at {toe} does not fit the ground at {ground}: check both, and their signs",
                toe=Amount(toe_level),
                ground=Amount(ground_level),
            ),
        )


def inputs_faults(inputs: DriveInputs) -> Faults:
    yield from criteria_faults(inputs.criteria)
    yield from level_faults(inputs.ground_level, inputs.criteria.toe_level)
    if not inputs.unconfirmed:  # What an import only assumed proves nothing anyway.
        yield from hammer_faults(inputs.hammer)
        yield from pile_faults(inputs.pile)


def named(faults: Faults) -> list[InputError]:
    return [InputError("{key}: {cause}", key=key, cause=cause) for key, cause in faults]
