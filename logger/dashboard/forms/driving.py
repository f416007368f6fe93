"""Opening a drive, its steps, and closing it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from logger.dashboard.forms.form import (
    Choice,
    Entry,
    Field,
    Form,
    Values,
    pile_types,
    quantity,
    reason,
    signer,
    yes_no,
)
from logger.dashboard.forms.steps import StepKind, step_from
from logger.dashboard.session import Session
from logger.engineering.judging.drop_guard import is_waiting
from logger.errors import InputError
from logger.presentation.standing import needs_finish_reason
from logger.record import Record
from logger.record.models.summaries import DriveSummary, PileState, PileSummary
from logger.record.operations import counting, driving
from logger.record.operations.fits import check_open_drive
from logger.record.service_link.health import wait_for_blows
from logger.validation.base import clean_name
from logger.words import Measure, Words
from logger.words.reasons import reason_text
from logger.words.terms import term


def titled(words: Words, title: str, pile: str) -> str:
    return f"{title} · {words.say('Pile {pile}', pile=pile)}"


def start_now(session: Session, pile: str, **options: Any) -> str:
    drive = driving.start(session.record, pile, **options)
    counting.begin_if_usual(session.record)
    return session.words.say("Pile {pile} is open.", pile=drive.key.pile)


def _starting(session: Session, title: str, fields: list[Field], note: str) -> Form:
    def submit(values: Values) -> str:
        options = dict(values)
        return start_now(session, options.pop("pile"), **options.pop("how", {}), **options)

    return Form(title, [*fields, allow_similar(session.words), signer(session)], submit, note)


def allow_similar(words: Words) -> Choice:
    """The field for each form that can bring a new pile into the record."""
    return yes_no("allow_similar", words.say("Allow similar name"), words)


def _pile(words: Words, pile: str) -> Entry:
    return Entry("pile", words.say("Pile"), clean_name, required=True, text=pile)


def start(session: Session, pile: str) -> Form:
    words, say = session.words, session.words.say
    fields: list[Field] = [
        _pile(words, pile),
        quantity("depth", say("Depth now"), Measure.LENGTH, words, now=0.0),
        pile_types(session, say("as planned"), first=not pile),
        quantity("ground_level", say("Ground level"), Measure.LENGTH, words),
        yes_no("test_pile", say("Test pile"), words),
    ]
    note = say("The depth is that of the toe below ground, before the first blow.")
    return _starting(session, say("Start a pile"), fields, note)


def restrike(session: Session, pile: str) -> Form:
    words, say = session.words, session.words.say
    kinds = [(say("Restrike"), {"restrike": True}), (say("Drive on"), {"again": True})]
    fields: list[Field] = [
        _pile(words, pile),
        Choice("how", say("Kind"), kinds),
        quantity("depth", say("Depth now"), Measure.LENGTH, words),
        pile_types(session, say("as before")),
    ]
    note = say(
        "A restrike is judged on its first blows, and the lower result governs. "
        "Driving on replaces the earlier result."
    )
    known = session.piles.get(driving.own_key(session.record, pile)) if pile else None
    if known and known.restrike_due:
        due = words.moment(known.restrike_due)
        note += " " + say("From {time}, a restrike can prove pile {pile}.", time=due, pile=pile)
    return _starting(session, say("Restrike, or drive on"), fields, note)


def start_or_restrike(session: Session, pile: PileSummary) -> Form:
    session.record.settings.site()  # It refuses in an office, which drives no piles.
    form = restrike if pile.blow_count else start
    return form(session, pile.pile)


@contextmanager
def still_open(record: Record, drive: DriveSummary) -> Iterator[DriveSummary]:
    """Gives the drive with its last blows, unless someone closed it while the form was open."""
    wait_for_blows(record, in_flight=True)
    with record.write() as writer:
        now = writer.view.open_drive()
        if now is None or now.drive != drive.drive:
            raise InputError('Pile "{pile}" is no longer open.', pile=drive.key.pile)
        yield now


def finish(session: Session, drive: DriveSummary) -> Form:
    words, record, pile = session.words, session.record, drive.key.pile
    short = needs_finish_reason(drive) and not is_waiting(drive.verdict)

    def submit(values: Values) -> str:
        wait_for_blows(record, in_flight=True)
        check_open_drive(record)
        with still_open(record, drive) as now:
            if needs_finish_reason(now) and not values["reason"]:
                raise InputError("The criteria are not met. Finishing needs a reason.")
            verdict = term(driving.finish(record, **values).verdict.state, words)
        return words.say("Pile {pile} is finished: {verdict}.", pile=pile, verdict=verdict)

    note = ""
    if short:
        why = "; ".join(reason_text(each, words) for each in drive.verdict.reasons[:1])
        note = f"{words.say('The criteria are not met. Finishing needs a reason.')}\n{why}"
    fields = [reason(words, required=short), signer(session)]
    return Form(titled(words, words.say("Finish"), pile), fields, submit, note)


def pause_or_resume(session: Session, drive: DriveSummary) -> str:
    with still_open(session.record, drive) as now:
        if now.state is PileState.PAUSED:
            driving.resume(session.record)
            return session.words.say("Resumed")
        driving.pause(session.record)
    return session.words.say("Paused. The next blow ends the pause.")


def step(session: Session, drive: DriveSummary, kind: StepKind) -> Form:
    words, record = session.words, session.record

    def submit(values: Values) -> str:
        taken = step_from(kind, values)
        with still_open(record, drive):
            driving.take_step(record, taken, by=values["by"], reason=values.get("reason"))
        return words.say("Entered: {what}", what=words.say(kind.title))

    fields = [*kind.fields(drive, words), signer(session, required=kind.vouches)]
    if kind.vouches:
        fields.append(reason(words, required=False))
    title = titled(words, words.say(kind.title), drive.key.pile)
    return Form(title, fields, submit, words.say(kind.note))
