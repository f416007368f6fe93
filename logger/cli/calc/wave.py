"""`rammlog calc wave`."""

import math
import string
from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from logger.cli.calc.results import InUnits, Result, document, print_figures, print_rows
from logger.cli.common import values
from logger.cli.common.options import Config, Json
from logger.cli.common.output import print_json
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.plant.pile import Pile
from logger.engineering.wave import unknowns
from logger.engineering.wave.bearing_graph import GraphPoint, bearing_graph
from logger.engineering.wave.layout import Ground, Setup
from logger.engineering.wave.site_setup import setup_of
from logger.errors import InputError
from logger.presentation.matches import MODELS_ONLY
from logger.words import Measure, Words

_Damping = Annotated[float, Field(ge=0, le=3)]
_OF_STATED_DROP = (0.5, 0.75, 1.0)
_OF_REQUIRED = tuple(step / 4 for step in range(1, 9))
# Metres. With nothing required, the graph is drawn around what stops the ram in this way.
_USUAL_WAY = 0.02
_MOST_DROPS, _MOST_RESISTANCES = 10, 50
# Metres a blow. A smaller set is refusal, and has no blow count.
_LEAST_SET = 0.0002
_CHART_COLUMNS = 60

_Graph = tuple[float, list[GraphPoint]]  # with its drop


def wave(
    *,
    type: str | None = None,
    depth: values.PositiveLength | None = None,
    drop: values.PositiveLengths = (),
    resistance: values.Forces = (),
    shaft_share: values.Share = 0.5,
    shaft_quake: values.PositiveSet | None = None,
    toe_quake: values.PositiveSet | None = None,
    shaft_damping: values.Number = 0.16,
    toe_damping: values.Number = 0.5,
    rake: values.Rake = 0.0,
    units: InUnits | None = None,
    json: Json = False,
    config: Config = None,
) -> None:
    """The bearing graph by the wave equation: resistance against blow count, with the stresses.

    Hammer, pile, cushions and stress limits come from the site's settings.

    Parameters
    ----------
    type
        The pile type, where the settings have several.
    depth
        Of the toe below ground. Default: the pile's length.
    drop
        Once for each curve. Default: half, three quarters and all of the hammer's drop.
    resistance
        Once for each row. Default: from a quarter of the required resistance to twice as much.
    shaft_share
        The share of the resistance on the shaft, where it grows with the depth.
    shaft_quake
        Default: 2.5 mm.
    toe_quake
        Default: a 90th of the pile's width, and at least 2.5 mm.
    shaft_damping
        Smith's, in s/m: from 0.16 in sand to 0.65 in clay. 0.05 s/ft is 0.164 s/m.
    toe_damping
        Smith's, in s/m.
    """
    # The other calculations start sooner without the settings.
    from logger.cli.common.plant import plant_of, with_rigs_hammer
    from logger.settings import load_settings
    from logger.settings.model import DEFAULT_INCREMENTS

    if len(drop) > _MOST_DROPS or len(resistance) > _MOST_RESISTANCES:
        raise InputError(f"Give at most {_MOST_DROPS} drops and {_MOST_RESISTANCES} resistances.")
    settings = with_rigs_hammer(load_settings(config))
    inputs = plant_of(settings, type, depth).changed(rake=rake)
    setup = setup_of(inputs, inputs.depth)
    ground = Ground(
        resistance=0.0,
        shaft_share=shaft_share,
        shaft_quake=shaft_quake or unknowns.SHAFT_QUAKE,
        toe_quake=toe_quake or unknowns.usual_toe_quake(setup),
        shaft_damping=_damping("--shaft-damping", shaft_damping),
        toe_damping=_damping("--toe-damping", toe_damping),
    )
    drops = sorted(set(drop)) or [share * inputs.hammer.drop for share in _OF_STATED_DROP]
    resistances = sorted(set(resistance)) or _usual_resistances(inputs)
    graphs = [
        (each, bearing_graph(setup, ground, _energy(inputs, each), resistances)) for each in drops
    ]
    words = Words(units=units or settings.display.units)
    per = settings.display.increment or DEFAULT_INCREMENTS[words.units]
    figures = _assumed(inputs, setup, ground, per)
    rows = [_row(each, point, inputs.pile, per, words) for each, graph in graphs for point in graph]
    notes = _notes(inputs.pile, setup)
    if json:
        table = [document(row, words.units) for row in rows]
        print_json({**document(figures, words.units), "rows": table, "notes": notes})
        return
    print_figures(figures, words)
    print()
    print_rows(rows, words)
    print("", *_chart(graphs, per, words), "", *notes, sep="\n")


def _damping(option: str, value: float) -> float:
    with values.blaming(option):
        return float(values.checked(value, _Damping))


def _energy(inputs: DriveInputs, drop: float) -> float:
    return inputs.impact(drop, inputs.depth).delivered_energy


