"""Fixing mistakes. Each form asks for a name and a reason."""

import math
from collections.abc import Sequence

from logger.dashboard.forms.driving import titled
from logger.dashboard.forms.form import (
    Choice,
    Entry,
    Field,
    Form,
    Values,
    count,
    pile_types,
    quantity,
    share,
    signed,
    yes_no,
)
from logger.dashboard.forms.steps import STEPS, StepKind, step_from
from logger.dashboard.session import Session
from logger.engineering.dynamic.formulas import Formula
from logger.engineering.judging import steps
from logger.errors import InputError
from logger.presentation.events import event_text
from logger.record.models.details import BlowDetail, DriveDetail, EventDetail
from logger.record.models.summaries import DriveSummary
from logger.record.operations import corrections
from logger.record.operations.mounting import known_hammers
from logger.words import Measure, Words
from logger.words.terms import term

# These act only on the blows after them, so they would do nothing at the end of a drive.
_FOR_LATER_BLOWS = [STEPS[name] for name in ("drop", "follower", "cushion", "splice", "stood")]


def blow_range(words: Words, first: BlowDetail, last: BlowDetail | None) -> list[Entry]:
    return [
        count("first", words.say("From blow"), first.number),
        count("last", words.say("To blow"), last.number if last else None, required=bool(last)),
    ]


def _numbered(blows: Sequence[BlowDetail], number: int) -> BlowDetail:
    found = next((blow for blow in blows if blow.number == number), None)
    if found is None:
        raise InputError("There is no blow {number}.", number=number)
    return found


def chosen_blows(blows: Sequence[BlowDetail], values: Values) -> list[BlowDetail]:
    last = values["first"] if values["last"] is None else values["last"]
    low, high = sorted(_numbered(blows, number).number for number in (values["first"], last))
    return [blow for blow in blows if low <= blow.number <= high]


def strike_blows(session: Session, blows: Sequence[BlowDetail], blow: BlowDetail) -> Form:
    """The form to strike out blows, or to restore them where `blow` is struck out."""
    say, restore = session.words.say, blow.struck_out

    def submit(values: Values) -> str:
        chosen = chosen_blows(blows, values)
        to_change = [each for each in chosen if each.struck_out == restore]
        # Where there is none, the operation says why.
        ids = [each.id for each in to_change or chosen]
        corrections.strike_out(
            session.record, ids, by=values["by"], reason=values["reason"], restore=restore
        )
        if restore:
            return say("Blows restored: {count}", count=len(ids))
        return say("Blows struck out: {count}", count=len(ids))

    title = say("Restore blows") if restore else say("Strike out blows")
    fields = [*blow_range(session.words, blow, None), *signed(session)]
    return Form(title, fields, submit, focus="reason")


def strike_event(session: Session, event: EventDetail) -> Form:
    say, restore = session.words.say, event.struck_out

    def submit(values: Values) -> str:
        corrections.strike_out(session.record, [event.id], restore=restore, **values)
        return say("Entry restored") if restore else say("Entry struck out")

    title = say("Restore this entry") if restore else say("Strike out this entry")
    return Form(title, signed(session), submit, event_text(event, session.words))


def correct_inputs(session: Session, drive: DriveSummary) -> Form:
    words, say, inputs = session.words, session.words.say, drive.inputs
    pile, hammer, criteria = inputs.pile, inputs.hammer, inputs.criteria
    quantities = [
        ("length", say("Pile length"), Measure.LENGTH, pile.length),
        ("drop", say("Drop"), Measure.LENGTH, hammer.drop),
        ("depth", say("Depth at the start"), Measure.LENGTH, inputs.depth),
        ("pile_mass", say("Pile mass"), Measure.MASS, pile.whole_mass),
        ("ram", say("Ram"), Measure.MASS, hammer.ram),
        ("ground_level", say("Ground level"), Measure.LENGTH, inputs.ground_level),
        ("rake", say("Rake"), Measure.ANGLE, inputs.rake),
        ("required_resistance", say("Required resistance"), Measure.FORCE, criteria.required),
        ("min_depth", say("Least depth"), Measure.LENGTH, criteria.min_depth),
    ]
    with session.record.read() as view:
        names = known_hammers(session.record.settings, view)
    hammers = [(say("unchanged"), None), *((name, name) for name in names)]
    confirm = yes_no("confirm", say("Hammer and pile are right"), words)
    assumed = [confirm] if inputs.unconfirmed else []
    formulas = [(say("unchanged"), None), *((each.label, each) for each in Formula)]
    fields: list[Field] = [
        *assumed,
        *(quantity(name, label, kind, words, now=now) for name, label, kind, now in quantities),
        share("efficiency", say("Efficiency"), words, hammer.efficiency),
        pile_types(session, say("unchanged")),
        Choice("hammer", say("Hammer"), hammers),
        Choice("formula", say("Formula"), formulas),
        yes_no("restrike", say("Restrike"), words, inputs.restrike),
        yes_no("test_pile", say("Test pile"), words, inputs.test_pile),
        *signed(session),
    ]

    def submit(values: Values) -> str:
        return _judged_again(
            corrections.correct_inputs(session.record, drive.drive, **values), words
        )

    title = titled(words, say("Correct the inputs"), drive.key.pile)
    return Form(title, fields, submit, say("What is left empty stays as it is."))


def add_step(
    session: Session, drive: DriveDetail, kind: StepKind, before: BlowDetail | None
) -> Form:
    words, say, summary = session.words, session.words.say, drive.summary

    def submit(values: Values) -> str:
        number = values["before"]
        step = step_from(kind, values)
        judged = corrections.add_step(
            session.record,
            summary.drive,
            step,
            before=None if number is None else _numbered(drive.blows, number).id,
            by=values["by"],
            reason=values["reason"],
        )
        done = _judged_again(judged, words)
        if not isinstance(step, steps.DepthMark):
            return done
        depth = words.quantity(judged.depth, Measure.LENGTH)
        if number is not None and math.isclose(judged.depth, summary.depth):
            return say("Entered, but the pile stays at {depth}. See its later marks.", depth=depth)
        return f"{done} {say('The pile stands at {depth}.', depth=depth)}"

    # The list of blows opens on the last one, so the cursor there is no choice of a place.
    if before and before.id == drive.blows[-1].id and kind not in _FOR_LATER_BLOWS:
        before = None
    place = count("before", say("Before blow"), before.number if before else None, required=False)
    fields = [*kind.fields(summary, words), place, *signed(session)]
    note = f"{say('With no blow, it goes at the end of the drive.')} {say(kind.note)}"
    return Form(titled(words, say(kind.title), summary.key.pile), fields, submit, note)


def _judged_again(drive: DriveSummary, words: Words) -> str:
    if drive.is_open:  # Its state is the live screen's to tell.
        return words.say("Corrected.")
    return words.say(
        "Corrected. The verdict is: {verdict}.", verdict=term(drive.verdict.state, words)
    )
