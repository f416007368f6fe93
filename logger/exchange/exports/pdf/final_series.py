"""The middle of a pile report: the final series, and how their resistance comes about."""

from logger.engineering.dynamic.formulas import NoValue
from logger.engineering.judging.series import Series
from logger.exchange.exports.pdf import blocks, charts, common
from logger.exchange.exports.pdf.blocks import FILL, Block, Content, styled
from logger.exchange.exports.pdf.worked_formula import working
from logger.presentation.matches import MODELS_ONLY, match_of
from logger.presentation.tabular.catalogue import SERIES
from logger.presentation.tabular.formats import term_list
from logger.record.models.details import DriveDetail
from logger.record.models.summaries import FINAL_SERIES
from logger.record.view import View
from logger.words import Measure, Words
from logger.words.terms import term

_SERIES_ON_A_PAGE = 6
# The columns before the resistance, with their widths in mm.
_FIGURES = {
    "series": 10,
    "blows": 13,
    "depth": 13,
    "penetration": 19,
    "set": 19,
    "rebound": 21,
    "drop": 14,
}


def _judged(drive: DriveDetail) -> list[Series]:
    return [series for series in drive.series if series.number in drive.summary.verdict.series]


def shown_series(drive: DriveDetail) -> list[Series]:
    """The series that were judged, the last three, and any blows after them."""
    numbers = {each.number for each in (*_judged(drive), *drive.series[-1:])}
    numbers |= {each.number for each in drive.summary.final_series}
    return [series for series in drive.series if series.number in numbers]


def carded_series(drive: DriveDetail) -> list[Series]:
    """The series whose traces a report draws."""
    return (_judged(drive) or shown_series(drive))[-FINAL_SERIES:]


def final_series(drive: DriveDetail, title: str, view: View, words: Words) -> list[Block]:
    say = words.say
    judged = {series.number for series in _judged(drive)}

    def row(series: Series) -> list[Content]:
        notes = [say("judged")] if series.number in judged else []
        if series.manual:
            notes.append(term("imported" if drive.summary.start.source else "manual", words))
        if not series.complete:
            notes.append(say("incomplete"))
        notes += [term(flag, words) for flag in series.flags]
        return [
            *(SERIES[key].text(series, words) for key in _FIGURES),
            styled(SERIES["resistance"].text(series, words), bold=not series.doubts),
            styled(", ".join(notes), "bad" if series.doubts else "plain"),
        ]

    widths = {**_FIGURES, "resistance": 19, "flags": FILL}
    heads = [
        common.column_head(SERIES[key], width, words, short=key == "set")
        for key, width in widths.items()
    ]
    table = blocks.table(heads, map(row, shown_series(drive)))
    cards = [charts.set_card(drive, each, view.trace, words) for each in carded_series(drive)]
    missing = blocks.note(say("The record holds no traces of these series."))
    parts = [blocks.heading(title), table, *([card for card in cards if card] or [missing])]
    return [blocks.together(*parts)] if len(judged) <= _SERIES_ON_A_PAGE else parts


def calculation(drive: DriveDetail, least: float | None, words: Words) -> list[Block]:
    """Works the formula out for the series that governs, or else for the last with a value."""
    say = words.say
    valued = [each for each in shown_series(drive) if each.resistance is not None]
    lowest = [each for each in _judged(drive) if least and each.resistance == least]
    governing = lowest[-1] if lowest else None
    series = governing or (valued or drive.series)[-1]
    title = say(
        "Resistance by {formula}, series {series}",
        formula=series.formula.label,
        series=series.number,
    )
    if series.resistance is None:
        found = series.by_formula().get(series.formula)
        why = term(found.why_none, words) if found else term_list(series.doubts, words)
        if series.formula.needs_trace and not series.doubts:
            match = match_of(series)
            why = term(match.why_none if match else NoValue.NEEDS_TRACE, words)
        parts = [blocks.paragraph(say("There is no value: {why}.", why=why or "–"))]
    else:
        parts = _working(series, drive, words)
        if governing is None:
            text = say("This value is for information only. It does not prove the pile.")
            parts.append(blocks.paragraph(styled(text, "bad", bold=True)))
    comparison = blocks.beside(_safety(drive, governing, words), _others(series, words))
    return [blocks.together(blocks.heading(title), *parts), blocks.together(comparison)]


def _working(series: Series, drive: DriveDetail, words: Words) -> list[Block]:
    if series.formula.needs_trace:
        text = words.say(
            "The static resistance of the fitted model, times the site factor {factor}: {value}",
            factor=words.number(series.factor, 3),
            value=words.quantity(series.resistance, Measure.FORCE),
        )
        return [blocks.paragraph(text), blocks.note(words.say(MODELS_ONLY))]
    worked = working(series, drive.summary.inputs.pile, words)
    given = [(line.formula, f"{line.symbol} = {line.result}") for line in worked.given]
    half = (len(given) + 1) // 2
    steps: list[tuple[str, Content]] = [
        (
            f"{line.symbol} = {line.formula}",
            [f"= {line.numbers}", styled(f"= {line.result}", bold=True)]
            if line.symbol.startswith("W")
            else f"= {line.numbers} = {line.result}",
        )
        for line in worked.steps
    ]
    return [
        blocks.beside([blocks.facts(given[:half], 55)], [blocks.facts(given[half:], 55)]),
        blocks.facts(steps, 62),
    ]


def _safety(drive: DriveDetail, series: Series | None, words: Words) -> list[Block]:
    say, criteria = words.say, drive.summary.inputs.criteria
    value = series.resistance if series else None

    def force(each: float | None) -> str | None:
        return words.quantity(each, Measure.FORCE) if each else None

    def ratio(divisor: float | None) -> str | None:
        # Rounded down, so that a near miss never reads 1.00.
        return words.number(int(value / divisor * 100) / 100, 2) if value and divisor else None

    factor, band = criteria.safety_factor, series.band if series else None
    rows = [
        (say("Ultimate resistance W"), force(value) or say("not proven")),
        (say("Measuring uncertainty, 95 %"), " … ".join(f"{force(b)}" for b in band or ())),
        (say("Required resistance"), force(criteria.required)),
        (say("W / required resistance"), ratio(criteria.required)),
        (say("Working load"), force(criteria.working_load)),
        (say("Safety factor required"), words.number(factor, 2) if factor else None),
        (say("Safety factor reached"), ratio(criteria.working_load)),
        (say("W / safety factor"), force(value / factor) if value and factor else None),
    ]
    parts = [blocks.heading(say("Safety")), blocks.facts(rows, 48)]
    if factor is None:
        text = say("No safety factor is applied: any that is needed must be in the required value.")
        parts.append(blocks.note(text))
    return parts


def _others(series: Series, words: Words) -> list[Block]:
    found = series.by_formula()
    if not found:
        return []
    rows = [
        (
            name.label,
            styled(words.quantity(found[name].value, Measure.FORCE), bold=name is series.formula)
            if found[name].value
            else term(found[name].why_none, words),
        )
        for name in found
    ]
    half = (len(rows) + 1) // 2
    return [
        blocks.heading(words.say("All formulas, without site factor")),
        blocks.beside([blocks.facts(rows[:half], 21)], [blocks.facts(rows[half:], 13)], gutter=4),
    ]
