"""The CgPoints of a LandXML file."""

from logger.errors import InputError
from logger.exchange.imports.hints import Hints, located
from logger.exchange.imports.logs.gml import Node
from logger.exchange.imports.setting_out.points import Point, PointFile, chosen, in_degrees
from logger.exchange.imports.tabular.csv_cells import text_cell

# A US survey foot is 2 ppm longer. Read as a foot, its figures stay those of the drawing.
_UNITS = {
    "meter": "m",
    "millimeter": "mm",
    "centimeter": "cm",
    "foot": "ft",
    "ussurveyfoot": "ft",
    "inch": "in",
}
_HEADINGS = {"name": "pile", "code": "code", "desc": "desc"}
_NO_CODE = "(none)"


def read(data: bytes, source: str, hints: Hints) -> PointFile:
    root = Node.parse(data, source, hints.encoding)
    if root.name != "LandXML":
        fault = InputError("this XML is {name}, and no LandXML", name=root.name)
        raise located(source, fault)
    points: list[Point] = []
    for group in root.all(".//CgPoints"):
        for node in group.all("CgPoint"):
            # One with no figures of its own only lists a point that stands elsewhere.
            if node.content or node.attribute("pntRef") is None:
                points.append(_point(node, len(points) + 1, group.attribute("name")))
    units = root.first("Units/*")
    unit = _UNITS.get((units.attribute("linearUnit") or "").lower()) if units else None
    heights = units.attribute("elevationUnit") if units else None
    if heights and _UNITS.get(heights.lower().replace("feet", "foot")) != unit:
        for point in points:
            point.z = None  # The rows have one unit.
    try:
        return PointFile(chosen(points, hints), unit)
    except InputError as error:
        raise located(source, error) from None


def _point(node: Node, number: int, group: str | None) -> Point:
    texts = node.content.split()
    if not texts and node.attribute("latitude"):
        raise node.fault(in_degrees())
    if len(texts) not in (2, 3):
        raise node.fault(InputError("needs a northing and an easting, with a blank between"))
    north, east, *height = map(node.number, texts)
    cells = {
        heading: text_cell(text)
        for attribute, heading in _HEADINGS.items()
        if (text := node.attribute(attribute))
    }
    code = node.attribute("code") or group or _NO_CODE
    try:
        return Point(number, east, north, height[0] if height else None, code, cells)
    except InputError as error:
        raise node.fault(error) from None
