"""The end of a pile report: its drives, blow counts, flagged blows and events."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from statistics import median

from logger.engineering.judging import steps
from logger.exchange.exports import wording
from logger.exchange.exports.pdf import blocks
from logger.exchange.exports.pdf.blocks import FILL, Block, Content, styled
from logger.record.journal import entries
from logger.record.models.details import DriveDetail, PileDetail
from logger.words import Measure, Words, translatable
from logger.words.terms import term

# A faulty gauge can give thousands of these. What people entered is never left out.
_MOST_GAUGE_EVENTS = 40
_MOST_RUNS = 30
_COUNT_COLUMNS, _COUNT_ROWS = 6, 45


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
        summary = drive.summary
        periods = [blow.period for blow in drive.counted_blows if blow.period]
        undated = not summary.is_dated
        governs = drive is pile.governing and len(pile.drives) > 1
        verdict = term(summary.verdict.state, words)
        if summary.is_open:
            verdict = say("unfinished ({verdict})", verdict=verdict)
        return [
            styled(drive_name(pile, drive, words), bold=governs),
            say("not in the log") if undated else words.moment(summary.started),
            words.moment(None if undated else summary.last_blow or summary.finished),
            words.number(summary.blow_count),
            words.number(60 / median(periods) if periods else None),
            words.figure(summary.depth, Measure.LENGTH),
            words.figure(summary.verdict.resistance, Measure.FORCE),
            f"{verdict}, {say('governs')}" if governs else verdict,
        ]

    table = blocks.table(
        [
            (say("Drive"), 24, "l"),
            (say("Start of driving"), 28, "l"),
            (say("End of driving"), 28, "l"),
            (say("Blows"), 12, "r"),
            (say("per minute"), 16, "r"),
            (words.heading(translatable("Depth"), Measure.LENGTH), 16, "r"),
            (words.heading(translatable("Resistance"), Measure.FORCE), 25, "r"),
            (say("Verdict"), FILL, "l"),
        ],
        map(row, pile.drives),
    )
    return [table] if pile.drives else []


def blow_counts(pile: PileDetail, words: Words) -> list[Block]:
    rows = [
        [words.figure(each.depth, Measure.LENGTH), words.number(each.blows)]
        for drive in pile.drives
        for each in drive.increments()
    ]
    down_to = words.heading(translatable("Down to"), Measure.LENGTH)
    head: list[blocks.Column] = [(down_to, 17.0, "r"), (words.say("Blows"), FILL, "r")]
    parts: list[Block] = []
    for start in range(0, len(rows), _COUNT_COLUMNS * _COUNT_ROWS):
        page = rows[start : start + _COUNT_COLUMNS * _COUNT_ROWS]
        length = -(-len(page) // _COUNT_COLUMNS)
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
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in group] for _, group in groups]
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    if len(texts) > _MOST_RUNS:
        texts[_MOST_RUNS // 2 : -_MOST_RUNS // 2] = ["…"]
    return ", ".join(texts)


def events(pile: PileDetail, words: Words) -> list[Block]:
    rows: list[list[Content]] = []
    of_gauge = 0
    for each in wording.happenings(pile, words):
        event, body = each.event, each.event and each.event.body
        if wording.is_imported_count(event, pile):
            continue
        unsigned = isinstance(body, entries.StepTaken) and not body.by
        if unsigned and isinstance(getattr(body, "step", None), steps.Gap | steps.Movement):
            of_gauge += 1
            if of_gauge > _MOST_GAUGE_EVENTS:
                continue
        corrects = isinstance(body, entries.Correction) or getattr(body, "late", False)
        rows.append([words.moment(each.time), styled(each.text, bold=bool(corrects))])
    say = words.say
    if of_gauge > _MOST_GAUGE_EVENTS:
        text = say(
            "Further gaps and movements: {count}. The exports XLSX and JSON list them all.",
            count=words.number(of_gauge - _MOST_GAUGE_EVENTS),
        )
        rows.append([styled(text, bold=True)])
    table = blocks.table([(say("Time"), 30, "l"), (say("Event"), FILL, "l")], rows, breakable=True)
    return [blocks.heading(say("Events, remarks and corrections")), table]
