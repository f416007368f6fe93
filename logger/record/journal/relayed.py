"""Tells the relayed entries of a journal from those that stand in a whole chain."""

from logger.record.journal import entries
from logger.record.journal.chain import ChainError, Entry


def short_hash(entry: Entry) -> str:
    return entry.hash.hex()[:32]


class Announced:
    """Follows a journal. The hashes in a `plan_received` take the place of the chain."""

    def __init__(self) -> None:
        self._hashes: set[str] = set()
        self._by = ""

    def __contains__(self, entry: Entry) -> bool:
        return bool(self._hashes) and short_hash(entry) in self._hashes

    def take(self, entry: Entry) -> bool:
        """Returns whether the entry is a relayed one."""
        if entry in self:
            self._hashes.remove(short_hash(entry))
            return True
        self.check_complete()
        if entry.kind == entries.PlanReceived.KIND:
            self._hashes = set(entries.PlanReceived.model_validate_json(entry.body).hashes)
            self._by = entry.ref
        return False

    def check_complete(self) -> None:
        if self._hashes:
            raise ChainError(f"an entry that came with the plan {self._by} is missing or changed")
