"""The plan as an SVG picture.

Places are shares of the picture's size. Zooming enlarges the picture inside a frame that scrolls,
so symbols and names keep their size, and no script is needed.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from logger.presentation.graphics.axes import Point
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
    places = {spot.key: viewport.place(spot) for spot in plan.spots}
    named_from = _least_zooms(plan.spots, places)
    markers = []
    for spot in sorted(plan.spots, key=lambda each: -each.rank):  # The last lies on top.
        x, y = places[spot.key]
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


def _least_zooms(spots: Sequence[Spot], places: Mapping[PileKey, Point]) -> dict[PileKey, float]:
    found: dict[PileKey, float] = {}
    for zoom in (_PHONE_ZOOM, *ZOOMS):
        # Only a part of the piles is in sight at once, and that part decides whether it is a crowd.
        is_crowd = len(spots) / zoom**2 >= CROWD
        waiting = [s for s in spots if (s.is_urgent or not is_crowd) and s.key not in found]
        if waiting:
            found |= dict.fromkeys(_named_at(zoom, waiting, places, found), zoom)
    return found


def _named_at(
    zoom: float, waiting: Sequence[Spot], places: Mapping[PileKey, Point], named: Iterable[PileKey]
) -> list[PileKey]:
    """The further piles whose names have room at this zoom."""
    across, down = zoom / _CELL[0], zoom / _CELL[1]
    cells = {key: (round(x * across), round(y * down)) for key, (x, y) in places.items()}

    def room_of(key: PileKey) -> set[Cell]:
        column, row = cells[key]
        return {(right, row) for right in range(column + 1, column + len(key.pile) + 2)}

    taken = set(cells.values()).union(*map(room_of, named))
    labels = place_labels(waiting, lambda spot: [("", room_of(spot.key))], taken, is_crowd=False)
    return [spot.key for spot, _ in labels]
