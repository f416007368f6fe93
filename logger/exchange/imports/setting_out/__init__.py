"""Setting-out files (DXF, LandXML, GeoJSON) as the rows of a table."""

import re

from logger.errors import InputError
from logger.exchange.imports.hints import Hints, located
from logger.exchange.imports.tabular.csv_cells import LARGEST_FILE, Row
from logger.textfile import check_size

__all__ = ["point_rows"]

_LOOKED_AT = 4000  # bytes
_MARKS_AND_ZEROS = re.compile(rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0")
_DXF = re.compile(rb"AutoCAD Binary DXF|(?:\s*999[ \t]*[\r\n]+[^\r\n]*)*\s*0\s+SECTION\s")
_DWG = re.compile(rb"AC10\d\d\0")
_JSON = re.compile(rb'\s*\{\s*"')
_XML = re.compile(rb"\s*<[?!A-Za-z]")


def point_rows(data: bytes, source: str, hints: Hints) -> list[Row] | None:
    """A header, and a row for each point. None if the file has none of the three formats.

    A row's `line` is the point's number in the file, since such a file may be one long line.
    """
    from logger.exchange.imports.setting_out import dxf, geojson, landxml, points

    if _DWG.match(data):
        raise located(source, InputError("a DWG drawing is not read: save it as DXF"))
    start = _MARKS_AND_ZEROS.sub(b"", data[:_LOOKED_AT])
    readers = ((_DXF, dxf.read), (_JSON, geojson.read), (_XML, landxml.read))
    read = next((reader for sign, reader in readers if sign.match(start)), None)
    if read is None:
        return None
    check_size(data, source, LARGEST_FILE)
    return points.rows_of(read(data, source, hints), source, hints)
