"""The checks of figures and names that every entry of this database's own must pass.

What a gauge gives and what another database sends is never refused.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from logger.engineering.limits import possible
from logger.errors import InputError
from logger.record.admission import figures
from logger.record.journal import entries
from logger.record.journal.chain import Entry, split_ref
from logger.record.models.summaries import PileKey
from logger.record.view import View
from logger.record.writer import Writer
from logger.validation.similar_names import SimilarNames
from logger.words import Measure, Units

_CHECKS_AGAINST_RECORD: dict[type[entries.Body], Callable[[View, Any], Iterable[InputError]]] = {
    entries.DriveStarted: figures.start_faults,
    entries.StepTaken: figures.step_faults,
    entries.InputsCorrected: figures.correction_faults,
    entries.DriveMoved: figures.correction_faults,
    entries.StruckOut: figures.striking_faults,
    entries.Revised: lambda view, body: possible.named(figures.revision_faults(view, body)),
}
CHECKED_KINDS = {*_CHECKS_AGAINST_RECORD, entries.BlowsMoved, entries.Planned, entries.LoadTested}


class _Names:
    """The piles of one project."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)

    @cached_property
    def similar(self) -> SimilarNames:
        return SimilarNames(self.known)


class GatedWriter(Writer):
    units: Units = "si"  # of its messages
    on_rig = False
    _in_log = False

    @cached_property
    def _names(self) -> dict[str, _Names]:
        return {}

    @cached_property
    def _faults_before_move(self) -> dict[str, dict[int, InputError]]:
        return {}

    @cached_property
    def _new_drives(self) -> set[str]:
        return set()

    def append(
        self, body: entries.Body, time_ms: int | None = None, trace: bytes | None = None
    ) -> Entry:
        if not isinstance(body, entries.BlowStruck) and body.kind not in entries.GAUGE_KINDS:
            if isinstance(body, entries.DriveStarted | entries.DriveMoved | entries.Planned):
                self.admit_name(PileKey(body.project, body.pile))
            if self.on_rig and not self._in_log:
                self._check_own(body)
            for fault in self._faults(body):
                raise in_units(fault, self.units)
        entry = super().append(body, time_ms, trace)
        if isinstance(body, entries.DriveStarted):
            self._new_drives.add(entry.ref)
        return entry

    def _check_own(self, body: entries.Body) -> None:
        """The office would refuse a rig's entry that changes what another record wrote."""
        drives, named = body.drives_named(), body.entries_named()
        if not (drives or named):
            return
        view = self.view
        own = view.own_origins()
        is_foreign = any(split_ref(ref)[0] not in own for ref in (*drives, *named))
        if is_foreign or any(view.drive_summary(ref).is_reported for ref in drives):
            raise InputError(
                "This would change what another rig or the office has recorded. "
                "Do it there, or in the office."
            )

    def admit_name(self, key: PileKey, *, allow_similar: bool = False) -> None:
        """Asks about a new name that is like a known one. Once admitted, it counts as known."""
        if key.project not in self._names:
            self._names[key.project] = _Names(self.view.pile_names(key.project))
        names = self._names[key.project]
        if key.pile in names.known:
            return
        if not allow_similar and (like := names.similar.like(key.pile)):
            raise InputError(
                'Did you mean {like}? If "{pile}" is another pile, '
                "allow a similar name (--allow-similar).",
                like=like,
                pile=key.pile,
            )
        names.similar.add(key.pile)
        names.known[key.pile] = None

    def check_moves(self) -> None:
        """Checks the drives that blows were moved into, at the end of the transaction.

        A move is whole only with the changes of drop and depth that are entered after it.
        """
        for drive, before in self._faults_before_move.items():
            for fault in figures.faults_since(self.view, drive, before):
                cause = InputError("This would leave an impossible figure: {cause}", cause=fault)
                raise in_units(cause, self.units)

    def _faults(self, body: entries.Body) -> Iterable[InputError]:
        # A log's many rows are checked in one pass at its end, within its one transaction.
        match body:
            case entries.DriveStarted():
                self._in_log = body.source is not None
            case entries.StepTaken() if self._in_log:
                return ()
            case entries.DriveFinished() if self._in_log:
                self._in_log = False
                return figures.drive_faults(self.view, body.drive).values()
            case entries.BlowsMoved(target=str(target)) if target not in self._new_drives:
                # A new drive was checked at its start, and takes the blows as they are.
                self._faults_before_move.setdefault(target, figures.drive_faults(self.view, target))
            case entries.Planned():
                return possible.named(figures.plan_faults(body.plan))
            case entries.LoadTested():
                return possible.named(possible.LOAD.faults("resistance", body.resistance))
        check = _CHECKS_AGAINST_RECORD.get(type(body))
        return check(self.view, body) if check else ()


def in_units(fault: InputError, units: Units) -> InputError:
    def shown(value: object) -> object:
        if isinstance(value, possible.Amount):
            unit = Measure[value.kind.upper()].unit(units)
            return value.shown(unit.symbol, unit.factor)
        return in_units(value, units) if isinstance(value, InputError) else value

    return InputError(fault.template, **{name: shown(v) for name, v in fault.values.items()})
