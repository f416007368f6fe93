"""The plan's news on a rig, and a restrike that the office orders."""

from logger.dashboard.forms.driving import titled
from logger.dashboard.forms.form import Choice, Form, Values, signed
from logger.dashboard.session import Session
from logger.errors import InputError
from logger.presentation.live.plan_news import news_lines
from logger.record.models.summaries import PileSummary
from logger.record.operations import piles
from logger.sync.plan.news import mark_seen

# More would push the form off a small screen.
_MOST_LINES = 8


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
