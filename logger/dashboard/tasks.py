"""What the dashboard runs in a worker process. Only that process loads exports and imports."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from logger.presentation.changes import change_lines, name_list
from logger.record import Record
from logger.words import Language, Units

if TYPE_CHECKING:
    from logger.exchange.exports.export import Progress
    from logger.exchange.exports.writing import Format

_MOST_NAMES = 10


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


def read_schedule(
    record: Record,
    progress: "Progress",
    *,
    path: Path,
    language: Language,
    units: Units,
    allow_similar: bool,
) -> str:
    from logger.exchange.imports.schedules import import_schedule

    words = record.words(language, units)
    done = import_schedule(record, path, allow_similar=allow_similar)
    counts = words.say(
        "Piles: {added} added, {changed} changed, {unchanged} unchanged.",
        added=len(done.added),
        changed=len(done.changed),
        unchanged=len(done.unchanged),
    )
    lines = [words.say("The schedule is read."), counts]
    if done.changed:
        lines.append(
            words.say("Changed: {piles}", piles=name_list(done.changed, words, _MOST_NAMES))
        )
    lines += [*done.notes, *change_lines(done.changes, words, _MOST_NAMES)]
    if done.kept:
        kept = words.say(
            "These driven piles keep their stricter requirement: {piles}. "
            "To lower it: rammlog revise --pile",
            piles=name_list(done.kept, words, _MOST_NAMES),
        )
        lines.append(kept)
    return "\n".join(lines)
