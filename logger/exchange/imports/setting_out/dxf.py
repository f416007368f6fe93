"""The points, circles and blocks of a DXF drawing, with their labels."""

import io
from collections.abc import Iterator
from typing import Any

from logger.errors import InputError
from logger.exchange.imports.hints import Hints, located
from logger.exchange.imports.setting_out.labels import Label, name_points
from logger.exchange.imports.setting_out.points import Point, PointFile, chosen, names_a_pile
from logger.exchange.imports.tabular.csv_cells import Cell, text_cell
from logger.textfile import NAME_THE_ENCODING, decode

_BINARY = b"AutoCAD Binary DXF"
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}  # by $INSUNITS
_SAME_PLACE = 6  # decimals


def read(data: bytes, source: str, hints: Hints) -> PointFile:
    content = data if data.startswith(_BINARY) else _text(data, source, hints.encoding)
    try:
        marks, labels, unit = _drawn(content)
        points = _one_for_each_place(chosen(marks, hints))
        name_points([point for point in points if not point.cells], labels, hints)
    except InputError as error:
        raise located(source, error) from None
    return PointFile(points, unit)


def _text(data: bytes, source: str, encoding: str | None) -> str:
    from ezdxf.tools.codepage import toencoding

    try:
        data.decode()
    except UnicodeDecodeError:
        after = data.partition(b"$DWGCODEPAGE")[2][:60].decode("latin-1").split()
        encoding = encoding or (toencoding(after[1]) if len(after) > 1 else None)
    return decode(data, source, encoding, NAME_THE_ENCODING)


def _drawn(content: str | bytes) -> tuple[list[Point], list[Label], str | None]:
    """The marks, the texts and the unit of the model space."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        # ezdxf's mode for damaged files would drop what it cannot read, and so lose piles.
        if isinstance(content, bytes):
            drawing = Drawing.load(binary_tags_loader(content))
        else:
            # With a blank after its name, an entity would be of an unknown kind.
            lines = (line.rstrip() for line in content.lstrip().split("\n"))
            drawing = Drawing.read(io.StringIO("\n".join(lines)))
        space = drawing.modelspace()
        marks = space.query("POINT CIRCLE INSERT")
        points = [_point(entity, number) for number, entity in enumerate(marks, 1)]
        labels = list(_labels(space))
        return points, labels, _UNITS.get(drawing.header.get("$INSUNITS", 0))
    except InputError:
        raise
    except Exception as error:  # ezdxf lets errors of many kinds through for a damaged file.
        raise InputError("this is no whole DXF drawing: {cause}", cause=repr(error)) from None


def _point(entity: Any, number: int) -> Point:
    cells: dict[str, Cell] = {}
    if entity.dxftype() == "POINT":
        place = entity.dxf.location
    elif entity.dxftype() == "CIRCLE":
        place = entity.ocs().to_wcs(entity.dxf.center)  # A mirrored one has axes of its own.
    else:
        if entity.mcount > 1:
            raise InputError("point {number} is an array of blocks: explode it", number=number)
        place = entity.ocs().to_wcs(entity.dxf.insert)
        cells = {each.dxf.tag: text_cell(_plain(each)) for each in entity.attribs}
        if len(cells) == 1 and not names_a_pile(tag := next(iter(cells))):
            cells = {"pile": cells[tag]}
    return Point(number, place.x, place.y, place.z, _unescaped(entity.dxf.layer), cells)


def _labels(space: Any) -> Iterator[Label]:
    for entity in space.query("TEXT MTEXT"):
        if entity.dxftype() == "TEXT":
            place, height = entity.ocs().to_wcs(entity.get_placement()[1]), entity.dxf.height
        else:
            place, height = entity.dxf.insert, entity.dxf.char_height
        if text := _plain(entity):
            yield Label(text, place.x, place.y, height, _unescaped(entity.dxf.layer))


def _plain(entity: Any) -> str:
    """The first line of a text, without its formatting."""
    return _unescaped(entity.plain_text()).strip().partition("\n")[0].strip()


def _unescaped(text: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(text)


def _one_for_each_place(marks: list[Point]) -> list[Point]:
    """A pile is often drawn as a circle around a point. Blocks with attributes are all kept."""

    def place(point: Point) -> tuple[float, float]:
        return round(point.x, _SAME_PLACE), round(point.y, _SAME_PLACE)

    taken = {place(mark) for mark in marks if mark.cells}
    points = []
    for mark in marks:
        if mark.cells or place(mark) not in taken:
            points.append(mark)
            taken.add(place(mark))
    return points
