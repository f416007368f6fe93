"""What is entered about a pile, whether or not it is being driven."""

from collections.abc import Callable
from typing import get_args

from logger.dashboard.forms.driving import allow_similar, titled
from logger.dashboard.forms.form import Choice, Entry, Field, Form, Values, quantity, reason, signer
from logger.dashboard.session import Session
from logger.engineering.judging.verdict import VerdictState
from logger.errors import InputError
from logger.record.journal.entries import Topic
from logger.record.models.summaries import PileKey, PileSummary
from logger.record.operations import piles
from logger.validation.base import clean_name
from logger.words import Measure
from logger.words.terms import term


def _form(
    session: Session,
    key: PileKey,
    title: str,
    operation: Callable[..., object],
    fields: list[Field],
    note: str = "",
) -> Form:
    """A form for one operation. Its fields are named after the operation's arguments."""
    words = session.words

    def submit(values: Values) -> str:
        operation(session.record, key, **values)
        return words.say("Entered: {what}", what=titled(words, title, key.pile))

    return Form(titled(words, title, key.pile), fields, submit, note)


def remark(session: Session, key: PileKey) -> Form:
    words, say = session.words, session.words.say
    fields: list[Field] = [
        Entry("text", say("Text"), required=True),
        Choice("topic", say("Kind"), [(term(topic, words), topic) for topic in get_args(Topic)]),
        signer(session),
    ]
    return _form(session, key, say("Remark"), piles.remark, fields)


def abandon(session: Session, key: PileKey) -> Form:
    say = session.words.say
    fields: list[Field] = [
        reason(session.words),
        Entry("replaced_by", say("Replaced by pile"), clean_name),
        allow_similar(session.words),
        signer(session),
    ]
    return _form(session, key, say("Abandon"), piles.abandon, fields)


def survey(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say
    fields: list[Field] = [
        quantity("x", "x", Measure.LENGTH, words, now=pile.x),
        quantity("y", "y", Measure.LENGTH, words, now=pile.y),
        quantity("rake", say("Rake"), Measure.ANGLE, words, now=pile.rake),
        quantity("head_level", say("Head level"), Measure.LENGTH, words, now=pile.head_level),
        signer(session),
    ]
    return _form(session, pile.key, say("Position as built"), piles.survey, fields)


def cut_off(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say
    planned = pile.plan.cut_off_level if pile.plan else None
    level = quantity(
        "level", say("Cut-off level"), Measure.LENGTH, words, required=True, now=planned
    )
    return _form(session, pile.key, say("Cut off"), piles.cut_off, [level, signer(session)])


def load_test(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say
    fields: list[Field] = [
        quantity("resistance", say("Resistance"), Measure.FORCE, words, required=True),
        Entry("note", say("Remark")),
        signer(session),
    ]
    note = say("The result changes no verdict until it is applied, with L on the pile's page.")
    return _form(session, pile.key, say("Load test"), piles.load_test, fields, note)


def decide(session: Session, pile: PileSummary, *, accepted: bool) -> Form:
    words, say = session.words, session.words.say
    if pile.seal is None or pile.verdict is None:
        raise InputError('Pile "{pile}" has not been driven and finished yet.', pile=pile.pile)
    decision = piles.accept if accepted else piles.reject

    def as_seen(*arguments: object, **values: str) -> None:
        with session.record.write() as writer:
            if writer.view.known_summary(pile.key).seal != pile.seal:
                raise InputError("The pile was changed meanwhile. Look at it again first.")
            decision(session.record, pile.key, **values)

    needs_reason = not accepted or pile.verdict.state is not VerdictState.MET
    fields: list[Field] = [signer(session, required=True), reason(words, required=needs_reason)]
    verdict = term(pile.verdict.state, words)
    note = say("Verdict: {verdict}. Seal: {seal}", verdict=verdict, seal=pile.seal)
    title = say("Accept") if accepted else say("Reject")
    return _form(session, pile.key, title, as_seen, fields, note)
