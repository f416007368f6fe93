"""Plan, register and piles in one HTML file that needs no server."""

import base64
import hashlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path

from markupsafe import Markup

from logger.exchange.exports.export import Export, software
from logger.presentation import facts
from logger.presentation.graphics import neighbours
from logger.presentation.graphics.plan import Colouring, plan_of
from logger.presentation.progress import progress_of
from logger.presentation.tabular.selection import sorted_piles
from logger.record.models.summaries import PileKey, PileSummary
from logger.webpages.pile_sheet import PileSheet, pile_sheet
from logger.webpages.plan_drawing import ZOOMS, draw_plan
from logger.webpages.rendering import render_in_parts, static_file
from logger.webpages.tables import REGISTER, register_table

# From a pile's number and name, the address of its report beside the file.
ReportName = Callable[[int, str], str]


def write_html(export: Export, path: Path, report_name: ReportName | None = None) -> None:
    project, piles = export.only_project(), export.piles
    words = export.words_for(project.id if project else None)
    anchors = {pile.key: f"pile-{number}" for number, pile in enumerate(piles, 1)}

    def link(key: PileKey) -> str:
        return f"#{anchors[key]}"

    def sheets() -> Iterator[tuple[str, PileSheet, str | None]]:
        for number, pile in enumerate(export.details("HTML"), 1):
            report = report_name(number, pile.summary.pile) if report_name else None
            yield (
                anchors[pile.summary.key],
                pile_sheet(pile, export.view, words, short=True),
                report,
            )

    odd = neighbours.standing_out(neighbours.comparable(piles))
    plans = [
        (each.name.lower(), words.say(each.value), plan_of(piles, words, each, odd))
        for each in Colouring
    ]
    style, script = static_file("style.css"), static_file("plan.js") + static_file("register.js")
    parts = render_in_parts(
        "file.html",
        words,
        title=(project.name or project.id) if project else words.say("Register"),
        simulated=export.simulated,
        facts=facts.project_facts(project, words) if project else [],
        progress=progress_of(project, piles, words) if project else None,
        zooms=ZOOMS,
        plans=[(name, label, draw_plan(plan, words, link)) for name, label, plan in plans],
        register=register_table(piles, words, link),
        orders=json.dumps(_orders(piles), separators=(",", ":")),
        sheets=sheets(),
        made=f"{software()}, {words.moment(export.created)}",
        style=Markup(style),
        script=Markup(script),
        policy=f"default-src 'none'; style-src {_allowed(style)}; script-src {_allowed(script)}",
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(parts)


def _orders(piles: list[PileSummary]) -> list[list[list[int]]]:
    """For each column, the rows in rising and in falling order. So the script needs no rule."""
    numbers = {pile.key: number for number, pile in enumerate(piles)}
    return [
        [
            [numbers[pile.key] for pile in sorted_piles(piles, column.order, descending=falling)]
            for falling in (False, True)
        ]
        for column in REGISTER
    ]


def _allowed(code: str) -> str:
    """The content security policy's name for exactly this code."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()}'"
