"""The piling plan: where each pile lies, how it is coloured, and which names have room."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, Self

from logger.engineering.judging.verdict import VerdictState
from logger.presentation.as_built import is_out_of_tolerance
from logger.presentation.graphics.axes import Axis, Point, round_step
from logger.presentation.graphics.neighbours import place_of
from logger.presentation.standing import final_verdict, is_open, rating
from logger.presentation.tone import Tone
from logger.record.models.summaries import PileKey, PileState, PileSummary
from logger.words import Measure, Words, translatable

Cell = tuple[int, int]

# With so many piles in sight, names would hide the piles.
CROWD = 500
_LEAST_SPAN_M = 5.0
_BANDS = (Tone.LOW, Tone.MIDDLE, Tone.HIGH)


class Colouring(Enum):
    VERDICT = translatable("Verdict")
    DEPTH = translatable("Depth")
    RESISTANCE = translatable("Resistance")


class Symbol(NamedTuple):
    glyph: str  # so that no meaning rests on colour alone
    tone: Tone
    meaning: str


_OPEN = Symbol("▼", Tone.ACCENT, translatable("driving"))
_REJECTED = Symbol("X", Tone.BAD, translatable("rejected"))
_PLANNED = Symbol("o", Tone.DIM, translatable("planned"))
_ACCEPTED = Symbol("■", Tone.GOOD, translatable("accepted"))
_ABANDONED = Symbol("-", Tone.DIM, translatable("abandoned"))
_NO_VALUE = Symbol("o", Tone.DIM, translatable("no values"))
_BY_VERDICT = {
    VerdictState.NOT_MET: Symbol("×", Tone.BAD, translatable("not met")),
    VerdictState.DOUBTFUL: Symbol("?", Tone.WARN, translatable("doubtful")),
    VerdictState.REFUSAL: Symbol("♦", Tone.OTHER, translatable("refusal")),
    None: _PLANNED,
    VerdictState.MET: Symbol("●", Tone.GOOD, translatable("met")),
}
_BY_STATE = {
    PileState.ACCEPTED: _ACCEPTED,
    PileState.REJECTED: _REJECTED,
    PileState.ABANDONED: _ABANDONED,
    PileState.REPLACED: _ABANDONED,
}
VERDICT_SYMBOLS = (_OPEN, _REJECTED, *_BY_VERDICT.values(), _ACCEPTED, _ABANDONED)


class Spot(NamedTuple):
    """A pile on the plan. Its position is in metres."""

    key: PileKey
    x: float
    y: float
    pile: PileSummary
    symbol: Symbol
    stands_out: bool
    rank: int  # where piles hide each other, the lowest shows
    is_urgent: bool  # it failed or stands out


@dataclass(frozen=True)
class Plan:
    spots: Sequence[Spot]
    legend: Sequence[Symbol]  # with their meanings in the reader's words
    unplaced: int


def plan_of(
    piles: Sequence[PileSummary],
    words: Words,
    colouring: Colouring = Colouring.VERDICT,
    standing_out: Collection[PileKey] = (),
) -> Plan:
    """The plan of one project's piles. One that is out of tolerance always stands out."""
    placed = [(pile, place) for pile in piles if (place := place_of(pile))]
    shown = [pile for pile, _ in placed]
    if colouring is Colouring.VERDICT:
        legend = [each._replace(meaning=words.say(each.meaning)) for each in VERDICT_SYMBOLS]
        indices = [VERDICT_SYMBOLS.index(verdict_symbol(pile)) for pile in shown]
    elif colouring is Colouring.DEPTH:
        legend, indices = _bands(shown, lambda pile: pile.depth, Measure.LENGTH, words)
    else:
        legend, indices = _bands(shown, lambda pile: pile.resistance, Measure.FORCE, words)
    spots = []
    for (pile, (x, y)), index in zip(placed, indices, strict=True):
        key = pile.key
        stands_out = key in standing_out or is_out_of_tolerance(pile)
        rank = index - len(legend) if stands_out else index
        is_urgent = stands_out or rating(pile) == "bad"
        spots.append(Spot(key, x, y, pile, legend[index], stands_out, rank, is_urgent))
    return Plan(spots, legend, len(piles) - len(spots))


def verdict_symbol(pile: PileSummary) -> Symbol:
    if is_open(pile):
        return _OPEN
    return _BY_STATE.get(pile.state) or _BY_VERDICT[final_verdict(pile)]


