"""The point features of a GeoJSON file in a projected grid."""

import json
import re
from typing import Any

from logger.errors import InputError
from logger.exchange.imports.hints import AmbiguityError, Choice, Hints, located
from logger.exchange.imports.notes import Note
from logger.exchange.imports.setting_out.points import (
    Point,
    PointFile,
    chosen,
    could_be_degrees,
    in_degrees,
    names_a_pile,
    number_cell,
)
from logger.exchange.imports.tabular.csv_cells import EMPTY, Cell, text_cell
from logger.textfile import NAME_THE_ENCODING, decode

_POINT = "Point"
# EPSG codes. For any other grid, the user is asked for the unit.
_DEGREES = {84, 4326, 4258, 4269, 4979}  # 84 is OGC's CRS84
_WEB_MAPS = {3857, 900913}
_METRES = {
    *range(25828, 25839),  # UTM on ETRS89
    *range(26901, 26924),  # UTM on NAD83
    *range(32601, 32661),  # UTM on WGS 84, north
    *range(32701, 32761),  # and south
    *range(31466, 31470),  # Gauss-Krüger
    *(2056, 4647, 5650, 27700, 28992),  # Swiss, German with zone number, British, Dutch
}


def read(data: bytes, source: str, hints: Hints) -> PointFile:
    text = decode(data, source, hints.encoding, NAME_THE_ENCODING)
    try:
        return _point_file(_parsed(text), hints)
    except InputError as error:
        raise located(source, error) from None


def _parsed(text: str) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(text, parse_int=_whole_number)
    except (ValueError, RecursionError) as error:
        raise InputError("this is no whole JSON document: {cause}", cause=str(error)) from None
    return document


def _whole_number(digits: str) -> int | str:
    """One that no float can hold stays text."""
    return int(digits) if len(digits) < 16 else digits


def _point_file(document: dict[str, Any], hints: Hints) -> PointFile:
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError("this JSON is no GeoJSON with features")
    found = [_point(feature, number) for number, feature in enumerate(features, 1)]
    points = [point for point in found if point]
    if points and len(points) < len(found) and hints.sheet is None:
        raise AmbiguityError(
            InputError("feature {number} is no point", number=found.index(None) + 1),
            [Choice(Note("only the points are piles"), Hints(sheet=_POINT))],
        )
    points = chosen(points, hints)
    code = _epsg_code(document.get("crs"))
    if code in _WEB_MAPS:
        raise InputError(
            "the coordinates are those of a web map, whose distances are not true. "
            "Export them in the site's grid, in metres or feet"
        )
    # GeoJSON is in degrees unless it says otherwise, but programs also write grids into it.
    if code in _DEGREES or code is None:
        is_said_otherwise = code is None and "x" in hints.units
        if could_be_degrees(points) and not is_said_otherwise:
            raise in_degrees()
        if code and all(abs(point.x) <= 180 and abs(point.y) <= 180 for point in points):
            raise in_degrees()
    return PointFile(points, "m" if code in _METRES else None)


def _epsg_code(crs: Any) -> int | None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(properties, dict):
        return None
    digits = re.search(r"\d{1,6}$", str(properties.get("name") or properties.get("code"))[-20:])
    return int(digits[0]) if digits else None


def _point(feature: dict[str, Any], number: int) -> Point | None:
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": figures}:
            pass
        case {"type": "MultiPoint", "coordinates": [figures]}:
            pass
        case _:
            return None
    is_list = isinstance(figures, list) and len(figures) >= 2
    if not (is_list and all(type(each) in (int, float) for each in figures[:3])):
        raise InputError("point {number} has no usable coordinates", number=number)
    properties = feature.get("properties")
    stated = dict(properties) if isinstance(properties, dict) else {}
    if "id" in feature and not any(map(names_a_pile, stated)):
        stated["id"] = feature["id"]
    cells = {heading: _cell(value) for heading, value in stated.items()}
    east, north, *height = figures[:3]
    return Point(number, east, north, height[0] if height else None, _POINT, cells)


def _cell(value: object) -> Cell:
    if value is None:
        return EMPTY
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e16:
        return number_cell(value)
    return text_cell(str(value))
