"""The daily report as an XLSX workbook: a sheet to sign, and a sheet for each table."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from logger.exchange.exports.export import Export
from logger.exchange.exports.tables import Table
from logger.exchange.exports.workbook import Sheet, new_workbook, write_text
from logger.presentation.daily import columns
from logger.presentation.daily.model import DailyReport
from logger.presentation.facts import project_facts
from logger.presentation.tabular.column import Catalogue
from logger.words import translatable

_LINE_HEIGHT = 15
_CHARACTERS_IN_LINE = 55


def write_daily_workbook(export: Export, report: DailyReport, path: Path) -> None:
    tables: list[tuple[str, Catalogue[Any], Sequence[object]]] = [
        (translatable("Days"), columns.TOTALS, report.days),
        (translatable("Piles"), columns.WORK, report.work),
        (translatable("Standing time by cause"), columns.CAUSES, report.standing),
        (translatable("Stops"), columns.STOPS, report.stops),
    ]
    with new_workbook(export, path) as book:
        _write_cover(book, export, report)
        for title, catalogue, rows in tables:
            shown = [column for key, column in catalogue.items() if key != "restrike"]
            sheet = Sheet(book, Table(title, shown), export.words)
            for row in rows:
                sheet.add([column.cell(row, export.words) for column in shown], export.words, None)
            sheet.finish()


def _write_cover(book: Any, export: Export, report: DailyReport) -> None:
    words, say = export.words, export.words.say
    sheet = book.add_worksheet(say("Daily report"))
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 60)
    sheet.fit_to_pages(1, 1)
    plain = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
    to_sign = book.add_format({"bottom": 1, "font_color": "#808080", "align": "right"})
    sheet.write_string(0, 0, say("Daily report"), book.add_format({"bold": True, "font_size": 14}))
    project = project_facts(export.project(report.project), words) if report.project else []
    notes = [*columns.omissions(report, words), columns.how_it_counts(words)]
    if report.simulated:
        notes.insert(0, say("SIMULATED data: no real pile was measured. Not for acceptance."))
    lines = [
        (say("Date"), columns.span_text(report, words)),
        (say("Rig"), report.rig or ", ".join(report.rigs)),
        *((f.label, f.text) for f in (*project, *columns.total_facts(report.totals, words))),
        *(("", note) for note in notes),
    ]
    for row, (label, text) in enumerate(lines, 2):
        sheet.set_row(row, _LINE_HEIGHT * (1 + len(text) // _CHARACTERS_IN_LINE))
        sheet.write_string(row, 0, label, plain)
        write_text(sheet, row, 1, text, plain)
    for row, role in enumerate(columns.signing_roles(words), len(lines) + 2):
        sheet.set_row(row, 3 * _LINE_HEIGHT)
        sheet.write_string(row, 0, role)
        sheet.write_string(row, 1, say("Name, date, signature"), to_sign)
