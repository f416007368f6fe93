"""The head of a pile report: project, pile, hammer, gauge and criteria."""

from collections.abc import Iterator

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.plant.pile import Pile
from logger.exchange.exports.pdf import blocks, common
from logger.exchange.exports.pdf.blocks import Block
from logger.presentation.events import calibration_text
from logger.record.models.details import PileDetail
from logger.record.models.summaries import DriveSummary, PileSummary
from logger.settings.model import Project
from logger.words import Measure, Words, translatable
from logger.words.terms import term

_Rows = Iterator[tuple[str, str | None]]
_GAUGE_FACTS = {
    "serial_number": translatable("serial number {value}"),
    "range": translatable("range {value}"),
    "calibrated": translatable("calibrated on {value}"),
}


def head(pile: PileDetail, project: Project, words: Words) -> Block:
    def section(title: str, rows: _Rows | list[tuple[str, str]]) -> list[Block]:
        return [blocks.heading(title), blocks.facts(rows)]

    say, drive = words.say, pile.governing.summary if pile.governing else None
    built = pile.drives[-1].summary.inputs_now.pile if pile.drives else None
    left = section(say("Project"), common.project_facts(project, words))
    about = section(say("Pile"), _pile(pile.summary, built, words))
    if drive is None:
        return blocks.beside(left, about)
    right = section(say("Hammer and gauge"), _rig(drive, words))
    right += section(say("Criteria"), _criteria(drive.inputs, words))
    return blocks.beside(left + about, right)


def _known(value: float | None, measure: Measure, words: Words) -> str | None:
    return None if value is None else words.quantity(value, measure)


def _joined(*parts: str | None) -> str:
    return ", ".join(part for part in parts if part)


def _pile(pile: PileSummary, built: Pile | None, words: Words) -> _Rows:
    say = words.say

    def length(value: float | None) -> str | None:
        return _known(value, Measure.LENGTH, words)

    kind = [term(built.material, words), term(built.shape, words)] if built else []
    yield say("Pile"), pile.pile
    yield say("Pile type"), _joined(pile.pile_type, *kind)
    yield say("Whole length"), length(pile.length)
    if built:
        measures = (built.width, built.height, built.wall)
        sides = " × ".join(words.figure(each, Measure.WIDTH) for each in measures if each)
        if built.toe_width:
            sides += f" … {words.figure(built.toe_width, Measure.WIDTH)}"
        area = words.quantity(built.section, Measure.AREA)
        yield say("Section"), _joined(sides and f"{sides} {words.symbol(Measure.WIDTH)}", area)
        yield say("Pile weight"), words.quantity(built.whole_mass, Measure.MASS)
        yield say("Modulus"), words.quantity(built.modulus, Measure.MODULUS)
        yield say("Shoe"), built.shoe
        yield say("Head ring"), built.head_ring
    plan = pile.plan
    if pile.x is not None or pile.y is not None:
        yield say("Position"), f"x {length(pile.x) or '–'}, y {length(pile.y) or '–'}"
    if plan and None not in (plan.x, plan.y) and (plan.x, plan.y) != (pile.x, pile.y):
        off = ((pile.x or 0.0) - (plan.x or 0.0), (pile.y or 0.0) - (plan.y or 0.0))
        yield say("Off the plan by"), f"x {length(off[0])}, y {length(off[1])}"
    yield say("Rake"), _known(pile.rake or None, Measure.ANGLE, words)
    yield say("Ground level"), length(pile.ground_level)
    yield say("Driven length"), length(pile.depth)
    yield say("Toe level"), length(pile.toe_level)
    yield say("Head level"), length(pile.head_level)
    yield say("Cut-off level"), length(pile.cut_off_level)
    if plan and pile.cut_off_level is None:
        yield say("Planned cut-off level"), length(plan.cut_off_level)
    if built is None:
        yield say("Required resistance"), _known(pile.required, Measure.FORCE, words)
    yield say("Load test"), _known(pile.load_test, Measure.FORCE, words)


def _rig(drive: DriveSummary, words: Words) -> _Rows:
    say, start, hammer = words.say, drive.start, drive.inputs_now.hammer
    source = {
        "setting": say("as stated"),
        "gauge": say("at most; measured"),
        "blow_rate": say("at most; from the blow rate"),
    }[hammer.drop_from]
    crew = say("crew of {count}", count=start.crew) if start.crew else None
    yield say("Rig"), _joined(start.rig, crew)
    yield say("Hammer"), _joined(drive.hammer, term(hammer.kind, words))
    yield say("Ram weight"), words.quantity(hammer.ram, Measure.MASS)
    yield say("Drop"), f"{words.quantity(hammer.drop, Measure.LENGTH)} ({source})"
    yield say("Efficiency"), words.number(hammer.whole_efficiency, 2)
    yield say("Helmet"), _known(hammer.helmet or None, Measure.MASS, words)
    yield say("Cushion"), hammer.cushion
    if hammer.follower:
        yield say("Follower"), words.quantity(hammer.follower.mass, Measure.MASS)
    if start.source:
        yield say("Imported from"), start.source.name
    gauges = start.gauges if drive.last_blow or drive.is_open else ()
    if not gauges:
        yield say("Gauge"), say("none used")
    for gauge in gauges:
        named = [say(text, value=gauge[key]) for key, text in _GAUGE_FACTS.items() if key in gauge]
        if "calibrated" not in gauge:
            named.append(say("no calibration date given"))
        if "simulated" in gauge:
            named.append(term("simulated", words))
        yield (
            say("Gauge"),
            _joined(gauge.get("name"), gauge.get("protocol"), gauge.get("rate"), *named),
        )


def _criteria(inputs: DriveInputs, words: Words) -> _Rows:
    say, criteria = words.say, inputs.criteria
    yield say("Formula"), _formulas(criteria, words)
    yield say("Required resistance"), _known(criteria.required, Measure.FORCE, words)
    yield say("Greatest set of a series"), _known(criteria.max_set, Measure.SET, words)
    yield say("Least drop"), _known(inputs.least_drop, Measure.LENGTH, words)
    yield say("Least depth"), _known(criteria.min_depth, Measure.LENGTH, words)
    yield say("Toe at or below"), _known(criteria.toe_level, Measure.LENGTH, words)
    if criteria.like_test_piles and not inputs.test_pile:
        yield say("No softer than"), _joined(*(each.pile for each in inputs.references)) or "–"
    if inputs.restrike:
        blows = criteria.restrike_blows or criteria.series
        yield say("Judged on"), say("the first {blows} blows of the restrike", blows=blows)
    else:
        count, blows = criteria.series_required, criteria.series
        yield say("Judged on"), say("the last {count} × {blows} blows", count=count, blows=blows)
    if rule := criteria.refusal:
        per, over = (words.quantity(each, Measure.SET) for each in (rule.per, rule.over))
        text = say("{blows} blows per {per} over {over}", blows=rule.blows, per=per, over=over)
        yield say("Refusal rule"), text
    if inputs.calibration:
        yield say("Calibration"), calibration_text(inputs.calibration, words)


def _formulas(criteria: Criteria, words: Words) -> str:
    other = criteria.formula_without_rebound
    instead = other and words.say("without a rebound {formula}", formula=other.capitalize())
    return _joined(criteria.formula.capitalize(), instead)
