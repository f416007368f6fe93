"""The Rammprotokoll of one pile."""

from logger.exchange.exports.export import Export, software
from logger.exchange.exports.pdf import blocks, charts, common, final_series, history, wave
from logger.exchange.exports.pdf.blocks import Block, Content, Ink, styled
from logger.exchange.exports.pdf.typesetting import Frame, typeset
from logger.presentation import facts, standing
from logger.presentation.signing import pile_signing_facts
from logger.presentation.tabular.formats import term_list
from logger.record.models.details import PileDetail
from logger.record.models.summaries import Caveat, PileSummary
from logger.record.signing.signers import signing_of_pile
from logger.settings.model import Project
from logger.words import Measure, Words
from logger.words.reasons import reason_text
from logger.words.terms import term

_SIGNS: dict[bool | None, tuple[str, Ink]] = {
    True: ("✓", "plain"),
    False: ("✗", "bad"),
    None: ("–", "plain"),
}


def report_pdf(export: Export, pile: PileDetail) -> bytes:
    summary = pile.summary
    words, project = export.words_for(summary.project), export.project(summary.project)
    say = words.say
    parts = [
        _verdict(summary, words),
        _head(pile, project, words),
        *history.drives(pile, words),
        *charts.against_depth(pile, words),
        *history.blow_counts(pile, words),
    ]
    for drive in standing.proven_drives(pile):
        title = say("Final series")
        if len(pile.drives) > 1:
            title += f" ({history.drive_name(pile, drive, words)})"
        parts += final_series.final_series(drive, title, export.view, words)
        if drive is pile.governing:
            parts += final_series.calculation(drive, summary.resistance, words)
            parts += wave.measured_blow(drive, export.view, words)
    seal = summary.seal or say("none, since the pile is not finished")
    headline = styled(standing.headline(summary, words), standing.rating(summary), bold=True)
    signed = [(say("Verdict"), headline), (say("Seal"), styled(seal, bold=True))]
    keys = pile_signing_facts(signing_of_pile(export.view, [d.summary for d in pile.drives]), words)
    sealed = blocks.facts(
        [(say("Pile"), summary.pile), *signed, *keys, ("Software", software())], 18
    )
    meaning = say("The seal is a checksum of this pile's driving data: any change gives another.")
    parts += [
        *history.flagged_blows(pile, words),
        *history.events(pile, words),
    ]
    parts = blocks.signed(parts, common.closing(words, sealed, blocks.note(meaning)))
    frame = Frame(
        say("Driving record"),
        f"{say('Pile')} {summary.pile} · {project.name or project.id}",
        [headline, *([summary.seal] if summary.seal else [])],
        Caveat.SIMULATED in summary.marks,
    )
    return typeset(export, words, frame, parts)


def _head(pile: PileDetail, project: Project, words: Words) -> Block:
    def section(title: str, rows: list[facts.Fact]) -> list[Block]:
        return [blocks.heading(title), common.fact_list(rows)]

    left = section(words.say("Project"), facts.project_facts(project, words))
    about = section(words.say("Pile"), facts.pile_facts(pile, words))
    if pile.governing is None:
        return blocks.beside(left, about)
    drive = pile.governing.summary
    right = section(words.say("Hammer and gauge"), facts.rig_facts(drive, words))
    right += section(words.say("Criteria"), facts.criteria_facts(drive, words))
    return blocks.beside(left + about, right)


def _verdict(pile: PileSummary, words: Words) -> Block:
    say, lines = words.say, list[Content]()
    if Caveat.SIMULATED in pile.marks:
        warning = say("SIMULATED data: no real pile was measured. Not for acceptance.")
        lines.append(styled(warning, "bad", bold=True))
    if pile.resistance is not None and pile.formula:
        text = say(
            "Ultimate resistance by {formula}: {value}",
            formula=pile.formula.label,
            value=words.quantity(pile.resistance, Measure.FORCE),
        )
        lines.append(styled(text, bold=True))
    for reason in pile.verdict.reasons if pile.verdict else ():
        sign, ink = _SIGNS[reason.holds]
        lines.append(styled(f"{sign} {reason_text(reason, words)}", ink))
    decision = standing.decision_text(pile, words) or say("No acceptance is in force.")
    lines.append(f"{say('State')}: {term(pile.state, words)}. {decision}")
    if marks := [each for each in pile.marks if each is not Caveat.SIMULATED]:
        lines.append(styled(f"{say('Marks')}: {term_list(marks, words)}", bold=True))
    return blocks.banner(standing.headline(pile, words), standing.rating(pile), lines)
