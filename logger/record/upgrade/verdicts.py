"""The verdicts that an upgrade changes."""

import json
from typing import NamedTuple

from sqlalchemy import Connection, select

from logger.engineering.judging.verdict import VerdictState
from logger.record.journal import entries
from logger.record.models.summaries import PileKey, PileState
from logger.record.storage.schema import events, journal, piles


class Standing(NamedTuple):
    verdict: VerdictState | None
    accepted: bool
    seal: str | None


class Change(NamedTuple):
    entry: entries.Rejudged
    is_accepted: bool

    @property
    def lapsed(self) -> bool:
        return self.entry.was_accepted and not self.is_accepted

    @property
    def text(self) -> str:
        before, after = (
            state.replace("_", " ") if state else "without a verdict"
            for state in (self.entry.before, self.entry.after)
        )
        verdict = f"is still {after}" if before == after else f"was {before}, and is {after}"
        ending = " Its acceptance has lapsed." if self.lapsed else ""
        return f'Pile "{self.entry.pile}" of {self.entry.project} {verdict}.{ending}'


def standings(connection: Connection) -> dict[PileKey, Standing]:
    """Read as plain JSON, since an earlier release's summary need not fit today's class."""
    query = select(*piles.c["project", "pile", "summary"])
    rows = connection.execute(query.order_by(piles.c.project, piles.c.rank))
    return {PileKey(row.project, row.pile): _standing(row.summary) for row in rows}


def _standing(text: str) -> Standing:
    try:
        summary = json.loads(text)
        verdict = VerdictState(summary["verdict"]["state"]) if summary["verdict"] else None
        return Standing(verdict, summary["state"] == PileState.ACCEPTED, summary["seal"])
    except (ValueError, LookupError, TypeError):  # A damaged row must not stop its own repair.
        return Standing(None, False, None)


def changes(before: dict[PileKey, Standing], after: dict[PileKey, Standing]) -> list[Change]:
    found = []
    for key, new in after.items():
        old = before.get(key, new)
        entry = entries.Rejudged(
            **key._asdict(), before=old.verdict, after=new.verdict, was_accepted=old.accepted
        )
        change = Change(entry, new.accepted)
        if old.verdict != new.verdict or change.lapsed:
            found.append(change)
    return found


def unanswered(connection: Connection) -> list[Change]:
    """The changes to piles about which nothing has been entered since."""
    query = (
        select(journal.c.body, piles.c.summary)
        .join_from(piles, events, events.c.entry == piles.c.revision)
        .join(journal, journal.c.id == events.c.entry)
        .where(events.c.kind == entries.Rejudged.KIND)
        .order_by(piles.c.project, piles.c.rank)
    )
    return [
        Change(entries.Rejudged.model_validate_json(body), _standing(summary).accepted)
        for body, summary in connection.execute(query)
    ]
