"""The pile schedule: one row a pile, in the order of the plan."""

from dataclasses import dataclass
from pathlib import Path

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.notes import Note
from logger.exchange.imports.preview import FIRST_ROWS, Preview
from logger.exchange.imports.schedule_rows import PileRow, read_piles
from logger.exchange.imports.surveys import refuse_survey
from logger.exchange.imports.tabular.sheets import Hints, Row, Sheet, read_sheet
from logger.presentation.changes import PileChange, held_to_more
from logger.record import Record
from logger.record.admission.figures import plan_faults
from logger.record.admission.gate import GatedWriter, in_units
from logger.record.journal.entries import PilePlan
from logger.record.models.summaries import PileKey
from logger.record.operations import piles
from logger.record.operations.projects import project_to_plan
from logger.record.operations.revising import changed_verdicts
from logger.settings import Settings


@dataclass(frozen=True)
class ScheduleImport:
    added: list[str]
    changed: list[str]
    unchanged: list[str]
    notes: list[str]
    changes: list[PileChange]  # of verdict or acceptance
    kept: list[str]  # piles that keep a stricter requirement than their new row
    preview: Preview


def import_schedule(
    record: Record,
    path: Path,
    hints: Hints | None = None,
    *,
    project: str | None = None,
    allow_similar: bool = False,
    dry_run: bool = False,
) -> ScheduleImport:
    """A column that the file does not have leaves what the record knows as it is."""
    project = project_to_plan(record, project, allow_similar=allow_similar)
    sheet = read_sheet(path, vocabulary.SCHEDULE, hints)
    stated, notes = read_piles(sheet, record.settings)

    def checked(writer: GatedWriter, plans: dict[str, PilePlan]) -> dict[PileKey, PilePlan]:
        wanted = {}
        for name, (row, values) in stated.items():
            key = PileKey(project, name)
            with sheet.blaming(row, "pile"):
                writer.admit_name(key, allow_similar=allow_similar)
            wanted[key] = plans.get(name, PilePlan()).changed(**values)
            if sheet.is_withdrawn(row) and plans.get(name, wanted[key]) != wanted[key]:
                raise sheet.withdrawn(row)
            _check_figures(sheet, row, wanted[key], record.settings)
        return wanted

    if not dry_run and not record.exists:
        # Writing creates the database, which a refused import must not leave behind.
        with record.write(dry_run=True) as writer:
            checked(writer, {})
    with record.write(dry_run=dry_run) as writer:
        known = {pile.pile: pile for pile in writer.view.register(project)}
        plans = {name: pile.plan for name, pile in known.items() if pile.plan}
        wanted = checked(writer, plans)
        if not sheet.hints.revised:
            refuse_survey(sheet, known, wanted)
        entered = dict.fromkeys(key.pile for key in piles.plan(record, wanted))
        driven = [name for name in entered if name in known and known[name].drive]
        before = [known[name] for name in driven]
        late = Note(
            "Driving has begun on {piles}: a drive keeps its type and length.",
            piles=", ".join(driven),
        )
        replanned = [known[name] for name in entered if name in known]
        return ScheduleImport(
            added=[name for name in entered if name not in plans],
            changed=[name for name in entered if name in plans],
            unchanged=[name for name in stated if name not in entered],
            notes=[*notes, late] if driven else notes,
            changes=changed_verdicts(writer.view, before),
            kept=[key.pile for key in held_to_more(writer.view, replanned)],
            preview=_preview(sheet, stated),
        )


def _preview(sheet: Sheet, stated: dict[str, PileRow]) -> Preview:
    rows = [
        {"pile": name, **{"type" if key == "pile_type" else key: v for key, v in values.items()}}
        for name, (_, values) in list(stated.items())[:FIRST_ROWS]
    ]
    return Preview(sheet.column_readings(), rows)


def _check_figures(sheet: Sheet, row: Row, plan: PilePlan, settings: Settings) -> None:
    """Refuses a row here, where its line can be named. The record would refuse it too."""
    for key, fault in plan_faults(plan):
        cause = in_units(fault, settings.display.units)
        if key in sheet.columns:
            text = sheet.text(row, key)
            raise sheet.fault(row, key, InputError('"{text}": {cause}', text=text, cause=cause))
        raise sheet.fault(row, "pile", InputError("{key}: {cause}", key=key, cause=cause))
