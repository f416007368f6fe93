"""Rows of the catalogue's columns, as the cells of an HTML table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from logger.presentation import standing
from logger.presentation.tabular.catalogue import BLOWS, EVENTS, PILES, SERIES
from logger.presentation.tabular.column import Column
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey, PileSummary
from logger.words import Words

R = TypeVar("R")

REGISTER = PILES.pick(
    *("pile", "standing", "resistance", "required_resistance", "depth", "state", "blow_count"),
    *("last_penetration", "type", "rig", "date", "marks"),
)
SERIES_LIST = SERIES.pick(
    "series", "blows", "depth", "penetration", "rebound", "drop", "resistance", "notes"
)
BLOW_LIST = BLOWS.pick(
    "blow", "set", "rebound", "resistance", "depth", "drop", "series", "time", "notes"
)
EVENT_LIST = EVENTS.pick("time", "text")


class Heading(NamedTuple):
    text: str
    is_figure: bool
    link: str | None = None  # sorts by this column
    order: str | None = None  # "ascending" or "descending", where the table is sorted by it


class Cell(NamedTuple):
    text: str
    classes: str
    link: str | None


class Table(NamedTuple):
    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]


def table_of(
    caption: str,
    columns: Sequence[Column[R]],
    rows: Iterable[R],
    words: Words,
    *,
    link: Callable[[R], str] | None = None,
    tones: Mapping[str, Callable[[R], Tone]] | None = None,
) -> Table:
    """`link` is for the first column. `tones` colour the columns of these keys."""

    def cell(column: Column[R], row: R) -> Cell:
        classes = "figure" if column.format.is_figure else ""
        if tones and column.key in tones:
            classes += f" {tones[column.key](row).name.lower()}"
        target = link(row) if link and column is columns[0] else None
        return Cell(column.text(row, words), classes.strip(), target)

    headings = [Heading(each.heading(words, short=True), each.format.is_figure) for each in columns]
    return Table(caption, headings, [[cell(each, row) for each in columns] for row in rows])


def register_table(
    piles: Iterable[PileSummary], words: Words, link: Callable[[PileKey], str]
) -> Table:
    tones = {"standing": standing.verdict_tone, "marks": _marks_tone}
    caption = words.say("Register")
    return table_of(caption, REGISTER, piles, words, link=lambda pile: link(pile.key), tones=tones)


def _marks_tone(pile: PileSummary) -> Tone:
    return Tone.WARN if standing.is_flagged(pile) else Tone.DIM
