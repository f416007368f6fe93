"""`rammlog calc load-test`."""

from dataclasses import replace
from pathlib import Path

from logger.cli.calc.results import InUnits, Result, report, times
from logger.cli.calc.static import embedment
from logger.cli.common import values
from logger.cli.common.options import Json
from logger.cli.files.imports import FileHints
from logger.engineering.static.load_test import LoadTest, evaluate
from logger.errors import InputError
from logger.validation.units import GRAVITY
from logger.words import Measure


def load_test(
    file: Path,
    /,
    *,
    break_load: values.Force | None = None,
    allowed_share: values.Efficiency = 0.75,
    width: values.PositiveLength | None = None,
    toe_width: values.PositiveLength | None = None,
    tip_length: values.Depth = 0.0,
    depth: values.PositiveLength | None = None,
    pile_mass: values.AddedMass = 0.0,
    friction: values.Friction = 0.5,
    from_pile: str | None = None,
    dial_zero: str | None = None,
    reading: FileHints | None = None,
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """Kafka's reading of a static load test: elastic limit, break and allowable load.

    Parameters
    ----------
    file
        A table with the columns "load [kN]" and "settlement [mm]", in any units, with loading
        and unloading in their order.
    break_load
        Where you see the curve break, in place of the load that is found.
    allowed_share
        Of the load at the break.
    width
        The diameter at ground level. With it, the soil's elastic limit is given as a pressure.
    toe_width
        Of a tapered pile, at the shoulder of its tip.
    depth
        Of the toe of a tapered pile.
    pile_mass
        Added to the load on the soil.
    from_pile
        The pile's name in a file that holds several.
    dial_zero
        What the dial shows at no settlement, such as "25 mm".
    """
    pile = None if width is None else embedment(width, toe_width, tip_length, depth)
    own_weight = pile_mass * GRAVITY
    test, notes = _read(file, reading or FileHints(), from_pile, dial_zero)
    breaks = break_load or test.break_load
    if breaks and breaks > test.greatest_load:
        raise InputError("--break-load: this is more than the greatest load of the test")
    limit = test.elastic_limit
    pressure = pile.pressure_under(limit + own_weight, friction) if pile and limit else None
    figures = [
        Result("greatest_load", "Greatest load", test.greatest_load, Measure.FORCE),
        Result("settlement", "Greatest settlement", test.settlement, Measure.SET),
        Result("heave", "Heave on unloading", test.heave, Measure.SET),
        Result("elastic_limit", "Elastic limit load", limit, Measure.FORCE),
        Result("pressure", "Elastic limit of the soil", pressure, Measure.PRESSURE),
        Result("break_load", "The curve breaks at", breaks, Measure.FORCE),
        Result("allowable_load", "Allowable load", times(breaks, allowed_share), Measure.FORCE),
    ]
    rows = [
        [
            Result("load", "Load", point.load, Measure.FORCE),
            Result("settlement", "Settlement", point.settlement, Measure.FINE_SET),
        ]
        for point in test.curve
    ]
    if test.heave is None:
        notes.append("The pile was not unloaded, so the test gives no elastic limit.")
    elif test.last_load > 0:
        notes.append("Some load stayed on the pile, so heave and elastic limit are too small.")
    if breaks is None:
        notes.append("The curve shows no break. Where you see one, give --break-load.")
    report(figures, units, json=json, rows=rows, notes=notes)


def _read(
    file: Path, reading: FileHints, from_pile: str | None, dial_zero: str | None
) -> tuple[LoadTest, list[str]]:
    from logger.exchange.imports.load_tests import read_load_test

    hints = replace(reading.hints(), from_pile=from_pile, dial_zero=dial_zero)
    points, notes = read_load_test(file, hints)
    try:
        return evaluate(points), notes
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
