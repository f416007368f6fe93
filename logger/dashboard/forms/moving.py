"""Saying which pile is which: moving blows, series or a drive, and closing a dead rig's drive."""

from collections.abc import Sequence

from logger.dashboard.forms.corrections import blow_range, chosen_blows
from logger.dashboard.forms.driving import allow_similar, titled
from logger.dashboard.forms.form import (
    Entry,
    Field,
    Form,
    Values,
    count,
    pile_types,
    quantity,
    signed,
)
from logger.dashboard.session import Session
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.operations import identity, moving
from logger.record.operations.naming import naming
from logger.record.operations.series_entries import series_span
from logger.validation.base import clean_name
from logger.words import Measure
from logger.words.terms import term


def _target(session: Session, source: PileKey | None, *, required: bool) -> Entry:
    drive = session.contents.drive
    open_pile = drive.summary.key.pile if drive and drive.summary.key != source else ""
    return Entry("pile", session.words.say("To pile"), clean_name, required, open_pile)


def _of_new_pile(session: Session) -> list[Field]:
    words, say = session.words, session.words.say
    return [
        pile_types(session, say("as planned")),
        quantity("depth", say("Depth at its end"), Measure.LENGTH, words),
        allow_similar(words),
    ]


def _move(session: Session, project: str, first_id: int, last_id: int, values: Values) -> int:
    options = {name: values[name] for name in ("by", "reason", "pile_type", "depth")}
    target = PileKey(project, values["pile"]) if values["pile"] else None
    with naming(session.record, target, allow_similar=values["allow_similar"]):
        return moving.move_blows(session.record, first_id, last_id, target, **options)


def move_blows(
    session: Session,
    blows: Sequence[BlowDetail],
    span: tuple[BlowDetail, BlowDetail],
    source: PileKey | None,
) -> Form:
    """The form to move blows from a pile, or with no `source` from the unassigned blows."""
    words, say = session.words, session.words.say
    project = source.project if source else session.record.settings.site()[0].id

    def submit(values: Values) -> str:
        chosen = chosen_blows(blows, values)
        moved = _move(session, project, chosen[0].id, chosen[-1].id, values)
        return say("Blows moved: {count}", count=moved)

    fields: list[Field] = [
        *blow_range(words, *span),
        _target(session, source, required=not source),
        *signed(session, "" if source else say("Start was forgotten")),
        *_of_new_pile(session),
    ]
    note = say("Type and depth count only for a pile that was never started.")
    if source is None:
        return Form(say("Assign blows"), fields, submit, note, focus="pile")
    note += " " + say("With no pile, the blows become unassigned.")
    return Form(titled(words, say("Move blows"), source.pile), fields, submit, note, focus="pile")


def move_series(session: Session, drive: DriveDetail, first: int) -> Form:
    words, say, source = session.words, session.words.say, drive.summary.key

    def submit(values: Values) -> str:
        with session.record.write() as writer:
            now = writer.view.drive(drive.summary.drive)
            span = series_span(writer.view, now, values["first"], values["last"])
            moved = _move(session, source.project, *span, values)
        return say("Blows moved: {count}", count=moved)

    fields: list[Field] = [
        count("first", say("From series"), first),
        count("last", say("To series"), len(drive.series)),
        _target(session, source, required=True),
        *signed(session),
        *_of_new_pile(session),
    ]
    note = say("Type and depth count only for a pile that was never started.")
    return Form(titled(words, say("Move series"), source.pile), fields, submit, note, focus="pile")


def move_drive(session: Session, drive: DriveSummary) -> Form:
    words, say = session.words, session.words.say

    def submit(values: Values) -> str:
        options = {name: values[name] for name in ("by", "reason", "pile_type")}
        target = PileKey(drive.key.project, values["pile"])
        with naming(session.record, target, allow_similar=values["allow_similar"]):
            moved = moving.move_drive(session.record, drive.drive, target, **options)
        return say("Blows moved: {count}", count=moved)

    fields: list[Field] = [
        _target(session, drive.key, required=True),
        *signed(session),
        pile_types(session, say("as planned")),
        allow_similar(words),
    ]
    part = say("To move a part, use the tab Blows or All series.")
    title = titled(words, say("Move the whole drive"), drive.key.pile)
    return Form(title, fields, submit, f"{_described(session, drive)}\n{part}")


def _described(session: Session, drive: DriveSummary) -> str:
    words = session.words
    return words.plural(
        "{rig}, {time}: {count} blow, down to {depth}",
        "{rig}, {time}: {count} blows, down to {depth}",
        drive.blow_count,
        rig=drive.start.rig or "–",
        time=words.moment(drive.started),
        depth=words.quantity(drive.depth, Measure.LENGTH),
    )


def same_pile(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say

    def submit(values: Values) -> str:
        verdict = identity.same_pile(session.record, pile.key, **values).verdict
        state = term(verdict.state if verdict else None, words)
        return say("Corrected. The verdict is: {verdict}.", verdict=state)

    note = say("You vouch that all its drives are of this one pile. If not, move a drive with M.")
    return Form(titled(words, say("It is one pile"), pile.pile), signed(session), submit, note)


def close_drive(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say

    def submit(values: Values) -> str:
        identity.close_drive(session.record, pile.key, **values)
        return say("The drive is closed.")

    note = say("For a drive that a rig left open and cannot finish, as after a dead computer.")
    title = titled(words, say("Close a rig's open drive"), pile.pile)
    return Form(title, signed(session), submit, note)
