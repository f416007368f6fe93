"""The static methods of Kafka and Marx."""

import math
from typing import Annotated

from pydantic import Field

from logger.cli.calc.options import InUnits, Number, maybe, number, value
from logger.cli.calc.results import Figure, report
from logger.cli.common.options import Json, MaybeQuantity, Quantity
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


def embedment(width: str, toe_width: str | None, tip_length: str, depth: str | None) -> Embedment:
    across = value("--width", width, q.PositiveLength)
    at_toe = maybe("--toe-width", toe_width, q.PositiveLength) or across
    tip = value("--tip-length", tip_length, q.Depth)
    if depth is None and at_toe < across:
        raise InputError("A tapered pile needs --depth.")
    return Embedment(across, at_toe, tip, maybe("--depth", depth, q.PositiveLength) or tip)


def capacity(
    *,
    width: Quantity,
    toe_width: MaybeQuantity = None,
    tip_length: Quantity = "0 m",
    depth: MaybeQuantity = None,
    pressure: MaybeQuantity = None,
    layer: tuple[str, ...] = (),
    friction: Number = "0.5",
    pier_settlement: MaybeQuantity = None,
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
    layers = [*map(_layer, layer)] or [Layer(math.inf, value("--pressure", pressure, q.Pressure))]
    pile = embedment(width, toe_width, tip_length, depth)
    mu = number("--friction", friction, q.Friction)
    settles = maybe("--pier-settlement", pier_settlement, q.Set)
    shapes = {"pier": pile.as_pier()}
    if pile.tip_length:
        shapes["straight"] = pile.as_straight()
    if pile.cot_shaft is not None:
        shapes["tapered"] = pile
    rows = []
    for name, shape in shapes.items():
        tip, shaft = shape.capacity(layers, mu)
        ratio = shape.settlement_ratio(mu)
        rows.append(
            [
                Figure("shape", "Shape", name),
                Figure("capacity", "Capacity", tip + shaft, Measure.FORCE),
                Figure("tip", "Tip", tip, Measure.FORCE),
                Figure("shaft", "Shaft", shaft, Measure.FORCE),
                Figure("settlement_ratio", "Settlement / pier's", ratio, digits=1),
                Figure("settlement", "Settlement", settles and settles * ratio, Measure.SET),
            ]
        )
    figures = [
        Figure("capacity", "Capacity of this pile", tip + shaft, Measure.FORCE),
        Figure("cot_tip", "cot β of the tip", pile.cot_tip, digits=1),
        Figure("cot_shaft", "cot β₁ of the shaft", pile.cot_shaft, digits=1),
    ]
    note = "Kafka counts no friction on a straight shaft. The settlements hold for uniform soil."
    report(figures, units, json=json, rows=rows, notes=[note])


def _layer(text: str) -> Layer:
    thickness, colon, pressure = text.partition(":")
    if not colon:
        raise InputError(f'--layer "{text}": write it like "2 m: 150 kPa"')
    return Layer(
        value("--layer", thickness, q.PositiveLength), value("--layer", pressure, q.Pressure)
    )


def friction(
    *,
    pier_load: Quantity,
    tip_load: Quantity,
    width: Quantity,
    tip_length: Quantity,
    json: Json = False,
) -> None:
    """μ from the loads that press a pier and a pointed tip of one width equally deep."""
    height = value("--tip-length", tip_length, q.PositiveLength)
    found = friction_from_tests(
        value("--pier-load", pier_load, q.Force),
        value("--tip-load", tip_load, q.Force),
        2 * height / value("--width", width, q.PositiveLength),
    )
    report([Figure("friction", "Friction μ", found, digits=2)], "si", json=json)


def group(
    *,
    length: Quantity,
    toe_pressure: Quantity,
    side_pressure: Quantity,
    friction: Number = "0.5",
    load: MaybeQuantity = None,
    piles: int | None = None,
    width: MaybeQuantity = None,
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
    found = Group(
        value("--length", length, q.PositiveLength),
        value("--toe-pressure", toe_pressure, q.Pressure),
        value("--side-pressure", side_pressure, q.Pressure),
        number("--friction", friction, q.Friction),
    )
    count = 0 if piles is None else int(value("--piles", piles, _Piles))
    carried = maybe("--load", load, q.Force) or 0.0
    across = maybe("--width", width, q.PositiveLength) or found.width_needed(carried, count)
    count = count or found.piles_needed(carried, across)
    each = found.pile_capacity(across)
    figures = [
        Figure("piles", "Piles", count, digits=0),
        Figure("width", "Diameter", across, Measure.WIDTH),
        Figure("pile_capacity", "Each carries", each, Measure.FORCE),
        Figure("capacity", "The group carries", count * each, Measure.FORCE),
    ]
    note = "No safety factor, and no allowance for piles that stand close together."
    report(figures, units, json=json, notes=[note])


def free_standing(
    *,
    load: Quantity,
    free_length: Quantity,
    modulus: Quantity,
    safety_factor: Number = "10",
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
    across = free_standing_width(
        value("--load", load, q.Force),
        value("--free-length", free_length, q.PositiveLength),
        value("--modulus", modulus, q.Pressure),
        number("--safety-factor", safety_factor, q.SafetyFactor),
    )
    report([Figure("width", "Least diameter", across, Measure.WIDTH)], units, json=json)
