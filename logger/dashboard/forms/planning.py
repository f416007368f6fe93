"""The plan's news on a rig, and what the office orders: a restrike, or a calibration."""

from logger.dashboard.forms.driving import titled
from logger.dashboard.forms.form import Choice, Field, Form, Values, signed, yes_no
from logger.dashboard.session import Session
from logger.errors import InputError
from logger.presentation.changes import change_lines
from logger.presentation.events import calibration_text
from logger.presentation.live.plan_news import news_lines
from logger.record.models.summaries import PileSummary
from logger.record.operations import calibration, piles
from logger.sync.plan.news import mark_seen

# More would push the form off a small screen.
_MOST_LINES = 8
_MOST_NAMES = 24


def news(session: Session) -> Form:
    say, shown = session.words.say, session.snapshot.news
    lines = news_lines(shown, session.words)
    if not lines:
        raise InputError("The plan has no news.")
    if more := lines[_MOST_LINES:]:
        lines[_MOST_LINES:] = [say("And {count} more. See: rammlog sync status", count=len(more))]

    def submit(values: Values) -> str:
        if values["seen"]:
            mark_seen(session.record, shown)
        return say("Marked as seen.") if values["seen"] else say("The news stays on the screen.")

    seen = Choice("seen", say("Seen"), [(say("yes"), True), (say("no"), False)])
    return Form(say("New in the plan"), [seen], submit, "\n".join(lines))


def order_restrike(session: Session, pile: PileSummary) -> Form:
    words, say = session.words, session.words.say
    title = titled(words, say("Order a restrike"), pile.pile)

    def submit(values: Values) -> str:
        piles.order_restrike(session.record, pile.key, **values)
        return say("Entered: {what}", what=title)

    return Form(title, signed(session), submit)


def calibrate(session: Session, pile: PileSummary) -> Form:
    words, say, record = session.words, session.words.say, session.record
    if pile.load_test is None:
        raise InputError('Pile "{pile}" has no load test.', pile=pile.pile)

    def enter(values: Values) -> str:
        done = calibration.apply(record, pile.key, **values)
        head = say(
            "Type {type} under {hammer}: {calibration}",
            type=done.pile_type,
            hammer=done.hammer,
            calibration=calibration_text(done.calibration, words),
        )
        lines = [head, *change_lines(done.piles, words, _MOST_NAMES)]
        if done.less_favourable:
            names = ", ".join(done.less_favourable)
            lines.append(say("The load tests of these piles gave less: {piles}", piles=names))
        return "\n".join(lines)

    def preview(values: Values) -> str:
        with record.write(dry_run=True):
            return enter(values)

    fields: list[Field] = [
        Choice("as_factor", say("Calibrate"), [("η", False), (say("a plain factor"), True)]),
        yes_no("finished", say("Raise finished piles"), words),
        *signed(session),
    ]
    note = say("Lower values hold at once for every pile of this type and hammer.")
    title = titled(words, say("Calibrate by the load test"), pile.pile)
    return Form(title, fields, enter, note, preview=preview)
