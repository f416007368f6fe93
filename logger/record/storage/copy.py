"""A whole copy of a SQLite record, also while it is being written."""

import sqlite3
from contextlib import closing
from pathlib import Path

from logger.record.storage.database import BUSY_TIMEOUT_S, file_url, plain_database_faults
from logger.wholefile import whole_file


def copy_database(
    source: Path, target: Path, *, replace: bool = False, draft: Path | None = None
) -> None:
    with (
        whole_file(target, replace=replace, draft=draft) as written,
        plain_database_faults(file_url(source)),
        closing(sqlite3.connect(source, timeout=BUSY_TIMEOUT_S)) as original,
        closing(sqlite3.connect(written)) as copy,
    ):
        # In one step, since a copy made in parts starts over with each blow that is stored.
        original.backup(copy)
