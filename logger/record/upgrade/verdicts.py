"""The verdicts that an upgrade changes."""

import json
from typing import NamedTuple

from sqlalchemy import Connection, select

from logger.engineering.verdict import State
from logger.record import entries
from logger.record.schema import events, journal, piles
from logger.record.summaries import PileKey, PileState


class Standing(NamedTuple):
    verdict: State | None
    accepted: bool
    seal: str | None


def standings(connection: Connection) -> dict[PileKey, Standing]:
    """Read as plain JSON, since an earlier release's summary need not fit today's class."""
    rows = connection.execute(select(piles).order_by(piles.c.project, piles.c.rank))
    return {PileKey(row.project, row.pile): _standing(row.summary) for row in rows}


def _standing(text: str) -> Standing:
    try:
        summary = json.loads(text)
        verdict = State(summary["verdict"]["state"]) if summary["verdict"] else None
        return Standing(verdict, summary["state"] == PileState.ACCEPTED, summary["seal"])
    except (ValueError, LookupError, TypeError):  # A damaged row must not stop its own mending.
        return Standing(None, False, None)


def changes(
    before: dict[PileKey, Standing], after: dict[PileKey, Standing]
) -> list[entries.Rejudged]:
    return [
        entries.Rejudged(
            **key._asdict(), before=old.verdict, after=new.verdict, was_accepted=old.accepted
        )
        for key, new in after.items()
        if (old := before.get(key))
        and (old.verdict != new.verdict or (old.accepted and not new.accepted))
    ]


def unanswered(connection: Connection) -> list[entries.Rejudged]:
    """The changes to piles about which nothing has been entered since."""
    query = (
        select(journal.c.body)
        .join_from(piles, events, events.c.entry == piles.c.revision)
        .join(journal, journal.c.id == events.c.entry)
        .where(events.c.kind == entries.Rejudged.KIND, events.c.pile == piles.c.pile)
        .order_by(piles.c.project, piles.c.rank)
    )
    return [entries.Rejudged.model_validate_json(body) for body in connection.scalars(query)]


def change_text(change: entries.Rejudged) -> str:
    before, after = (
        state.replace("_", " ") if state else "without a verdict"
        for state in (change.before, change.after)
    )
    verdict = f"is still {after}" if before == after else f"was {before}, and is {after}"
    # An acceptance of a pile that was not met outlasts a change to met.
    lapsed = change.was_accepted and (change.before is State.MET or before == after)
    ending = " Its acceptance has lapsed." if lapsed else ""
    return f'Pile "{change.pile}" of {change.project} {verdict}.{ending}'
