"""A pile, and the line into the ground that its depths are measured along."""

from collections.abc import Iterator

from logger.engineering.judging import steps
from logger.engineering.plant.pile import Pile
from logger.exchange.exports.diggs.elements import (
    OWN_CODES,
    Element,
    along,
    measure,
    node,
    numbers,
    parameter,
    reference,
    remark,
)
from logger.presentation import standing
from logger.presentation.tabular.formats import kilo, term_list
from logger.record.journal import entries
from logger.record.models.details import PileDetail
from logger.record.models.summaries import Caveat, PileSummary
from logger.validation.units import GRAVITY
from logger.words import Words

# The record does not know what grid a site's x and y are in. This is OGC's word for that.
_GRID = {"srsName": "http://www.opengis.net/def/nil/OGC/0/unknown", "srsDimension": "3"}
_SHAPES = {
    "round": "circular closed",
    "pipe": "circular open",
    "square": "square solid",
    "octagonal": "octagonal",
}


def features(pile: PileDetail, ref: str, project: str, words: Words) -> Iterator[Element]:
    summary, inputs = pile.summary, pile.drives[-1].summary.inputs_now
    built, depth, ground = inputs.pile, summary.depth or 0.0, f"{ref}-ground"
    yield node(
        "samplingFeature/Sounding",
        node("gml:name", f"{summary.pile} ground line"),
        reference("projectRef", project),
        *_location(summary, ground, summary.ground_level),
        measure("totalMeasuredDepth", max(depth, 0.0)),
        id=ground,
    )
    head = inputs.toe_level(depth - built.length)
    planned = summary.plan.cut_off_level if summary.plan else None
    kind, own = _kind(built)
    yield node(
        f"samplingFeature/{kind}",
        node("gml:name", summary.pile),
        *map(remark, _remarks(summary, words)),
        node("investigationTarget", "Deep Foundation"),
        reference("projectRef", project),
        *_standing(summary),
        *_location(summary, ref, head),
        reference("samplingFeatureRef", ground),
        _needed("groundSurfaceElevation", summary.ground_level),
        _needed(
            "cutoffElevation", planned if summary.cut_off_level is None else summary.cut_off_level
        ),
        measure("totalPileLength", built.length),
        measure("weightPerLength", built.whole_mass * GRAVITY / built.length, "kN/m"),
        measure("lengthBelowGroundSurface", max(depth, 0.0)),
        measure("finalTipElevation", summary.toe_level),
        _taper(built, ref),
        node("testPile", str(Caveat.TEST_PILE in summary.marks).lower()),
        node("tipType", built.shoe) if built.shoe else None,
        measure("nominalCapacity", summary.required, "kN"),
        *own,
        None if kind == "TimberPile" else _splices(pile, ref, built.length),
        id=ref,
    )


def _needed(name: str, value: float | None) -> Element:
    """A length that the schema requires. An unknown one is NaN, since zero would be a claim."""
    known = measure(name, value)
    return node(name, "NaN", uom="m") if known is None else known


def _remarks(pile: PileSummary, words: Words) -> list[str]:
    verdict = [standing.verdict_text(pile, words), *standing.shortfalls(pile, words)]
    texts = [
        term_list(pile.marks, words),
        f"Verdict: {'; '.join(verdict)}",
        standing.decision_text(pile, words),
        *standing.remarks(pile, words),
    ]
    return [text for text in texts if text]


def _standing(pile: PileSummary) -> Iterator[Element | None]:
    facts = {
        "state": pile.state.value,
        "verdict": pile.verdict.state.value if pile.verdict else None,
        "marks": " ".join(pile.marks),
        "pile_type": pile.pile_type,
        "formula": pile.formula.value if pile.formula else None,
        "resistance_kn": kilo(pile.resistance),
        "rake_rad": pile.rake,
        "seal": pile.seal,
    }
    return (parameter("otherSamplingFeatureProperty", *each) for each in facts.items())


def _location(pile: PileSummary, ref: str, top: float | None) -> Iterator[Element]:
    """Its top and its centre line. What is not known is NaN, such as a raked toe's position."""

    def position(*values: float | None) -> str:
        return " ".join("NaN" if value is None else numbers([value]) for value in values)

    start = position(pile.x, pile.y, top)
    end = position(*((None, None) if pile.rake else (pile.x, pile.y)), pile.toe_level)
    yield node("referencePoint/PointLocation", node("gml:pos", start), id=f"{ref}-top", **_GRID)
    yield node(
        "centerLine/LinearExtent", node("gml:posList", f"{start} {end}"), id=f"{ref}-line", **_GRID
    )
    method = (node("glr:name", "chainage"), node("glr:type", "absolute"), node("glr:units", "m"))
    yield node(
        "linearReferencing/LinearSpatialReferenceSystem",
        node("gml:identifier", f"{ref}-along", codeSpace=OWN_CODES),
        reference("glr:linearElement", f"{ref}-line"),
        node("glr:lrm/glr:LinearReferencingMethod", *method, id=f"{ref}-method"),
        id=f"{ref}-along",
    )


def _taper(pile: Pile, ref: str) -> Element:
    whole = node("gml:posList", numbers([0, pile.length]))
    return node(
        "taperInterval/Taper",
        node("intervalLocation/LinearExtent", whole, id=f"{ref}-shaft", **along(ref)),
        _needed("widthAtTop", pile.width),
        _needed("widthAtBottom", pile.toe_width or pile.width),
        node("pileMaterial", pile.material),
        node("pileShape", _SHAPES.get(pile.shape, pile.shape)),
    )


def _kind(pile: Pile) -> tuple[str, list[Element | None]]:
    """The pile's element and its own parts. Steel must be a pipe or an H, whatever its shape."""
    sides = (pile.height, pile.width, pile.wall, pile.web, pile.flange)
    size = " x ".join(numbers([each * 1000]) for each in sides if each)
    size = f"{size} mm" if size else f"{numbers([pile.section * 1e4])} cm2"
    named = node("pileSizeDesignation", f"{pile.shape} {size}")
    wall = measure("wallThickness", pile.wall)
    if pile.material == "timber":
        return "TimberPile", [named]
    if pile.material == "concrete":
        shape = node("shape", _SHAPES[pile.shape]) if pile.shape in _SHAPES else None
        side = measure("sideLength", pile.width) if pile.shape == "square" else None
        return "ConcretePile", [named, shape, wall, side]
    if pile.shape in ("pipe", "round"):
        is_open = pile.shape == "pipe" and not (pile.shoe or pile.tip_length)
        return "SteelPipePile", [named, wall, node("openEnded", str(is_open).lower())]
    return "SteelHPile", [
        named,
        measure("flangeLength", pile.width),
        measure("flangeThickness", pile.flange),
        measure("webThickness", pile.web),
    ]


def _splices(pile: PileDetail, ref: str, length: float) -> Element | None:
    taken = (e.body for e in pile.events if not e.struck_out)
    added = [
        body.step
        for body in taken
        if isinstance(body, entries.StepTaken) and isinstance(body.step, steps.Splice)
    ]
    found = []
    for index, splice in enumerate(added):
        below_head = node("gml:pos", numbers([min(sum(s.length for s in added[index:]), length)]))
        id_ = f"{ref}-splice-{index + 1}"
        found.append(
            node(
                "Splice",
                node("spliceNumber", str(index + 1)),
                node("spliceType", splice.joint) if splice.joint else None,
                node("spliceLocation/PointLocation", below_head, id=id_, **along(ref)),
            )
        )
    return node("splices", *found) if found else None
