"""Where a rig stands with the office's plan, and how a page of it is taken."""

import secrets
from dataclasses import dataclass, replace
from datetime import datetime

from logger.errors import CheckError, InputError
from logger.record import Record
from logger.record.journal.chain import to_time
from logger.record.models.summaries import dump, load
from logger.record.storage.database import RecordUnavailableError
from logger.record.view import View
from logger.sync.plan.clashes import note_clashes
from logger.sync.plan.news import PLAN_KEY
from logger.sync.plan.relaying import NOTES_KEY, store_parts, store_reports
from logger.sync.plan.revisions import plan_revisions
from logger.sync.protocol import batches
from logger.sync.protocol.messages import cause_of
from logger.sync.protocol.plan_messages import Page, Position, Request
from logger.sync.rig.progress import sync_problem

_REFUSED_KEY = "refused"


@dataclass(frozen=True)
class PlanState:
    project: str
    origins: tuple[str, ...]  # with others, the rig may lack entries that it had
    position: Position
    issued_ms: int  # of the last page
    complete_ms: int | None  # when the office issued the last plan that came whole
    revision: int


@dataclass(frozen=True)
class Refused:
    """The messages that this rig has not taken."""

    count: int = 0
    cause: str | None = None  # of the last one
    is_latest: bool = False  # it is a warning on the screen, until a plan is taken


@dataclass(frozen=True)
class PlanStanding:
    revision: int | None = None  # None until a plan has come whole
    issued: datetime | None = None
    refused: Refused = Refused()


def plan_standing(view: View, project: str) -> PlanStanding:
    state = plan_state(view, project)
    if state is None or state.complete_ms is None:
        return PlanStanding(refused=refused(view))
    return PlanStanding(state.revision, to_time(state.complete_ms), refused(view))


def plan_state(view: View, project: str) -> PlanState | None:
    text = view.local_value(PLAN_KEY)
    state = None if text is None else load(PlanState, text)
    return state if state and state.project == project else None


def refused(view: View) -> Refused:
    text = view.local_value(_REFUSED_KEY)
    return Refused() if text is None else load(Refused, text)


def note_refused(record: Record, cause: object, count: int = 1, *, lasts: bool = True) -> None:
    with record.write() as writer:
        total = refused(writer.view).count + count
        writer.set_local_value(_REFUSED_KEY, dump(Refused(total, cause_of(cause), is_latest=lasts)))


def is_in_conflict(view: View) -> bool:
    """Then the office's entries may name numbers that mean something else here."""
    problem = sync_problem(view)
    return problem is not None and problem.conflict_after is not None


def request_for(view: View, project: str, *, wait: bool = False) -> Request:
    *former, origin = own = view.own_origins()
    heads, others = batches.own_heads(view), {*own, view.local_value(NOTES_KEY)}
    return Request(
        ask=secrets.token_hex(8),
        origin=origin,
        former={each: heads[each].seq if each in heads else 0 for each in former},
        offices={o.origin: o.seq for o in view.origins() if not o.rig and o.origin not in others},
        position=_position(view, project),
        revision=plan_revisions(view).get(project, 0),
        wait=wait,
    )


def _position(view: View, project: str) -> Position:
    state = plan_state(view, project)
    return state.position if state and list(state.origins) == view.own_origins() else Position()


def is_outdated(view: View, project: str, last: Page) -> bool:
    """Whether the plan that ends with this page is no newer than the rig's."""
    state = plan_state(view, project)
    if state is None or last.issued_ms > state.issued_ms:
        return False
    return last.until.office != state.position.office or last.until.is_within(state.position)


def take_page(record: Record, project: str, page: Page) -> int:
    """All of it or nothing. Returns the number of new entries, or raises InputError."""
    try:
        with record.write() as writer:
            view = writer.view
            own, state = view.own_origins(), plan_state(view, project)
            if not set(page.origins) <= set(own):
                raise InputError("the plan is for another record of this rig")
            if not page.after.is_within(state.position if state else Position()):
                raise InputError("the plan follows one that this record does not have. Sync again")
            new = store_parts(writer, project, page, own)
            store_reports(writer, project, page.reports)
            note_clashes(writer, new)
            complete_ms = page.issued_ms if page.complete else state.complete_ms if state else None
            revision = plan_revisions(writer.view).get(project, 0)
            state = PlanState(
                project, page.origins, page.until, page.issued_ms, complete_ms, revision
            )
            writer.set_local_value(PLAN_KEY, dump(state))
            if (old := refused(view)).is_latest:
                writer.set_local_value(_REFUSED_KEY, dump(replace(old, is_latest=False)))
            return len(new)
    except (RecordUnavailableError, InputError):
        raise
    except (CheckError, ValueError, RecursionError) as error:
        raise InputError(f"the plan cannot be stored. Is this rammlog older? ({error})") from None
