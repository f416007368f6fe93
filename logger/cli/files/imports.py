"""`rammlog import`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import App, Parameter

from logger.cli.common import values
from logger.cli.common.naming import AllowSimilar, PlannedProject
from logger.cli.common.options import By, Config, Json, open_record
from logger.cli.common.output import print_json
from logger.errors import InputError

if TYPE_CHECKING:
    from logger.exchange.imports.hints import Hints
    from logger.exchange.imports.logs.enter import LogImport
    from logger.words import Words

app = App(name="import", help="Read a pile schedule, a driving log or a survey.")

DryRun = Annotated[bool, Parameter(help="Say what would be stored, and store nothing.")]
_DRY_RUN = "This was a dry run: nothing is stored."


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True, kw_only=True)
class FileHints:
    column: Annotated[
        tuple[str, ...],
        Parameter(
            help='What a column is: "HEADING=FIELD" or "HEADING=ignore". '
            "Its number, from 1, may stand for its heading.",
            show_default=False,
        ),
    ] = ()
    unit: Annotated[
        tuple[str, ...],
        Parameter(help='The unit that a heading leaves out: "FIELD=UNIT".', show_default=False),
    ] = ()
    decimal: Annotated[
        Literal["point", "comma"] | None, Parameter(help="The decimal mark of the file.")
    ] = None
    encoding: Annotated[str | None, Parameter(help="Its code page, such as cp1250.")] = None
    sheet: Annotated[str | None, Parameter(help="The sheet, or the layer of points.")] = None
    line: Annotated[
        tuple[str, ...],
        Parameter(help='What to do with a line: "7=read" or "7=ignore".', show_default=False),
    ] = ()
    hidden: Annotated[
        Literal["read", "ignore"] | None,
        Parameter(help="What to do with hidden and struck-through rows."),
    ] = None
    no_header: Annotated[bool, Parameter(help="The first row is no header.")] = False

    def hints(self) -> "Hints":
        from logger.exchange.imports.hints import DECIMAL_MARKS, IGNORE, READ, Hints

        lines = _pairs("--line", self.line, "7=ignore")
        if not all(n.isdecimal() and len(n) < 9 and lines[n] in (READ, IGNORE) for n in lines):
            raise InputError('--line: write it like "7=read" or "7=ignore"')
        return Hints(
            encoding=self.encoding,
            decimal_mark=DECIMAL_MARKS.get(self.decimal or ""),
            sheet=self.sheet,
            columns=_pairs("--column", self.column, "Tiefe=depth"),
            units=_pairs("--unit", self.unit, "depth=ft"),
            lines={int(number): action for number, action in lines.items()},
            hidden=self.hidden,
            no_header=self.no_header,
        )


def _pairs(option: str, texts: tuple[str, ...], example: str) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not (name and value):
            raise InputError(f'{option} "{text}": write it like "{example}"')
        pairs[name] = value
    return pairs


@app.command(sort_key=1)
def piles(
    file: Path,
    /,
    *,
    project: PlannedProject = None,
    allow_similar: AllowSimilar = False,
    revised: Annotated[
        bool, Parameter(help="It is a schedule, though it looks like a survey.")
    ] = False,
    reading: FileHints | None = None,
    dry_run: DryRun = False,
    json: Json = False,
    config: Config = None,
) -> None:
    """Read the pile schedule from a table, or from DXF, LandXML or GeoJSON."""
    from logger.cli.common.changes import changes_document, print_changes, print_kept
    from logger.exchange.imports.schedules import import_schedule

    with open_record(config) as record:
        hints = replace((reading or FileHints()).hints(), revised=revised)
        done = import_schedule(
            record, file, hints, project=project, allow_similar=allow_similar, dry_run=dry_run
        )
        words = record.words()
    groups = {"added": done.added, "changed": done.changed, "unchanged": done.unchanged}
    if json:
        effects = {"changes": changes_document(done.changes), "kept": done.kept}
        print_json({"dry_run": dry_run, **groups, "notes": done.notes, **effects})
        return
    print(f"Piles: {', '.join(f'{len(names)} {state}' for state, names in groups.items())}.")
    changed = [f"Changed: {', '.join(done.changed)}"] if done.changed else []
    for line in [*changed, *done.notes]:
        print(line)
    print_changes(done.changes, words)
    print_kept(done.kept, words)
    if dry_run:
        print(_DRY_RUN)


@app.command(sort_key=3)
def survey(
    file: Path,
    /,
    *,
    project: Annotated[str | None, Parameter(help="In an office with several: which.")] = None,
    by: By = None,
    reading: FileHints | None = None,
    dry_run: DryRun = False,
    json: Json = False,
    config: Config = None,
) -> None:
    """Read the positions, rakes and head levels as built. The schedule stays as it is."""
    from logger.exchange.imports.surveys import import_survey
    from logger.presentation.as_built import excesses

    with open_record(config) as record:
        hints = (reading or FileHints()).hints()
        done = import_survey(record, file, hints, project=project, by=by, dry_run=dry_run)
        words = record.words()
    beyond = [pile.pile for pile in done.out_of_tolerance]
    if json:
        groups = {"surveyed": done.entered, "unchanged": done.unchanged, "unknown": done.unknown}
        print_json({"dry_run": dry_run, **groups, "out_of_tolerance": beyond, "notes": done.notes})
        return
    print(
        f"Piles: {len(done.entered)} surveyed, {len(done.unchanged)} unchanged, "
        f"{len(beyond)} out of tolerance."
    )
    for pile in done.out_of_tolerance:
        print(f"{pile.pile}: {'; '.join(excesses(pile, words))}")
    for line in [*done.notes, *[_DRY_RUN] * dry_run]:
        print(line)


@app.command(sort_key=2)
def log(
    file: Path,
    /,
    *,
    pile: str,
    type: str | None = None,
    hammer: str | None = None,
    ground_level: values.Length | None = None,
    depth: values.SignedDepth | None = None,
    date: str | None = None,
    restrike: bool = False,
    again: bool = False,
    from_pile: str | None = None,
    record: int | None = None,
    by: By = None,
    allow_similar: AllowSimilar = False,
    reading: FileHints | None = None,
    dry_run: DryRun = False,
    json: Json = False,
    config: Config = None,
) -> None:
    """Read a set card or a blow-count log from CSV, XLSX, XLS, ODS or DIGGS 3.

    Parameters
    ----------
    pile
        The pile that the log is entered for.
    type
        Its type, where the schedule gives none.
    hammer
        The hammer of the settings that drove it.
    ground_level
        Needed where the log gives levels of the toe, and the schedule gives none.
    depth
        The depth of the toe where the log begins.
    date
        When it was driven, such as 2026-11-03.
    restrike
        The log is a restrike of a pile that was driven before.
    again
        The log drives on a pile that has blows already.
    from_pile
        The pile's name in a file that holds several.
    record
        Which of a pile's DIGGS records, counted from 1.
    """
    from logger.exchange.imports.logs.enter import Given, import_log
    from logger.exchange.imports.logs.title_facts import read_date

    driven = None if date is None else read_date(date)
    if date is not None and driven is None:
        raise InputError(f'--date: "{date}" is no date: write it like 2026-11-03')
    given = Given(
        pile_type=type,
        hammer=hammer,
        ground_level=ground_level,
        depth=depth,
        driven=driven,
        restrike=restrike,
        again=again,
        from_pile=from_pile,
        record_number=record,
        allow_similar=allow_similar,
        by=by,
    )
    with open_record(config) as site:
        done = import_log(
            site, file, pile, given, (reading or FileHints()).hints(), dry_run=dry_run
        )
        words = site.words()
    if json:
        print_json({"dry_run": dry_run, **_document(done)})
        return
    _print_log(done, words)
    if dry_run:
        print(_DRY_RUN)


def _document(done: "LogImport") -> dict[str, object]:
    return {
        "pile": done.pile.pile,
        "added": done.added,
        "increment_count": done.rows if done.increments else 0,
        "series_count": 0 if done.increments else done.rows,
        "blow_count": done.drive.blow_count,
        "depth_m": None if done.drive.inputs_now.depth_unknown else round(done.drive.depth, 4),
        "verdict": (done.pile.verdict or done.drive.verdict).state.value,
        "notes": done.notes,
        "doubts": done.doubts,
    }


def _print_log(done: "LogImport", words: "Words") -> None:
    from logger.words import Measure, Words
    from logger.words.reasons import reason_text
    from logger.words.terms import term

    name, verdict = done.pile.pile, done.pile.verdict or done.drive.verdict
    if not done.added:
        print(f"Pile {name} has this log already. Nothing is added or changed.")
        print("To judge it with another hammer, pile or level, use: rammlog fix inputs")
        return
    rows = "series"
    if done.increments:
        rows = "increment" if done.rows == 1 else "increments"
    depth = f"down to {words.quantity(done.drive.depth, Measure.LENGTH)}"
    if done.drive.inputs_now.depth_unknown:
        depth = "depth unknown"
    blows = Words().blows(done.drive.blow_count)
    print(f"Pile {name}: {done.rows} {rows}, {blows}, {depth}")
    for note in done.notes:
        print(f"  {note}")
    print(f"{words.say('Verdict')}: {term(verdict.state, words)}")
    for line in done.doubts or [reason_text(reason, words) for reason in verdict.reasons]:
        print(f"  {line}")
    if done.doubts:
        print(f"Once hammer and pile are checked: rammlog fix inputs {name} --confirm")
