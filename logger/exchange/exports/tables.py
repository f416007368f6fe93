"""The four tables of CSV and XLSX: register, series, blows and events."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from logger.presentation.tabular.catalogue import BLOWS, EVENTS, PILES, SERIES
from logger.presentation.tabular.column import Column
from logger.presentation.tabular.formats import Cell
from logger.presentation.timeline import timeline
from logger.record.models.details import PileDetail
from logger.words import Words, translatable

TableName = Literal["register", "series", "blows", "events"]

# The order is released, and people's sheets rely on it.
_REGISTER = PILES.pick(
    *("pile", "date", "standing", "state", "marks", "resistance", "required_resistance"),
    *("formula", "crew", "type", "length", "width", "mass", "depth", "ram", "drop", "blow_count"),
    *("third_last_blows", "third_last_penetration", "second_last_blows"),
    *("second_last_penetration", "last_blows", "last_penetration", "last_rebound", "last_set"),
    *("x", "y", "rake", "ground_level", "toe_level", "head_level", "cut_off_level", "load_test"),
    *("started", "ended", "rig", "project", "seal", "shortfall", "decision", "remarks", "changes"),
    *("position_deviation", "rake_deviation", "head_deviation", "toe_deviation"),
)
_MEASURED = ("depth", "set", "rebound", "drop", "energy", "resistance")
_SERIES = SERIES.pick(
    *("series", "blows", "penetration", *_MEASURED),
    *("formula", "site_factor", "complete", "manual", "flags"),
)
_BLOWS = BLOWS.pick("blow", "time", "series", *_MEASURED, "struck_out", "flags")
_EVENTS = EVENTS.pick("time", "text")

# The rows that a pile gives, each with the number of its drive.
_Rows = Iterable[tuple[int | None, object]]


def _series(pile: PileDetail) -> _Rows:
    return ((n, each) for n, drive in enumerate(pile.drives, 1) for each in drive.series)


def _blows(pile: PileDetail) -> _Rows:
    return ((n, each) for n, drive in enumerate(pile.drives, 1) for each in drive.blows)


def _events(pile: PileDetail) -> _Rows:
    return ((row.drive, row) for row in timeline(pile))


@dataclass(frozen=True)
class Table:
    title: str
    own: Sequence[Column[Any]]
    items: Callable[[PileDetail], _Rows] | None = None  # None: one row for each pile

    @property
    def columns(self) -> Sequence[Column[Any]]:
        """Its columns. Every row names its pile and its caveats, so none misleads when copied."""
        if self.items is None:
            return self.own
        return (PILES["pile"], EVENTS["drive"], *self.own, PILES["marks"], PILES["project"])

    def rows(self, pile: PileDetail, words: Words) -> Iterator[list[Cell]]:
        summary = pile.summary
        if self.items is None:
            yield [column.cell(summary, words) for column in self.own]
            return
        caveats = PILES["marks"].cell(summary, words)
        for drive, item in self.items(pile):
            own = [column.cell(item, words) for column in self.own]
            yield [summary.pile, drive, *own, caveats, summary.project]


TABLES: dict[TableName, Table] = {
    "register": Table(translatable("Pile register"), _REGISTER),
    "series": Table(translatable("All series"), _SERIES, _series),
    "blows": Table(translatable("Blows"), _BLOWS, _blows),
    "events": Table(translatable("Events"), _EVENTS, _events),
}
