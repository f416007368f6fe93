"""`rammlog calc load-test`."""

from pathlib import Path

from logger.cli.calc.results import InUnits, Result, report, times
from logger.cli.calc.static import embedment
from logger.cli.common import values
from logger.cli.common.options import Json
from logger.cli.files.imports import FileHints
from logger.engineering.static.load_test import LoadTest, Point, evaluate
from logger.errors import InputError
from logger.validation.units import GRAVITY, Dimension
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
    reading: FileHints | None = None,
    units: InUnits = "si",
    json: Json = False,
) -> None:
    """Kafka's reading of a static load test: elastic limit, break and allowable load.

    Parameters
    ----------
    file
        CSV or XLSX with the columns "load [kN]" and "settlement [mm]", in any units, with loading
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
    """
    pile = None if width is None else embedment(width, toe_width, tip_length, depth)
    own_weight = pile_mass * GRAVITY
    test, notes = _read(file, reading or FileHints())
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


def _read(file: Path, reading: FileHints) -> tuple[LoadTest, list[str]]:
    from logger.exchange.imports.tabular.sheets import Field, read_sheet

    loads = "force, total load, test load, Last, Kraft, Belastung, Gesamtbelastung, Prüflast"
    settlements = "displacement, movement, Setzung, Einsenkung, Eindringung, Verschiebung"
    fields = [
        Field("load", loads, Dimension.FORCE, required=True),
        Field("settlement", settlements, Dimension.SET, required=True),
    ]
    sheet = read_sheet(file, fields, reading.hints())
    points = []
    for row in sheet.rows:
        load, settlement = sheet.number(row, "load"), sheet.number(row, "settlement")
        if load is None or settlement is None:
            raise sheet.fault(row, "load" if load is None else "settlement", "the cell is empty")
        if not 0 <= load <= Dimension.FORCE.ceiling:
            raise sheet.fault(row, "load", "this is no whole load on a pile: check value and unit")
        if abs(settlement) > Dimension.LENGTH.ceiling:
            raise sheet.fault(row, "settlement", "this is too large: check value and unit")
        points.append(Point(load, settlement))
    try:
        return evaluate(points), sheet.notes()
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
