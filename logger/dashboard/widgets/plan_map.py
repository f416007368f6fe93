"""Piles at their coordinates: x to the right, y up, both to one scale."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from textual import events
from textual.message import Message

from logger.dashboard.theme import Tone
from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, wrapped
from logger.engineering.judging.verdict import VerdictState
from logger.presentation.standing import final_verdict, is_open
from logger.record.models.summaries import PileKey, PileState, PileSummary
from logger.words import translatable

_CELL_ASPECT = 2.0
_MOST_LABELS = 300


class Symbol(Enum):
    """Where piles share a cell, the first of these shows."""

    OPEN = ("▼", Tone.ACCENT, translatable("driving"))
    REJECTED = ("X", Tone.BAD, translatable("rejected"))
    NOT_MET = ("×", Tone.BAD, translatable("not met"))
    DOUBTFUL = ("?", Tone.WARN, translatable("doubtful"))
    REFUSAL = ("♦", Tone.OTHER, translatable("refusal"))
    PLANNED = ("o", Tone.DIM, translatable("planned"))
    MET = ("●", Tone.GOOD, translatable("met"))
    ACCEPTED = ("■", Tone.GOOD, translatable("accepted"))
    ABANDONED = ("-", Tone.DIM, translatable("abandoned"))

    def __init__(self, glyph: str, tone: Tone, meaning: str) -> None:
        self.glyph = glyph
        self.tone = tone
        self.meaning = meaning


_RANKS = {symbol: rank for rank, symbol in enumerate(Symbol)}
_BY_STATE = {
    PileState.ACCEPTED: Symbol.ACCEPTED,
    PileState.REJECTED: Symbol.REJECTED,
    PileState.ABANDONED: Symbol.ABANDONED,
    PileState.REPLACED: Symbol.ABANDONED,
}
_BY_VERDICT = {
    None: Symbol.PLANNED,
    VerdictState.MET: Symbol.MET,
    VerdictState.NOT_MET: Symbol.NOT_MET,
    VerdictState.REFUSAL: Symbol.REFUSAL,
    VerdictState.DOUBTFUL: Symbol.DOUBTFUL,
}


class Spot(NamedTuple):
    key: PileKey
    x: float
    y: float
    symbol: Symbol
    stands_out: bool
    rank: int


def spots_of(piles: Sequence[PileSummary], standing_out: Collection[PileKey]) -> list[Spot]:
    spots = []
    for pile in piles:
        if pile.x is not None and pile.y is not None:
            symbol = _BY_STATE.get(pile.state) or _BY_VERDICT[final_verdict(pile)]
            symbol, key = Symbol.OPEN if is_open(pile) else symbol, pile.key
            odd = key in standing_out
            spots.append(Spot(key, pile.x, pile.y, symbol, odd, _RANKS[symbol] - 100 * odd))
    return spots


@dataclass(frozen=True, eq=False)
class Survey:
    spots: Sequence[Spot]
    chosen: Spot | None
    zoom: float
    empty: str


def _middle(low: float, high: float, chosen: float, reach: float) -> float:
    """Zoomed in, the view follows the chosen pile, but not beyond the site's edge."""
    if high - low <= 2 * reach:
        return (low + high) / 2
    return min(max(chosen, low + reach), high - reach)


class PlanMap(Drawn[Survey]):
    _cells: dict[tuple[int, int], Spot]

    @dataclass
    class Picked(Message):
        key: PileKey
        twice: bool

    def draw(self, model: Survey, width: int, height: int) -> Sequence[Line]:
        self._cells = {}
        if model.chosen is None:
            text = wrapped(model.empty, min(width - 4, 60), Tone.DIM)
            return [*[()] * (height // 3), *(centred(line, width) for line in text)]
        self._place(model, model.chosen, width, height)
        grid = [[(" ", Tone.TEXT)] * width for _ in range(height)]
        for (x, y), spot in self._cells.items():
            tone = Tone.CHECK if spot.stands_out else spot.symbol.tone
            grid[y][x] = spot.symbol.glyph, Tone.CHOSEN if spot is model.chosen else tone
        if len(self._cells) <= _MOST_LABELS:
            self._label(grid, model.chosen)
        runs = (groupby(row, lambda cell: cell[1]) for row in grid)
        return [[Span("".join(g for g, _ in run), tone) for tone, run in row] for row in runs]

    def _place(self, model: Survey, chosen: Spot, width: int, height: int) -> None:
        xs, ys = [spot.x for spot in model.spots], [spot.y for spot in model.spots]
        west, east, south, north = min(xs), max(xs), min(ys), max(ys)
        across, down = max(width - 14, 1), _CELL_ASPECT * max(height - 3, 1)
        # Columns to a metre.
        scale = model.zoom / max((east - west) / across, (north - south) / down, 0.02)
        x0 = _middle(west, east, chosen.x, across / scale / 2) - (width / 2 - 3) / scale
        y0 = _middle(south, north, chosen.y, down / scale / 2) + height / 2 * _CELL_ASPECT / scale
        for spot in (*model.spots, chosen):
            cell = int((spot.x - x0) * scale // 1), int((y0 - spot.y) * scale // _CELL_ASPECT)
            if 0 <= cell[0] < width and 0 <= cell[1] < height:
                there = self._cells.get(cell)
                if there is None or spot.rank < there.rank or spot is chosen:
                    self._cells[cell] = spot

    def _label(self, grid: list[list[tuple[str, Tone]]], chosen: Spot) -> None:
        for (x, y), spot in self._cells.items():
            # A sign as well as a colour, where there is room for no name.
            for label in (f"{'!' * spot.stands_out} {spot.key.pile}", "!" * spot.stands_out):
                room = grid[y][x + 1 : x + len(label) + 2]
                fits = len(room) >= len(label) and all(glyph == " " for glyph, _ in room)
                if fits and Span(label).width == len(label):
                    tone = (
                        Tone.STRONG
                        if spot is chosen
                        else Tone.WARN
                        if spot.stands_out
                        else Tone.DIM
                    )
                    grid[y][x + 1 : x + 1 + len(label)] = [(glyph, tone) for glyph in label]
                    break

    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place is not None and self._cells:
            x, y = min(self._cells, key=lambda c: (c[0] - place.x) ** 2 + 4 * (c[1] - place.y) ** 2)
            self.post_message(self.Picked(self._cells[x, y].key, event.chain == 2))
