"""The register and a pile, on the command line."""

from collections import defaultdict
from collections.abc import Sequence

from logger.cli.common.options import Config, Json, Project, open_record
from logger.cli.common.output import print_json, print_table
from logger.engineering.judging.verdict import Verdict, VerdictState
from logger.presentation.changes import changed_terms, name_list, not_one_pile
from logger.presentation.events import pause_text, pile_event_text
from logger.presentation.json_documents import pile_document, summary_document
from logger.record import Record
from logger.record.models.details import BlowDetail, DriveDetail
from logger.record.models.summaries import Caveat, DriveSummary, PileKey, PileSummary
from logger.record.operations.revising import stricter_settings
from logger.words import Measure, Words, translatable
from logger.words.reasons import reason_text
from logger.words.terms import term

_MOST_NAMES = 10


def list_piles(*, json: Json = False, project: str | None = None, config: Config = None) -> None:
    """Print the register, in the order of the plan."""
    with open_record(config) as record, record.read() as view:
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
    else:
        print(words.say("No piles yet. Import a schedule, or start a pile."))
    if unassigned:
        print(
            words.say("{count} blows belong to no pile: rammlog fix unassigned", count=unassigned)
        )
    print_lax(lax, words)


def _print_causes(piles: Sequence[PileSummary], words: Words) -> None:
    """For piles that are not met: what their rig did not know, and doubts of which pile it is."""
    names = defaultdict(list)
    for pile in piles:
        if pile.verdict and pile.verdict.state is not VerdictState.MET:
            for reason in filter(None, [not_one_pile(pile), *changed_terms(pile.verdict)]):
                names[reason_text(reason, words)].append(pile.pile)
    for text, each in names.items():
        print(f"{name_list(each, words, _MOST_NAMES)}: {text}")


def print_lax(piles: Sequence[PileKey], words: Words) -> None:
    """Editing the settings changes no driven pile, which people may not expect."""
    if piles:
        text = words.say(
            "The settings ask more than these driven piles are held to: {piles}. "
            "To judge them by it: rammlog revise",
            piles=name_list([key.pile for key in piles], words, _MOST_NAMES),
        )
        print(text)


def print_register(piles: Sequence[PileSummary], words: Words) -> None:
    say = words.say
    several = len({pile.project for pile in piles}) > 1
    print_table(
        [
            *([say("Project")] if several else []),
            *(say("Pile"), say("State"), say("Verdict"), say("Blows")),
            words.heading(translatable("Depth"), Measure.LENGTH),
            words.heading(translatable("Resistance"), Measure.FORCE),
            say("Notes"),
        ],
        (
            [
                *([pile.project] if several else []),
                pile.pile,
                term(pile.state, words),
                term(pile.verdict.state if pile.verdict else None, words),
                str(pile.blow_count),
                words.figure(pile.depth, Measure.LENGTH),
                words.figure(pile.resistance, Measure.FORCE),
                ", ".join(term(each, words) for each in pile.marks),
            ]
            for pile in piles
        ),
    )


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
    with open_record(config) as record, record.read() as view:
        detail = view.pile(record.key(pile, project))
        words = record.words(project=detail.summary.project)
        if json:
            print_json(pile_document(detail, words))
            return
        print_pile(record, detail.summary)
    for number, drive in enumerate(detail.drives, 1):
        print(f"\n{words.say('Drive {number}', number=number)}")
        _print_series(drive, words)
        for pause in drive.pauses():
            print(pause_text(pause, words))
        if blows:
            print()
            print_blows(drive.blows, words)
    print()
    print_table(
        [words.say("Entry"), words.say("Time"), words.say("Event")],
        (
            [str(e.id), words.moment(e.time), pile_event_text(e, detail, words)]
            for e in detail.events
        ),
    )


def _print_series(drive: DriveDetail, words: Words) -> None:
    say, figure = words.say, words.figure
    print_table(
        [
            *(say("Series"), say("Blows")),
            words.heading(translatable("Depth"), Measure.LENGTH),
            words.heading(translatable("Set"), Measure.SET),
            words.heading(translatable("Rebound"), Measure.SET),
            words.heading(translatable("Resistance"), Measure.FORCE),
            say("Notes"),
        ],
        (
            [
                *(str(series.number), str(series.blows)),
                figure(series.depth, Measure.LENGTH),
                figure(series.penetration, Measure.SET),
                figure(series.rebound, Measure.SET),
                figure(series.resistance, Measure.FORCE),
                _notes([*([Caveat.MANUAL] if series.manual else []), *series.flags], words),
            ]
            for series in drive.series
        ),
    )


def print_blows(blows: Sequence[BlowDetail], words: Words) -> None:
    say, figure = words.say, words.figure
    print_table(
        [
            *(say("Blow"), say("Time")),
            words.heading(translatable("Set"), Measure.SET),
            words.heading(translatable("Rebound"), Measure.SET),
            words.heading(translatable("Resistance"), Measure.FORCE),
            say("Notes"),
        ],
        (
            [
                *(str(blow.number), words.moment(blow.time)),
                figure(blow.set, Measure.FINE_SET),
                figure(blow.rebound, Measure.FINE_SET),
                figure(blow.resistance, Measure.FORCE),
                say("[struck out]") if blow.struck_out else _notes(blow.flags, words),
            ]
            for blow in blows
        ),
    )


def _notes(codes: Sequence[str], words: Words) -> str:
    return ", ".join(term(code, words) for code in codes)


def print_pile(record: Record, pile: PileSummary) -> None:
    words = record.words(project=pile.project)
    _print_state(pile.pile, pile, pile.verdict, words)
    if pile.seal:
        print(words.say("Seal: {seal}", seal=pile.seal))


def print_drive(record: Record, drive: DriveSummary) -> None:
    """With its pile's verdict, which other drives bear on too. A finished one shows as its pile."""
    with record.read() as view:
        pile = view.known_summary(drive.key)
    if drive.is_open and not drive.inputs.restrike:
        _print_state(pile.pile, drive, pile.verdict, record.words(project=pile.project))
    else:
        print_pile(record, pile)


def _print_state(
    name: str, summary: PileSummary | DriveSummary, verdict: Verdict | None, words: Words
) -> None:
    facts = [term(summary.state, words), words.say("{count} blows", count=summary.blow_count)]
    if summary.depth is not None:
        facts.append(words.quantity(summary.depth, Measure.LENGTH))
    facts += [term(each, words) for each in summary.marks]
    print(f"{words.say('Pile')} {name}: {', '.join(facts)}")
    if verdict:
        print(f"{words.say('Verdict')}: {term(verdict.state, words)}")
        for reason in verdict.reasons:
            print(f"  {reason_text(reason, words)}")
