"""Draws the piling plan, a pile to a cell."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rich.cells import cell_len
from textual import events
from textual.message import Message

from logger.dashboard.widgets.canvas import Drawn, Line, Span, centred, wrapped
from logger.presentation.graphics.plan import Cell, Spot, Viewport, place_labels
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey

_CELL_ASPECT = 2  # a cell is about twice as high as it is wide
_MARGINS = (14, 3 * _CELL_ASPECT)
_SHIFT_LEFT = 3  # names stand to the right of their piles


@dataclass(frozen=True, eq=False)
class MapModel:
    spots: Sequence[Spot]
    chosen: Spot | None
    zoom: float
    empty: str


class PlanMap(Drawn[MapModel]):
    _cells: dict[Cell, Spot]

    @dataclass
    class Picked(Message):
        key: PileKey
        twice: bool

    def draw(self, model: MapModel, width: int, height: int) -> Sequence[Line]:
        self._cells = {}
        if model.chosen is None:
            text = wrapped(model.empty, min(width - 4, 60), Tone.DIM)
            return [*[()] * (height // 3), *(centred(line, width) for line in text)]
        self._place(model, model.chosen, width, height)
        grid = [[(" ", Tone.TEXT)] * width for _ in range(height)]
        for (x, y), spot in self._cells.items():
            tone = Tone.CHECK if spot.stands_out else spot.symbol.tone
            grid[y][x] = spot.symbol.glyph, Tone.CHOSEN if spot is model.chosen else tone
        for (x, y), spot, label in self._labels(width):
            tone = Tone.WARN if spot.stands_out else Tone.DIM
            for offset, glyph in enumerate(label, 1):
                grid[y][x + offset] = glyph, Tone.STRONG if spot is model.chosen else tone
        runs = (groupby(row, lambda cell: cell[1]) for row in grid)
        return [[Span("".join(g for g, _ in run), tone) for tone, run in row] for row in runs]

    def _place(self, model: MapModel, chosen: Spot, width: int, height: int) -> None:
        size = width, height * _CELL_ASPECT
        view = Viewport.fit(model.spots, size, _MARGINS, zoom=model.zoom, follow=chosen)
        for spot in (*model.spots, chosen):
            across, down = view.place(spot)
            x, y = math.floor(across) - _SHIFT_LEFT, math.floor(down / _CELL_ASPECT)
            if 0 <= x < width and 0 <= y < height:
                there = self._cells.get((x, y))
                if there is None or spot.rank < there.rank or spot is chosen:
                    self._cells[x, y] = spot

    def _labels(self, width: int) -> list[tuple[Cell, Spot, str]]:
        cell_of = {spot.key: cell for cell, spot in self._cells.items()}

        def options(spot: Spot) -> Iterator[tuple[str, set[Cell]]]:
            (x, y), name = cell_of[spot.key], spot.key.pile
            # A sign as well as a colour, also where there is no room for the name.
            for label in (f"! {name}", "!") if spot.stands_out else (f" {name}",):
                if x + len(label) < width and cell_len(label) == len(label):
                    yield label, {(x + offset, y) for offset in range(1, len(label) + 2)}

        placed = place_labels(list(self._cells.values()), options, taken=self._cells)
        return [(cell_of[spot.key], spot, label) for spot, label in placed]

    def on_click(self, event: events.Click) -> None:
        place = event.get_content_offset(self)
        if place is None or not self._cells:
            return

        def distance(cell: Cell) -> float:
            return math.hypot(cell[0] - place.x, _CELL_ASPECT * (cell[1] - place.y))

        nearest = self._cells[min(self._cells, key=distance)]
        self.post_message(self.Picked(nearest.key, event.chain == 2))
