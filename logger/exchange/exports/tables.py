"""The four tables of CSV and XLSX: register, series, blows and events."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from logger.engineering.judging.series import Series
from logger.exchange.exports import wording
from logger.record.models.details import BlowDetail, PileDetail
from logger.record.models.summaries import FinalSeries, PileSummary
from logger.words import Measure, Words, mark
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


_PILE = _field(mark("Pile"), "pile", width=14)
_PROJECT = _field(mark("Project"), "project", width=14)
_MARKS = Column(mark("Marks"), lambda p, w: wording.terms(p.marks, w), width=24)

_REGISTER = (
    _PILE,
    Column(mark("Date"), lambda p, w: p.started and w.local(p.started).date(), width=12),
    Column(mark("Verdict"), wording.verdict_text, width=16),
    Column(mark("State"), lambda p, w: term(p.state, w), width=14),
    _MARKS,
    _field(mark("Resistance"), "resistance", Measure.FORCE, 12),
    _field(mark("Required"), "required", Measure.FORCE, 12),
    Column(mark("Formula"), lambda p, _: p.formula and p.formula.capitalize()),
    _field(mark("Crew"), "crew"),
    _field(mark("Pile type"), "pile_type"),
    _field(mark("Whole length"), "length", Measure.LENGTH, 13),
    _field(mark("Mean thickness"), "width", Measure.WIDTH),
    _field(mark("Pile weight"), "mass", Measure.MASS, 13),
    _field(mark("Driven length"), "depth", Measure.LENGTH, 13),
    _field(mark("Ram weight"), "ram", Measure.MASS, 12),
    _field(mark("Drop"), "drop", Measure.LENGTH),
    _field(mark("Blows"), "blow_count"),
    _final(mark("Blows in third last series"), 0, "blows"),
    _final(mark("Penetration in third last series"), 0, "penetration", Measure.SET),
    _final(mark("Blows in second last series"), 1, "blows"),
    _final(mark("Penetration in second last series"), 1, "penetration", Measure.SET),
    _final(mark("Blows in last series"), 2, "blows"),
    _final(mark("Penetration in last series"), 2, "penetration", Measure.SET),
    _final(mark("Rebound in last series"), 2, "rebound", Measure.SET),
    _field(mark("Set at last blow"), "last_set", Measure.SET, 13),
    _field(mark("Position x"), "x", Measure.LENGTH, 13),
    _field(mark("Position y"), "y", Measure.LENGTH, 13),
    _field(mark("Rake"), "rake", Measure.ANGLE),
    _field(mark("Ground level"), "ground_level", Measure.LENGTH, 13),
    _field(mark("Toe level"), "toe_level", Measure.LENGTH),
    _field(mark("Head level"), "head_level", Measure.LENGTH),
    _field(mark("Cut-off level"), "cut_off_level", Measure.LENGTH),
    _field(mark("Load test"), "load_test", Measure.FORCE, 15),
    _field(mark("Start of driving"), "started", width=19),
    _field(mark("End of driving"), "ended", width=19),
    _field(mark("Rig"), "rig"),
    _PROJECT,
    _field(mark("Seal"), "seal", width=22),
    Column(mark("Shortfall"), lambda p, w: "; ".join(wording.shortfalls(p, w)), width=40),
    Column(mark("Decision"), wording.decision_text, width=40),
    Column(mark("Remarks"), lambda p, w: "; ".join(wording.remarks(p, w)), width=60),
    Column(mark("Changed since driving"), lambda p, w: "; ".join(wording.changes(p, w)), width=60),
)
_FLAGS = Column(mark("Flags"), lambda item, w: wording.terms(item.flags, w), width=24)
_MEASURED = (
    _field(mark("Depth"), "depth", Measure.LENGTH),
    _field(mark("Set"), "set", Measure.FINE_SET, 13),
    _field(mark("Rebound"), "rebound", Measure.FINE_SET, 14),
    _field(mark("Drop"), "drop", Measure.LENGTH),
    _field(mark("Energy"), "energy", Measure.ENERGY),
    _field(mark("Resistance"), "resistance", Measure.FORCE, 12),
)
_SERIES = (
    _field(mark("Series"), "number"),
    _field(mark("Blows"), "blows"),
    _field(mark("Penetration"), "penetration", Measure.SET, 13),
    *_MEASURED,
    Column(mark("Formula"), lambda s, _: s.formula.capitalize()),
    _field(mark("Site factor"), "factor", width=15),
    Column(mark("Complete"), lambda s, w: _yes(s.complete, w)),
    Column(mark("Counted by hand"), lambda s, w: _yes(s.manual, w)),
    _FLAGS,
)
_BLOWS = (
    _field(mark("Blow"), "number"),
    _field(mark("Time"), "time", width=19),
    _field(mark("Series"), "series"),
    *_MEASURED,
    Column(mark("Struck out"), lambda b, w: _yes(b.struck_out, w)),
    _FLAGS,
)
_EVENTS = (_field(mark("Time"), "time", width=19), _field(mark("Event"), "text", width=90))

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
        return (_PILE, _field(mark("Drive"), "drive"), *self.own, _MARKS, _PROJECT)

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
    "register": Table(mark("Pile register"), _REGISTER),
    "series": Table(mark("All series"), _SERIES, _series),
    "blows": Table(mark("Blows"), _BLOWS, _blows),
    "events": Table(mark("Events"), _EVENTS, _events),
}
