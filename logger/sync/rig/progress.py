"""Where a site stands with the office, by the office's word alone."""

from dataclasses import dataclass, replace

from sqlalchemy import delete, select

from logger.record import Record
from logger.record.migrations import take_new_origin
from logger.record.models.summaries import dump, load
from logger.record.storage import schema as t
from logger.record.storage.database import upsert
from logger.record.view import View
from logger.sync.protocol import batches
from logger.sync.protocol.messages import Answer

PROBLEM_KEY = "sync_problem"


@dataclass(frozen=True)
class Problem:
    """Why the office does not take this site's entries into its register."""

    origin: str
    refusal: str | None = None  # in the office's words
    conflict_after: int | None = None  # the last entry that both have alike

    def __str__(self) -> str:
        if self.conflict_after is None:
            return f"The office refuses this rig's entries: {self.refusal}"
        return (
            f"The office has another history of this record after entry {self.conflict_after}, "
            "as when an old copy of the database is put back. It sets newer entries aside. "
            "Between two piles, stop the service and run: rammlog sync rejoin"
        )


@dataclass(frozen=True)
class Standing:
    """Of one origin."""

    acknowledged: int  # the office's journal has our entries up to here
    delivered: int  # and it needs none up to here, though it may have set them aside
    traces: int
    problem: Problem | None = None
    outrun: bool = False  # it has entries of this origin that we no longer have


def sync_problem(view: View) -> Problem | None:
    text = view.connection.scalar(select(t.local.c.value).filter_by(key=PROBLEM_KEY))
    return None if text is None else load(Problem, text)


def traces_wait(view: View) -> bool:
    done = batches.watermarks(view.connection, t.traces_acknowledged)
    return any(
        batches.traces_between(view.connection, origin, done.get(origin, 0), head.seq, budget=1)
        for origin, head in batches.own_heads(view).items()
    )


def progress_from_answer(view: View, answer: Answer, asked_after: int) -> Standing:
    """Believes a number only where the office's hash for it is ours."""
    connection, origin = view.connection, answer.origin
    before = batches.watermarks(connection, t.acknowledged).get(origin, 0)
    head, stored, aside = (
        claim if claim and batches.holds(connection, origin, claim) else None
        for claim in (answer.head, answer.stored, answer.aside)
    )
    if head:
        standing = Standing(head.seq, head.seq, answer.traces)
    elif stored and aside:
        conflict = Problem(origin, conflict_after=stored.seq)
        standing = Standing(stored.seq, aside.seq, answer.traces, conflict)
    elif stored:
        outrun = batches.own_heads(view).get(origin) == stored
        standing = Standing(stored.seq, stored.seq, answer.traces, outrun=outrun)
    else:
        # The histories part somewhere. Try from where they last agreed, and then from the start.
        seq = before if answer.refused or before < asked_after else 0
        standing = Standing(seq, seq, answer.traces)
    if answer.refused:
        return replace(standing, problem=Problem(origin, refusal=answer.refused))
    return standing


def save_progress(record: Record, origin: str, standing: Standing) -> None:
    with record.write() as writer:
        view = writer.view
        connection = view.connection
        batches.set_watermarks(connection, t.acknowledged, {origin: standing.acknowledged})
        batches.set_watermarks(connection, t.traces_acknowledged, {origin: standing.traces})
        whole = writer.head(origin)[0] == standing.acknowledged
        if standing.problem:
            upsert(connection, t.local, [{"key": PROBLEM_KEY, "value": dump(standing.problem)}])
        elif (old := sync_problem(view)) and old.origin == origin:
            # Rejoining from an outdated point would give the office the same blows twice.
            passed = old.conflict_after is not None and standing.acknowledged > old.conflict_after
            if whole or passed:
                connection.execute(delete(t.local).filter_by(key=PROBLEM_KEY))
        # An old copy that has not written yet: a new origin spares it the conflict.
        if standing.outrun and whole and origin == view.own_origins()[-1]:
            take_new_origin(connection)
