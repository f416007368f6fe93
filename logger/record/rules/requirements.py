"""What a pile must show: the one rule for starting, importing, correcting and the office.

Many entries can state a requirement, in several databases that hear of each other late. So no
value is overwritten. The strictest one that still stands holds, and only an entry with name and
reason ends one for a driven pile. The order in which entries arrive changes nothing.
docs/requirement.md gives the rule with examples.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from logger.engineering.inputs.drive_inputs import Calibration, DriveInputs
from logger.engineering.inputs.requirement import (
    FIELDS,
    Requirement,
    asked_by,
    from_values,
    strictest_of,
)
from logger.engineering.judging.terms_in_force import TermsInForce
from logger.engineering.site.calibration import least_favourable_first
from logger.record.journal import entries
from logger.record.journal.authors import Stamp
from logger.record.journal.chain import split_ref
from logger.record.models.summaries import DriveSummary

B = TypeVar("B", bound=entries.Body)


@dataclass(frozen=True, slots=True)
class Stamped(Generic[B]):
    stamp: Stamp
    body: B


_Rows = Sequence[Stamped[entries.Planned]]


class Told(NamedTuple):
    """What a rig knows of a drive, or of one that is about to start."""

    inputs: DriveInputs
    pile_type: str | None
    hammer: str | None
    type_requirement: Requirement | None

    @classmethod
    def of(cls, drive: DriveSummary) -> "Told":
        return cls(drive.told, drive.pile_type, drive.hammer, drive.type_requirement)


class _Statement(NamedTuple):
    value: float
    stamp: Stamp


class _Replacement(NamedTuple):
    stamp: Stamp
    seen: tuple[str, ...] | None

    def knew(self, other: Stamp) -> bool:
        return self.stamp.knew(other, self.seen)


@dataclass(frozen=True, slots=True)
class PileKnowledge:
    """All in the record that bears on one pile's requirement. Each list is in order of time."""

    rows: Sequence[Stamped[entries.Planned]]
    revisions: Sequence[Stamped[entries.Revised]]  # its own, every type's and the project's
    calibrations: Sequence[Stamped[entries.Calibrated]]  # of the project
    drives: Sequence[DriveSummary]  # the real ones
    rigs: Mapping[str, str | None]  # by origin

    @property
    def plan(self) -> entries.PilePlan:
        return self.rows[-1].body.plan if self.rows else entries.PilePlan()

    @property
    def driven_as(self) -> list[str | None]:
        """A second rig may name another type. That must not shake off what is stricter."""
        return [drive.pile_type for drive in self.drives]

    def stamp(self, ref: str, time_ms: int) -> Stamp:
        origin, seq = split_ref(ref)
        return Stamp(origin, seq, time_ms, self.rigs.get(origin))


def terms_in_force(known: PileKnowledge, told: Told) -> TermsInForce:
    """What a drive of this pile is judged by."""
    inputs = told.inputs
    standing = [
        calibration
        for pile_type in dict.fromkeys([told.pile_type, *known.driven_as])
        for calibration in standing_calibrations(known.calibrations, pile_type, told.hammer)
    ]
    requirement = requirement_of(known, told.pile_type, told)
    ground_level = inputs.ground_level
    if ground_level is None and requirement.toe_level is not None:
        levels = [row.body.plan.ground_level for row in known.rows]
        ground_level = next((level for level in reversed(levels) if level is not None), None)
    calibrations = least_favourable_first([inputs.calibration, *standing], inputs)
    return TermsInForce(requirement, calibrations, ground_level)


def standing_calibrations(
    calibrations: Sequence[Stamped[entries.Calibrated]], pile_type: str | None, hammer: str | None
) -> list[Calibration | None]:
    """Those that no later one has replaced. There are several where two databases each made one."""
    own = [c for c in calibrations if (c.body.pile_type, c.body.hammer) == (pile_type, hammer)]
    return [
        each.body.calibration
        for each in own
        if not any(later.stamp.knew(each.stamp, later.body.seen) for later in own)
    ]


def requirement_of(
    known: PileKnowledge,
    pile_type: str | None,
    told: Told | None = None,
    fields: Sequence[str] = FIELDS,
) -> Requirement:
    """The strictest of all that stands. A pile that was not opened yet has nothing `told`."""
    revisions = [
        each
        for each in known.revisions
        if reaches(each.body, pile_type, known.plan)
        or (not each.body.replaces and each.body.pile_type in known.driven_as)
    ]
    rows = list(standing_rows(known))
    return strictest_of(
        (field, value)
        for field in fields
        for value in _standing_values(field, known, rows, revisions, pile_type, told)
    )


def reaches(revision: entries.Revised, pile_type: str | None, plan: entries.PilePlan) -> bool:
    """Where drive and schedule differ in the type, either can raise, and neither can lower."""
    types = {name for name in (pile_type, plan.pile_type) if name}
    if revision.pile_type is None:
        return True
    return types == {revision.pile_type} if revision.replaces else revision.pile_type in types


