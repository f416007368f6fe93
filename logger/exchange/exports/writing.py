"""From a record to a file: whole or not at all, and never in the place of a record."""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime
from importlib import import_module
from pathlib import Path
from typing import Literal

from logger.errors import InputError
from logger.exchange.exports.export import Export, Progress, Scope, no_progress
from logger.exchange.exports.tables import TableName
from logger.presentation.daily.model import DailyReport
from logger.presentation.daily.report import daily_report
from logger.record import Record
from logger.record.view import View
from logger.textfile import read_bytes
from logger.wholefile import whole_file
from logger.words import Language, Units, Words

Format = Literal["csv", "xlsx", "pdf", "diggs", "json", "dossier", "html"]
LARGEST_LOGO = 1_000_000

# Each is loaded only when it is asked for.
_WRITERS: dict[Format, tuple[str, str]] = {
    "csv": ("csv_table", "write_csv"),
    "xlsx": ("workbook", "write_workbook"),
    "json": ("json_record", "write_json"),
    "diggs": ("diggs", "write_diggs"),
    "pdf": ("pdf", "write_pdf"),
    "html": ("html_file", "write_html"),
    "dossier": ("dossier", "write_dossier"),
}
_SIDE_FILES = (
    "-wal",
    "-shm",
    "-journal",
    ".lock",
    ".key",
    ".health",
    ".rescued-",
    ".upgrade",
    ".web-token",
)


def write_export(
    record: Record,
    format_: Format,
    path: Path,
    scope: Scope,
    *,
    language: Language | None = None,
    units: Units | None = None,
    table: TableName | None = None,
    force: bool = False,
    progress: Progress = no_progress,
) -> int:
    """Writes one export, and returns the number of its piles."""
    if table and format_ != "csv":
        raise InputError("--table chooses the table of a CSV file. Other formats have them all.")
    _check_place(record, path, force=force)
    if scope.pile is not None:
        key = record.key(scope.pile, scope.project)
        scope = replace(scope, project=key.project, pile=key.pile)
    words = record.words(language, units, scope.project)
    module, name = _WRITERS[format_]
    write = getattr(import_module(f"{__package__}.{module}"), name)
    with record.read() as view:
        with_logo = format_ in ("pdf", "dossier")
        export = _export_of(record, view, words, scope, progress, with_logo=with_logo)
        count = len(export.piles)
        with whole_file(path, replace=force) as draft:
            write(export, draft, **({"table": table} if table else {}))
        return count


def write_daily_report(
    record: Record,
    path: Path,
    project: str | None,
    first: date,
    last: date,
    *,
    rig: str | None,
    words: Words,
    force: bool = False,
    progress: Progress = no_progress,
) -> DailyReport:
    """Writes the report of these days as PDF or XLSX, as the file's name says."""
    suffix = path.suffix.lower()
    if suffix not in (".pdf", ".xlsx"):
        raise InputError("{path}: the name of a daily report ends in .pdf or .xlsx", path=path)
    _check_place(record, path, force=force)
    with record.read() as view:
        report = daily_report(view, project, words.zone, first, last, rig=rig)
        export = _export_of(
            record, view, words, Scope(project), progress, with_logo=suffix == ".pdf"
        )
        with whole_file(path, replace=force) as draft:
            if suffix == ".pdf":
                from logger.exchange.exports.pdf.daily import daily_pdf

                draft.write_bytes(daily_pdf(export, report))
            else:
                from logger.exchange.exports.daily_workbook import write_daily_workbook

                write_daily_workbook(export, report, draft)
    return report


def _export_of(
    record: Record, view: View, words: Words, scope: Scope, progress: Progress, *, with_logo: bool
) -> Export:
    settings = record.settings
    logo = settings.report.logo if with_logo else None
    return Export(
        view=view,
        words=words,
        scope=scope,
        created=datetime.fromtimestamp(int(record.clock()), UTC),
        design=settings.design,
        firm=settings.report.firm,
        logo=_read_logo(logo) if logo else None,
        progress=progress,
        signing_key=record.signing_key,
    )


def _read_logo(path: Path) -> bytes:
    from logger.exchange.exports.pdf.typesetting import is_picture

    logo = read_bytes(path, LARGEST_LOGO)
    if not is_picture(logo):
        raise InputError(
            "report.logo: {path} is no PNG, JPEG or SVG that PDF/A can hold", path=path
        )
    return logo


def _check_place(record: Record, path: Path, *, force: bool) -> None:
    settings = record.settings
    kept = [each.resolve() for each in (record.path, settings.file, settings.report.logo) if each]
    taken = False
    with suppress(OSError, RuntimeError):  # Writing then names the fault.
        target = path.resolve()
        taken = any(
            target == own or str(target).startswith(tuple(f"{own}{end}" for end in _SIDE_FILES))
            for own in kept
        )
        if not taken and target.is_file():
            with target.open("rb") as file:
                taken = file.read(16) == b"SQLite format 3\0"
            taken = taken or any(own.exists() and own.samefile(target) for own in kept)
    if taken:
        raise InputError(
            "{path} belongs to a record or its settings. No export takes its place.", path=path
        )
    if path.is_file() and not force:
        raise InputError("{path} exists already. Give another name, or --force.", path=path)
