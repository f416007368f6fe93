"""Gathers what a drive is told: settings, schedule, revisions, earlier drives, test piles."""

from dataclasses import dataclass

from logger.engineering.inputs.criteria import Criteria
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs, Reference
from logger.engineering.inputs.requirement import Requirement, strictest
from logger.engineering.judging.verdict import ReasonCode
from logger.engineering.plant.pile import Pile
from logger.engineering.site.calibration import least_favourable_first
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.models.summaries import Caveat, DriveSummary, PileKey, PileState, PileSummary
from logger.record.operations.gauge_checks import described
from logger.record.operations.mounting import as_mounted
from logger.record.rules.requirements import Told, standing_calibrations, terms_in_force
from logger.record.store import Record
from logger.record.view import View
from logger.settings import Settings


@dataclass(frozen=True, slots=True)
class Design:
    """A pile as its type and its row in the schedule describe it."""

    pile_type: str | None
    pile: Pile
    criteria: Criteria
    type_requirement: Requirement | None


def prepare_drive(
    record: Record,
    view: View,
    key: PileKey,
    *,
    pile_type: str | None = None,
    depth: float | None = None,
    ground_level: float | None = None,
    restrike: bool = False,
    test_pile: bool = False,
    like: DriveSummary | None = None,
) -> entries.DriveStarted:
    """With this site's rig and hammer, or with those of the drive that it is `like`."""
    settings = as_mounted(record.settings, view)
    summary = view.summary(key)
    plan = _plan_of(summary)
    earlier = next((d for d in reversed(view.drives_of(key)) if d.blow_count), None)
    hammer_name: str | None
    if like is None:
        _, rig = settings.site()
        hammer_name, hammer = rig.hammer, settings.hammers[rig.hammer]
        equipment: dict[str, object] = {
            "rig": rig.id,
            "crew": rig.crew,
            "hammer": hammer_name,
            "increment": settings.increment,
            "gauges": tuple(described(record, view, gauge) for gauge in settings.gauges),
            "simulated": any(gauge.simulated for gauge in settings.gauges),
        }
    else:
        hammer_name, hammer = like.hammer, like.told.hammer
        kept = ("rig", "crew", "increment", "gauges", "simulated")
        equipment = {name: getattr(like.start, name) for name in kept} | {"hammer": hammer_name}
    if earlier and pile_type is None:
        # The pile in the ground is the one that was driven, with its splices.
        pile, criteria = earlier.inputs_now.pile, earlier.told.criteria
        design = Design(earlier.pile_type, pile, criteria, earlier.type_requirement)
        if earlier.hammer != hammer_name and earlier.is_reported:
            design = _under_own_hammer(design, settings)
    else:
        design = design_of(settings, view, key, pile_type or plan.pile_type)
    levels = (ground_level, earlier.inputs.ground_level if earlier else None, plan.ground_level)
    inputs = DriveInputs(
        pile=design.pile,
        hammer=hammer,
        criteria=design.criteria,
        depth=_start_depth(depth, earlier),
        depth_unknown=depth is None and earlier is not None and earlier.inputs_now.depth_unknown,
        ground_level=next((level for level in levels if level is not None), None),
        rake=summary.rake if summary and summary.rake else 0.0,
        restrike=restrike,
        test_pile=test_pile or plan.test_pile or bool(earlier and earlier.inputs.test_pile),
    )
    told = Told(inputs, design.pile_type, hammer_name, design.type_requirement)
    return entries.DriveStarted.model_validate(
        {
            **key._asdict(),
            **equipment,
            "pile_type": design.pile_type,
            "inputs": up_to_date(view, key, told),
            "rules": entries.RULES,
            "tolerances": settings.tolerances or (like.start.tolerances if like else None),
            "type_requirement": design.type_requirement,
        }
    )


def _under_own_hammer(design: Design, settings: Settings) -> Design:
    """Another rig's set and drop say nothing here. The pile's requirement is added later."""
    if design.pile_type is None or design.pile_type not in settings.pile_types:
        return design
    criteria = settings.criteria_for(design.pile_type)
    return Design(design.pile_type, design.pile, criteria, Requirement.of(criteria))


