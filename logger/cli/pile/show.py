"""The register and a pile, on the command line."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import AbstractContextManager

from logger.cli.common.options import Config, Json, Project, open_record
from logger.cli.common.output import print_json, print_rows
from logger.presentation import standing
from logger.presentation.changes import name_list
from logger.presentation.facts import stretch_facts
from logger.presentation.tabular.catalogue import BLOWS, EVENTS, PILES, SERIES
from logger.presentation.tabular.json_documents import pile_document, summary_document
from logger.presentation.timeline import timeline
from logger.record import Record
from logger.record.models.details import BlowDetail
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.operations.fits import check_piles
from logger.record.operations.revising import stricter_settings
from logger.record.view import View
from logger.words import Measure, Words
from logger.words.terms import term

_MOST_NAMES = 10
_REGISTER = PILES.pick("pile", "state", "standing", "blow_count", "depth", "resistance", "marks")
_SERIES = SERIES.pick(
    "series", "blows", "depth", "penetration", "set", "rebound", "resistance", "notes"
)
_BLOWS = BLOWS.pick("blow", "time", "set", "rebound", "resistance", "notes")
_EVENTS = EVENTS.pick("entry", "time", "text")


def list_piles(*, json: Json = False, project: str | None = None, config: Config = None) -> None:
    """Print the register, in the order of the plan."""
    with open_record(config) as record, _checked(record) as view:
        piles, words = view.register(project), record.words(project=project)
        unassigned = view.unassigned_count()
        lax = [key for key in stricter_settings(record) if project in (None, key.project)]
    if json:
        documents = [summary_document(pile, words) for pile in piles]
        below = {"below_settings": [key.pile for key in lax]}
        print_json({"piles": documents, "unassigned_blows": unassigned, **below})
        return
    if piles:
        print_register(piles, words)
        _print_causes(piles, words)
        _print_restrikes(piles, words)
    else:
        print(words.say("No piles yet. Import a schedule, or start a pile."))
    if unassigned:
        print(
            words.plural(
                "{count} blow belongs to no pile: rammlog fix unassigned",
                "{count} blows belong to no pile: rammlog fix unassigned",
                unassigned,
            )
        )
    print_lax(lax, words)


def _checked(record: Record, keys: Sequence[PileKey] | None = None) -> AbstractContextManager[View]:
    """The record, once no verdict of these piles waits for a fit."""
    check_piles(record, keys)
    return record.read()


def _print_causes(piles: Sequence[PileSummary], words: Words) -> None:
    """Prints the warnings of piles that are not met, each once with its piles."""
    names = defaultdict(list)
    for pile in piles:
        if not standing.is_met(pile):
            for text in standing.warnings(pile, words):
                names[text].append(pile.pile)
    for text, each in names.items():
        print(f"{name_list(each, words, _MOST_NAMES)}: {text}")


def _print_restrikes(piles: Sequence[PileSummary], words: Words) -> None:
    for due, pile in sorted((pile.restrike_due, pile.pile) for pile in piles if pile.restrike_due):
        print(words.say("{pile}: restrike due from {time}", pile=pile, time=words.moment(due)))


def print_lax(piles: Sequence[PileKey], words: Words) -> None:
    """Names the driven piles that stricter settings did not change, as people may expect."""
    if piles:
        text = words.say(
            "The settings ask more than these driven piles are held to: {piles}. "
            "To judge them by it: rammlog revise",
            piles=name_list([key.pile for key in piles], words, _MOST_NAMES),
        )
        print(text)


def print_register(piles: Sequence[PileSummary], words: Words) -> None:
    several = len({pile.project for pile in piles}) > 1
    print_rows([PILES["project"], *_REGISTER] if several else _REGISTER, piles, words)


def show(
    pile: str,
    /,
    *,
    blows: bool = False,
    json: Json = False,
    project: Project = None,
    config: Config = None,
) -> None:
    """Print a pile's verdict, series and events.

    Parameters
    ----------
    blows
        Print every blow too.
    """
    with open_record(config) as record, _checked(record, [record.key(pile, project)]) as view:
        detail = view.pile(record.key(pile, project))
        words = record.words(project=detail.summary.project)
        if json:
            print_json(pile_document(detail, words))
            return
        print_pile(record, detail.summary)
    for number, drive in enumerate(detail.drives, 1):
        print(f"\n{words.say('Drive {number}', number=number)}")
        for fact in stretch_facts(drive, words):
            print(f"{fact.label}: {fact.text}")
        print_rows(_SERIES, drive.series, words)
        if blows:
            print()
            print_blows(drive.blows, words)
    print()
    print_rows(_EVENTS, timeline(detail), words)


def print_blows(blows: Sequence[BlowDetail], words: Words) -> None:
    print_rows(_BLOWS, blows, words)


def print_pile(record: Record, pile: PileSummary) -> None:
    words = record.words(project=pile.project)
    _print_state(pile, pile, words)
    if pile.seal:
        print(words.say("Seal: {seal}", seal=pile.seal))


def print_drive(record: Record, drive: DriveSummary) -> None:
    """Prints an open drive with its pile's verdict. Any other drive is printed as its pile."""
    with record.read() as view:
        pile = view.known_summary(drive.key)
    if drive.is_open and not drive.inputs.restrike:
        _print_state(pile, drive, record.words(project=pile.project))
    else:
        print_pile(record, pile)


def print_finished(record: Record, drive: DriveSummary) -> None:
    """Prints a drive that was just finished, and asks for its reason if that is missing."""
    print_drive(record, drive)
    if standing.needs_finish_reason(drive) and not drive.finish_reason:
        words = record.words(project=drive.key.project)
        print(words.say("No reason was given for finishing. To add one: rammlog pile remark"))


def _print_state(pile: PileSummary, figures: PileSummary | DriveSummary, words: Words) -> None:
    facts = [term(figures.state, words), words.blows(figures.blow_count)]
    if figures.depth is not None:
        facts.append(words.quantity(figures.depth, Measure.LENGTH))
    facts += [term(each, words) for each in figures.marks]
    print(f"{words.say('Pile')} {pile.pile}: {', '.join(facts)}")
    if pile.verdict:
        print(f"{words.say('Verdict')}: {standing.verdict_text(pile, words)}")
        for text in standing.reason_texts(pile.verdict, words):
            print(f"  {text}")
