"""Who wrote an entry, and what that database knew at the time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from logger.record.journal.chain import split_ref


@dataclass(frozen=True, slots=True)
class Stamp:
    origin: str
    seq: int
    time_ms: int
    rig: str | None  # None for an office

    def is_before(self, other: "Stamp") -> bool:
        """Within a database the sequence counts. Between two, only their clocks can tell."""
        if self.origin == other.origin:
            return self.seq < other.seq
        return self.time_ms < other.time_ms

    def continues(self, other: "Stamp") -> bool:
        """Whether this was written later in the same database, or in a restored copy of it."""
        same = self.origin == other.origin or (self.rig is not None and self.rig == other.rig)
        return same and other.is_before(self)

    def knew(self, other: "Stamp", seen: tuple[str, ...] | None) -> bool:
        """Whether the author had `other`. `seen` is what the entry says of other databases."""
        if self.continues(other):
            return True
        if seen is None:  # Under the first rules, only an office had the entries of others.
            return self.rig is None and other.is_before(self)
        return other.seq <= dict(map(split_ref, seen)).get(other.origin, 0)


def in_time(stamps: Sequence[tuple[str, int]]) -> list[int]:
    """The order of things given as (origin, time), each origin's in its own order.

    Within an origin the sequence counts. Between two, only their clocks can tell.
    """
    keys = []
    by_origin = sorted(range(len(stamps)), key=lambda index: stamps[index][0])
    for origin, indices in groupby(by_origin, key=lambda index: stamps[index][0]):
        latest = 0
        for index in indices:
            latest = max(latest, stamps[index][1])
            keys.append((latest, origin, index))
    return [index for *_, index in sorted(keys)]
