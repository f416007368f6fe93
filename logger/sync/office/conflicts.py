"""Histories that contradict the office's journal. They are kept whole, outside the register."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import takewhile
from pathlib import Path

from sqlalchemy import func, select, update

from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.chain import Entry, to_time
from logger.record.storage.copy import copy_database
from logger.record.storage.database import upsert
from logger.record.storage.schema import conflicts, set_aside
from logger.record.storage.schema import journal as journal_table
from logger.record.view import View
from logger.sync.protocol import batches
from logger.sync.protocol.messages import Point
from logger.sync.protocol.topics import RigKey
from logger.sync.scratch import scratch_record

_NAME_DIGITS = 8
_ENTRY = select(*set_aside.c[Entry.__slots__])


@dataclass(frozen=True)
class Conflict:
    name: str
    project: str
    rig: str
    origin: str
    first_entry: int
    entries: int
    blows: int
    piles: tuple[str, ...]  # that were started in it
    began: datetime
    ended: datetime
    settled: bool


def branch_of(view: View, origin: str, point: Point) -> bytes | None:
    """The hash that names the history in which this entry was set aside."""
    chosen = {"hash": bytes.fromhex(point.hash), "origin": origin, "seq": point.seq}
    branch: bytes | None = view.connection.scalar(select(set_aside.c.branch).filter_by(**chosen))
    return branch


def last_agreed(view: View, branch: bytes) -> Point:
    first = view.connection.execute(_ENTRY.filter_by(hash=branch)).one()
    return Point.at(first.seq - 1, first.previous)


def open_conflict(view: View, rig: RigKey, first: Entry) -> bytes:
    row = {"branch": first.hash, "origin": first.origin, "seq": first.seq, **rig._asdict()}
    upsert(view.connection, conflicts, [{**row, "settled": False}])
    return first.hash


def put_aside(view: View, branch: bytes, differing: Sequence[Entry]) -> None:
    if differing:
        upsert(
            view.connection, set_aside, [{**asdict(each), "branch": branch} for each in differing]
        )
        view.connection.execute(update(conflicts).filter_by(branch=branch).values(settled=False))


def all_conflicts(view: View) -> list[Conflict]:
    execute, found = view.connection.execute, []
    for row in execute(select(conflicts).order_by(*conflicts.c["project", "rig", "seq"])).all():
        own, kind, time_ms = set_aside.c.branch == row.branch, set_aside.c.kind, set_aside.c.time_ms
        blows = func.count().filter(kind == entries.BlowStruck.KIND)
        totals = select(func.count(), blows, func.min(time_ms), func.max(time_ms)).where(own)
        count, blow_count, began_ms, ended_ms = execute(totals).one()
        starts = select(set_aside.c.body).where(own, kind == entries.DriveStarted.KIND)
        bodies = execute(starts.order_by(set_aside.c.seq)).scalars()
        found.append(
            Conflict(
                name=row.branch.hex()[:_NAME_DIGITS],
                project=row.project,
                rig=row.rig,
                origin=row.origin,
                first_entry=row.seq,
                entries=count,
                blows=blow_count,
                piles=tuple(dict.fromkeys(_pile_of(body) for body in bodies)),
                began=to_time(began_ms),
                ended=to_time(ended_ms),
                settled=row.settled,
            )
        )
    return found


def _pile_of(body: str) -> str:
    return entries.DriveStarted.model_validate_json(body).pile


def _branch_named(view: View, name: str) -> bytes:
    branch: bytes
    for branch in view.connection.scalars(select(conflicts.c.branch)).all():
        if branch.hex()[:_NAME_DIGITS] == name.strip().lower():
            return branch
    raise InputError(f'There is no conflict "{name}". See: rammlog sync status')


def settle(record: Record, name: str) -> None:
    """It no longer counts against its rig, until more of it comes. Its entries stay."""
    with record.write() as writer:
        view = writer.view
        chosen = update(conflicts).filter_by(branch=_branch_named(view, name))
        view.connection.execute(chosen.values(settled=True))


def extract(record: Record, name: str, target: Path) -> None:
    """Writes the rig's record as that history has it, for any command to read."""
    with record.read() as view, scratch_record(target) as (scratch, file):
        with scratch.write() as writer:
            for entry in _history(view, _branch_named(view, name)):
                writer.receive(entry)
        copy_database(file, target)


def _history(view: View, branch: bytes) -> Iterator[Entry]:
    origin = view.connection.scalars(select(conflicts.c.origin).filter_by(branch=branch)).one()
    agreed = last_agreed(view, branch).seq
    for earlier in _restored_from(view, origin):
        yield from batches.entries_of(view, earlier)
    yield from takewhile(lambda entry: entry.seq <= agreed, batches.entries_of(view, origin))
    # From its furthest entry backwards, since a history can have been forked again.
    query = select(*set_aside.c["hash", "previous"]).filter_by(branch=branch)
    line: list[bytes] = []
    wanted = None
    for row in view.connection.execute(query.order_by(set_aside.c.seq.desc())):
        if wanted in (None, row.hash):
            line.append(row.hash)
            wanted = row.previous
    for digest in reversed(line):
        yield Entry(*view.connection.execute(_ENTRY.filter_by(hash=digest)).one())


def _restored_from(view: View, origin: str) -> list[str]:
    """The same rig's origins that came before, whose drives this one may name."""
    rigs = {each.origin: each.rig for each in view.origins()}
    firsts = select(journal_table.c.origin).filter_by(seq=1).order_by(journal_table.c.id)
    in_order = list(view.connection.scalars(firsts))
    return [each for each in in_order[: in_order.index(origin)] if rigs[each] == rigs[origin]]
