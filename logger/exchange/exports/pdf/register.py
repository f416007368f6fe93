"""The Rammverzeichnis: Benzel's columns, one row a pile."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from logger.exchange.exports.export import Export
from logger.exchange.exports.pdf import blocks, charts, common
from logger.exchange.exports.pdf.blocks import FILL, Block, Content, styled
from logger.exchange.exports.pdf.typesetting import Frame, typeset_parts
from logger.presentation import standing
from logger.presentation.as_built import excesses, is_out_of_tolerance
from logger.presentation.days import day_text
from logger.presentation.facts import project_facts
from logger.presentation.tabular.catalogue import PILES, final_series
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.operations.calibration import SiteResistance, site_resistance
from logger.settings.model import Project
from logger.words import Measure, Words, translatable
from logger.words.terms import term

PILES_OF_A_PART = 250
# Longer remarks get a line of their own across the table.
_SHORT_REMARKS = 110
_TYPES_ON_A_PAGE = 8
_SURVEYED_IN_A_PART = 500
_DEVIATIONS = ("position_deviation", "rake_deviation", "head_deviation", "toe_deviation")
# The columns between the date and the final series, with their widths in mm.
_FIGURES = {
    "crew": 11,
    "length": 11,
    "width": 11.5,
    "mass": 11,
    "depth": 13,
    "toe_level": 11.5,
    "ram": 11,
    "drop": 8.5,
    "blow_count": 10.5,
}
# The columns of the final series, with their places from the end.
_SERIES = {"third_last_penetration": 3, "second_last_penetration": 2, "last_penetration": 1}


def register_pdf(export: Export) -> bytes:
    project, piles = export.only_project(), export.piles
    words = export.words_for(project.id if project else None)
    formulas = {pile.formula for pile in piles if pile.resistance}
    starts = range(0, max(len(piles), 1), PILES_OF_A_PART)

    def part(start: int) -> list[Block]:
        rows = _table(piles[start : start + PILES_OF_A_PART], len(formulas) > 1, words)
        opening = _opening(export, project, words) if start == 0 else []
        if start != starts[-1]:
            return [*opening, rows]
        content = [*opening, rows, *_appendix(export, project, words)]
        return blocks.signed(content, common.closing(words))

    parts: list[Callable[[], Sequence[Block]]] = [partial(part, start) for start in starts]
    subject = (project.name or project.id) if project else ""
    frame = Frame(
        words.say("Pile register"),
        subject,
        [_extent(export, words)],
        export.simulated,
        landscape=True,
    )
    return typeset_parts(export, words, frame, parts)


def _extent(export: Export, words: Words) -> str:
    scope = export.scope
    if scope.pile is not None:
        return words.say("Only pile {pile}", pile=scope.pile)
    if scope.day is not None:
        return words.say("Piles driven on {day}", day=day_text(scope.day, words))
    return words.say("All piles of the project")


def _opening(export: Export, project: Project | None, words: Words) -> list[Block]:
    say, piles = words.say, export.piles

    def counted(texts: Iterator[str]) -> str:
        return ", ".join(f"{text}: {words.number(n)}" for text, n in Counter(texts).most_common())

    rigs = sorted({pile.rig for pile in piles if pile.rig})
    unassigned = export.view.unassigned_count() if export.is_whole_record else 0
    figures = [
        (say("Extent"), f"{_extent(export, words)}: {words.number(len(piles))}"),
        (say("Verdict"), counted(standing.verdict_text(p, words) for p in piles if p.verdict)),
        (say("State"), counted(term(pile.state, words) for pile in piles)),
        (say("Formula"), counted(pile.formula.label for pile in piles if pile.formula)),
        (say("Rig"), ", ".join(rigs)),
        (say("Blows of no pile"), words.number(unassigned) if unassigned else ""),
    ]
    about = project_facts(project, words) if project else []
    simulated = sum(1 for pile in piles if Caveat.SIMULATED in pile.marks)
    warning = say("SIMULATED piles, not for acceptance: {count}", count=words.number(simulated))
    return [
        *([blocks.banner(warning, "bad", [])] if simulated else []),
        blocks.beside([common.fact_list(about, 26)], [blocks.facts(figures, 30)]),
    ]


def _table(piles: Sequence[PileSummary], name_formula: bool, words: Words) -> Block:
    say = words.say

    def figure(key: str, width: float) -> blocks.Column:
        label, unit = say(PILES[key].label), PILES[key].unit(words)
        return f"{label}\n[{unit}]" if unit else label, width, "r"

    def series(key: str) -> blocks.Column:
        return f"{say(PILES[key].short_label)}\n[n / {PILES[key].unit(words)}]", 14, "r"

    return blocks.table(
        [
            common.column_head(PILES["pile"], 19, words),
            common.column_head(PILES["date"], 15, words),
            *(figure(key, width) for key, width in _FIGURES.items()),
            *map(series, _SERIES),
            figure("last_set", 12.5),
            (f"{say('Resistance (required)')}\n[{PILES['resistance'].unit(words)}]", 14, "r"),
            (say("Verdict, state"), 24, "l"),
            (say("Remarks, seal"), FILL, "l"),
        ],
        (row for pile in piles for row in _rows(pile, name_formula, words)),
        size=7.5,
    )


def _rows(pile: PileSummary, name_formula: bool, words: Words) -> Iterator[list[Content]]:
    def text(key: str) -> str:
        return PILES[key].text(pile, words)

    def series(key: str) -> str:
        found = final_series(pile, _SERIES[key])
        if found is None:
            return text(key)
        return f"{found.blows} / {text(key)}{'' if found.sound else '*'}"

    notes = standing.shortfalls(pile, words)[:1] + standing.changes_since_driving(pile, words)
    notes += [*excesses(pile, words), *standing.remarks(pile, words)]
    if pile.load_test:
        notes.append(f"{words.say('Load test')}: {words.quantity(pile.load_test, Measure.FORCE)}")
    if pile.decision and (pile.decision.reason or not standing.is_met(pile)):
        notes.append(text("decision"))
    remarks = "; ".join(notes)
    is_long = len(remarks) > _SHORT_REMARKS or "\n" in remarks
    simulated = Caveat.SIMULATED in pile.marks
    last: list[str | Block] = []
    if pile.marks:
        last.append(styled(text("marks"), "bad" if simulated else "plain", bold=True))
    if remarks:
        last.append(words.say("see next line") if is_long else remarks)
    if name_formula and pile.formula and pile.resistance:
        last.append(f"{words.say('Formula')}: {text('formula')}")
    required = [f"({text('required_resistance')})"] if pile.required else []
    verdict = [styled(text("standing"), standing.rating(pile), bold=True)] if pile.verdict else []
    yield [
        styled(pile.pile, bold=True),
        [*dict.fromkeys(words.date(each) for each in (pile.started, pile.ended) if each)] or "–",
        *map(text, _FIGURES),
        *map(series, _SERIES),
        text("last_set"),
        [styled(text("resistance"), bold=True), *required],
        [*verdict, text("state")],
        [*last, *([pile.seal] if pile.seal else [])],
    ]
    if is_long:
        yield [f"{pile.pile}: {remarks}"]


def _appendix(export: Export, project: Project | None, words: Words) -> list[Block]:
    key = words.say(
        "A series gives its n blows and their whole penetration; * marks one that proves nothing. "
        "The resistance is ultimate, with no safety factor, and the least of the series judged. "
        "A pile is accepted only where its state says so."
    )
    found = site_resistance(export.view, project.id, export.design) if project else []
    return [
        blocks.note(key),
        *(charts.plan(export.piles, words) if export.piles else []),
        *_as_built(export.piles, words),
        *(_site_resistance(found, words) if found else []),
    ]


def _as_built(piles: Sequence[PileSummary], words: Words) -> list[Block]:
    """The surveyed piles, or of very many only those out of tolerance."""
    surveyed = [pile for pile in piles if pile.as_built]
    title = words.say("As built")
    if len(surveyed) > _SURVEYED_IN_A_PART:
        surveyed = list(filter(is_out_of_tolerance, surveyed))[:_SURVEYED_IN_A_PART]
        title = words.say("As built: only the first {count} out of tolerance", count=len(surveyed))
    figures = PILES.pick("x", "y", "head_level", *_DEVIATIONS)

    def row(pile: PileSummary) -> list[Content]:
        beyond = styled("; ".join(excesses(pile, words)), "bad", bold=True)
        return [styled(pile.pile, bold=True), *(c.text(pile, words) for c in figures), beyond]

    head: list[blocks.Column] = [
        common.column_head(PILES["pile"], 19, words),
        *(common.column_head(column, 24, words) for column in figures),
        (term(Caveat.OUT_OF_TOLERANCE, words), FILL, "l"),
    ]
    table = blocks.table(head, map(row, surveyed), size=7.5)
    return [blocks.heading(title), table] if surveyed else []


def _site_resistance(found: Sequence[SiteResistance], words: Words) -> list[Block]:
    say, force = words.say, Measure.FORCE
    rows: list[list[Content]] = [
        [
            each.pile_type or "–",
            *map(words.number, (each.piles, each.left_out, each.load_tests)),
            words.figure(each.mean, force),
            words.figure(each.least, force),
            *(words.number(v, 2) for v in (each.xi_mean, each.xi_least, each.model_factor)),
            styled(words.figure(each.characteristic, force), bold=True),
            words.number(each.gamma, 2),
            styled(words.figure(each.design, force), bold=True),
            say(each.why_not) if each.why_not else "",
        ]
        for each in found
    ]
    unit = f"[{words.symbol(force)}]"
    table = blocks.table(
        [
            (say("Pile type"), 25, "l"),
            (say("Sound piles"), 18, "r"),
            (say("Left out"), 16, "r"),
            (say("Load tests"), 25, "r"),
            (words.heading(translatable("Mean"), force), 19, "r"),
            (words.heading(translatable("Least"), force), 19, "r"),
            ("ξ₅", 10, "r"),
            ("ξ₆", 10, "r"),
            ("m", 10, "r"),
            (f"Rk {unit}", 16, "r"),
            ("γ", 10, "r"),
            (f"Rd {unit}", 16, "r"),
            ("", FILL, "l"),
        ],
        rows,
    )
    how = say(
        "From all finished piles of the project: Rk = min(mean / ξ₅, least / ξ₆) / m, and "
        "Rd = Rk / γ. The factors are settings: check them against the national annex."
    )
    parts = [blocks.heading(say("Characteristic resistance of the site")), table, blocks.note(how)]
    return [blocks.together(*parts)] if len(rows) <= _TYPES_ON_A_PAGE else parts
