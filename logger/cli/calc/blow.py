"""`rammlog calc blow`."""

import math

from logger.cli.calc.results import InUnits, Result, document, keyed, print_figures, print_rows
from logger.cli.common import values
from logger.cli.common.options import Json
from logger.cli.common.output import print_json
from logger.engineering.dynamic.formulas import (
    DRIVING_FORMULAS,
    Formula,
    Impact,
    Resistance,
    resistance,
    wsdot_factor,
)
from logger.engineering.judging.flags import Flag, is_implausible, reliability, shortening
from logger.engineering.plant.hammer import HammerKind
from logger.engineering.plant.pile import Material
from logger.validation.units import GRAVITY
from logger.words import Measure, Words
from logger.words.terms import term

ESTIMATE = "Ultimate values with no safety factor: estimates, to be calibrated by load tests."


def blow(
    *,
    ram: values.Mass,
    pile_mass: values.Mass,
    drop: values.PositiveLength,
    set: values.Set,
    rebound: values.Set | None = None,
    length: values.PositiveLength,
    area: values.Area,
    modulus: values.Modulus,
    restitution: values.Share = 0.25,
    efficiency: values.Efficiency = 1.0,
    rake: values.Rake = 0.0,
    cushion_compression: values.Set = 0.0,
    hammer_kind: HammerKind = "diesel",
    material: Material = "steel",
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """The resistance that one blow shows, by all the formulas. Needs no settings.

    Parameters
    ----------
    ram
        Its mass or weight, such as "3.2 t" or "7 kip".
    pile_mass
        With helmet and follower.
    drop
        Along the leader, such as "0.6 m".
    set
        Of one blow, such as "3 mm".
    rebound
        The greatest displacement less the set. Kafka and Hiley need it.
    length
        The deformation length: of a straight pile, its length.
    area
        The section, such as "900 cm2".
    modulus
        Such as "35 GPa".
    restitution
        η, from 0 to 1.
    efficiency
        The hammer's k, up to 1.
    rake
        Such as "4:1" or "14 deg".
    cushion_compression
        Hiley's Cc.
    hammer_kind
        For WSDOT's factor F.
    material
        For WSDOT's factor F, and for MPF12.
    """
    impact = Impact(
        ram=ram * GRAVITY,
        pile=pile_mass * GRAVITY,
        drop=drop * math.cos(rake),
        efficiency=efficiency,
        restitution=restitution,
        flexibility=length / (area * modulus),
        cushion=cushion_compression,
        wsdot_factor=wsdot_factor(hammer_kind, material),
        timber=material == "timber",
    )
    results = {each.value: resistance(each, impact, set, rebound) for each in DRIVING_FORMULAS}
    implausible = is_implausible(shortening(impact, set, rebound), rebound)
    flags = [*([Flag.IMPLAUSIBLE] if implausible else []), *reliability(set)]
    words = Words(units=units)
    figures = [
        Result("delivered_energy", "Energy k·R·H", impact.delivered_energy, Measure.ENERGY),
        Result("flexibility_mm_per_mn", "α = Δ/(F·E) [mm/MN]", impact.flexibility * 1e9),
        Result(
            "wsdot_factor",
            f"WSDOT's F ({hammer_kind} on {material})",
            impact.wsdot_factor,
            digits=2,
        ),
    ]
    if json:
        print_json(
            {
                **keyed(
                    "resistance", {n: r.value for n, r in results.items()}, Measure.FORCE, units
                ),
                "why_none": {n: r.why_none for n, r in results.items() if r.why_none},
                **document(figures, units),
                "formulas": {n: document(_steps(r), units) for n, r in results.items()},
                "flags": flags,
            }
        )
        return
    rows = [
        [
            Result("", "Formula", Formula(name).label),
            Result("", "Resistance", result.value, Measure.FORCE),
            *_steps(result),
            Result("", "", term(result.why_none, words) if result.why_none else ""),
        ]
        for name, result in results.items()
    ]
    print_rows(rows, words)
    print()
    print_figures(figures, words)
    for flag in flags:
        print(f"Less reliable: {term(flag, words)}.")
    print(ESTIMATE)


def _steps(result: Resistance) -> list[Result]:
    return [
        Result("energy", "Energy", result.energy, Measure.ENERGY),
        Result("pile_shortening", "e₁", result.pile_shortening, Measure.FINE_SET),
        Result("soil_shortening", "e₂", result.soil_shortening, Measure.FINE_SET),
    ]
