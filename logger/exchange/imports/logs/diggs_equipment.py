"""The pile and the hammer that a DIGGS file describes. Figures that cannot be are left out."""

import math
from typing import Any

from logger.engineering.plant.pile import DENSITIES, Material, Pile
from logger.errors import InputError
from logger.exchange.imports.logs.gml import Node
from logger.exchange.imports.logs.model import StatedHammer
from logger.exchange.imports.notes import Note
from logger.validation.units import GRAVITY, Dimension

_KINDS: dict[str, tuple[Material, str | None]] = {
    "SteelPipePile": ("steel", "pipe"),
    "SteelHPile": ("steel", "h"),
    "ConcretePile": ("concrete", None),
    "TimberPile": ("timber", None),
}
_SHAPES = {
    "circular closed": "round",
    "circular open": "pipe",
    "octagonal": "octagonal",
    "square solid": "square",
}
_MODULI = {"steel": (170e9, 230e9), "concrete": (10e9, 70e9), "timber": (3e9, 25e9)}
_HAMMER_KINDS = ("diesel", "hydraulic", "steam", "air", "drop")
_LENGTHS = {
    "length": (("totalPileLength",), 1.0, 200.0),
    "width": (("sideLength", "flangeLength", "taperInterval/Taper/widthAtTop"), 0.05, 12.0),
    "wall": (("wallThickness",), 0.002, 0.5),
    "web": (("webThickness",), 0.002, 0.1),
    "flange": (("flangeThickness",), 0.002, 0.2),
}
_AGREEMENT = 0.1


def pile_of(pile: Node, test: Node | None, notes: list[str]) -> dict[str, Any]:
    """The pile's values by the keys of Pile. A dynamic test adds modulus, density and area."""
    if pile.name not in _KINDS:
        return {}
    material, shape = _KINDS[pile.name]
    named = pile.text("shape") or pile.text("taperInterval/Taper/pileShape") or ""
    stated: dict[str, Any] = {"material": material, "shape": _SHAPES.get(named.lower(), shape)}
    for key, (paths, least, most) in _LENGTHS.items():
        values = (_sound(pile, path, Dimension.LENGTH, least, most, notes) for path in paths)
        stated[key] = next(filter(None, values), None)
    stated["length"] = stated["length"] or _tapered_length(pile)
    if test:
        usual = DENSITIES[material]
        stated["modulus"] = _sound(
            test, "elasticModulus", Dimension.PRESSURE, *_MODULI[material], notes
        )
        stated["density"] = _sound(
            test, "pileUnitWeight", Dimension.DENSITY, usual / 2, usual * 2, notes
        )
    stated = {key: value for key, value in stated.items() if value is not None}
    area = test and _sound(test, "crossSectionAreaAtGages", Dimension.AREA, 1e-3, 50.0, notes)
    section = _section(stated)
    if area and section is None:
        stated["area"] = area
    elif area and section and not math.isclose(area, section, rel_tol=_AGREEMENT):
        notes.append(
            Note("The dynamic test's area is not that of the pile's section, and is not used.")
        )
    return stated


def _section(stated: dict[str, Any]) -> float | None:
    try:
        return Pile.model_validate(stated | {"length": 1.0, "modulus": 1.0}).section
    except ValueError:
        return None


def _tapered_length(pile: Node) -> float | None:
    """The tapers run from the head to the toe, in the unit of the pile's reference system."""
    ends = [
        node.number(text)
        for node in pile.all("taperInterval/Taper/intervalLocation/*/posList")
        for text in node.content.split()
    ]
    unit = pile.linear_unit("taperInterval/Taper/intervalLocation/*")
    return max(ends) * unit if ends and unit and max(ends) > 0 else None


def hammer_of(hammer: Node | None, notes: list[str]) -> StatedHammer:
    if hammer is None:
        return StatedHammer()
    model = " ".join(filter(None, (hammer.text("make"), hammer.text("modelNumber"))))
    kind = (hammer.text("hammerType") or "").lower()
    stated = StatedHammer(
        name=hammer.text("name") or model or "unnamed",
        kind=next((each for each in _HAMMER_KINDS if each in kind), None),
        ram=_sound(hammer, "ramWeight", Dimension.MASS, 50.0, 3e5, notes),
        stroke=_sound(hammer, "ratedStroke", Dimension.LENGTH, 0.05, 6.0, notes),
        helmet=_sound(hammer, "helmetWeight", Dimension.MASS, 0.0, 1e5, notes),
        efficiency=_share(hammer, "efficiency"),
        restitution=_share(hammer, "restitution"),
    )
    rated = hammer.measure("ramRatedEnergyMax", Dimension.ENERGY)
    # A double-acting hammer gives more than its fall does, but none gives far less.
    if rated and stated.ram and stated.stroke and stated.ram * GRAVITY * stated.stroke > 2 * rated:
        notes.append(
            Note(
                "{place}: ram and stroke exceed the rated energy, and are not used.",
                place=hammer.place,
            )
        )
        stated.ram = stated.stroke = None
    return stated


def _share(hammer: Node, name: str) -> float | None:
    text = hammer.parameter(name)
    if text is not None and not 0 <= hammer.number(text) <= 1:
        raise hammer.fault(
            InputError(
                "its {name} of {text} is no share: give one from 0 to 1", name=name, text=text
            )
        )
    return None if text is None else hammer.number(text)


def _sound(
    parent: Node, path: str, dimension: Dimension, least: float, most: float, notes: list[str]
) -> float | None:
    value, node = parent.measure(path, dimension), parent.first(path)
    if value is None or node is None or least <= value <= most:
        return value
    hint = Note(" (it looks 1000 times too large)") if least <= value / 1000 <= most else ""
    notes.append(
        Note(
            "{place}: {name} cannot be {value}{hint}, and is not used.",
            place=node.place,
            name=node.name,
            value=f"{node.content} {node.attribute('uom')}",
            hint=hint,
        )
    )
    return None
