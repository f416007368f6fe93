"""Entering a driving log as one finished drive."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from logger.engineering.inputs.drive_inputs import DriveInputs
from logger.engineering.judging.possible_steps import StepCheck, deepest_toe
from logger.engineering.limits.possible import hammer_faults, named, pile_faults
from logger.engineering.plant.hammer import Hammer
from logger.engineering.plant.pile import Pile
from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.logs.equipment import (
    Provenance,
    choose_hammer,
    is_of_type,
    is_same,
    stated_pile,
)
from logger.exchange.imports.logs.from_diggs import log_from_diggs
from logger.exchange.imports.logs.from_table import log_from
from logger.exchange.imports.logs.gml import LARGEST_XML, is_xml
from logger.exchange.imports.logs.model import Log
from logger.exchange.imports.logs.to_steps import DEPTH_SLACK, Course, course_of
from logger.exchange.imports.notes import Note, printable
from logger.exchange.imports.preview import Preview
from logger.exchange.imports.tabular.sheets import Hints, sheet_from
from logger.record import Record
from logger.record.admission.gate import GatedWriter, in_units
from logger.record.journal import entries
from logger.record.models.summaries import DriveSummary, PileKey, PileSummary
from logger.record.operations.driving import enter_log, own_key
from logger.record.operations.mounting import as_mounted
from logger.record.operations.preparing import prepare_drive
from logger.record.view import View
from logger.record.writer import Writer
from logger.settings.model import PileType
from logger.textfile import read_bytes
from logger.validation.base import LONGEST_TEXT
from logger.words import Measure, Words

_FILES_OWN_TYPE = "as in the file"
_FORCE_SLACK = 1.0  # of rounding, in newtons


@dataclass(frozen=True, kw_only=True)
class Given:
    """What the user says of the drive. It comes before what the file says."""

    pile_type: str | None = None
    hammer: str | None = None
    ground_level: float | None = None
    depth: float | None = None
    driven: datetime | None = None
    restrike: bool = False
    again: bool = False
    from_pile: str | None = None  # its name in a file that holds several
    record_number: int | None = None  # of several that a DIGGS file has for one pile
    allow_similar: bool = False
    by: str | None = None


@dataclass(frozen=True)
class LogImport:
    added: bool
    pile: PileSummary
    drive: DriveSummary
    rows: int
    increments: bool
    notes: list[str]
    doubts: list[str]
    preview: Preview | None  # of a table


def import_log(
    record: Record,
    path: Path,
    pile: str,
    given: Given | None = None,
    hints: Hints | None = None,
    *,
    dry_run: bool = False,
) -> LogImport:
    given, hints = given or Given(), hints or Hints()
    given = replace(given, from_pile=hints.from_pile or given.from_pile)
    key = own_key(record, pile)
    log = _read(path, given.from_pile or key.pile, given, hints)
    source = entries.Source(name=path.name.encode(errors="replace").decode(), digest=log.digest)

    def enter(writer: GatedWriter) -> LogImport:
        writer.admit_name(key, allow_similar=given.allow_similar)
        found = Provenance()
        drive = _imported_before(writer.view, key, source)
        added = drive is None
        if drive is None:
            found.notes += log.notes
            found.doubts += log.doubts
            drive = _enter(record, writer, key, log, source, given, found)
        rows = sum(count.blows is not None for count in log.counts)
        summary = writer.view.known_summary(key)
        notes, doubts = _printable(found.notes), _printable(found.doubts)
        return LogImport(added, summary, drive, rows, log.increments, notes, doubts, log.preview)

    if not dry_run and not record.exists:
        # Writing creates the database, which a refused import must not leave behind.
        with record.write(dry_run=True) as writer:
            enter(writer)
    with record.write(dry_run=dry_run) as writer:
        return enter(writer)


def _printable(notes: list[str]) -> list[str]:
    return [note if isinstance(note, Note) else printable(note) for note in notes]


def _read(path: Path, name: str, given: Given, hints: Hints) -> Log:
    data = read_bytes(path, LARGEST_XML)
    if is_xml(data):
        log = log_from_diggs(data, str(path), name, given.record_number, hints.encoding)
    else:
        log = log_from(sheet_from(data, str(path), vocabulary.LOG, hints), name)
    if not any(count.blows for count in log.counts):
        raise InputError("{source}: holds no blows", source=str(path))
    if log.pile_name not in (None, name):
        if given.from_pile:
            raise InputError(
                '{source}: has no pile "{pile}", only "{other}"',
                source=str(path),
                pile=name,
                other=log.pile_name,
            )
        log.notes.append(Note('The file calls this pile "{pile}".', pile=log.pile_name))
    return log


def _imported_before(view: View, key: PileKey, source: entries.Source) -> DriveSummary | None:
    drives = view.drives_of(key)
    return next(
        (d for d in drives if d.start.source and d.start.source.digest == source.digest), None
    )


def _enter(
    record: Record,
    writer: Writer,
    key: PileKey,
    log: Log,
    source: entries.Source,
    given: Given,
    found: Provenance,
) -> DriveSummary:
    words = record.words()
    started = _prepare(record, writer.view, key, log, given, found)
    inputs = started.inputs
    course = course_of(
        log, start=given.depth, ground_level=inputs.ground_level, rake=inputs.rake, words=words
    )
    found.notes += course.notes
    inputs = _judged_by(inputs, log, course, given, found, words)
    started = started.changed(inputs=inputs, simulated=log.simulated, by=given.by)
    driven = given.driven or log.driven
    if driven and driven.tzinfo is None:
        driven = driven.replace(tzinfo=words.zone)
    drive = enter_log(record, started, course.steps, source, driven=driven, again=given.again)
    assert drive is not None
    doubts = [(None, printable(f"At import: {' '.join(found.doubts)}"))] if found.doubts else []
    for depth, text in [*course.remarks, *doubts]:
        remark = {"text": text[:LONGEST_TEXT], "depth": depth, "by": given.by}
        writer.append(entries.Remarked.model_validate(key._asdict() | remark))
    return drive


def _judged_by(
    inputs: DriveInputs, log: Log, course: Course, given: Given, found: Provenance, words: Words
) -> DriveInputs:
    start = inputs.depth if course.start is None else course.start
    if given.again and given.depth is None and start < inputs.depth - DEPTH_SLACK:
        raise InputError(
            "The log begins at {start}, but the pile is down to {depth} already. "
            "Remove the rows that it has, or confirm the start with --depth.",
            start=words.quantity(start, Measure.LENGTH),
            depth=words.quantity(inputs.depth, Measure.LENGTH),
        )
    is_first = not start and not any(count.end is not None for count in log.counts)
    depth_unknown = course.start is None and (is_first or inputs.depth_unknown)
    if depth_unknown:
        found.notes.append(Note("The file gives no depth, so it is unknown. --depth sets it."))
    deepest = _final_depth(course, start)
    length = words.quantity(inputs.pile.length, Measure.LENGTH)
    if deepest > deepest_toe(inputs.pile.length, inputs.hammer):
        found.doubts.append(
            Note(
                "The toe reaches {depth}, but the pile is {length} long: is it another pile?",
                depth=words.quantity(deepest, Measure.LENGTH),
                length=length,
            )
        )
    if log.pile_length and not is_same(log.pile_length, inputs.pile.length):
        found.doubts.append(
            Note(
                "The file's pile is {stated} long, and this one {length}.",
                stated=words.quantity(log.pile_length, Measure.LENGTH),
                length=length,
            )
        )
    if not found.doubts:
        checked = StepCheck(inputs.changed(depth=start))
        faults = [*named(hammer_faults(inputs.hammer)), *named(pile_faults(inputs.pile))]
        faults += filter(None, [checked.take(step, logged=True) for step in course.steps])
        found.doubts += [Note.of(in_units(fault, words.units)) for fault in faults[:1]]
    criteria, required = inputs.criteria, log.required_resistance
    if (required or 0.0) > (criteria.required or 0.0) + _FORCE_SLACK:
        criteria = criteria.changed(required_resistance=required)
        found.notes.append(
            Note(
                "Required resistance: {force} from the file, which is more than the site asks for.",
                force=words.quantity(required, Measure.FORCE),
            )
        )
    return inputs.changed(
        depth=start, depth_unknown=depth_unknown, criteria=criteria, unconfirmed=bool(found.doubts)
    )


def _final_depth(course: Course, depth: float) -> float:
    for counted in course.manual_counts:
        depth = depth + counted.penetration if counted.depth is None else counted.depth
    return depth


def _prepare(
    record: Record, view: View, key: PileKey, log: Log, given: Given, found: Provenance
) -> entries.DriveStarted:
    settings, words = as_mounted(record.settings, view), record.words()
    hammer_name, hammer = choose_hammer(log, settings, given.hammer, found, words)
    known = view.summary(key)
    typed_in_record = known is not None and bool(known.pile_type or known.blow_count)
    has_type = bool(given.pile_type) or typed_in_record
    own = stated_pile(log.pile, None, found) if log.pile and not has_type else None
    levels = (given.ground_level, log.ground_level)
    with _equipped(record, hammer_name, hammer, own) as site:
        started = prepare_drive(
            site,
            view,
            key,
            pile_type=_FILES_OWN_TYPE if own else given.pile_type,
            ground_level=next((level for level in levels if level is not None), None),
            restrike=given.restrike or log.restrike,
        )
    if given.ground_level is None and log.ground_level is not None:
        level = words.quantity(log.ground_level, Measure.LENGTH)
        found.notes.append(Note("Ground level: {level}, from the file.", level=level))
    if own:
        return started.changed(pile_type=None)
    inputs = started.inputs
    if log.pile and not is_of_type(log.pile, inputs.pile):
        inputs = inputs.changed(calibration=None, references=())
    pile = stated_pile(log.pile, inputs.pile, found) if log.pile else None
    return started.changed(inputs=inputs.changed(pile=pile or inputs.pile))


def _equipped(record: Record, hammer_name: str, hammer: Hammer, pile: Pile | None) -> Record:
    """The site as if it had this hammer and pile, so that only their calibration applies."""
    settings = record.settings
    changes: dict[str, object] = {
        "rig": settings.site()[1].changed(hammer=hammer_name),
        "hammers": {hammer_name: hammer},
    }
    if pile:
        changes["pile_types"] = {_FILES_OWN_TYPE: PileType(**dict(pile))}
    return Record(settings.model_copy(update=changes))
