"""The surveyor's file: where the piles stand as built. It never changes the schedule."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints
from logger.exchange.imports.notes import Note
from logger.exchange.imports.preview import FIRST_ROWS, Preview
from logger.exchange.imports.tabular.headers import Field
from logger.exchange.imports.tabular.sheets import Row, Sheet, read_sheet
from logger.presentation.as_built import deviation, is_out_of_tolerance
from logger.presentation.daily.report import only_project
from logger.record import Record
from logger.record.journal.entries import PilePlan, Surveyed
from logger.record.models.summaries import PileKey, PileSummary
from logger.record.operations import piles
from logger.validation.base import clean_name
from logger.validation.similar_names import SimilarNames

MEASURED = ("x", "y", "rake", "head_level")
# No pile stands so far from its place. The file is then in other coordinates or units.
FARTHEST_FROM_PLAN = 10.0
_MOST_NAMES = 10

_OF_SCHEDULE = {field.key: field for field in vocabulary.SCHEDULE}
_AS_BUILT = ("as built", "as-built", "actual", "surveyed", "Ist")
_HEAD_LEVEL = replace(
    _OF_SCHEDULE["cut_off_level"],
    key="head_level",
    clues="",
    names="head, head elevation, top of pile, pile top, top elevation, top level, "
    "Kopfhöhe, Pfahlkopf, Pfahlkopfhöhe, Kopfkote, OK Pfahl, Pfahloberkante",
    fallbacks="z, level, elevation, elev, height, Höhe, Kote",
)
_SURVEY_HEADING = re.compile(r"as.?built|surveyed|aufma(ß|ss)|\bist\b", re.IGNORECASE)


def _measured(field: Field) -> Field:
    """The field, also under headings such as "x as built" and "Ist x"."""
    names = [field.key.replace("_", " "), *field.names.split(", ")]
    marked = [f"{name} {word}, {word} {name}" for name in names for word in _AS_BUILT]
    return replace(field, names=", ".join([*names, *marked]))


SURVEY = (
    _OF_SCHEDULE["pile"],
    *(_measured(_OF_SCHEDULE.get(key, _HEAD_LEVEL)) for key in MEASURED),
)


@dataclass(frozen=True)
class SurveyImport:
    entered: list[str]
    unchanged: list[str]
    unknown: list[str]  # names in the file that are no pile of the record
    out_of_tolerance: list[PileSummary]
    notes: list[str]
    preview: Preview


def import_survey(
    record: Record,
    path: Path,
    hints: Hints | None = None,
    *,
    project: str | None = None,
    by: str | None = None,
    dry_run: bool = False,
) -> SurveyImport:
    """Enters all rows or none. A point that is no pile, such as a benchmark, is named and left."""
    sheet = read_sheet(path, SURVEY, hints)
    if not any(key in sheet.columns for key in MEASURED):
        raise sheet.missing("x")
    with record.read() as view:
        own = record.settings.project
        project = own.id if own and project is None else only_project(view, project)
        known = {pile.pile: pile for pile in view.register(project)}
    rows, unknown = _rows_by_pile(sheet, known)
    measured = {known[name].key: _figures(sheet, row) for name, row in rows.items()}
    measured = {key: figures for key, figures in measured.items() if figures}
    if not measured:
        raise InputError(
            "{source}: no row has figures for a pile of the record. Import the schedule first.",
            source=sheet.source,
        )
    with record.write(dry_run=dry_run) as writer:
        entered = piles.enter_survey(record, measured, by=by)
        after = [pile for pile in writer.view.register(project) if pile.key in measured]
        for pile in after:
            _check_distance(sheet, rows[pile.pile], pile)
    first_rows = [{"pile": key.pile, **measured[key]} for key in list(measured)[:FIRST_ROWS]]
    return SurveyImport(
        entered=[key.pile for key in entered],
        unchanged=[key.pile for key in measured if key not in set(entered)],
        unknown=unknown,
        out_of_tolerance=list(filter(is_out_of_tolerance, after)),
        notes=[*sheet.notes(), *_notes(unknown, after)],
        preview=Preview(sheet.column_readings(), first_rows),
    )


def _rows_by_pile(
    sheet: Sheet, known: Mapping[str, PileSummary]
) -> tuple[dict[str, Row], list[str]]:
    rows: dict[str, Row] = {}
    unknown = []
    similar = SimilarNames(known)
    for row in sheet.rows:
        text = sheet.text(row, "pile")
        if sheet.is_withdrawn(row):
            raise sheet.withdrawn(row)
        if text is None:
            raise sheet.undecided(row, InputError("this row names no pile"))
        with sheet.blaming(row, "pile"):
            name = clean_name(text)
            if name in rows:
                raise InputError(
                    'pile "{pile}" is in line {line} too: remove one',
                    pile=name,
                    line=rows[name].line,
                )
        if name in known:
            rows[name] = row
        else:
            like = similar.like(name)
            unknown.append(f"{name} ({like}?)" if like else name)
    return rows, unknown


def _figures(sheet: Sheet, row: Row) -> dict[str, float]:
    figures = {key: sheet.number(row, key) for key in MEASURED if key in sheet.columns}
    stated = {key: value for key, value in figures.items() if value is not None}
    for key, value in stated.items():
        with sheet.blaming(row, key):
            Surveyed.model_validate({"project": "-", "pile": "-", key: value})
    return stated


def _check_distance(sheet: Sheet, row: Row, pile: PileSummary) -> None:
    distance = deviation(pile, "position")
    if distance is not None and distance > FARTHEST_FROM_PLAN:
        cause = InputError(
            'pile "{pile}" would stand {distance} m from its place in the schedule. '
            "Check its name, the unit, and whether x and y are swapped",
            pile=pile.pile,
            distance=f"{distance:.0f}",
        )
        raise sheet.fault(row, None, cause)


def _notes(unknown: list[str], surveyed: list[PileSummary]) -> list[str]:
    def listed(names: list[str]) -> str:
        return ", ".join([*names[:_MOST_NAMES], *["…"] * (len(names) > _MOST_NAMES)])

    unchecked = [
        p.pile for p in surveyed if p.as_built and not any(dict(p.as_built.tolerances).values())
    ]
    undriven = [pile.pile for pile in surveyed if pile.drive is None]
    notes: list[str] = []
    if unknown:
        notes.append(Note("Not read, since they are no piles: {names}.", names=listed(unknown)))
    if undriven:
        notes.append(Note("Surveyed, but not driven: {piles}.", piles=listed(undriven)))
    if unchecked:
        notes.append(Note("No [tolerances] are set for: {piles}.", piles=listed(unchecked)))
    return notes


def refuse_survey(
    sheet: Sheet, known: Mapping[str, PileSummary], wanted: Mapping[PileKey, PilePlan]
) -> None:
    """Asks about a schedule that looks like a survey, since it would hide every deviation."""
    changes = {
        key.pile: {name for name, value in plan if value != getattr(old, name)}
        for key, plan in wanted.items()
        if key.pile in known and (old := known[key.pile].plan) and None not in (old.x, old.y)
    }
    moved = [name for name, changed in changes.items() if changed & {"x", "y"}]
    only_places = all(changed <= set(MEASURED) for changed in changes.values())
    is_bare = set(sheet.columns) <= {"pile", "cut_off_level", *MEASURED}
    is_headed_so = any(_SURVEY_HEADING.search(cell.text) for cell in sheet.header.cells)
    driven = [name for name in moved if known[name].drive]
    if (driven and (only_places or is_bare)) or (moved and is_headed_so):
        question = InputError(
            '{source} moves pile "{pile}" as a survey would. '
            "If it is one, import it as a survey (rammlog import survey)",
            source=sheet.source,
            pile=(driven or moved)[0],
        )
        raise AmbiguityError(
            question, [Choice(Note("it is a revised schedule"), Hints(revised=True))]
        )