def up_to_date(view: View, key: PileKey, told: Told, *, drive: str | None = None) -> DriveInputs:
    """The inputs with the pile's requirement, calibration and test piles as the record has them.

    What the `drive` that is being corrected was told before does not count.
    """
    known = view.knowledge_of(key, without=drive)
    standing = standing_calibrations(known.calibrations, told.pile_type, told.hammer)
    calibration = least_favourable_first(standing or [None], told.inputs)[0]
    terms = terms_in_force(known, told)
    compares = told.inputs.criteria.like_test_piles
    inputs = told.inputs.changed(
        criteria=terms.requirement.written_into(told.inputs.criteria),
        ground_level=terms.ground_level,
        calibration=calibration,
        references=_references(view, key, told.pile_type) if compares else (),
    )
    if inputs.criteria.toe_level is not None and inputs.ground_level is None:
        raise InputError(
            'Pile "{pile}" must reach a toe level, so it needs its ground level.', pile=key.pile
        )
    return inputs


def design_of(settings: Settings, view: View, key: PileKey, type_name: str | None) -> Design:
    if type_name is None:
        driven = {each.pile_type for each in view.register(key.project) if each.drive}
        raise InputError(
            'The schedule gives no type for pile "{pile}". Name its type, one of: {known}',
            pile=key.pile,
            known=", ".join(settings.pile_types or sorted(filter(None, driven))) or "–",
        )
    if settings.pile_types:
        type_name = settings.type_named(type_name)
        pile, criteria = settings.pile_types[type_name].pile, settings.criteria_for(type_name)
    else:
        pile, criteria = _type_as_driven(view, key.project, type_name)
    summary = view.summary(key)
    plan = _plan_of(summary)
    if plan.length is not None:
        pile = pile.with_length(plan.length)
    of_type = Requirement.of(criteria)
    # An office's row cannot say what its type asks, which holds for a pile of another type too.
    if plan.pile_type and plan.pile_type != type_name and plan.pile_type in settings.pile_types:
        planned = Requirement.of(settings.criteria_for(plan.pile_type)).changed(max_set=None)
        criteria = strictest([of_type, planned]).written_into(criteria)
    return Design(type_name, pile, plan.requirement.written_into(criteria), of_type)


def _type_as_driven(view: View, project: str, type_name: str) -> tuple[Pile, Criteria]:
    """An office's settings have no pile types, but a rig's drives tell what each type is."""
    fallback = None
    for summary in reversed(view.register(project)):
        if summary.pile_type != type_name or summary.drive is None:
            continue
        start, plan = view.drives_of(summary.key)[0].start, summary.plan or entries.PilePlan()
        if start.pile_type != type_name:
            continue
        criteria = start.inputs.criteria
        if start.type_requirement is not None:
            unset = {"working_load": None, "safety_factor": None}
            criteria = criteria.changed(**dict(start.type_requirement), **unset)
        elif plan.requirement.stated():
            continue
        if plan.length is None and start.source is None:
            return start.inputs.pile, criteria
        fallback = fallback or (start.inputs.pile, criteria)
    if fallback is None:
        raise InputError(
            'This record does not tell what the pile type "{name}" is. Do this on the rig.',
            name=type_name,
        )
    return fallback


def _plan_of(summary: PileSummary | None) -> entries.PilePlan:
    return summary.plan if summary and summary.plan else entries.PilePlan()


def _start_depth(given: float | None, earlier: DriveSummary | None) -> float:
    if given is None:
        return max(earlier.depth, 0.0) if earlier else 0.0
    return given


def _references(view: View, key: PileKey, pile_type: str | None) -> tuple[Reference, ...]:
    found = []
    for pile in view.register(key.project):
        comparable = Caveat.TEST_PILE in pile.marks and pile.pile_type == pile_type
        if not comparable or pile.key == key or not _is_a_measure(pile):
            continue
        last = pile.final_series[-1]
        if last.sound and last.energy:
            set_ = max(last.penetration, 0.0) / last.blows
            found.append(Reference(pile=pile.pile, set=set_, energy=last.energy))
    return tuple(found)


def _is_a_measure(pile: PileSummary) -> bool:
    """A test pile that fell short is no measure for others, unless someone has accepted it."""
    if not (pile.seal and pile.verdict and pile.final_series) or pile.state is PileState.REJECTED:
        return False
    failed = {reason.why for reason in pile.verdict.reasons if reason.holds is False}
    return pile.state is PileState.ACCEPTED or failed <= {ReasonCode.NO_CRITERIA}


def calibration_in_force(
    view: View, project: str, pile_type: str | None, hammer: str | None
) -> Calibration | None:
    """The last one that stands. Where several do, each drive is judged by its least favourable."""
    standing = standing_calibrations(view.calibrations(project), pile_type, hammer)
    return standing[-1] if standing else None