def _standing_values(
    field: str,
    known: PileKnowledge,
    standing: _Rows,
    revisions: Sequence[Stamped[entries.Revised]],
    pile_type: str | None,
    told: Told | None,
) -> Iterator[float]:
    revisions = [each for each in revisions if getattr(each.body.requirement, field) is not None]
    replacements = [_Replacement(r.stamp, r.body.seen) for r in revisions if r.body.replaces]
    fixed = [
        _Statement(fix.requirement.stated()[field], known.stamp(fix.entry, fix.time_ms))
        for drive in known.drives
        for fix in drive.requirement_fixes
        if field in fix.requirement.stated()
    ]
    fixes = [_Replacement(fix.stamp, None) for fix in fixed]
    for fix in fixed:
        if not any(each.knew(fix.stamp) for each in (*replacements, *fixes)):
            yield fix.value
    for revision in revisions:
        if not any(each.knew(revision.stamp) for each in replacements):
            yield getattr(revision.body.requirement, field)
    rows = list(_row_statements(field, known, standing, pile_type))
    for row in rows:
        if not any(_ends_row(each, row, rows) for each in (*replacements, *fixes)):
            yield row.value
    # What remains comes from a rig's settings, which a replacing revision overrides for good.
    if told is None or any(_overrides_settings(each.body, field, told) for each in revisions):
        return
    if (own := asked_by(told.inputs.criteria)[field]) is not None:
        yield own
    for statement in _settings_statements(field, known, standing, told):
        if not any(fix.knew(statement.stamp) for fix in fixes):
            yield statement.value


def _overrides_settings(revision: entries.Revised, field: str, told: Told) -> bool:
    """A replacing one does, but not for a type that asks more than its author could know."""
    if not (revision.replaces and revision.type_requirement and told.type_requirement):
        return revision.replaces
    asked = told.type_requirement.stated()
    return field not in asked or not from_values({field: asked[field]}).asks_more_than(
        revision.type_requirement
    )


def _ends_row(replacement: _Replacement, row: _Statement, rows: Sequence[_Statement]) -> bool:
    """Rigs import the same schedule, so an earlier row with a value that it knew ends too."""
    if replacement.knew(row.stamp):
        return True
    is_copy = any(each.value == row.value and replacement.knew(each.stamp) for each in rows)
    return is_copy and row.stamp.is_before(replacement.stamp)


def standing_rows(known: PileKnowledge) -> Iterator[Stamped[entries.Planned]]:
    """A later row of the same rig, or of an office that knew it, replaces a row.

    It does not once the pile's driving has begun.
    """
    starts = [known.stamp(drive.drive, drive.entered_ms) for drive in known.drives]
    early = [row for row in known.rows if all(row.stamp.is_before(start) for start in starts)]
    for row in known.rows:
        if not any(later.stamp.knew(row.stamp, later.body.seen or ()) for later in early):
            yield row


def _row_statements(
    field: str, known: PileKnowledge, standing: _Rows, pile_type: str | None
) -> Iterator[_Statement]:
    """Each value dates from the row that brought it: a row that repeats it states nothing new."""
    for row in standing:
        value, stamp = _row_value(field, row.body, pile_type), row.stamp
        if value is None:
            continue
        for earlier in reversed([each for each in known.rows if row.stamp.continues(each.stamp)]):
            if _row_value(field, earlier.body, pile_type) != value:
                break
            stamp = earlier.stamp
        yield _Statement(value, stamp)


def _row_value(field: str, row: entries.Planned, pile_type: str | None) -> float | None:
    """A pile that was driven as another type must still carry the load of the row's type."""
    value = row.plan.asked.get(field)
    is_other_type = pile_type is not None and row.plan.pile_type != pile_type
    if value is None and is_other_type and row.type_requirement and field != "max_set":
        return row.type_requirement.stated().get(field)
    return value


def _settings_statements(
    field: str, known: PileKnowledge, standing: _Rows, told: Told
) -> Iterator[_Statement]:
    """What the pile's drives were told, and the type's value where a row leaves the field empty."""
    for drive in known.drives:
        value = asked_by(drive.told.criteria)[field]
        if value is not None and (field != "max_set" or _sets_compare(Told.of(drive), told)):
            yield _Statement(value, known.stamp(drive.drive, drive.entered_ms))
    for row in standing:
        of_type = told.type_requirement
        value = of_type.stated().get(field) if of_type else None
        if value is not None and row.body.plan.asked.get(field) is None:
            yield _Statement(value, row.stamp)


def _sets_compare(one: Told, other: Told) -> bool:
    """A greatest set belongs to its hammer, and to the number of blows in a series."""
    return one.hammer == other.hammer and one.inputs.criteria.series == other.inputs.criteria.series
