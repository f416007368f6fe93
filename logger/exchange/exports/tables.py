"""The four tables of CSV and XLSX: register, series, blows and events."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from logger.engineering.judging.series import Series
from logger.exchange.exports import wording
from logger.record.models.details import BlowDetail, PileDetail
from logger.record.models.summaries import FinalSeries, PileSummary
from logger.words import Measure, Words, translatable
from logger.words.terms import term

TableName = Literal["register", "series", "blows", "events"]
Cell = str | int | float | date | datetime | None
FINAL_SERIES = 3


class Column(NamedTuple):
    heading: str
    value: Callable[[Any, Words], Cell]  # SI, and UTC
    measure: Measure | None = None
    width: int = 11

    def title(self, words: Words) -> str:
        if self.measure:
            return words.heading(self.heading, self.measure)
        return words.say(self.heading)


def _field(heading: str, name: str, measure: Measure | None = None, width: int = 11) -> Column:
    return Column(heading, lambda item, _: getattr(item, name), measure, width)


def _yes(flag: bool, words: Words) -> str:
    return words.say("yes") if flag else words.say("no")


def final_series(pile: PileSummary) -> list[FinalSeries | None]:
    """Always three, the last one last."""
    return [*[None] * FINAL_SERIES, *pile.final_series][-FINAL_SERIES:]


def _final(heading: str, index: int, name: str, measure: Measure | None = None) -> Column:
    return Column(heading, lambda p, _: getattr(final_series(p)[index], name, None), measure, 13)


_PILE = _field(translatable("Pile"), "pile", width=14)
_PROJECT = _field(translatable("Project"), "project", width=14)
_MARKS = Column(translatable("Marks"), lambda p, w: wording.terms(p.marks, w), width=24)

_REGISTER = (
    _PILE,
    Column(translatable("Date"), lambda p, w: p.started and w.local(p.started).date(), width=12),
    Column(translatable("Verdict"), wording.verdict_text, width=16),
    Column(translatable("State"), lambda p, w: term(p.state, w), width=14),
    _MARKS,
    _field(translatable("Resistance"), "resistance", Measure.FORCE, 12),
    _field(translatable("Required"), "required", Measure.FORCE, 12),
    Column(translatable("Formula"), lambda p, _: p.formula and p.formula.capitalize()),
    _field(translatable("Crew"), "crew"),
    _field(translatable("Pile type"), "pile_type"),
    _field(translatable("Whole length"), "length", Measure.LENGTH, 13),
    _field(translatable("Mean thickness"), "width", Measure.WIDTH),
    _field(translatable("Pile weight"), "mass", Measure.MASS, 13),
    _field(translatable("Driven length"), "depth", Measure.LENGTH, 13),
    _field(translatable("Ram weight"), "ram", Measure.MASS, 12),
    _field(translatable("Drop"), "drop", Measure.LENGTH),
    _field(translatable("Blows"), "blow_count"),
    _final(translatable("Blows in third last series"), 0, "blows"),
    _final(translatable("Penetration in third last series"), 0, "penetration", Measure.SET),
    _final(translatable("Blows in second last series"), 1, "blows"),
    _final(translatable("Penetration in second last series"), 1, "penetration", Measure.SET),
    _final(translatable("Blows in last series"), 2, "blows"),
    _final(translatable("Penetration in last series"), 2, "penetration", Measure.SET),
    _final(translatable("Rebound in last series"), 2, "rebound", Measure.SET),
    _field(translatable("Set at last blow"), "last_set", Measure.SET, 13),
    _field(translatable("Position x"), "x", Measure.LENGTH, 13),
    _field(translatable("Position y"), "y", Measure.LENGTH, 13),
    _field(translatable("Rake"), "rake", Measure.ANGLE),
    _field(translatable("Ground level"), "ground_level", Measure.LENGTH, 13),
    _field(translatable("Toe level"), "toe_level", Measure.LENGTH),
    _field(translatable("Head level"), "head_level", Measure.LENGTH),
    _field(translatable("Cut-off level"), "cut_off_level", Measure.LENGTH),
    _field(translatable("Load test"), "load_test", Measure.FORCE, 15),
    _field(translatable("Start of driving"), "started", width=19),
    _field(translatable("End of driving"), "ended", width=19),
    _field(translatable("Rig"), "rig"),
    _PROJECT,
    _field(translatable("Seal"), "seal", width=22),
    Column(translatable("Shortfall"), lambda p, w: "; ".join(wording.shortfalls(p, w)), width=40),
    Column(translatable("Decision"), wording.decision_text, width=40),
    Column(translatable("Remarks"), lambda p, w: "; ".join(wording.remarks(p, w)), width=60),
    Column(
        translatable("Changed since driving"),
        lambda p, w: "; ".join(wording.changes(p, w)),
        width=60,
    ),
)
_FLAGS = Column(translatable("Flags"), lambda item, w: wording.terms(item.flags, w), width=24)
_MEASURED = (
    _field(translatable("Depth"), "depth", Measure.LENGTH),
    _field(translatable("Set"), "set", Measure.FINE_SET, 13),
    _field(translatable("Rebound"), "rebound", Measure.FINE_SET, 14),
    _field(translatable("Drop"), "drop", Measure.LENGTH),
    _field(translatable("Energy"), "energy", Measure.ENERGY),
    _field(translatable("Resistance"), "resistance", Measure.FORCE, 12),
)
_SERIES = (
    _field(translatable("Series"), "number"),
    _field(translatable("Blows"), "blows"),
    _field(translatable("Penetration"), "penetration", Measure.SET, 13),
    *_MEASURED,
    Column(translatable("Formula"), lambda s, _: s.formula.capitalize()),
    _field(translatable("Site factor"), "factor", width=15),
    Column(translatable("Complete"), lambda s, w: _yes(s.complete, w)),
    Column(translatable("Counted by hand"), lambda s, w: _yes(s.manual, w)),
    _FLAGS,
)
_BLOWS = (
    _field(translatable("Blow"), "number"),
    _field(translatable("Time"), "time", width=19),
    _field(translatable("Series"), "series"),
    *_MEASURED,
    Column(translatable("Struck out"), lambda b, w: _yes(b.struck_out, w)),
    _FLAGS,
)
_EVENTS = (
    _field(translatable("Time"), "time", width=19),
    _field(translatable("Event"), "text", width=90),
)

_Items = Iterator[tuple[int | None, Series | BlowDetail | wording.Happening]]


def _series(pile: PileDetail, _: Words) -> _Items:
    return ((n, each) for n, drive in enumerate(pile.drives, 1) for each in drive.series)


def _blows(pile: PileDetail, _: Words) -> _Items:
    return ((n, each) for n, drive in enumerate(pile.drives, 1) for each in drive.blows)


def _events(pile: PileDetail, words: Words) -> _Items:
    return ((each.drive, each) for each in wording.happenings(pile, words))


@dataclass(frozen=True)
class Table:
    title: str
    own: Sequence[Column]
    items: Callable[[PileDetail, Words], _Items] | None = None  # none: one row a pile

    @property
    def columns(self) -> Sequence[Column]:
        """Every row names its pile and that pile's marks, so that none misleads when copied."""
        if self.items is None:
            return self.own
        return (_PILE, _field(translatable("Drive"), "drive"), *self.own, _MARKS, _PROJECT)

    def rows(self, pile: PileDetail, words: Words) -> Iterator[list[Cell]]:
        summary = pile.summary
        if self.items is None:
            yield [column.value(summary, words) for column in self.own]
            return
        marks = _MARKS.value(summary, words)
        for drive, item in self.items(pile, words):
            own = (column.value(item, words) for column in self.own)
            yield [summary.pile, drive, *own, marks, summary.project]


TABLES: dict[TableName, Table] = {
    "register": Table(translatable("Pile register"), _REGISTER),
    "series": Table(translatable("All series"), _SERIES, _series),
    "blows": Table(translatable("Blows"), _BLOWS, _blows),
    "events": Table(translatable("Events"), _EVENTS, _events),
}
