"""The plan as an SVG picture.

Places are shares of the picture's size. Zooming enlarges the picture inside a frame that scrolls,
so symbols and names keep their size, and no script is needed.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from logger.presentation.graphics.plan import (
    CROWD,
    Cell,
    Plan,
    Spot,
    Symbol,
    Viewport,
    place_labels,
)
from logger.record.models.summaries import PileKey
from logger.words import Measure, Words

ZOOMS = (1, 2, 4, 8, 16)  # style.css has a rule for each
_SIZE = (720.0, 420.0)  # in pixels, on a desk at no zoom
_PHONE_ZOOM = 0.45  # A phone shows the whole plan smaller than that.
_MARGINS = (130.0, 70.0)
_TICK_DISTANCE = 110.0
_CELL = (8, 14)  # of one letter of a name


class Marker(NamedTuple):
    x: str
    y: str
    symbol: Symbol
    pile: str
    link: str
    stands_out: bool
    named_from: float | None  # the least zoom at which its name has room


class PlanDrawing(NamedTuple):
    markers: Sequence[Marker]
    legend: Sequence[Symbol]
    across: Sequence[tuple[str, str]]  # each tick's place and label
    down: Sequence[tuple[str, str]]
    unit: str
    unplaced: int


def draw_plan(plan: Plan, words: Words, link: Callable[[PileKey], str]) -> PlanDrawing:
    unit = words.symbol(Measure.LENGTH)
    if not plan.spots:
        return PlanDrawing((), (), (), (), unit, plan.unplaced)
    viewport = Viewport.fit(plan.spots, _SIZE, _MARGINS)
    named_from = _least_zooms(plan.spots, viewport)
    markers = []
    for spot in sorted(plan.spots, key=lambda each: -each.rank):  # The last lies on top.
        x, y = viewport.place(spot)
        place = _percent(x / _SIZE[0]), _percent(y / _SIZE[1])
        name, zoom = spot.key.pile, named_from.get(spot.key)
        markers.append(Marker(*place, spot.symbol, name, link(spot.key), spot.stands_out, zoom))
    across, down = (
        [(_percent(axis.share(value)), label) for value, label in axis.ticks(words, grouped=False)]
        for axis in viewport.axes(_TICK_DISTANCE, words)
    )
    used = {spot.symbol for spot in plan.spots}
    legend = [symbol for symbol in plan.legend if symbol in used]
    return PlanDrawing(markers, legend, across, down, unit, plan.unplaced)


def _percent(share: float) -> str:
    return f"{100 * share:.3f}%"


def _least_zooms(spots: Sequence[Spot], viewport: Viewport) -> dict[PileKey, float]:
    found: dict[PileKey, float] = {}
    for zoom in (_PHONE_ZOOM, *ZOOMS):
        if len(found) < len(spots):
            found |= dict.fromkeys(_named_at(zoom, spots, viewport, found), zoom)
    return found


def _named_at(
    zoom: float, spots: Sequence[Spot], viewport: Viewport, named: dict[PileKey, float]
) -> Iterator[PileKey]:
    """The further piles whose names have room at this zoom."""

    def cell_of(spot: Spot) -> Cell:
        x, y = viewport.place(spot)
        return round(x * zoom / _CELL[0]), round(y * zoom / _CELL[1])

    def label(spot: Spot) -> list[tuple[str, set[Cell]]]:
        column, row = cell_of(spot)
        name = spot.key.pile
        return [(name, {(column + 1 + index, row) for index in range(len(name) + 1)})]

    taken = set(map(cell_of, spots))
    taken.update(cell for spot in spots if spot.key in named for cell in label(spot)[0][1])
    waiting = [spot for spot in spots if spot.key not in named]
    # Only a part of the piles is in sight at once, and that part decides whether it is a crowd.
    is_crowd = len(spots) / zoom**2 >= CROWD
    for spot, _ in place_labels(waiting, label, taken, is_crowd=is_crowd):
        yield spot.key