def _usual_resistances(inputs: DriveInputs) -> list[float]:
    middle = inputs.criteria.required or _energy(inputs, inputs.hammer.drop) / _USUAL_WAY
    return [share * middle for share in _OF_REQUIRED]


def _assumed(inputs: DriveInputs, setup: Setup, ground: Ground, per: float) -> list[Result]:
    cushions, pile = unknowns.usual_cushions(setup), inputs.pile
    on_pile = float(cushions.pile) if math.isfinite(cushions.pile) else None
    return [
        Result("depth", "Depth", inputs.depth, Measure.LENGTH),
        Result("required", "Required resistance", inputs.criteria.required, Measure.FORCE),
        Result("increment", "Blows are counted per", per, Measure.LENGTH),
        Result("shaft_share", "Share of the shaft", float(ground.shaft_share), digits=2),
        Result("shaft_quake", "Quake of the shaft", float(ground.shaft_quake), Measure.SET),
        Result("toe_quake", "Quake of the toe", float(ground.toe_quake), Measure.SET),
        Result("shaft_damping_s_per_m", "Damping of the shaft [s/m]", float(ground.shaft_damping)),
        Result("toe_damping_s_per_m", "Damping of the toe [s/m]", float(ground.toe_damping)),
        Result("hammer_cushion", "Hammer's cushion", float(cushions.hammer), Measure.STIFFNESS),
        Result("pile_cushion", "Pile's cushion", on_pile, Measure.STIFFNESS),
        Result("compression_limit", "Limit of compression", pile.compression_limit, Measure.STRESS),
        Result("tension_limit", "Limit of tension", pile.tension_limit, Measure.STRESS),
    ]


def _blows(point: GraphPoint, per: float) -> float | None:
    return per / point.set if point.set is not None and point.set >= _LEAST_SET else None


def _row(drop: float, point: GraphPoint, pile: Pile, per: float, words: Words) -> list[Result]:
    blows = _blows(point, per)
    remarks = {
        "the pile runs": point.set is None,
        "refusal": point.set is not None and blows is None,
        "COMPRESSION TOO HIGH": point.compression > (pile.compression_limit or math.inf),
        "TENSION TOO HIGH": point.tension > (pile.tension_limit or math.inf),
    }
    return [
        Result("drop", "Drop", drop, Measure.LENGTH),
        Result("resistance", "Resistance", point.resistance, Measure.FORCE),
        Result("set", "Set", point.set, Measure.SET),
        Result("blows", "Blows", blows, digits=0),
        Result("compression", "Compression", point.compression, Measure.STRESS),
        Result("tension", "Tension", point.tension, Measure.STRESS),
        Result("transferred", "In pile", point.transferred, Measure.ENERGY),
        Result("remark", "", ", ".join(text for text, holds in remarks.items() if holds)),
    ]


def _chart(graphs: Sequence[_Graph], per: float, words: Words) -> Iterator[str]:
    """Resistance upward and blow count to the right, with a letter for each drop."""
    letters = dict(zip(string.ascii_lowercase, graphs, strict=False))
    counts = {name: [_blows(each, per) for each in graph] for name, (_, graph) in letters.items()}
    most = max((count for curve in counts.values() for count in curve if count), default=None)
    if most is None:
        return
    yield words.heading("Resistance", Measure.FORCE)
    for index, point in reversed(list(enumerate(graphs[0][1]))):
        cells = [" "] * (_CHART_COLUMNS + 1)
        for letter, curve in counts.items():
            if count := curve[index]:
                column = round(count / most * _CHART_COLUMNS)
                cells[column] = letter if cells[column] == " " else "*"
        yield f"{words.figure(point.resistance, Measure.FORCE):>9} |{''.join(cells)}".rstrip()
    quarter = _CHART_COLUMNS // 4
    yield " " * 11 + ("+" + "-" * (quarter - 1)) * 4 + "+"
    yield " " * 11 + "".join(f"{most * step / 4:<{quarter}.0f}" for step in range(5)).rstrip()
    yield f"{'':11}Blows per {words.quantity(per, Measure.LENGTH)}"
    drops = (f"{name}: {words.quantity(d, Measure.LENGTH)}" for name, (d, _) in letters.items())
    yield f"{'':11}Drop {', '.join(drops)}; *: several"


def _notes(pile: Pile, setup: Setup) -> list[str]:
    notes = []
    if not setup.hammer_cushion or (setup.material == "concrete" and not setup.pile_cushion):
        notes.append("A cushion is assumed, and the stresses depend on it: set cushion_stiffness.")
    if not (pile.compression_limit and pile.tension_limit):
        notes.append(
            "To check the stresses, give the pile type compression_limit and tension_limit."
        )
    return [*notes, MODELS_ONLY]
