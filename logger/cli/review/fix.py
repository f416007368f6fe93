"""`rammlog fix`: corrections. Each is a new entry with name and reason."""

from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import App, Parameter

from logger.cli.common import values
from logger.cli.common.naming import AllowSimilar
from logger.cli.common.options import Config, Json, Project, open_record
from logger.cli.common.output import print_json
from logger.cli.pile.lookup import blow_ids, chosen_span, drive_of
from logger.cli.pile.show import print_blows, print_drive, print_pile
from logger.engineering.dynamic.formulas import Formula
from logger.errors import InputError
from logger.presentation.tabular.json_documents import blow_document
from logger.record import Record
from logger.record.models.details import BlowDetail
from logger.record.models.summaries import PileKey
from logger.record.operations import corrections, identity, moving
from logger.record.operations.driving import own_key
from logger.record.operations.naming import naming
from logger.validation.base import clean_name
from logger.words import Words

app = App(name="fix", help="Correct a mistake in the record. The original stays visible.")

Blows = Annotated[str | None, Parameter(help="Their numbers: 7, 7-12, or 7- for all from there.")]
Series = Annotated[str | None, Parameter(help="Or whole series, also those by hand: 2, 2-3 or 2-.")]
Drive = Annotated[int | None, Parameter(help="Which of the pile's drives. Default: the last.")]
NewType = Annotated[str | None, Parameter(help="For a pile that was never opened: its type.")]
EndDepth = Annotated[
    values.Depth | None, Parameter(help="For a pile that was never opened: its final depth.")
]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Signed:
    by: Annotated[str, Parameter(help="Who corrects it.")]
    reason: Annotated[str, Parameter(help="Why.")]
    project: Project = None
    config: Config = None


@app.command(sort_key=0)
def unassigned(*, json: Json = False, config: Config = None) -> None:
    """List the blows that came while no pile was open."""
    with open_record(config) as record:
        blows = _blows_of(record, None, None, None)
        if json:
            documents = [{**blow_document(blow), "struck_out": blow.struck_out} for blow in blows]
            print_json({"blows": documents})
        elif blows:
            print_blows(blows, record.words())
        else:
            print("Every blow belongs to a pile.")


@app.command(sort_key=1)
def assign(
    pile: str,
    /,
    *,
    blows: Blows = None,
    type: NewType = None,
    depth: EndDepth = None,
    allow_similar: AllowSimilar = False,
    signed: Signed,
) -> None:
    """Start was forgotten: give unassigned blows, by default all, to a pile."""
    with open_record(signed.config) as record:
        ids = blow_ids(_blows_of(record, None, None, None), blows)
        target = _target(record, pile, signed.project)
        with naming(record, target, allow_similar=allow_similar):
            count = moving.move_blows(record, ids[0], ids[-1], target, **_how(type, depth, signed))
        _print_moved(record, count, target)


@app.command(sort_key=2)
def move(
    pile: str,
    /,
    *,
    to: str | None = None,
    unassign: bool = False,
    blows: Blows = None,
    series: Series = None,
    drive: Drive = None,
    type: NewType = None,
    depth: EndDepth = None,
    allow_similar: AllowSimilar = False,
    signed: Signed,
) -> None:
    """The wrong pile was open, or finish was forgotten: move a drive, or a part, --to another."""
    if unassign == (to is not None):
        raise InputError("Give the pile to move them --to, or --unassign.")
    if blows is not None and series is not None:
        raise InputError("Give either --blows or --series.")
    how = _how(type, depth, signed)
    with open_record(signed.config) as record:
        key = record.key(pile, signed.project)
        target = None if to is None else PileKey(key.project, clean_name(to))
        with naming(record, target, allow_similar=allow_similar), record.read() as view:
            source = drive_of(record, pile, signed.project, drive)
            if target and blows is None and series is None:
                count = moving.move_drive(record, source.summary.drive, target, **how)
            else:
                first, last = chosen_span(view, source, blows, series)
                count = moving.move_blows(record, first, last, target, **how)
        _print_moved(record, count, target)
        _print(record, key)


