"""Writes the depths that a mark has corrected into the rows of the blows."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, select

from logger.engineering.judging.depth_marks import DepthCorrection
from logger.engineering.judging.flags import Flag
from logger.record.storage.database import upsert
from logger.record.storage.schema import blows


def correct_rows(counted: Sequence[dict[str, Any]], correction: DepthCorrection) -> None:
    """Changes the last of these rows in place. None of them is struck out."""
    keyed_so_far = 0
    for row in counted[len(counted) - correction.blows :]:
        keyed_so_far += Flag.KEYED in row["flags"].split()
        row["depth"] = correction.depth(row["depth"], keyed_so_far)


def correct_stored_rows(connection: Connection, drive: str, correction: DepthCorrection) -> None:
    query = select(blows).filter_by(drive=drive, struck_out=False).order_by(blows.c.entry.desc())
    rows = [dict(row) for row in connection.execute(query.limit(correction.blows)).mappings()]
    correct_rows(rows[::-1], correction)
    upsert(connection, blows, rows)
