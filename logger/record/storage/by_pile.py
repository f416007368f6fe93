"""One query for many piles."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import BindParameter, Connection, Executable, Row, bindparam

from logger.record.models.summaries import PileKey

PILE_NAMES: BindParameter[Any] = bindparam("piles", expanding=True)


def rows_by_pile(
    connection: Connection, query: Executable, keys: Sequence[PileKey]
) -> dict[PileKey, list[Row[*tuple[Any, ...]]]]:
    """Runs a query that takes `project` and `PILE_NAMES`, and whose rows have a `pile`."""
    names = defaultdict(list)
    for key in keys:
        names[key.project].append(key.pile)
    found: dict[PileKey, list[Row[*tuple[Any, ...]]]] = {key: [] for key in keys}
    for project, piles in names.items():
        for row in connection.execute(query, {"project": project, "piles": piles}).all():
            found[PileKey(project, row.pile)].append(row)
    return found
