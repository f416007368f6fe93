"""Checks the chain, the traces and every derived row. docs/record.md says what that proves."""

import json
import math
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from pydantic_core import from_json
from sqlalchemy import Connection, Executable, Row, Table, Text, select

from logger.errors import CheckError
from logger.record.journal import traces
from logger.record.journal.entries import BlowStruck
from logger.record.maintenance.shared_traces import piles_sharing_traces
from logger.record.migrations import stored_revision
from logger.record.projection.rebuild import lost_end, project
from logger.record.signing.signatures import check_signatures
from logger.record.signing.signers import Signing, signing_of_record
from logger.record.storage import schema
from logger.record.storage.database import connect, file_url, writing
from logger.record.storage.guards import missing_guards
from logger.record.store import Record
from logger.record.upgrade.verdicts import standings
from logger.record.view import View

_REBUILD = "The journal itself is whole: `rammlog rebuild` derives the tables from it again."
_PAGE = 1000
_FIRST_FORMAT, _FIRST_RULES = "0001", 1
_AS_IN_FIRST_FORMAT = (schema.origins, schema.blows, schema.series, schema.projects)


@dataclass(frozen=True)
class Verified:
    entries: int
    traces: int
    seals: dict[tuple[str, str], str]
    signing: Signing
    shared_traces: list[list[str]]  # groups of piles


def verify(record: Record) -> Verified:
    """Raises CheckError for the first thing that was changed or removed. It blocks no writer.

    A record of an earlier format is checked as it is, by its own rules: an upgrade would derive
    its tables anew, and so hide what was changed in them.
    """
    if not record.exists:
        raise CheckError(f"There is no record at {record.path}.")
    # Beside the record, since /tmp is often too small, being in memory.
    beside = record.path.parent if record.path else None
    if record.upgrade_percent() is not None:
        record.open()
    with record.read_any_format() as view, _scratch(beside) as scratch:
        _check_file(view.connection)
        first_format = stored_revision(view.connection) == _FIRST_FORMAT
        rules = _FIRST_RULES if first_format else record.rules
        count = project(scratch, view.journal(), is_new=True, rules=rules)
        if cut := lost_end(view.connection):
            raise CheckError(f"entry {cut} is missing")
        trace_count = _check_traces(view)
        for table in _AS_IN_FIRST_FORMAT if first_format else schema.DERIVED:
            _compare(table, view.connection, scratch, may_lack_keys=first_format)
        if first_format:
            _compare_standings(view.connection, scratch)
        if missing := missing_guards(view.connection):
            raise CheckError(f"the append-only guard {missing[0]} was removed. {_REBUILD}")
        seals = {(p.project, p.pile): p.seal for p in View(scratch).register() if p.seal}
        if not first_format:
            check_signatures(view.connection)
        signing = signing_of_record(View(scratch) if first_format else view)
        return Verified(count, trace_count, seals, signing, piles_sharing_traces(scratch))


@contextmanager
def _scratch(beside: Path | None) -> Iterator[Connection]:
    usable = beside if beside and os.access(beside, os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix=".rammlog-verify-", dir=usable) as folder:
        engine = connect(file_url(Path(folder) / "scratch.db"))
        try:
            with writing(engine, keep=False) as connection:
                schema.metadata.create_all(connection)
                yield connection
        finally:
            engine.dispose()


def _check_file(connection: Connection) -> None:
    # The full check, since a false index could show other rows than the tables hold.
    if connection.dialect.name == "sqlite":
        finding = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
        if finding != "ok":
            raise CheckError(f"the database file is damaged: {finding}")


