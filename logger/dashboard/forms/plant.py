"""The forms for a change of hammer, and for a calibration."""

from typing import get_args

from logger.dashboard.forms.form import (
    Choice,
    Entry,
    Field,
    Form,
    Values,
    project_choice,
    quantity,
    share,
    signed,
    yes_no,
)
from logger.dashboard.session import Session
from logger.engineering.plant.hammer import Hammer, HammerKind
from logger.errors import InputError
from logger.presentation.changes import change_lines, verdict_and_acceptance
from logger.presentation.events import calibration_text
from logger.presentation.hammers import hammer_text
from logger.record.models.summaries import PileSummary
from logger.record.operations import calibration, mounting, piles
from logger.validation.base import clean_name
from logger.words import Measure, Words
from logger.words.terms import term

# More would push the form off a small screen.
_MOST_NAMES = 16


def hammer_fields(words: Words) -> list[Field]:
    """The figures that a hammer cannot do without, by their keys in the settings."""
    say = words.say
    kinds = [(term(kind, words), kind) for kind in get_args(HammerKind)]
    sources = [(say("as entered"), "setting"), (say("from the blow rate"), "blow_rate")]
    return [
        Choice("kind", say("Hammer"), kinds),
        quantity("ram", say("Ram"), Measure.MASS, words, required=True),
        quantity("drop", say("Drop"), Measure.LENGTH, words, required=True),
        Choice("drop_from", say("Drop of each blow"), sources),
        share("efficiency", say("Efficiency"), words, required=True),
        quantity("helmet", say("Helmet"), Measure.MASS, words, required=True),
    ]


def _mount(session: Session, name: str, new: Hammer | None = None) -> str:
    hammer = hammer_text(name, mounting.change_hammer(session.record, name, new), session.words)
    return session.words.say("The next piles are driven with {hammer}.", hammer=hammer)


def change_hammer(session: Session) -> Form:
    words, say, settings = session.words, session.words.say, session.record.settings
    settings.site()
    with session.record.read() as view:
        known = mounting.known_hammers(settings, view)
        now = mounting.mounted_name(settings, view)
    options = [(hammer_text(name, hammer, words), name) for name, hammer in known.items()]
    chosen = list(known).index(now) if now in known else 0
    note = say("It holds for every pile that is started from now on.")
    fields = [Choice("hammer", say("Hammer"), options, chosen)]
    return Form(say("Change the hammer"), fields, lambda v: _mount(session, v["hammer"]), note)


def new_hammer(session: Session) -> Form:
    words, say = session.words, session.words.say
    session.record.settings.site()

    def submit(values: Values) -> str:
        figures = {key: value for key, value in values.items() if value is not None}
        name = figures.pop("name")
        return _mount(session, name, Hammer.model_validate(figures))

    fields: list[Field] = [
        Entry("name", say("Name"), clean_name, required=True),
        *hammer_fields(words),
        share("restitution", say("Restitution"), words, Hammer.model_fields["restitution"].default),
    ]
    note = say(
        "It goes on the rig at once. Check the figures: a ram, drop or efficiency that is too "
        "high overstates every pile. For a diesel, give its greatest stroke."
    )
    return Form(say("Add a hammer"), fields, submit, note)


def calibrate(session: Session, pile: PileSummary | None = None) -> Form:
    """Enters a load test, if one is given, and calibrates the pile's type and hammer by it."""
    words, say, record = session.words, session.words.say, session.record
    tested = [pile] if pile else [each for each in session.piles.values() if each.load_test]
    seen: list[object] = []

    def enter(values: Values) -> tuple[list[object], str]:
        key = record.key(values["pile"], pile.project if pile else values.get("project"))
        if values["resistance"] is not None:
            piles.load_test(record, key, values["resistance"], by=values["by"])
        options = {name: values[name] for name in ("finished", "by", "reason")}
        if values["how"] == "withdraw":
            done = calibration.withdraw(record, key, **options)
        else:
            done = calibration.apply(record, key, as_factor=values["how"] == "factor", **options)
        outcomes = [(after.key, verdict_and_acceptance(after)) for _, after in done.piles]
        return [done.calibration, *outcomes], _told(done, words)

    def preview(values: Values) -> str:
        with record.write(dry_run=True):
            seen[:], text = enter(values)
        return text

    def submit(values: Values) -> str:
        with record.write():
            outcomes, text = enter(values)
            if outcomes != seen:
                raise InputError("The piles have changed meanwhile. Enter shows the preview again.")
        return text

    ways = [(say("by η"), "eta"), (say("by a factor"), "factor"), (say("withdraw"), "withdraw")]
    fields: list[Field] = [
        *([] if pile else project_choice(session)),
        Entry(
            "pile", say("Pile"), clean_name, required=True, text=tested[-1].pile if tested else ""
        ),
        quantity("resistance", say("Load test"), Measure.FORCE, words),
        Choice("how", say("Calibration"), ways),
        yes_no("finished", say("Raise finished piles"), words),
        *signed(session),
    ]
    note = say("Leave the load test empty to use the one that the pile has.")
    return Form(say("Calibrate by a load test"), fields, submit, note, preview=preview)


def _told(done: calibration.Change, words: Words) -> str:
    lines = [
        words.say(
            "Type {type} under {hammer}: {calibration}.",
            type=done.pile_type,
            hammer=done.hammer,
            calibration=calibration_text(done.calibration, words),
        ),
        *change_lines(done.piles, words, _MOST_NAMES),
    ]
    if done.left:
        lines.append(words.say("Finished piles that keep their values: {count}.", count=done.left))
    if done.less_favourable:
        names = ", ".join(done.less_favourable)
        lines.append(words.say("The load tests of these piles gave less: {piles}.", piles=names))
    return "\n".join(lines)
