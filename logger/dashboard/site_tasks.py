"""What the day's page and the tools run in a worker process. The commands call the same."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from logger.errors import CheckError, InputError
from logger.record import Record
from logger.record.maintenance import backups
from logger.words import Language, Units

if TYPE_CHECKING:
    from logger.exchange.exports.export import Progress


def daily_report(
    record: Record,
    progress: "Progress",
    *,
    path: Path,
    project: str | None,
    first: date,
    last: date,
    rig: str | None,
    language: Language,
    units: Units,
    force: bool,
) -> str:
    from logger.exchange.exports.writing import write_daily_report

    words = record.words(language, units, project)
    write_daily_report(
        record, path, project, first, last, rig=rig, words=words, force=force, progress=progress
    )
    return words.say("Written: {path}", path=path)


def back_up(record: Record, progress: "Progress", *, folder: Path, language: Language) -> str:
    copy = backups.back_up(record, folder, folder=True)
    return record.words(language).say("Written: {path}", path=copy)


def compare_backup(record: Record, progress: "Progress", *, path: Path, language: Language) -> str:
    """What a restore would do."""
    words = record.words(language)
    found = backups.compare(record, path)
    lines = [
        words.say(
            "The backup is whole. It ends at {time}, and is of: {rigs}.",
            time=words.moment(found.ends),
            rigs=", ".join(found.rigs) or "–",
        )
    ]
    if found.later_entries is None:
        lines.append(words.say("The present record cannot be read."))
    elif found.later_entries:
        lines.append(
            words.say(
                "Later entries that it LACKS: {count}, with {blows}. They leave the record, and "
                "stay only in the copy that is set aside.",
                count=words.number(found.later_entries),
                blows=words.blows(found.later_blows),
            )
        )
    else:
        lines.append(words.say("It holds all that the present record holds."))
    return " ".join(lines)


def restore(record: Record, progress: "Progress", *, path: Path, language: Language) -> str:
    _, aside = backups.restore(record, path, replace=True, pause_service=True)
    say = record.words(language).say
    lines = [say("The backup is restored.")]
    if aside:
        lines.append(say("The former record is kept as {path}", path=aside))
    with record.read() as view:
        if pile := backups.open_pile(view):
            lines.append(
                say(
                    "Pile {pile} is open again. If it was completed since, finish it before "
                    "the next blow.",
                    pile=pile,
                )
            )
    return "\n".join(lines)


def write_stick(
    record: Record, progress: "Progress", *, path: Path, everything: bool, language: Language
) -> str:
    from logger.sync.rig import stick

    traces = record.settings.mqtt is None or record.settings.mqtt.traces
    count = stick.export_batches(record, path, everything=everything, traces=traces)
    words = record.words(language)
    return words.say(
        "Entries for the office: {count}. Written: {path}", count=words.number(count), path=path
    )


def read_receipt(record: Record, progress: "Progress", *, path: Path, language: Language) -> str:
    from logger.sync.rig import stick

    words = record.words(language)
    if not stick.import_receipt(record, path):
        return words.say("This receipt is no newer than what the rig has.")
    with record.read() as view:
        left = words.number(view.unsynced())
    return words.say("The receipt is read. Entries that the office lacks: {count}.", count=left)


def read_rigs_file(record: Record, progress: "Progress", *, path: Path, language: Language) -> str:
    from logger.sync.office import stick

    words = record.words(language)
    imported = stick.import_batches(record, path)
    lines = [words.say("New entries: {count}.", count=words.number(imported.new_entries))]
    receipt = path.with_name(f"{path.name}.receipt")
    try:
        stick.write_receipt(record, imported, receipt)
    except InputError as error:
        lines.append(words.say("There is no receipt: {cause}", cause=words.error(error)))
    else:
        lines.append(words.say("Take this receipt back to the rig: {path}", path=receipt))
    if imported.fault:
        raise CheckError("Not all of it is in the register: {cause}", cause=imported.fault)
    return "\n".join(lines)
