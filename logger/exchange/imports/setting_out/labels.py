"""Which text of a drawing is the name of which point."""

import re
from collections import defaultdict
from typing import NamedTuple

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints
from logger.exchange.imports.notes import Note
from logger.exchange.imports.setting_out.points import Point, two_nearest, usual_spacing
from logger.exchange.imports.tabular.csv_cells import text_cell

MOST_LABELS = 40_000

_CLEARLY_NEARER = 1.2  # times as far to the next point as to its own
_REACH = 10  # letter heights, for points that stand closer than their labels are large
_HEIGHT = re.compile(r"[-+±]?\d+[.,]\d{2,3}(?: ?m)?")


class Label(NamedTuple):
    text: str
    x: float
    y: float
    height: float
    layer: str


class _Near(NamedTuple):
    label: Label
    point: int  # its index
    is_clear: bool


def name_points(points: list[Point], labels: list[Label], hints: Hints) -> None:
    """Gives each point its name as a cell. Each must have one label that is clearly its own."""
    if not points:
        return
    if len(labels) > MOST_LABELS:
        raise InputError("more than the limit of {limit} texts", limit=MOST_LABELS)
    near = _near(points, labels)
    layers = _whole_layers(points, near)
    named = next((layer for layer in layers if hints.columns.get(layer) == "pile"), None)
    names = layers[named] if named else _only_names(points, near, layers)
    for point, name in zip(points, names, strict=True):
        point.cells[named or "pile"] = text_cell(name)


def _whole_layers(points: list[Point], near: list[_Near]) -> dict[str, list[str]]:
    """The layers that have a text for each point. A survey has some for name, height and code."""
    layers: dict[str, list[_Near]] = defaultdict(list)
    for each in near:
        layers[each.label.layer].append(each)
    return {layer: names for layer, some in layers.items() if (names := _names(points, some))}


def _only_names(points: list[Point], near: list[_Near], layers: dict[str, list[str]]) -> list[str]:
    """The points' names, if no other texts could be meant."""
    if not layers:
        if names := _names(points, near):
            return names
        raise _fault(points, near)
    distinct = {layer: names for layer, names in layers.items() if len(set(names)) == len(names)}
    candidates = distinct or layers
    # A layer of heights must not win because one name is missing on another layer.
    rivalled = {each.point for each in near if each.label.layer not in layers}
    if len(candidates) == 1 and 2 * len(rivalled) < len(points):
        return next(iter(candidates.values()))
    choices = [
        Choice(Note('names such as "{name}"', name=names[0]), Hints(columns={layer: "pile"}))
        for layer, names in candidates.items()
    ]
    raise AmbiguityError(InputError("say which layer has a name for every point"), choices)


def _near(points: list[Point], labels: list[Label]) -> list[_Near]:
    """The labels that stand by a point. Others are titles and notes."""
    if not labels:
        return []
    spacing = usual_spacing(points)
    found = two_nearest([(label.x, label.y) for label in labels], points)
    return [
        _Near(label, int(index), second > _CLEARLY_NEARER * first)
        for label, index, first, second in zip(labels, *found, strict=True)
        if first <= max(spacing, _REACH * label.height)
    ]


def _by_point(points: list[Point], near: list[_Near]) -> list[list[_Near]]:
    """Each point's labels. Its height is left out where it has another label."""
    own: list[list[_Near]] = [[] for _ in points]
    for each in near:
        own[each.point].append(each)
    worded = [[each for each in some if not _HEIGHT.fullmatch(each.label.text)] for some in own]
    return worded if any(worded) else own


def _is_one_name(own: list[_Near]) -> bool:
    return len({each.label.text for each in own}) == 1 and all(each.is_clear for each in own)


def _names(points: list[Point], near: list[_Near]) -> list[str] | None:
    if len(near) < len(points):
        return None
    own = _by_point(points, near)
    return [some[0].label.text for some in own] if all(map(_is_one_name, own)) else None


def _fault(points: list[Point], near: list[_Near]) -> InputError:
    pairs = zip(points, _by_point(points, near), strict=True)
    point, own = next(pair for pair in pairs if not _is_one_name(pair[1]))
    place = f"{point.x:.12g} / {point.y:.12g}"
    if not own:
        return InputError(
            "the point at {place} has no label: put the pile's name beside it", place=place
        )
    return InputError(
        "cannot tell the name of the point at {place} ({texts}): "
        "move each name close to its point, and other texts to another layer",
        place=place,
        texts=", ".join(each.label.text for each in own[:5]),
    )
