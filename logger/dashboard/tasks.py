"""What the dashboard runs in a worker process. Only that process loads exports and imports."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from logger.record import Record
from logger.words import Language, Units

if TYPE_CHECKING:
    from logger.exchange.exports.export import Progress
    from logger.exchange.exports.writing import Format


def export(
    record: Record,
    progress: "Progress",
    *,
    format_: "Format",
    path: Path,
    language: Language,
    units: Units,
    force: bool,
    project: str,
    pile: str | None = None,
    day: date | None = None,
) -> str:
    from logger.exchange.exports.export import Scope
    from logger.exchange.exports.writing import write_export

    write_export(
        record,
        format_,
        path,
        Scope(project, pile, day),
        language=language,
        units=units,
        force=force,
        progress=progress,
    )
    return record.words(language, units).say("Written: {path}", path=path)
