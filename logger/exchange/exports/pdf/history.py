"""The end of a pile report: its drives, blow counts, flagged blows and events."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from logger.engineering.judging import steps
from logger.exchange.exports.pdf import blocks, common
from logger.exchange.exports.pdf.blocks import FILL, Block, Content, styled
from logger.presentation.facts import stretch_facts, time_facts
from logger.presentation.tabular.catalogue import DRIVES, EVENTS, INCREMENTS
from logger.presentation.timeline import TimelineRow, timeline
from logger.record.journal import entries
from logger.record.models.details import DriveDetail, PileDetail
from logger.words import Words, translatable
from logger.words.terms import term

# A faulty gauge can give thousands of these. What people entered is never left out.
_MOST_GAUGE_EVENTS = 40
_MOST_RUNS = 30
_COUNT_COLUMNS, _COUNT_ROWS = 6, 45
# Columns of the table of drives, with their widths in mm.
_DRIVE_FIGURES = {"blow_count": 12, "blow_rate": 16, "depth": 16, "resistance": 25}


def drive_name(pile: PileDetail, drive: DriveDetail, words: Words) -> str:
    number = next(n for n, each in enumerate(pile.drives, 1) if each is drive)
    template = (
        translatable("{number}: restrike")
        if drive.summary.inputs.restrike
        else translatable("{number}: drive")
    )
    return words.say(template, number=number)


def drives(pile: PileDetail, words: Words) -> list[Block]:
    say = words.say

    def row(drive: DriveDetail) -> list[Content]:
        governs = drive is pile.governing and len(pile.drives) > 1
        verdict = DRIVES["standing"].text(drive, words)
        return [
            styled(drive_name(pile, drive, words), bold=governs),
            *(fact.text for fact in time_facts(drive, words)),
            *(DRIVES[key].text(drive, words) for key in _DRIVE_FIGURES),
            f"{verdict}, {say('governs')}" if governs else verdict,
        ]

    widths = {"started": 28, "ended": 28, **_DRIVE_FIGURES, "standing": FILL}
    heads = [common.column_head(DRIVES[key], width, words) for key, width in widths.items()]
    table = blocks.table([(say("Drive"), 24, "l"), *heads], map(row, pile.drives))
    stretches = [
        (fact.label, f"{fact.text} ({drive_name(pile, drive, words)})")
        for drive in pile.drives
        for fact in stretch_facts(drive, words)
    ]
    if stretches:
        title = blocks.heading(say("How it was recorded"))
        return [table, title, blocks.facts(stretches)]
    return [table] if pile.drives else []


def blow_counts(pile: PileDetail, words: Words) -> list[Block]:
    widths = {"depth": 17, "blows": FILL}
    rows = [
        [INCREMENTS[key].text(each, words) for key in widths]
        for drive in pile.drives
        for each in drive.increments()
    ]
    head = [common.column_head(INCREMENTS[key], width, words) for key, width in widths.items()]
    parts: list[Block] = []
    for start in range(0, len(rows), _COUNT_COLUMNS * _COUNT_ROWS):
        page = rows[start : start + _COUNT_COLUMNS * _COUNT_ROWS]
        length = math.ceil(len(page) / _COUNT_COLUMNS)
        columns = [page[n * length : (n + 1) * length] for n in range(_COUNT_COLUMNS)]
        tables = ([blocks.table(head, each, size=7.5)] if each else [] for each in columns)
        title = blocks.heading(words.say("Blows per increment of depth"))
        parts.append(blocks.together(title, blocks.beside(*tables, gutter=2)))
    return parts


def flagged_blows(pile: PileDetail, words: Words) -> list[Block]:
    rows: list[list[Content]] = []
    for drive in pile.drives:
        numbers = defaultdict(list)
        for blow in drive.blows:
            names = [term(flag, words) for flag in blow.flags]
            for name in [words.say("struck out")] if blow.struck_out else names:
                numbers[name].append(blow.number)
        rows += [
            [drive_name(pile, drive, words), name, words.number(len(each)), _runs(each)]
            for name, each in numbers.items()
        ]
    say = words.say
    table = blocks.table(
        [
            (say("Drive"), 24, "l"),
            (say("Flags"), 55, "l"),
            (say("Blows"), 13, "r"),
            (say("Numbers"), FILL, "l"),
        ],
        rows,
    )
    return [blocks.heading(say("Flagged blows")), table] if rows else []


def _runs(numbers: Sequence[int]) -> str:
    """Writes numbers in a row as a range, such as "3–7, 12"."""
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in group] for _, group in groups]
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    if len(texts) > _MOST_RUNS:
        texts[_MOST_RUNS // 2 : -_MOST_RUNS // 2] = ["…"]
    return ", ".join(texts)


def _is_from_gauge(row: TimelineRow) -> bool:
    body = row.event.body if row.event else None
    if not isinstance(body, entries.StepTaken) or body.by:
        return False
    return isinstance(body.step, steps.Gap | steps.Movement)


def events(pile: PileDetail, words: Words) -> list[Block]:
    rows: list[list[Content]] = []
    of_gauge = 0
    time, event = EVENTS.pick("time", "text")
    for row in timeline(pile):
        if row.is_imported_count:
            continue
        if _is_from_gauge(row):
            of_gauge += 1
            if of_gauge > _MOST_GAUGE_EVENTS:
                continue
        rows.append([time.text(row, words), styled(event.text(row, words), bold=row.is_correction)])
    say = words.say
    if of_gauge > _MOST_GAUGE_EVENTS:
        text = say(
            "Further gaps and movements: {count}. The exports XLSX and JSON list them all.",
            count=words.number(of_gauge - _MOST_GAUGE_EVENTS),
        )
        rows.append([styled(text, bold=True)])
    heads = [common.column_head(time, 30, words), common.column_head(event, FILL, words)]
    table = blocks.table(heads, rows, breakable=True)
    return [blocks.heading(say("Events, remarks and corrections")), table]
