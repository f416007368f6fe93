"""`rammlog calc set`."""

from pathlib import Path
from typing import NamedTuple

from logger.cli.calc.results import InUnits, Result, report, times
from logger.cli.common import values
from logger.cli.common.options import Config, Json, open_record
from logger.engineering.dynamic.formulas import Formula, Impact
from logger.engineering.dynamic.inverse import (
    SOIL_SHORTENING,
    expected_rebound,
    set_from_ratio,
    set_needed,
)
from logger.engineering.inputs.criteria import Count, Criteria
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.flags import reliability
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.errors import InputError
from logger.validation import quantities as q
from logger.validation.numbers import parse_factor
from logger.validation.units import FOOT
from logger.words import Measure, Units, Words
from logger.words.terms import term

_USUAL_DROPS: dict[Units, tuple[float, ...]] = {
    "si": (0.2, 0.4, 0.6, 0.8, 1.0, 1.25, 1.5),
    "us": tuple(feet * FOOT for feet in (1, 1.5, 2, 3, 4, 5)),
}
_OF_STATED_DROP = (0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6)
_OF_GREATEST_DROP = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


class _Basis(NamedTuple):
    inputs: DriveInputs
    drops: tuple[float, ...]
    units: Units
    notes: list[str]


def set_table(
    *,
    resistance: values.Force | None = None,
    working_load: values.Force | None = None,
    safety_factor: values.SafetyFactor | None = None,
    drop: values.PositiveLengths = (),
    rebound: values.Set | None = None,
    ratio: str | None = None,
    formula: Formula | None = None,
    series: int | None = None,
    type: str | None = None,
    ram: values.Mass | None = None,
    pile_mass: values.Mass | None = None,
    length: values.PositiveLength | None = None,
    area: values.Area | None = None,
    modulus: values.Modulus | None = None,
    restitution: values.Share | None = None,
    efficiency: values.Efficiency | None = None,
    rake: values.Rake = 0.0,
    units: InUnits | None = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """The greatest set that proves a load, as a table over drops.

    Hammer, pile and load come from the site's settings. With --ram, --pile-mass, --length, --area
    and --modulus, as in `calc blow`, no settings are read.

    Parameters
    ----------
    resistance
        The resistance to prove; or give --working-load and --safety-factor.
    drop
        Once for each row. Default: a range of drops.
    rebound
        As seen on like piles. Default: the pile's own shortening and 2.5 mm for the soil.
    ratio
        Instead, set : pile's shortening : soil's, such as "1:2:2". For Kafka's formula.
    series
        Blows in a series.
    type
        The pile type, where the settings have several.
    """
    plant = {
        "--ram": ram,
        "--pile-mass": pile_mass,
        "--length": length,
        "--area": area,
        "--modulus": modulus,
    }
    if any(plant.values()) and (type or config or not all(plant.values())):
        raise InputError(f"Give all of {', '.join(plant)}; or none, to use the site's settings.")
    if ram and pile_mass and length and area and modulus:
        if formula in (Formula.WSDOT, Formula.MPF12):
            raise InputError(
                f"{formula.label} depends on the kind of hammer or pile: use a site's settings."
            )
        # Material and kind of hammer enter no other formula.
        pile = Pile(material="concrete", mass=pile_mass, length=length, area=area, modulus=modulus)
        basis = _from_options(pile, ram, units or "si")
    else:
        basis = _from_site(config, type, units)
    hammer, criteria = basis.inputs.hammer, basis.inputs.criteria
    calibration = basis.inputs.calibration
    if efficiency is not None:
        hammer = hammer.changed(efficiency=efficiency)
    if restitution is not None:
        hammer = hammer.changed(restitution=restitution)
        calibration = calibration if calibration and calibration.restitution is None else None
    inputs = basis.inputs.changed(
        hammer=hammer,
        criteria=criteria.changed(formula=formula or criteria.formula),
        calibration=calibration,
        rake=rake,
    )
    if inputs.criteria.formula.needs_trace:
        raise InputError("The match needs a trace. Give --formula, or see: rammlog calc wave")
    required = _required(resistance, working_load, safety_factor) or criteria.required
    if required is None:
        raise InputError("Give --resistance, or --working-load and --safety-factor.")
    with values.blaming("--series"):
        blows = criteria.series if series is None else values.checked(series, Count)
    if ratio and (rebound is not None or inputs.criteria.formula is not Formula.KAFKA):
        raise InputError("--ratio is for Kafka's formula, and stands in place of --rebound.")
    known = _ratio(ratio) if ratio else rebound
    _report(
        basis._replace(inputs=inputs, drops=drop or basis.drops), required, blows, known, json=json
    )


def _required(resistance: float | None, load: float | None, factor: float | None) -> float | None:
    if (load is None) != (factor is None) or (resistance and load):
        raise InputError("Give --resistance, or --working-load and --safety-factor.")
    if load is None or factor is None:
        return resistance
    return load * factor


def _ratio(text: str) -> tuple[float, float, float]:
    if text.count(":") != 2:
        raise InputError(f'--ratio "{text}": write it like "1:2:2"')
    with values.blaming("--ratio"):
        set_, pile, soil = (
            values.checked(parse_factor(part), q.PositiveSet) for part in text.split(":")
        )
    return set_, pile, soil


def _from_options(pile: Pile, ram: float, units: Units) -> _Basis:
    hammer = Hammer(kind="drop", ram=ram, drop=1.0, efficiency=1.0)
    inputs = DriveInputs(pile=pile, hammer=hammer, criteria=Criteria())
    return _Basis(inputs, _USUAL_DROPS[units], units, [])


def _from_site(config: Path | None, type_name: str | None, units: Units | None) -> _Basis:
    from logger.cli.common.plant import chosen_type
    from logger.record.operations.mounting import as_mounted
    from logger.record.operations.preparing import calibration_in_force

    with open_record(config) as record, record.read() as view:
        settings = as_mounted(record.settings, view)
        project, rig = settings.site()
        name = chosen_type(settings, type_name)
        calibration = calibration_in_force(view, project.id, name, rig.hammer)
    hammer, criteria = settings.hammers[rig.hammer], settings.criteria_for(name)
    inputs = DriveInputs(
        pile=settings.pile_types[name].pile,
        hammer=hammer,
        criteria=criteria.changed(toe_level=None),
        calibration=calibration,
    )
    notes = [f'Pile type "{name}" under the hammer "{rig.hammer}".']
    if criteria.max_set or criteria.like_test_piles or criteria.min_depth or criteria.min_drop:
        notes.append("The site's other criteria must be met as well.")
    shares = _OF_STATED_DROP if hammer.drop_from == "setting" else _OF_GREATEST_DROP
    drops = tuple(round(share * hammer.drop, 6) for share in shares)
    return _Basis(inputs, drops, units or settings.display.units, notes)


_Known = float | tuple[float, float, float] | None  # the rebound, or Kafka's ratio


def _report(basis: _Basis, required: float, blows: int, known: _Known, *, json: bool) -> None:
    inputs, notes = basis.inputs, basis.notes
    formula = inputs.criteria.formula
    target = required / inputs.factor(formula)
    rows = []
    for drop in basis.drops:
        impact = inputs.impact(drop, inputs.pile.length)
        if target <= impact.weights:
            raise InputError("This load is less than ram and pile weigh: check value and unit.")
        set_, rebound = _set_and_rebound(formula, impact, target, known)
        rows.append(
            [
                Result("drop", "Drop", drop, Measure.LENGTH),
                Result("energy", "Energy", impact.delivered_energy, Measure.ENERGY),
                Result("rebound", "Rebound", rebound, Measure.SET),
                Result("set", "Set per blow", set_, Measure.FINE_SET),
                Result(
                    "series_set", f"Per {Words().blows(blows)}", times(set_, blows), Measure.SET
                ),
                Result("remark", "", _remark(set_)),
            ]
        )
    if inputs.calibration and inputs.calibration.formula is formula:
        notes.append("With the site's calibration.")
    if known is None and formula.needs_rebound:
        soil = Words(units=basis.units).quantity(SOIL_SHORTENING, Measure.SET)
        notes.append(
            f"The rebound is assumed: the pile's own shortening, and {soil} for the soil. "
            "A greater one needs a smaller set."
        )
    figures = [
        Result("formula", "Formula", formula.value),
        Result("required", "Resistance to prove", required, Measure.FORCE),
        Result("series", "Blows in a series", blows, digits=0),
    ]
    report(figures, basis.units, json=json, rows=rows, notes=notes)


def _set_and_rebound(
    formula: Formula, impact: Impact, target: float, known: _Known
) -> tuple[float | None, float | None]:
    if isinstance(known, tuple):
        set_ = set_from_ratio(impact, target, known)
        return set_, set_ * (known[1] + known[2]) / known[0]
    if not formula.needs_rebound:
        return set_needed(formula, impact, target, None), None
    rebound = expected_rebound(impact, target) if known is None else known
    return set_needed(formula, impact, target, rebound), rebound


def _remark(set_: float | None) -> str:
    if set_ is None:
        return "this hammer cannot prove this load at this drop"
    return "".join(f"less reliable: {term(flag, Words())}" for flag in reliability(set_))
