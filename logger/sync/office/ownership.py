"""Which origins and drives a rig may write to. A rig is known by its id, in every project."""

from collections.abc import Iterable

from sqlalchemy import select

from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.storage.schema import renames
from logger.record.view import View
from logger.sync.plan.relaying import NOT_RELAYED, NOTES_KEY
from logger.validation.base import clean_name


class Ownership:
    """Lives for one transaction."""

    def __init__(self, view: View) -> None:
        self._offices = {*view.own_origins(), view.local_value(NOTES_KEY)}
        self._owners = {each.origin: each.rig for each in view.origins()}
        self._formers: dict[str, set[str]] = {}
        for row in view.connection.execute(select(renames)):
            self._formers.setdefault(row.rig, set()).add(row.former)

    def check_origin(self, rig: str, origin: str) -> None:
        if origin in self._offices:
            raise InputError(f"the origin {origin} is the office's own")
        self._check_name(rig, self._owners.get(origin), f"the origin {origin}")

    def check_origins(self, rig: str, origins: Iterable[str]) -> None:
        for origin in origins:
            self.check_origin(rig, origin)

    def check_entry(self, rig: str, entry: Entry, body: entries.Body) -> None:
        if isinstance(body, NOT_RELAYED):
            raise InputError(f"entry {entry.ref} is a note that stays in its own record")
        if isinstance(body, entries.Site | entries.DriveStarted):
            self._check_name(rig, body.rig, f"entry {entry.ref}")
        for ref in (*body.drives_named(), *body.entries_named()):
            if (origin := split_ref(ref)[0]) != entry.origin:
                try:
                    self.check_origin(rig, origin)
                except InputError:
                    raise InputError(
                        f'entry {entry.ref} would alter {ref}, which is not of the rig "{rig}"'
                    ) from None

    def note_stored(self, entry: Entry, body: entries.Body) -> None:
        if isinstance(body, entries.Site):
            self._owners[entry.origin] = body.rig

    def _check_name(self, rig: str, owner: str | None, what: str) -> None:
        if owner is not None and owner != rig and owner not in self._names_of(rig):
            raise InputError(
                f'{what} belongs to the rig "{owner}", not to "{rig}". '
                "If that rig was renamed, say so in the office with: rammlog sync rename"
            )

    def _names_of(self, rig: str) -> set[str]:
        names = {rig}
        while earlier := {f for name in names for f in self._formers.get(name, ())} - names:
            names |= earlier
        return names


def allow_rename(record: Record, former: str, rig: str) -> None:
    """Lets `rig` carry on the records that were begun under the name `former`."""
    row = {"former": clean_name(former), "rig": clean_name(rig)}
    with record.write() as writer:
        connection = writer.view.connection
        if connection.execute(select(renames).filter_by(**row)).first() is None:
            connection.execute(renames.insert(), row)
