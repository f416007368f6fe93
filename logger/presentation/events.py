"""Events in plain words, the same for commands, dashboard and exports."""

from collections.abc import Iterator

from logger.engineering.inputs.criteria import Refusal
from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging import steps
from logger.presentation.gauge_texts import check_text, set_up_text
from logger.record.journal import entries
from logger.record.models.details import EventDetail
from logger.record.models.summaries import Effect, Outcome
from logger.words import Measure, Words, translatable
from logger.words.formatting import UNKNOWN
from logger.words.reasons import REQUIREMENT_MEASURES
from logger.words.terms import term

_LISTED_BLOWS = 8
_KEYS_STRUCK_OUT = {
    "undo": translatable("the key was taken back"),
    "echo": translatable("the gauge counted this blow too"),
}


def event_text(event: EventDetail, words: Words) -> str:
    """What happened, who said so and why, and what a correction changed."""
    body = event.body
    text = _what(event, words)
    if isinstance(body, entries.StruckOut) and body.key:
        return f"{text}: {words.say(_KEYS_STRUCK_OUT[body.key])}"
    if reason := getattr(body, "reason", None):
        text += f": {reason}"
    if by := getattr(body, "by", None):
        text += f" ({by})"
    if event.effect and event.effect.before != event.effect.after:
        before, after = (
            _outcome(each, words) for each in (event.effect.before, event.effect.after)
        )
        text += ". " + words.say("Before: {before}. After: {after}", before=before, after=after)
    return f"{words.say('[struck out]')} {text}" if event.struck_out else text


def _outcome(outcome: Outcome, words: Words) -> str:
    parts = [term(outcome.verdict, words), words.say("{count} blows", count=outcome.blow_count)]
    if outcome.resistance is not None:
        parts.insert(1, words.quantity(outcome.resistance, Measure.FORCE))
    return ", ".join(parts)


def _what(event: EventDetail, words: Words) -> str:
    say, body = words.say, event.body
    match body:
        case entries.StepTaken():
            late = f" {say('[entered afterwards]')}" if body.late else ""
            return _step(body.step, words) + late
        case entries.Planned() if event.effect:
            changes = "; ".join(_changes(event.effect, words))
            return say("Schedule changed: {changes}", changes=changes or say("inputs"))
        case entries.PileEntry():
            return _about_pile(body, words)
        case entries.DriveStarted(source=entries.Source(name=name)):
            return say("Log imported from {file}", file=name)
        case entries.DriveStarted():
            template = (
                translatable("Restrike started at {depth}")
                if body.inputs.restrike
                else translatable("Drive started at {depth}")
            )
            return say(template, depth=words.quantity(body.inputs.depth, Measure.LENGTH))
        case entries.DriveFinished():
            return say("Drive finished")
        case entries.Paused():
            return say("Paused")
        case entries.Resumed():
            return say("Resumed")
        case entries.ClockJumped():
            return say(
                "The clock was set by {seconds} s, so earlier times are doubtful",
                seconds=words.number(body.seconds),
            )
        case entries.GaugeSetUp():
            return set_up_text(body, words)
        case entries.GaugeChecked():
            return check_text(body, words)
        case entries.StruckOut():
            return _struck_out(body, event.effect, words)
        case entries.BlowsMoved():
            if body.target != event.drive:
                return say("{count} blows moved away", count=body.count)
            template = (
                translatable("{count} blows moved here from another pile")
                if body.source
                else translatable("{count} unassigned blows added")
            )
            return say(template, count=body.count)
        case entries.DriveMoved():
            moved = say(
                "Drive moved from pile {former} to pile {pile}",
                former=body.former_pile,
                pile=body.pile,
            )
            return "; ".join([moved, *_corrections(body, event.effect, words)])
        case entries.InputsCorrected():
            changes = "; ".join(_corrections(body, event.effect, words))
            return say("Corrected {changes}", changes=changes or say("inputs"))
        case entries.Revised():
            return _revised(body, event.effect, words)
        case entries.Calibrated():
            return say(
                "Calibration from the load test of pile {pile}: {calibration}",
                pile=body.pile,
                calibration=calibration_text(body.calibration, words),
            )
    return body.kind


def _revised(body: entries.Revised, effect: Effect | None, words: Words) -> str:
    if body.pile is not None:
        template = translatable("Requirement of this pile revised: {values}")
    elif body.pile_type is not None:
        template = translatable("Requirement of type {type} revised: {values}")
    else:
        template = translatable("Requirement of the project revised: {values}")
    changes = "; ".join(_changes(effect, words))
    values = changes or requirement_text(body.requirement, words)
    return words.say(template, type=body.pile_type, values=values)