def _check_traces(view: View) -> int:
    """An office may lack a trace, since they are sent last or not at all. A site may not."""
    journal, own, count = schema.journal, view.own_origins(), 0
    query = (
        select(*journal.c["origin", "seq", "body"], schema.traces.c.data)
        .outerjoin_from(journal, schema.traces, journal.c.id == schema.traces.c.entry)
        .where(journal.c.kind == BlowStruck.KIND)
        .order_by(journal.c.id)
    )
    for origin, seq, body, data in _streamed(view.connection, query):
        promised = from_json(body).get("trace")
        if data is None and promised and origin in own:
            raise CheckError(f"the trace of entry {origin}:{seq} is missing")
        if data is not None and traces.digest(data) != promised:
            raise CheckError(f"the trace of entry {origin}:{seq} was changed")
        count += data is not None
    return count


def _compare(table: Table, stored: Connection, derived: Connection, *, may_lack_keys: bool) -> None:
    """The JSON in an earlier format's rows `may_lack_keys` that were added since."""
    keys = [column.name for column in table.primary_key]
    for have, want in zip_longest(_rows(table, stored), _rows(table, derived)):
        if have is not None and want is not None:
            if have == want:
                continue
            have_key, want_key = ([row._mapping[key] for key in keys] for row in (have, want))
            if have_key == want_key:
                changed = [
                    n
                    for n in want._fields
                    if not _same(have._mapping[n], want._mapping[n], may_lack_keys)
                ]
                if not changed:
                    continue
                raise _fault(table, want, derived, f"was changed in {', '.join(changed)}")
            have, want = (have, None) if have_key < want_key else (None, want)
        if want is not None:
            raise _fault(table, want, derived, "is missing")
        raise _fault(table, have, derived, "has no entry in the journal")


def _compare_standings(stored: Connection, derived: Connection) -> None:
    have, want = standings(stored), standings(derived)
    for key in sorted(have.keys() | want.keys()):
        if have.get(key) != want.get(key):
            raise CheckError(f'in the table piles, the pile "{key.pile}" was changed. {_REBUILD}')


def _rows(table: Table, connection: Connection) -> Iterator[Row[Any]]:
    # By bytes, as SQLite and Python sort, whatever the server's locale.
    by_bytes = connection.dialect.name != "sqlite"
    order = [
        column.collate("C") if by_bytes and isinstance(column.type, Text) else column
        for column in table.primary_key
    ]
    query = select(table).order_by(*order)
    return _streamed(connection, query)


def _streamed(connection: Connection, query: Executable) -> Iterator[Any]:
    """In flat memory."""
    if connection.dialect.name == "sqlite":  # Its cursor reads on demand anyway.
        pages = connection.execute(query).partitions(_PAGE)
    else:
        pages = connection.execute(query, execution_options={"yield_per": _PAGE}).partitions()
    return chain.from_iterable(pages)


def _fault(table: Table, row: Any, derived: Connection, what: str) -> CheckError:
    key = ", ".join(f"{column.name} {row._mapping[column.name]}" for column in table.primary_key)
    drive = row._mapping.get("drive")
    pile = derived.scalar(select(schema.drives.c.pile).filter_by(drive=drive)) if drive else None
    of_pile = f' of pile "{pile}"' if pile else ""
    return CheckError(f"in the table {table.name}, the row ({key}){of_pile} {what}. {_REBUILD}")


def _same(have: object, want: object, may_lack_keys: bool) -> bool:
    """Another computer's logarithm or cosine may differ in its last digit."""
    if isinstance(have, float) and isinstance(want, float):
        return math.isclose(have, want, rel_tol=1e-12, abs_tol=1e-15)
    if isinstance(have, dict) and isinstance(want, dict):
        has_keys = have.keys() <= want.keys() if may_lack_keys else have.keys() == want.keys()
        return has_keys and all(_same(have[key], want[key], may_lack_keys) for key in have)
    if isinstance(have, list) and isinstance(want, list):
        return len(have) == len(want) and all(
            _same(*pair, may_lack_keys) for pair in zip(have, want, strict=True)
        )
    if have != want and isinstance(have, str) and isinstance(want, str) and want.startswith("{"):
        with suppress(ValueError):
            return _same(json.loads(have), json.loads(want), may_lack_keys)
    return have == want
