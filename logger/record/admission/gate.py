"""The checks of figures and names that every entry of this database's own must pass.

What a gauge gives and what another database sends is never refused.
"""

from collections.abc import Iterable
from functools import cached_property

from logger.engineering.limits import possible
from logger.errors import InputError
from logger.record.admission import figures
from logger.record.journal import entries
from logger.record.journal.chain import Entry
from logger.record.models.summaries import PileKey
from logger.record.writer import Writer
from logger.validation.similar_names import SimilarNames
from logger.words import Measure, Units


class _Names:
    """The piles of one project."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)

    @cached_property
    def similar(self) -> SimilarNames:
        return SimilarNames(self.known)


class GatedWriter(Writer):
    units: Units = "si"  # of its messages
    _in_log = False

    @cached_property
    def _names(self) -> dict[str, _Names]:
        return {}

    def append(
        self, body: entries.Body, time_ms: int | None = None, trace: bytes | None = None
    ) -> Entry:
        if not isinstance(body, entries.BlowStruck) and body.kind not in entries.GAUGE_KINDS:
            if isinstance(body, entries.DriveStarted | entries.DriveMoved | entries.Planned):
                self.admit_name(PileKey(body.project, body.pile))
            for fault in self._faults(body):
                raise in_units(fault, self.units)
        return super().append(body, time_ms, trace)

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

    def _faults(self, body: entries.Body) -> Iterable[InputError]:
        match body:
            case entries.DriveStarted():
                self._in_log = body.source is not None
                return figures.start_faults(self.view, body)
            case entries.StepTaken() if not self._in_log:
                return figures.step_faults(self.view, body)
            case entries.DriveFinished() if self._in_log:
                # A log's many rows are checked in one pass, within its one transaction.
                self._in_log = False
                return figures.log_faults(self.view, body.drive)
            case entries.InputsCorrected():
                return figures.correction_faults(self.view, body)
            case entries.StruckOut():
                return figures.striking_faults(self.view, body)
            case entries.Planned():
                return possible.named(figures.plan_faults(body.plan))
            case entries.Revised():
                return possible.named(figures.revision_faults(self.view, body))
            case entries.LoadTested():
                return possible.named(possible.LOAD.faults("resistance", body.resistance))
        return ()


def in_units(fault: InputError, units: Units) -> InputError:
    def shown(value: object) -> object:
        if isinstance(value, possible.Amount):
            unit = Measure[value.kind.upper()].unit(units)
            return value.shown(unit.symbol, unit.factor)
        return in_units(value, units) if isinstance(value, InputError) else value

    return InputError(fault.template, **{name: shown(v) for name, v in fault.values.items()})
