"""A project's journal as lines of JSON, and its replay into a record of its own.

A chain can be checked only from its first entry, so every origin that touched the project goes in
from its start. Where it served other projects, their entries stand as one hash for each run.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Annotated

from pydantic import Field, StringConstraints, TypeAdapter

from logger.errors import CheckError
from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.journal.relayed import Announced
from logger.record.view import View
from logger.record.writer import Writer
from logger.validation.base import Model

Digest = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]


class _Link(Model):
    origin: entries.Origin
    seq: entries.Seq
    hash: Digest


class _Whole(_Link):
    time_ms: int
    kind: str
    body: str
    previous: Digest | None = None  # of a relayed entry, which stands in no chain here


class _Withheld(_Link):
    withheld: Annotated[int, Field(ge=1)]  # how many entries, the last of which is `seq`


class _Owners:
    """Follows a journal, to tell which project each entry is about."""

    def __init__(self) -> None:
        self._of_origin: dict[str, str] = {}
        self._of_entry: dict[str, str] = {}  # of those that name their project

    def project_of(self, entry: Entry) -> str | None:
        body = entries.decode(entry.kind, entry.body)
        if project := body.project_named():
            self._of_entry[entry.ref] = project
            if isinstance(body, entries.Site):
                self._of_origin[entry.origin] = project
            return project
        if drives := body.drives_named():
            return self._of_entry.get(drives[-1])  # of a move, its target
        first_named = next(iter(body.entries_named()), "")
        return self._of_entry.get(first_named) or self._of_origin.get(entry.origin)


class _OpenDrives:
    """Follows a journal, to tell which drives each origin has open.

    Nothing may be withheld while one is open. Otherwise blows could be left out with no
    change to the pile's seal.
    """

    def __init__(self) -> None:
        self.of_origin: dict[str, set[str]] = defaultdict(set)

    def take(self, entry: Entry) -> None:
        if entry.kind == entries.DriveStarted.KIND:
            self.of_origin[entry.origin].add(entry.ref)
        elif entry.kind == entries.DriveFinished.KIND:
            self._close(entries.DriveFinished.model_validate_json(entry.body).drive)
        elif entry.kind == entries.BlowsMoved.KIND:
            move = entries.BlowsMoved.model_validate_json(entry.body)
            if move.hands_over and move.source and move.target:
                self._close(move.source)
                self.of_origin[split_ref(move.target)[0]].add(move.target)

    def _close(self, drive: str) -> None:
        self.of_origin[split_ref(drive)[0]].discard(drive)


def journal_lines(view: View, project: str) -> Iterator[bytes]:
    owners, driving = _Owners(), _OpenDrives()
    passed: dict[str, int] = defaultdict(int)
    announced, is_shown = Announced(), False
    for _, entry in view.journal():
        is_ours = owners.project_of(entry) == project
        if announced.take(entry):
            if is_shown:  # It goes with the note that announced it.
                driving.take(entry)
                yield _line({**_whole(entry), "previous": entry.previous.hex()})
            continue
        is_shown = is_ours or bool(driving.of_origin[entry.origin])
        if not is_shown:
            passed[entry.origin] += 1
            continue
        driving.take(entry)
        if count := passed.pop(entry.origin, 0):
            last = {"origin": entry.origin, "seq": entry.seq - 1, "hash": entry.previous.hex()}
            yield _line({**last, "withheld": count})
        yield _line(_whole(entry))


def _whole(entry: Entry) -> dict[str, object]:
    link = {"origin": entry.origin, "seq": entry.seq, "hash": entry.hash.hex()}
    return {**link, "time_ms": entry.time_ms, "kind": entry.kind, "body": entry.body}


def _line(fields: dict[str, object]) -> bytes:
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def replay(lines: Iterable[bytes], writer: Writer) -> tuple[int, int]:
    """Puts the lines into a record. Returns how many entries were read and how many withheld."""
    read = withheld = 0
    driving, announced = _OpenDrives(), Announced()
    adapter: TypeAdapter[_Whole | _Withheld] = TypeAdapter(_Whole | _Withheld)
    for number, text in enumerate(lines, 1):
        try:
            line = adapter.validate_json(text)
            seq, previous = writer.head(line.origin)
            digest = bytes.fromhex(line.hash)
            if isinstance(line, _Withheld):
                if driving.of_origin[line.origin] or seq + line.withheld != line.seq:
                    raise CheckError(f"entry {line.origin}:{seq + 1} is withheld, and must not be")
                writer.pass_over(line.origin, line.seq, digest)
                withheld += line.withheld
                continue
            previous = bytes.fromhex(line.previous) if line.previous else previous
            entry = Entry(
                line.origin, line.seq, line.time_ms, line.kind, line.body, previous, digest
            )
            writer.receive(entry)
            announced.take(entry)
        except CheckError as error:
            raise CheckError(f"the journal, line {number}: {error}") from None
        except ValueError as error:
            cause = str(error).partition("\n")[0]
            raise CheckError(f"the journal, line {number} cannot be read: {cause}") from None
        read += 1
        driving.take(entry)
    announced.check_complete()
    return read, withheld
