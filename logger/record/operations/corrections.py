"""Mending mistakes. Each is a new entry with name and reason, and the original stays visible."""

from collections.abc import Sequence

from sqlalchemy import select

from logger.engineering.dynamic.formulas import Formula
from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging import steps
from logger.errors import InputError
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary
from logger.record.operations.mounting import hammer_named
from logger.record.operations.preparing import Design, design_of, up_to_date
from logger.record.operations.revising import revise
from logger.record.rules.requirements import Told
from logger.record.storage.schema import blows, events
from logger.record.store import Record
from logger.record.view import View


def strike_out(
    record: Record, ids: Sequence[int], *, by: str, reason: str, restore: bool = False
) -> None:
    """Strikes out false blows, wrong steps or wrong notes of one drive; or takes that back."""
    with record.write() as writer:
        view = writer.view
        found = [view.entry(id_) for id_ in ids]
        for entry in found:
            body = entries.decode(entry.kind, entry.body)
            strikable = isinstance(body, entries.BlowStruck | entries.StepTaken | entries.PileEntry)
            if not strikable or isinstance(
                body, entries.Decided | entries.Planned | entries.Rejudged
            ):
                raise InputError("Only a blow, a step or a note can be struck out.")
        drive, struck = whereabouts(view, ids)
        if restore and False in struck:
            raise InputError("This is not struck out.")
        if not restore and True in struck:
            raise InputError("This is struck out already.")
        writer.append(
            entries.StruckOut(
                drive=drive or None,
                targets=tuple(entry.ref for entry in found),
                restore=restore,
                by=by,
                reason=reason,
            )
        )


def whereabouts(view: View, ids: Sequence[int]) -> tuple[str, set[bool]]:
    """The one drive that these entries are in, and whether they are struck out."""
    if len(ids) > entries.MOST_TARGETS:
        raise InputError("This is too much for one entry: take it in several steps.")
    queries = (select(t.c.drive, t.c.struck_out).where(t.c.entry.in_(ids)) for t in (blows, events))
    rows = [row for query in queries for row in view.connection.execute(query)]
    if len({row.drive for row in rows}) != 1:
        raise InputError("Choose at least one blow, and all from one drive.")
    return rows[0].drive, {row.struck_out for row in rows}


def correct_inputs(
    record: Record,
    drive: str,
    *,
    by: str,
    reason: str,
    pile_type: str | None = None,
    hammer: str | None = None,
    length: float | None = None,
    pile_mass: float | None = None,
    ram: float | None = None,
    drop: float | None = None,
    efficiency: float | None = None,
    depth: float | None = None,
    ground_level: float | None = None,
    rake: float | None = None,
    required_resistance: float | None = None,
    min_depth: float | None = None,
    formula: Formula | None = None,
    restrike: bool | None = None,
    test_pile: bool | None = None,
    confirm: bool = False,
) -> DriveSummary:
    """Replaces what a drive started with, and judges it again. Its later steps stay.

    `confirm` vouches for a hammer or pile that an import could only assume.
    """
    with record.write() as writer:
        view = writer.view
        summary = view.drive_summary(drive)
        old = summary.told
        design = Design(summary.pile_type, old.pile, old.criteria, summary.type_requirement)
        if pile_type:
            design = design_of(record.settings, view, summary.key, pile_type)
        pile = design.pile
        if length is not None or pile_mass is not None:
            pile = pile.with_length(pile.length if length is None else length, pile_mass)
        fitted = old.hammer if hammer is None else hammer_named(record.settings, view, hammer)
        new = old.changed(
            pile=pile,
            hammer=fitted.changed(**_given(ram=ram, drop=drop, efficiency=efficiency)),
            criteria=design.criteria.changed(**_given(formula=formula)),
            unconfirmed=old.unconfirmed and not confirm,
            depth_unknown=old.depth_unknown and depth is None,
            **_given(depth=depth, ground_level=ground_level, rake=rake),
            **_given(restrike=restrike, test_pile=test_pile),
        )
        names = (design.pile_type, hammer or summary.hammer)
        if pile_type or hammer:
            told = Told(new, *names, design.type_requirement)
            new = up_to_date(view, summary.key, told, drive=drive)
        revised = Requirement(required_resistance=required_resistance, min_depth=min_depth)
        new = new.changed(criteria=revised.written_into(new.criteria))
        is_corrected = new != old or names != (summary.pile_type, summary.hammer)
        in_force = (Requirement.of(each.inputs.criteria) for each in view.drives_of(summary.key))
        is_revised = any(revised.differences(each).stated() for each in in_force)
        if not (is_corrected or is_revised):
            raise InputError("This changes nothing.")
        if is_corrected:
            writer.append(
                entries.InputsCorrected(
                    drive=drive,
                    inputs=new,
                    former=old,
                    pile_type=design.pile_type if pile_type else None,
                    type_requirement=design.type_requirement if pile_type else None,
                    hammer=hammer,
                    rules=entries.RULES,
                    by=by,
                    reason=reason,
                )
            )
        if revised.stated():  # A requirement belongs to the pile, and not to one of its drives.
            project, name = summary.key
            revise(record, project, revised, pile=name, by=by, reason=reason)
        return writer.view.drive_summary(drive)


def _given(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def add_step(
    record: Record, drive: str, step: steps.Step, *, before: int | None = None, by: str, reason: str
) -> DriveSummary:
    """A step that was forgotten: before the blow with that id, or at the end of the drive."""
    with record.write() as writer:
        view = writer.view
        if before is not None and whereabouts(view, [before])[0] != drive:
            raise InputError("Choose at least one blow, and all from one drive.")
        signed = entries.Correction(by=by, reason=reason)
        anchor = None if before is None else view.entry(before).ref
        writer.append(
            entries.StepTaken(drive=drive, step=step, before=anchor, late=True, **dict(signed))
        )
        return writer.view.drive_summary(drive)
