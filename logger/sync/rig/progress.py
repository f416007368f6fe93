"""Where a site stands with the office, by the office's word alone."""

from dataclasses import dataclass, replace

from logger.record import Record
from logger.record.models.summaries import dump, load
from logger.record.storage import schema as t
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
class Progress:
    """Of one origin."""

    acknowledged: int  # the office's journal has our entries up to here
    delivered: int  # and it needs none up to here, though it may have set them aside
    traces: int
    problem: Problem | None = None
    outrun: bool = False  # it has entries of this origin that we no longer have


def sync_problem(view: View) -> Problem | None:
    text = view.local_value(PROBLEM_KEY)
    return None if text is None else load(Problem, text)


def traces_wait(view: View) -> bool:
    done = batches.watermarks(view, t.traces_acknowledged)
    return any(
        batches.traces_between(view, origin, done.get(origin, 0), head.seq, budget=1)
        for origin, head in batches.own_heads(view).items()
    )


def progress_from_answer(view: View, answer: Answer, asked_after: int) -> Progress:
    """Believes a number only where the office's hash for it is ours."""
    origin = answer.origin
    before = batches.watermarks(view, t.acknowledged).get(origin, 0)
    end = batches.own_heads(view).get(origin, batches.START)
    head, stored, aside = (
        claim if claim and claim.seq <= end.seq and batches.holds(view, origin, claim) else None
        for claim in (answer.head, answer.stored, answer.aside)
    )
    if head:
        progress = Progress(head.seq, head.seq, answer.traces)
    elif stored and aside:
        conflict = Problem(origin, conflict_after=stored.seq)
        progress = Progress(stored.seq, aside.seq, answer.traces, conflict)
    elif stored:
        outrun = end == stored
        progress = Progress(stored.seq, stored.seq, answer.traces, outrun=outrun)
    else:
        # The histories part somewhere. Try from where they last agreed, and then from the start.
        seq = before if answer.refused or before < asked_after else 0
        progress = Progress(seq, seq, answer.traces)
    if answer.refused:
        return replace(progress, problem=Problem(origin, refusal=answer.refused))
    return progress


def save_progress(record: Record, origin: str, progress: Progress) -> None:
    with record.write() as writer:
        view = writer.view
        batches.set_watermarks(view, t.acknowledged, {origin: progress.acknowledged})
        batches.set_watermarks(view, t.traces_acknowledged, {origin: progress.traces})
        whole = batches.own_heads(view).get(origin, batches.START).seq == progress.acknowledged
        if progress.problem:
            writer.set_local_value(PROBLEM_KEY, dump(progress.problem))
        elif (old := sync_problem(view)) and old.origin == origin:
            # Rejoining from an outdated point would give the office the same blows twice.
            passed = old.conflict_after is not None and progress.acknowledged > old.conflict_after
            if whole or passed:
                writer.set_local_value(PROBLEM_KEY, None)
        # An old copy that has not written yet: a new origin spares it the conflict.
        if progress.outrun and whole and origin == view.own_origins()[-1]:
            writer.take_new_origin()