def requirement_text(requirement: Requirement, words: Words) -> str:
    return "; ".join(
        f"{term(field, words)} {words.quantity(value, REQUIREMENT_MEASURES[field])}"
        for field, value in requirement.stated().items()
    )


def calibration_text(calibration: Calibration | None, words: Words) -> str:
    if calibration is None:
        return words.say("withdrawn")
    if calibration.restitution is not None:
        return f"η = {words.number(calibration.restitution, 3)}"
    return words.say("site factor {factor}", factor=words.number(calibration.factor, 3))


def _struck_out(body: entries.StruckOut, effect: Effect | None, words: Words) -> str:
    numbers = effect.blows if effect else ()
    if not numbers:
        return words.say("Entry restored") if body.restore else words.say("Entry struck out")
    listed = ", ".join(map(str, numbers))
    if len(numbers) > _LISTED_BLOWS:
        listed = f"{numbers[0]} … {numbers[-1]} ({len(numbers)})"
    template = (
        translatable("Blow {numbers} restored")
        if body.restore
        else translatable("Blow {numbers} struck out")
    )
    return words.say(template, numbers=listed)


def _step(step: steps.Step, words: Words) -> str:
    say, quantity = words.say, words.quantity
    match step:
        case steps.ManualCount():
            distance = quantity(step.penetration, Measure.LENGTH if step.increment else Measure.SET)
            return say("Counted by hand: {count} blows for {way}", count=step.blows, way=distance)
        case steps.Movement():
            return say("Moved {way} without a blow", way=quantity(step.distance, Measure.SET))
        case steps.Gap(witness="still"):
            return say(
                "The depth gauge saw the pile stand still: {cause}", cause=term(step.cause, words)
            )
        case steps.Counting():
            spacing = quantity(step.spacing, Measure.LENGTH)
            return say("Counting at the keyboard, with a mark every {spacing}", spacing=spacing)
        case steps.HammerStood():
            return say("The hammer stood still while the gauge was re-seated")
        case steps.Gap():
            facts = [term(step.cause, words)]
            if step.duration is not None:
                facts.append(f"{words.number(step.duration, 1)} s")
            if step.distance is not None:
                facts.append(quantity(step.distance, Measure.SET))
            return say("Gap in the data: {facts}", facts=", ".join(facts))
        case steps.DepthMark():
            return say(
                "Depth read off the pile: {depth}", depth=quantity(step.depth, Measure.LENGTH)
            )
        case steps.DropChange():
            return say("Drop changed to {drop}", drop=quantity(step.drop, Measure.LENGTH))
        case steps.DropConfirmed():
            return say("Drop confirmed")
        case steps.PileInspected():
            return say("Pile inspected and found whole")
        case steps.Splice():
            joint = f", {step.joint}" if step.joint else ""
            return (
                say("Spliced with {length}", length=quantity(step.length, Measure.LENGTH)) + joint
            )
        case steps.FollowerChange():
            if step.follower is None:
                return say("Follower taken off")
            return say("Follower of {mass} put on", mass=quantity(step.follower.mass, Measure.MASS))
        case steps.CushionChange():
            return say("Cushion changed: {cushion}", cushion=step.cushion)


def _about_pile(body: entries.PileEntry, words: Words) -> str:
    say = words.say

    def length(value: float | None) -> str:
        return words.quantity(value, Measure.LENGTH)

    match body:
        case entries.Planned():
            return say("Entered in the schedule")
        case entries.Remarked():
            topic = term(body.topic, words).capitalize()
            if body.depth is None:
                return f"{topic}: {body.text}"
            return say(
                "{topic} at {depth}: {text}", topic=topic, depth=length(body.depth), text=body.text
            )
        case entries.Surveyed():
            return say(
                "As built: x {x}, y {y}, rake {rake}, head level {head}",
                x=length(body.x),
                y=length(body.y),
                rake=words.quantity(body.rake, Measure.ANGLE),
                head=length(body.head_level),
            )
        case entries.CutOff():
            return say("Cut off at level {level}", level=length(body.level))
        case entries.Abandoned(replaced_by=None):
            return say("Abandoned")
        case entries.Abandoned():
            return say("Abandoned, and replaced by {pile}", pile=body.replaced_by)
        case entries.LoadTested():
            note = f", {body.note}" if body.note else ""
            return (
                say("Load test: {load}", load=words.quantity(body.resistance, Measure.FORCE)) + note
            )
        case entries.RestrikeOrdered():
            return say("Restrike ordered")
        case entries.SamePile():
            return say("Its drives are confirmed to be of one pile")
        case entries.Rejudged():
            text = say(
                "Judged again by an upgrade: {before} → {after}",
                before=term(body.before, words),
                after=term(body.after, words),
            )
            return f"{text}. {say('The acceptance has lapsed')}" if body.was_accepted else text
        case entries.Decided():
            template = (
                translatable("Accepted under seal {seal}")
                if body.accepted
                else translatable("Rejected under seal {seal}")
            )
            return say(template, seal=body.seal)
    return body.kind


