"""The facts of a project, a pile, its rig and its criteria, as labels with texts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.series import Source
from logger.engineering.plant.pile import Pile
from logger.presentation.as_built import deviation_rows
from logger.presentation.events import calibration_text, wait_text
from logger.presentation.gauge_texts import gauge_facts
from logger.presentation.tabular.catalogue import DRIVES, PILES
from logger.record.models.details import DriveDetail, PileDetail
from logger.record.models.summaries import DriveSummary, PileSummary
from logger.settings.model import Project
from logger.words import Measure, Words
from logger.words.formatting import UNKNOWN
from logger.words.terms import term

# Key, label and text. A row without a text is left out.
_Rows = Iterator[tuple[str, str, str | None]]


class Fact(NamedTuple):
    key: str  # to pick it by
    label: str
    text: str


def project_facts(project: Project, words: Words) -> list[Fact]:
    say = words.say
    name = f"{project.name} ({project.id})" if project.name else project.id
    return _stated(
        [
            ("project", say("Project"), name),
            ("site", say("Site"), project.site),
            ("contract", say("Contract"), project.contract),
            ("client", say("Client"), project.client),
            ("contractor", say("Contractor"), project.contractor),
            ("time_zone", say("Time zone"), str(words.zone)),
        ]
    )


def pile_facts(pile: PileDetail, words: Words) -> list[Fact]:
    """What the pile is, and where it stands."""
    built = pile.drives[-1].summary.inputs_now.pile if pile.drives else None
    return _stated(_pile(pile.summary, built, words))


def rig_facts(drive: DriveSummary, words: Words) -> list[Fact]:
    """The rig, hammer and gauges of a drive."""
    return _stated(_rig(drive, words))


def criteria_facts(drive: DriveSummary, words: Words) -> list[Fact]:
    """What a drive is judged by."""
    return _stated(_criteria(drive.inputs, words))


def time_facts(drive: DriveDetail, words: Words) -> list[Fact]:
    """When a drive began and ended."""
    start, end = DRIVES.pick("started", "ended")
    started = start.text(drive, words) if drive.summary.is_dated else words.say("not in the log")
    return [
        Fact(start.key, words.say(start.label), started),
        Fact(end.key, words.say(end.label), end.text(drive, words)),
    ]


def stretch_facts(drive: DriveDetail, words: Words) -> list[Fact]:
    """How each part of a drive was got. There are none where all was measured or typed."""
    stretches = drive.stretches()
    if [each.source for each in stretches] in ([Source.MEASURED], [Source.BY_HAND]):
        return []
    length = Measure.LENGTH
    return [
        Fact(
            "stretch",
            f"{words.figure(each.top, length)} – {words.quantity(each.bottom, length)}",
            f"{term(each.source, words)}, {words.blows(each.blows)}",
        )
        for each in stretches
    ]


def _stated(rows: Iterable[tuple[str, str, str | None]]) -> list[Fact]:
    return [Fact(key, label, text) for key, label, text in rows if text]


def _from_catalogue(pile: PileSummary, words: Words, *keys: str) -> _Rows:
    for column in PILES.pick(*keys):
        if column.value(pile) is not None:
            text = f"{column.text(pile, words)} {column.unit(words)}".rstrip()
            yield column.key, words.say(column.label), text


def _known(value: float | None, measure: Measure, words: Words) -> str | None:
    return None if value is None else words.quantity(value, measure)


def _joined(*parts: str | None) -> str:
    return ", ".join(part for part in parts if part)


def _pile(pile: PileSummary, built: Pile | None, words: Words) -> _Rows:
    say = words.say

    def length(value: float | None) -> str | None:
        return _known(value, Measure.LENGTH, words)

    kind = [term(built.material, words), term(built.shape, words)] if built else []
    yield from _from_catalogue(pile, words, "pile")
    yield "type", say("Pile type"), _joined(pile.pile_type, *kind)
    yield from _from_catalogue(pile, words, "length")
    if built:
        measures = (built.width, built.height, built.wall)
        sides = " × ".join(words.figure(each, Measure.WIDTH) for each in measures if each)
        if built.toe_width:
            sides += f" … {words.figure(built.toe_width, Measure.WIDTH)}"
        area = words.quantity(built.section, Measure.AREA)
        if sides:
            sides += f" {words.symbol(Measure.WIDTH)}"
        yield "section", say("Section"), _joined(sides, area)
        yield from _from_catalogue(pile, words, "mass")
        yield "modulus", say("Modulus"), words.quantity(built.modulus, Measure.MODULUS)
        yield "shoe", say("Shoe"), built.shoe
        yield "head_ring", say("Head ring"), built.head_ring
    plan = pile.plan
    if pile.x is not None or pile.y is not None:
        yield (
            "position",
            say("Position"),
            f"x {length(pile.x) or UNKNOWN}, y {length(pile.y) or UNKNOWN}",
        )
    if plan and None not in (plan.x, plan.y) and (plan.x, plan.y) != (pile.x, pile.y):
        off = ((pile.x or 0.0) - (plan.x or 0.0), (pile.y or 0.0) - (plan.y or 0.0))
        yield "off_plan", say("Off the plan by"), f"x {length(off[0])}, y {length(off[1])}"
    if pile.rake:
        yield from _from_catalogue(pile, words, "rake")
    levels = ("ground_level", "depth", "toe_level", "head_level", "cut_off_level")
    yield from _from_catalogue(pile, words, *levels)
    for name, label, text in deviation_rows(pile, words):
        yield f"{name}_deviation", label, text
    if plan and pile.cut_off_level is None:
        yield "planned_cut_off_level", say("Planned cut-off level"), length(plan.cut_off_level)
    if built is None:
        yield (
            "required_resistance",
            say("Required resistance"),
            _known(pile.required, Measure.FORCE, words),
        )
    yield from _from_catalogue(pile, words, "load_test", "restrike_due")


def _rig(drive: DriveSummary, words: Words) -> _Rows:
    say, start, hammer = words.say, drive.start, drive.inputs_now.hammer
    source = {
        "setting": say("as stated"),
        "gauge": say("at most; measured"),
        "blow_rate": say("at most; from the blow rate"),
    }[hammer.drop_from]
    crew = say("crew of {count}", count=start.crew) if start.crew else None
    yield "rig", say("Rig"), _joined(start.rig, crew)
    yield "hammer", say("Hammer"), _joined(drive.hammer, term(hammer.kind, words))
    yield "ram", say("Ram weight"), words.quantity(hammer.ram, Measure.MASS)
    yield "drop", say("Drop"), f"{words.quantity(hammer.drop, Measure.LENGTH)} ({source})"
    yield "efficiency", say("Efficiency"), words.number(hammer.whole_efficiency, 2)
    yield "helmet", say("Helmet"), _known(hammer.helmet or None, Measure.MASS, words)
    yield "cushion", say("Cushion"), hammer.cushion
    if hammer.follower:
        yield "follower", say("Follower"), words.quantity(hammer.follower.mass, Measure.MASS)
    if start.source:
        yield "source", say("Imported from"), start.source.name
    gauges = start.gauges if drive.last_blow or drive.is_open else ()
    if not gauges:
        yield "gauge", say("Gauge"), say("none used")
    for gauge in gauges:
        named = gauge_facts(gauge, words)
        if "calibrated" not in gauge:
            named.append(say("no calibration date given"))
        if not any("_check_" in key for key in gauge):
            named.append(say("no earlier check on site"))
        if "simulated" in gauge:
            named.append(term("simulated", words))
        about = _joined(gauge.get("name"), gauge.get("protocol"), gauge.get("rate"), *named)
        yield "gauge", say("Gauge"), about


def _criteria(inputs: DriveInputs, words: Words) -> _Rows:
    say, criteria = words.say, inputs.criteria
    yield "formula", say("Formula"), _formulas(criteria, words)
    yield (
        "required_resistance",
        say("Required resistance"),
        _known(criteria.required, Measure.FORCE, words),
    )
    yield "max_set", say("Greatest set of a series"), _known(criteria.max_set, Measure.SET, words)
    yield "least_drop", say("Least drop"), _known(inputs.least_drop, Measure.LENGTH, words)
    yield "least_depth", say("Least depth"), _known(criteria.min_depth, Measure.LENGTH, words)
    yield (
        "required_toe_level",
        say("Toe at or below"),
        _known(criteria.toe_level, Measure.LENGTH, words),
    )
    if criteria.like_test_piles and not inputs.test_pile:
        yield (
            "test_piles",
            say("No softer than"),
            _joined(*(each.pile for each in inputs.references)) or UNKNOWN,
        )
    if inputs.restrike:
        blows = criteria.restrike_blows or criteria.series
        yield (
            "judged_on",
            say("Judged on"),
            say("the first {blows} blows of the restrike", blows=blows),
        )
    else:
        count, blows = criteria.series_required, criteria.series
        yield (
            "judged_on",
            say("Judged on"),
            say("the last {count} × {blows} blows", count=count, blows=blows),
        )
    if criteria.restrike_after:
        wait = wait_text(criteria.restrike_after, words)
        yield "set_up", say("Set-up"), say("a restrike after {wait} may prove the pile", wait=wait)
    if rule := criteria.refusal:
        per, over = (words.quantity(each, Measure.SET) for each in (rule.per, rule.over))
        text = say("{blows} blows per {per} over {over}", blows=rule.blows, per=per, over=over)
        yield "refusal_rule", say("Refusal rule"), text
    if inputs.calibration:
        yield "calibration", say("Calibration"), calibration_text(inputs.calibration, words)


def _formulas(criteria: Criteria, words: Words) -> str:
    other = criteria.formula_without_rebound
    instead = words.say("without a rebound {formula}", formula=other.label) if other else None
    return _joined(criteria.formula.label, instead)