def _bands(
    piles: Sequence[PileSummary],
    value_of: Callable[[PileSummary], float | None],
    measure: Measure,
    words: Words,
) -> tuple[list[Symbol], list[int]]:
    """A legend of equal bands from the lowest to the highest value, and each pile's place in it."""
    values = [value_of(pile) if pile.drive and not is_open(pile) else None for pile in piles]
    known = [value for value in values if value is not None]
    low, high = min(known, default=0.0), max(known, default=0.0)
    tones = _BANDS if high > low else _BANDS[: len(set(known))]
    width = (high - low) / len(_BANDS)
    legend = []
    for n, tone in enumerate(tones):
        start, end = low + n * width, low + (n + 1) * width
        text = f"{words.figure(start, measure)} – {words.quantity(end, measure)}"
        legend.append(Symbol(str(n + 1), tone, text))

    def index(value: float | None) -> int:
        if value is None:
            return len(tones)
        return min(int((value - low) / width), len(tones) - 1) if width else 0

    unknown = _NO_VALUE._replace(meaning=words.say(_NO_VALUE.meaning))
    return [*legend, unknown], [index(value) for value in values]


@dataclass(frozen=True)
class Viewport:
    """The part of the site in sight: x to the right, y up, both to one scale."""

    west: float
    north: float
    scale: float  # the front end's own units to a metre
    width: float
    height: float

    @classmethod
    def fit(
        cls,
        spots: Sequence[Spot],
        size: Point,
        margins: Point,
        *,
        zoom: float = 1.0,
        follow: Spot | None = None,
        trim: bool = False,
    ) -> Self:
        """Fits the piles into `size` less `margins`. With `trim`, spare height is given up."""
        xs, ys = [spot.x for spot in spots], [spot.y for spot in spots]
        west, east, south, north = min(xs), max(xs), min(ys), max(ys)
        (width, height), follow = size, follow or spots[0]
        across, down = max(width - margins[0], 1), max(height - margins[1], 1)
        scale = zoom * min(
            across / max(east - west, _LEAST_SPAN_M), down / max(north - south, _LEAST_SPAN_M)
        )
        if trim:
            height = min(height, (north - south) * scale + margins[1])
        x = _middle(west, east, follow.x, across / scale / 2)
        y = _middle(south, north, follow.y, down / scale / 2)
        return cls(x - width / scale / 2, y + height / scale / 2, scale, width, height)

    def place(self, spot: Spot) -> Point:
        """The distances from the left and from the top."""
        return (spot.x - self.west) * self.scale, (self.north - spot.y) * self.scale

    def axes(self, tick_distance: float, words: Words) -> tuple[Axis, Axis]:
        """The axes of x and y, in the reader's units."""
        unit = words.convert(1, Measure.LENGTH)
        east, south = self.west + self.width / self.scale, self.north - self.height / self.scale
        step = round_step(unit * tick_distance / self.scale)
        return Axis(unit * self.west, unit * east, step), Axis(
            unit * self.north, unit * south, step
        )


def _middle(low: float, high: float, followed: float, reach: float) -> float:
    """The middle of the view, which follows a pile but not beyond the site's edge."""
    if high - low <= 2 * reach:
        return (low + high) / 2
    return min(max(followed, low + reach), high - reach)


def place_labels(
    spots: Sequence[Spot],
    options: Callable[[Spot], Iterable[tuple[str, set[Cell]]]],
    taken: Iterable[Cell] = (),
    *,
    is_crowd: bool | None = None,
) -> list[tuple[Spot, str]]:
    """Gives each pile the first of its labels whose cells are free.

    Piles that failed or stand out come first, and in a crowd only they get a label.
    """
    urgent: list[Spot] = []
    others: list[Spot] = []
    for spot in spots:
        (urgent if spot.is_urgent else others).append(spot)
    labels, used = [], set(taken)
    if is_crowd is None:
        is_crowd = len(spots) >= CROWD
    for spot in urgent if is_crowd else urgent + others:
        for text, cells in options(spot):
            if used.isdisjoint(cells):
                used |= cells
                labels.append((spot, text))
                break
    return labels


def next_towards(here: Spot, spots: Iterable[Spot], east: int, north: int) -> Spot:
    """The nearest pile in a direction, or `here` where there is none."""

    def ahead(spot: Spot) -> float:
        return (spot.x - here.x) * east + (spot.y - here.y) * north

    def aside(spot: Spot) -> float:
        return abs((spot.x - here.x) * north - (spot.y - here.y) * east)

    beyond = (spot for spot in spots if ahead(spot) > aside(spot) / 4)
    return min(beyond, key=lambda spot: ahead(spot) + 3 * aside(spot), default=here)
