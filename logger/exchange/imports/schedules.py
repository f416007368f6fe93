"""The pile schedule: one row a pile, in the order of the plan."""

from dataclasses import dataclass
from pathlib import Path

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.preview import FIRST_ROWS, Preview
from logger.exchange.imports.tabular.csv_cells import printable
from logger.exchange.imports.tabular.headers import plain
from logger.exchange.imports.tabular.sheets import Hints, Row, Sheet, read_sheet
from logger.presentation.changes import PileChange, held_to_more
from logger.record import Record
from logger.record.admission.figures import plan_faults
from logger.record.admission.gate import GatedWriter, in_units
from logger.record.journal.entries import PilePlan
from logger.record.models.summaries import PileKey
from logger.record.operations import piles
from logger.record.operations.revising import changed_verdicts
from logger.settings import Settings
from logger.validation.base import clean_name
from logger.validation.quantities import parse_quantity
from logger.validation.units import Dimension

Stated = dict[str, object]  # what a row says, by the keys of PilePlan


@dataclass(frozen=True)
class ScheduleImport:
    added: list[str]
    changed: list[str]
    unchanged: list[str]
    notes: list[str]
    changes: list[PileChange]  # of verdict or acceptance
    kept: list[str]  # driven piles that keep a stricter requirement than their new row
    preview: Preview


def import_schedule(
    record: Record,
    path: Path,
    hints: Hints | None = None,
    *,
    allow_similar: bool = False,
    dry_run: bool = False,
) -> ScheduleImport:
    """A column that the file does not have leaves what the record knows as it is."""
    project = record.settings.site()[0].id
    sheet = read_sheet(path, vocabulary.SCHEDULE, hints)
    stated, rows, notes = _read_piles(sheet, record.settings)

    def checked(writer: GatedWriter, plans: dict[str, PilePlan]) -> dict[PileKey, PilePlan]:
        wanted = {}
        for name, values in stated.items():
            key = PileKey(project, name)
            with sheet.blaming(rows[name], "pile"):
                writer.admit_name(key, allow_similar=allow_similar)
            wanted[key] = plans.get(name, PilePlan()).changed(**values)
            _check_figures(sheet, rows[name], wanted[key], record.settings)
        return wanted

    if not dry_run and not record.exists:
        # Writing creates the database, which a refused import must not leave behind.
        with record.write(dry_run=True) as writer:
            checked(writer, {})
    with record.write(dry_run=dry_run) as writer:
        known = {pile.pile: pile for pile in writer.view.register(project)}
        plans = {name: pile.plan for name, pile in known.items() if pile.plan}
        wanted = checked(writer, plans)
        entered = dict.fromkeys(key.pile for key in piles.plan(record, wanted))
        driven = [name for name in entered if name in known and known[name].drive]
        before = [known[name] for name in driven]
        late = [f"Driving has begun on {', '.join(driven)}: a drive keeps its type and length."]
        return ScheduleImport(
            added=[name for name in entered if name not in plans],
            changed=[name for name in entered if name in plans],
            unchanged=[name for name in stated if name not in entered],
            notes=notes + late if driven else notes,
            changes=changed_verdicts(writer.view, before),
            kept=[key.pile for key in held_to_more(writer.view, before)],
            preview=_preview(sheet, stated),
        )


def _preview(sheet: Sheet, stated: dict[str, Stated]) -> Preview:
    rows = [
        {"pile": name, **{"type" if key == "pile_type" else key: v for key, v in values.items()}}
        for name, values in list(stated.items())[:FIRST_ROWS]
    ]
    return Preview(sheet.column_readings(), rows)


def _check_figures(sheet: Sheet, row: Row, plan: PilePlan, settings: Settings) -> None:
    """Refuses a row here, where its line can be named. The record would refuse it too."""
    for key, fault in plan_faults(plan):
        cause = str(in_units(fault, settings.display.units))
        if key in sheet.columns:
            raise sheet.fault(row, key, f'"{sheet.text(row, key)}": {cause}')
        raise sheet.fault(row, "pile", f"{key}: {cause}")


def _read_piles(
    sheet: Sheet, settings: Settings
) -> tuple[dict[str, Stated], dict[str, Row], list[str]]:
    if len(sheet.columns) == 1 and sheet.unknown:  # most likely no schedule at all
        raise sheet.missing("type")
    stated: dict[str, Stated] = {}
    rows: dict[str, Row] = {}
    lines: dict[str, int] = {}
    notes = sheet.notes()
    for row in sheet.rows:
        name = sheet.text(row, "pile")
        if _is_no_pile(sheet, row, name):
            notes.append(sheet.passed_over(row))
            continue
        with sheet.blaming(row, "pile"):
            if name is None:
                raise InputError("this pile has no name: give it one, or remove the row")
            name = clean_name(name)
            if (first := lines.setdefault(name.casefold(), row.line)) != row.line:
                raise InputError(f'pile "{name}" is in line {first} too: rename or remove one')
        stated[name], rows[name] = _stated(sheet, row, settings), row
    if not stated:
        raise InputError(f"{sheet.source}: there is no pile under the header")
    return stated, rows, list(map(printable, notes))


def _is_no_pile(sheet: Sheet, row: Row, name: str | None) -> bool:
    """Whether the row is a total, or a line of text among the piles."""
    if sheet.cell(row, "type").text:
        return False
    if sheet.is_total(row):
        return True
    alone = sum(bool(cell.text) for cell in row.cells) == 1 and len(sheet.columns) > 1
    return alone and (name is None or ":" in name or (" " in name and "type" in sheet.columns))


def _stated(sheet: Sheet, row: Row, settings: Settings) -> Stated:
    stated: Stated = {}
    for key in [key for key in sheet.columns if key != "pile"]:
        name = "pile_type" if key == "type" else key
        value = _value(sheet, row, key, settings)
        with sheet.blaming(row, key):
            stated[name] = getattr(PilePlan.model_validate({name: value}), name)
    return stated


def _value(sheet: Sheet, row: Row, key: str, settings: Settings) -> object:
    text = sheet.text(row, key) or ""
    if key == "type":
        with sheet.blaming(row, key):
            return settings.type_named(text) if text else None
    if key == "test_pile":
        if plain(text) not in vocabulary.YES | vocabulary.NO:
            raise sheet.fault(row, key, f'"{text}" is neither yes nor no: write one of them')
        return plain(text) in vocabulary.YES
    if key == "rake" and plain(text) in vocabulary.PLUMB:
        return 0.0
    if key == "rake" and ":" in text:
        with sheet.blaming(row, key):
            return parse_quantity(text, Dimension.ANGLE)
    return sheet.number(row, key)
