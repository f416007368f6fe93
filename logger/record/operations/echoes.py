"""Keeps a blow from counting twice when it is keyed and a gauge sees it too."""

from collections.abc import Sequence

from sqlalchemy import bindparam, select

from logger.engineering.judging.flags import Flag
from logger.record.journal import entries
from logger.record.storage.schema import blows, events
from logger.record.view import View
from logger.record.writer import Writer

# A key belongs to a blow if it is pressed this little before the impact, or this long after it.
_EARLY_MS, _LATE_MS = 400, 1000
_KEYED = blows.c.flags.contains(Flag.KEYED.value)
_COUNTING = select(events.c.entry).filter_by(drive=bindparam("drive"), kind="counting").limit(1)


def gauge_saw(view: View, drive: str, key_ms: int) -> bool:
    """Whether the record has a gauge's blow that this key would count again."""
    near = blows.c.time_ms.between(key_ms - _LATE_MS, key_ms + _EARLY_MS)
    query = select(blows.c.entry).filter_by(drive=drive, struck_out=False).where(near, ~_KEYED)
    return view.connection.scalar(query.limit(1)) is not None


def strike_out_echoes(writer: Writer, drive: str, impacts_ms: Sequence[int]) -> None:
    """For each blow that a gauge is about to store, strikes out the nearest key, if any."""
    view = writer.view
    if not impacts_ms or view.connection.scalar(_COUNTING, {"drive": drive}) is None:
        return
    near = blows.c.time_ms.between(min(impacts_ms) - _EARLY_MS, max(impacts_ms) + _LATE_MS)
    query = select(blows.c.entry, blows.c.time_ms).filter_by(drive=drive, struck_out=False)
    keys = {row.entry: row.time_ms for row in view.connection.execute(query.where(near, _KEYED))}
    for impact_ms in impacts_ms:
        delays = {id_: key_ms - impact_ms for id_, key_ms in keys.items()}
        echoes = [(abs(ms), id_) for id_, ms in delays.items() if -_EARLY_MS <= ms <= _LATE_MS]
        if echoes:
            _, id_ = min(echoes)
            del keys[id_]
            writer.append(entries.StruckOut.of_key(drive, view.entry(id_).ref, "echo"))
