"""Steps that can bring a new pile into the record."""

from collections.abc import Iterator
from contextlib import contextmanager

from logger.record.models.summaries import PileKey
from logger.record.store import Record


@contextmanager
def naming(record: Record, key: PileKey | None, *, allow_similar: bool = False) -> Iterator[None]:
    """One transaction that first asks about the name, unless a similar one is allowed."""
    with record.write() as writer:
        if key is not None:
            writer.admit_name(key, allow_similar=allow_similar)
        yield