def _target(record: Record, pile: str, project: str | None) -> PileKey:
    return own_key(record, pile) if record.settings.rig else record.key(pile, project)


def _how(type: str | None, depth: float | None, signed: Signed) -> dict[str, Any]:
    return {"by": signed.by, "reason": signed.reason, "pile_type": type, "depth": depth}


def _print_moved(record: Record, count: int, target: PileKey | None) -> None:
    print(f"Moved {Words().blows(count)}.")
    if target:
        _print(record, target)


@app.command(sort_key=3)
def strike_out(
    pile: str | None = None,
    /,
    *,
    blows: Blows = None,
    entry: int | None = None,
    drive: Drive = None,
    undo: bool = False,
    signed: Signed,
) -> None:
    """Strike out false blows, or a wrong step or note. With no pile: unassigned blows.

    Parameters
    ----------
    entry
        The number of a step or note, as `rammlog pile show` lists it.
    undo
        Take an earlier striking out back.
    """
    if (blows is None) == (entry is None):
        raise InputError("Give either --blows or --entry.")
    with open_record(signed.config) as record:
        key = None if pile is None else record.key(pile, signed.project)
        if entry is None:
            ids = blow_ids(_blows_of(record, pile, signed.project, drive), blows)
        else:
            with record.read() as view:
                ids = [e.id for e in view.pile(key).events if e.id == entry][:1] if key else []
            if not ids:
                raise InputError(f"--entry: name the pile that has the entry {entry}.")
        corrections.strike_out(record, ids, by=signed.by, reason=signed.reason, restore=undo)
        print("Restored." if undo else "Struck out.")
        if key:
            _print(record, key)


@app.command(sort_key=4)
def inputs(
    pile: str,
    /,
    *,
    type: str | None = None,
    hammer: str | None = None,
    length: values.PositiveLength | None = None,
    pile_mass: values.Mass | None = None,
    ram: values.Mass | None = None,
    drop: values.PositiveLength | None = None,
    efficiency: values.Efficiency | None = None,
    depth: values.Depth | None = None,
    ground_level: values.Length | None = None,
    rake: values.Rake | None = None,
    required_resistance: values.Force | None = None,
    min_depth: values.PositiveLength | None = None,
    formula: Formula | None = None,
    restrike: Annotated[bool | None, Parameter(negative="--no-restrike")] = None,
    test_pile: Annotated[bool | None, Parameter(negative="--no-test-pile")] = None,
    confirm: Annotated[bool, Parameter(help="Vouch for what an import could only assume.")] = False,
    drive: Drive = None,
    signed: Signed,
) -> None:
    """Correct what a drive started with, such as a wrong length or drop, and judge it again."""
    with open_record(signed.config) as record:
        corrected = corrections.correct_inputs(
            record,
            drive_of(record, pile, signed.project, drive).summary.drive,
            by=signed.by,
            reason=signed.reason,
            pile_type=type,
            hammer=hammer,
            confirm=confirm,
            length=length,
            pile_mass=pile_mass,
            ram=ram,
            drop=drop,
            efficiency=efficiency,
            depth=depth,
            ground_level=ground_level,
            rake=rake,
            required_resistance=required_resistance,
            min_depth=min_depth,
            formula=formula,
            restrike=restrike,
            test_pile=test_pile,
        )
        print_drive(record, corrected)


@app.command(sort_key=5)
def same_pile(pile: str, /, *, signed: Signed) -> None:
    """Vouch that drives which do not look so are of this one pile."""
    with open_record(signed.config) as record:
        key = record.key(pile, signed.project)
        print_pile(record, identity.same_pile(record, key, by=signed.by, reason=signed.reason))


def _blows_of(
    record: Record, pile: str | None, project: str | None, drive: int | None
) -> list[BlowDetail]:
    if pile is not None:
        return drive_of(record, pile, project, drive).blows
    with record.read() as view:
        return view.unassigned()


def _print(record: Record, key: PileKey) -> None:
    with record.read() as view:
        print_pile(record, view.known_summary(key))
