"""What an office knows of each rig."""

import time
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import func, select, update

from logger.record.journal.chain import to_time
from logger.record.storage.database import upsert
from logger.record.storage.schema import conflicts, rigs
from logger.record.view import View
from logger.record.writer import Writer
from logger.sync.plan.revisions import plan_revisions
from logger.sync.protocol.messages import CALL_S
from logger.sync.protocol.topics import RigKey
from logger.sync.trust import fingerprints

# A listening office notes the time this often, so that readers can tell when it has died.
BEAT_S = 5.0
_OFFICE_SILENT_S = 20.0
# A broker that crashed may keep a rig's "online" for ever.
_RIG_SILENT_S = 2.5 * CALL_S
_BEAT_KEY = "office_listening_ms"

News = dict[RigKey, dict[str, Any]]


@dataclass(frozen=True, slots=True)
class RigState:
    project: str
    rig: str
    online: bool | None = None  # None while the office does not listen, or has not heard of it
    last_contact: datetime | None = None
    measuring: bool | None = None  # known only while it is online
    open_pile: str | None = None  # as last heard
    behind: int | None = None  # entries that the office lacked, as last heard
    conflicts: int = 0  # histories that were set aside and are not settled
    refused: int = 0  # messages
    refusal: str | None = None  # the last one's cause
    plan_revision: int | None = None  # as last heard; None from a rig that asks for no plan
    office_revision: int = 0  # of its project's plan
    fingerprint: str | None = None  # of its trusted key
    other_fingerprint: str | None = None  # of the newest key that was refused since

    @property
    def holds_lost_plan(self) -> bool:
        """Whether it has entries of an office that this one lacks."""
        return (self.plan_revision or 0) > self.office_revision


def rig_states(view: View) -> list[RigState]:
    """Every rig that has sent anything, by project and name."""
    execute, listening, now = view.connection.execute, office_listening(view), time.time()
    keys = conflicts.c["project", "rig"]
    query = select(*keys, func.count().label("number")).where(~conflicts.c.settled).group_by(*keys)
    unsettled = {(row.project, row.rig): row.number for row in execute(query)}
    # A rig whose record came on a stick has no row.
    named = {(each.project, each.rig) for each in view.origins() if each.project and each.rig}
    states = {key: RigState(*key) for key in {*named, *unsettled}}
    for row in execute(select(rigs)):
        heard = row.contact_ms is not None and now - row.contact_ms / 1000 < _RIG_SILENT_S
        online = (row.online and heard) if listening else None
        states[row.project, row.rig] = RigState(
            project=row.project,
            rig=row.rig,
            online=online,
            last_contact=None if row.contact_ms is None else to_time(row.contact_ms),
            measuring=row.measuring if online else None,
            open_pile=row.open_pile,
            behind=row.behind,
            refused=row.refused or 0,
            refusal=row.refusal,
            plan_revision=row.plan_revision,
        )
    revisions, (trusted, others) = plan_revisions(view), fingerprints(view)
    return [
        replace(
            state,
            conflicts=unsettled.get(key, 0),
            office_revision=revisions.get(state.project, 0),
            fingerprint=trusted.get(state.rig),
            other_fingerprint=others.get(state.rig),
        )
        for key, state in sorted(states.items())
    ]


def office_listening(view: View) -> bool:
    """Whether `rammlog office` runs on this record and has its broker."""
    beat_ms = view.local_value(_BEAT_KEY)
    return abs(time.time() - int(beat_ms or 0) / 1000) < _OFFICE_SILENT_S


def note_listening(writer: Writer, listening: bool) -> None:
    beat_ms = round(time.time() * 1000) if listening else 0
    writer.set_local_value(_BEAT_KEY, str(beat_ms))


def forget_who_is_online(view: View) -> None:
    view.connection.execute(update(rigs).values(online=None, measuring=None))


def heard_before(view: View) -> list[RigKey]:
    """The rigs that have ever reached this office."""
    return [RigKey(*row) for row in view.connection.execute(select(*rigs.c["project", "rig"]))]


def note_rigs(view: View, news: News) -> None:
    """Changes the named columns of each rig. `refused` is added to its count."""
    if not news:
        return
    stored = view.connection.execute(
        select(rigs).where(rigs.c.rig.in_([r for _, r in news]))
    ).mappings()
    known = {(row["project"], row["rig"]): dict(row) for row in stored}
    rows = []
    for (project, rig), changes in news.items():
        old = known.get((project, rig)) or dict.fromkeys(rigs.c.keys())
        refused = (old["refused"] or 0) + changes.get("refused", 0)
        rows.append({**old, **changes, "project": project, "rig": rig, "refused": refused})
    upsert(view.connection, rigs, rows)
