"""The static methods of Kafka and Marx."""

import math
from typing import Annotated

from pydantic import Field

from logger.cli.calc.results import InUnits, Result, report, times
from logger.cli.common import values
from logger.cli.common.options import Json
from logger.engineering.static.capacity import (
    Embedment,
    Group,
    Layer,
    free_standing_width,
    friction_from_tests,
)
from logger.errors import InputError
from logger.validation import quantities as q
from logger.words import Measure

_Piles = Annotated[int, Field(ge=1, le=1_000_000)]


def embedment(
    width: float, toe_width: float | None, tip_length: float, depth: float | None
) -> Embedment:
    at_toe = toe_width or width
    if depth is None and at_toe < width:
        raise InputError("A tapered pile needs --depth.")
    return Embedment(width, at_toe, tip_length, depth or tip_length)


def capacity(
    *,
    width: values.PositiveLength,
    toe_width: values.PositiveLength | None = None,
    tip_length: values.Depth = 0.0,
    depth: values.PositiveLength | None = None,
    pressure: values.Pressure | None = None,
    layer: tuple[str, ...] = (),
    friction: values.Friction = 0.5,
    pier_settlement: values.Set | None = None,
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """Kafka's capacity and settlement of a round pile, beside those of simpler shapes.

    Parameters
    ----------
    width
        The diameter at ground level.
    toe_width
        Of a tapered pile: the diameter at the shoulder of its tip.
    tip_length
        Of the pointed tip.
    depth
        Of the toe below ground. A tapered pile and layers need it.
    pressure
        What a uniform soil bears, such as "400 kPa".
    layer
        Instead, once for each layer from the top: thickness and pressure, as "2 m: 150 kPa".
    friction
        μ between pile and soil.
    pier_settlement
        What a pier settles under the same load.
    """
    if (pressure is None) == (not layer):
        raise InputError("Give either --pressure, or --layer for each layer.")
    if layer and depth is None:
        raise InputError("Layers need the pile's --depth.")
    layers = [_layer(text) for text in layer] if pressure is None else [Layer(math.inf, pressure)]
    pile = embedment(width, toe_width, tip_length, depth)
    shapes = {"pier": pile.as_pier()}
    if pile.tip_length:
        shapes["straight"] = pile.as_straight()
    if pile.cot_shaft is not None:
        shapes["tapered"] = pile
    rows = []
    for name, shape in shapes.items():
        tip, shaft = shape.capacity(layers, friction)
        ratio = shape.settlement_ratio(friction)
        rows.append(
            [
                Result("shape", "Shape", name),
                Result("capacity", "Capacity", tip + shaft, Measure.FORCE),
                Result("tip", "Tip", tip, Measure.FORCE),
                Result("shaft", "Shaft", shaft, Measure.FORCE),
                Result("settlement_ratio", "Settlement / pier's", ratio, digits=1),
                Result("settlement", "Settlement", times(pier_settlement, ratio), Measure.SET),
            ]
        )
    figures = [
        Result("capacity", "Capacity of this pile", tip + shaft, Measure.FORCE),
        Result("cot_tip", "cot β of the tip", pile.cot_tip, digits=1),
        Result("cot_shaft", "cot β₁ of the shaft", pile.cot_shaft, digits=1),
    ]
    note = "Kafka counts no friction on a straight shaft. The settlements hold for uniform soil."
    report(figures, units, json=json, rows=rows, notes=[note])


def _layer(text: str) -> Layer:
    thickness, colon, pressure = text.partition(":")
    if not colon:
        raise InputError(f'--layer "{text}": write it like "2 m: 150 kPa"')
    with values.blaming("--layer"):
        return Layer(
            values.checked(thickness, q.PositiveLength), values.checked(pressure, q.Pressure)
        )


def friction(
    *,
    pier_load: values.Force,
    tip_load: values.Force,
    width: values.PositiveLength,
    tip_length: values.PositiveLength,
    json: Json = False,
) -> None:
    """μ from the loads that press a pier and a pointed tip of one width equally deep."""
    found = friction_from_tests(pier_load, tip_load, 2 * tip_length / width)
    report([Result("friction", "Friction μ", found, digits=2)], "si", json=json)


def group(
    *,
    length: values.PositiveLength,
    toe_pressure: values.Pressure,
    side_pressure: values.Pressure,
    friction: values.Friction = 0.5,
    load: values.Force | None = None,
    piles: int | None = None,
    width: values.PositiveLength | None = None,
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """Marx's pile group: from two of load, number of piles and diameter, the third.

    Parameters
    ----------
    length
        Of each pile, in the ground.
    toe_pressure
        What the soil bears under a toe.
    side_pressure
        The soil's pressure on a shaft.
    friction
        μ between pile and soil.
    load
        On the whole group.
    width
        The piles' diameter.
    """
    if [load, piles, width].count(None) != 1:
        raise InputError("Give two of --load, --piles and --width.")
    found = Group(length, toe_pressure, side_pressure, friction)
    with values.blaming("--piles"):
        count = 0 if piles is None else values.checked(piles, _Piles)
    carried = load or 0.0
    across = width or found.width_needed(carried, count)
    count = count or found.piles_needed(carried, across)
    each = found.pile_capacity(across)
    figures = [
        Result("piles", "Piles", count, digits=0),
        Result("width", "Diameter", across, Measure.WIDTH),
        Result("pile_capacity", "Each carries", each, Measure.FORCE),
        Result("capacity", "The group carries", count * each, Measure.FORCE),
    ]
    note = "No safety factor, and no allowance for piles that stand close together."
    report(figures, units, json=json, notes=[note])


def free_standing(
    *,
    load: values.Force,
    free_length: values.PositiveLength,
    modulus: values.Pressure,
    safety_factor: values.SafetyFactor = 10.0,
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """Marx's least diameter of a solid round pile that stands free, against buckling.

    Parameters
    ----------
    load
        On one pile.
    free_length
        Above firm ground.
    modulus
        For timber Marx takes "120000 kgf/cm2".
    """
    across = free_standing_width(load, free_length, modulus, safety_factor)
    report([Result("width", "Least diameter", across, Measure.WIDTH)], units, json=json)
