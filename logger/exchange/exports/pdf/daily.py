"""The daily report, to be signed by the rig and by the client."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from logger.exchange.exports.export import Export
from logger.exchange.exports.pdf import blocks, common
from logger.exchange.exports.pdf.blocks import FILL, Block, Content, styled
from logger.exchange.exports.pdf.typesetting import Frame, typeset_parts
from logger.presentation.daily import columns
from logger.presentation.daily.model import DailyReport
from logger.presentation.facts import Fact, project_facts
from logger.presentation.tabular.column import Catalogue
from logger.words import Words

R = TypeVar("R")

ROWS_OF_A_PART = 500
# The columns of each table, with their widths in mm.
_WORK = {
    **{"day": 16, "rig": 14, "pile": FILL, "work": FILL, "first": 10, "last": 10, "to_depth": 11},
    **{"driven": 13, "blows": 12, "splices": 10, "waste": 13, "driving": 13, "standing": FILL},
}
_DAYS = {"day": 19, **dict.fromkeys(list(columns.TOTALS)[1:], FILL)}
_CAUSES = {"cause": FILL, "times": 20, "standing": 28}
_STOPS = {"day": 19, "rig": 20, "pile": 24, "start": 13, "end": 13, "standing": 28, "cause": FILL}


def daily_pdf(export: Export, report: DailyReport) -> bytes:
    words, say = export.words, export.words.say
    project = export.project(report.project) if report.project else None
    # What is the same in every row stands at the head of the report.
    same = {"day": report.first == report.last, "rig": len(report.rigs) < 2}
    table = partial(_tables, {key for key, holds in same.items() if holds}, words)
    head = [
        Fact("days", say("Date"), columns.span_text(report, words)),
        Fact("rig", say("Rig"), report.rig or ", ".join(report.rigs)),
        *(project_facts(project, words) if project else []),
    ]
    totals = columns.total_facts(report.totals, words)
    opening = [
        blocks.beside([common.fact_list(head, 26)], [common.fact_list(totals, 30)]),
        *(blocks.paragraph(styled(t, "open", bold=True)) for t in columns.omissions(report, words)),
    ]
    if report.simulated:
        warning = say("SIMULATED data: no real pile was measured. Not for acceptance.")
        opening.insert(0, blocks.banner(warning, "bad", []))
    if not report.work:
        opening.append(blocks.paragraph(say("No pile was driven.")))
    sections = [
        *table(say("Days"), columns.TOTALS, _DAYS, [] if same["day"] else report.days),
        *table(say("Piles"), columns.WORK, _WORK, report.work),
        *table(say("Standing time by cause"), columns.CAUSES, _CAUSES, report.standing),
        *table(say("Stops"), columns.STOPS, _STOPS, columns.stated_stops(report)),
    ]
    parts = _parts([opening, *sections])
    parts[-1] = blocks.signed(parts[-1], _closing(report, words))
    subject = head[0].text + (f" · {project.name or project.id}" if project else "")
    frame = Frame(say("Daily report"), subject, [head[0].text], report.simulated)
    pages: list[Callable[[], Sequence[Block]]] = [part.copy for part in parts]
    return typeset_parts(export, words, frame, pages)


def _tables(
    left_out: set[str],
    words: Words,
    title: str,
    catalogue: Catalogue[R],
    widths: Mapping[str, float],
    rows: Sequence[R],
) -> list[list[Block]]:
    """A table under its heading, in pieces that can be set one at a time."""
    shown = catalogue.pick(*(key for key in widths if key not in left_out))
    head = [common.column_head(column, widths[column.key], words) for column in shown]

    def cells(row: R) -> list[Content]:
        return [column.text(row, words) for column in shown]

    return [
        [
            blocks.heading(title),
            blocks.table(head, map(cells, rows[start : start + ROWS_OF_A_PART]), size=8),
        ]
        for start in range(0, len(rows), ROWS_OF_A_PART)
    ]


def _parts(sections: Iterable[list[Block]]) -> list[list[Block]]:
    """Joins sections until a part has enough rows."""
    parts: list[list[Block]] = [[]]
    for section in sections:
        if sum(len(block.get("rows", ())) for block in parts[-1]) >= ROWS_OF_A_PART:
            parts.append([])
        parts[-1] += section
    return parts


def _closing(report: DailyReport, words: Words) -> list[Block]:
    totals = columns.total_facts(report.totals, words)
    signed = "; ".join(f"{fact.label}: {fact.text}" for fact in totals)
    return [
        blocks.note(columns.how_it_counts(words)),
        blocks.paragraph(styled(f"{columns.span_text(report, words)} – {signed}", bold=True)),
        blocks.signatures(columns.signing_roles(words), words.say("Name, date, signature")),
    ]
