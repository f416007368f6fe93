"""`rammlog day`."""

from typing import Literal

from logger.cli.common.options import Config, Json, OutFile, open_record
from logger.cli.common.output import print_json, print_rows
from logger.cli.files.export import parse_day
from logger.errors import InputError
from logger.presentation.daily import columns
from logger.presentation.daily.model import DailyReport
from logger.presentation.daily.report import daily_report, only_project, today
from logger.words import Words
from logger.words.terms import term


def day(
    day: str | None = None,
    /,
    *,
    to: str | None = None,
    rig: str | None = None,
    project: str | None = None,
    out: OutFile | None = None,
    lang: Literal["de", "en"] | None = None,
    units: Literal["si", "us"] | None = None,
    force: bool = False,
    json: Json = False,
    config: Config = None,
) -> None:
    """Show the work of a day, or write the daily report to sign.

    Parameters
    ----------
    day
        As YYYY-MM-DD, in the site's time. Default: today.
    to
        The last day of a span that begins with DAY.
    rig
        Only this rig. Default: all rigs of the project.
    project
        In an office with several projects: which one.
    out
        Write the report to this file, which ends in .pdf or .xlsx.
    lang
        Default: as in the settings.
    units
        Default: as in the settings.
    force
        Replace the file if it exists.
    """
    if to is not None and day is None:
        raise InputError("--to needs the first day, as in: rammlog day 2026-03-02 --to 2026-03-06")
    with open_record(config) as record:
        own = record.settings.project
        with record.read() as view:
            project = own.id if own and project is None else only_project(view, project)
        words = record.words(lang, units, project)
        first = today(record.clock(), words.zone) if day is None else parse_day(day, "DAY")
        last = first if to is None else parse_day(to, "--to")
        if out is None:
            with record.read() as view:
                report = daily_report(view, project, words.zone, first, last, rig=rig)
        else:
            from logger.exchange.exports.writing import write_daily_report

            report = write_daily_report(
                record, out, project, first, last, rig=rig, words=words, force=force
            )
    if json:
        print_json(columns.report_document(report, words))
    elif out is None:
        _print(report, words)
    else:
        print(f"Wrote {out}.")


def _print(report: DailyReport, words: Words) -> None:
    title = [columns.span_text(report, words), report.project, report.rig]
    print(" · ".join(filter(None, [*title, term("simulated", words) * report.simulated])))
    print(", ".join(f"{f.label}: {f.text}" for f in columns.total_facts(report.totals, words)))
    if report.first != report.last and report.days:
        print()
        print_rows(list(columns.TOTALS.values()), report.days, words)
    elif report.work:
        keys = ["pile", "work", "first", "last", "driven", "blows", "driving", "standing"]
        print()
        print_rows(columns.WORK.pick(*["rig"] * (len(report.rigs) > 1), *keys), report.work, words)
    if report.stops:
        print()
        print_rows(list(columns.CAUSES.values()), report.standing, words)
    for text in columns.omissions(report, words):
        print(text)