def _corrections(
    body: entries.InputsCorrected, effect: Effect | None, words: Words
) -> Iterator[str]:
    if effect is None:
        return
    labels = (words.say("pile type"), words.say("hammer"))
    for label, old, new in zip(
        labels, effect.names_before, (body.pile_type, body.hammer), strict=True
    ):
        if new and new != old:
            yield f"{label} {old or UNKNOWN} → {new}"
    yield from _changes(effect, words)


def _changes(effect: Effect | None, words: Words) -> Iterator[str]:
    if effect is None or effect.inputs_before is None or effect.inputs_after is None:
        return
    before, after = (
        _input_values(effect.inputs_before, words),
        _input_values(effect.inputs_after, words),
    )
    for (label, old), (_, new) in zip(before, after, strict=True):
        if old != new:
            yield f"{label} {old} → {new}"


def _input_values(inputs: DriveInputs, words: Words) -> list[tuple[str, str]]:
    say, quantity = words.say, words.quantity
    pile, hammer, criteria = inputs.pile, inputs.hammer, inputs.criteria
    calibration, fallback = inputs.calibration, criteria.formula_without_rebound
    refusal = criteria.refusal
    return [
        (say("material"), term(pile.material, words)),
        (say("shape"), term(pile.shape, words)),
        (say("width"), quantity(pile.width, Measure.SET)),
        (say("width at the toe"), quantity(pile.toe_width, Measure.SET)),
        (say("tip length"), quantity(pile.tip_length, Measure.LENGTH)),
        (say("pile length"), quantity(pile.length, Measure.LENGTH)),
        (say("pile mass"), quantity(pile.whole_mass, Measure.MASS)),
        (say("section"), quantity(pile.section, Measure.AREA)),
        (say("modulus"), quantity(pile.modulus, Measure.MODULUS)),
        (say("ram"), quantity(hammer.ram, Measure.MASS)),
        (say("drop"), quantity(hammer.drop, Measure.LENGTH)),
        (say("efficiency"), words.number(hammer.efficiency, 2)),
        (say("restitution"), words.number(hammer.restitution, 2)),
        (say("helmet and follower"), quantity(hammer.struck_mass, Measure.MASS)),
        (say("cushion compression"), quantity(hammer.cushion_compression, Measure.SET)),
        ("drop_from", hammer.drop_from),
        (say("depth at the start"), quantity(inputs.depth, Measure.LENGTH)),
        (say("ground level"), quantity(inputs.ground_level, Measure.LENGTH)),
        (say("rake"), quantity(inputs.rake, Measure.ANGLE)),
        (say("required resistance"), quantity(criteria.required, Measure.FORCE)),
        (say("least depth"), quantity(criteria.min_depth, Measure.LENGTH)),
        (say("toe level"), quantity(criteria.toe_level, Measure.LENGTH)),
        (say("greatest set"), quantity(criteria.max_set, Measure.SET)),
        (say("least drop"), quantity(criteria.min_drop, Measure.LENGTH)),
        (say("series"), f"{criteria.series_required} × {criteria.series}"),
        (say("blows of a restrike"), words.number(criteria.restrike_blows)),
        (say("wait before a restrike"), wait_text(criteria.restrike_after, words)),
        (say("refusal"), _refusal_text(refusal, words)),
        (say("test piles compared"), ", ".join(each.pile for each in inputs.references) or UNKNOWN),
        ("like_test_piles", say("yes") if criteria.like_test_piles else say("no")),
        (say("calibration"), calibration_text(calibration, words) if calibration else UNKNOWN),
        (say("formula"), criteria.formula.label),
        (say("formula without rebound"), fallback.label if fallback else UNKNOWN),
        (say("restrike"), say("yes") if inputs.restrike else say("no")),
        (say("hammer and pile confirmed"), say("no") if inputs.unconfirmed else say("yes")),
        (say("test pile"), say("yes") if inputs.test_pile else say("no")),
    ]


def wait_text(seconds: float | None, words: Words) -> str:
    return UNKNOWN if seconds is None else f"{words.number(seconds / 3600, 1)} h"


def _refusal_text(refusal: Refusal | None, words: Words) -> str:
    if refusal is None:
        return UNKNOWN
    return f"{refusal.window} / {words.quantity(refusal.over, Measure.SET)}"
