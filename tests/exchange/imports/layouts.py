"""One grid of cells, saved in each format that people use."""

import csv
import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import xlwt
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter


@dataclass
class Grid:
    """Rows and columns count from 0."""

    rows: list
    hidden: set = field(default_factory=set)
    struck: set = field(default_factory=set)
    hidden_columns: set = field(default_factory=set)
    merges: list = field(default_factory=list)  # top, bottom and column

    def cells(self):
        for top, row in enumerate(self.rows):
            yield from ((top, left, value) for left, value in enumerate(row) if value is not None)


def write_csv(folder, grid, separator=",", decimal_mark=".", encoding="utf-8"):
    def text(value):
        return f"{value:.10g}".replace(".", decimal_mark) if isinstance(value, float) else value

    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(map(text, row) for row in grid.rows)
    (folder / "grid.csv").write_bytes(out.getvalue().encode(encoding))
    return folder / "grid.csv"


def write_xlsx(folder, grid):
    book = Workbook()
    sheet = book.active
    for top, left, value in grid.cells():
        sheet.cell(top + 1, left + 1, value).font = Font(strike=top in grid.struck)
    for top in grid.hidden:
        sheet.row_dimensions[top + 1].hidden = True
    for left in grid.hidden_columns:
        sheet.column_dimensions[get_column_letter(left + 1)].hidden = True
    for top, bottom, left in grid.merges:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, left + 1)
    book.save(folder / "grid.xlsx")
    return folder / "grid.xlsx"


def write_xls(folder, grid):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    styles = xlwt.easyxf(""), xlwt.easyxf("font: struck_out on")
    for top, left, value in grid.cells():
        sheet.write(top, left, value, styles[top in grid.struck])
    for top in grid.hidden:
        sheet.row(top).hidden = True
    for left in grid.hidden_columns:
        sheet.col(left).hidden = True
    for top, bottom, left in grid.merges:
        sheet.merge(top, bottom, left, left)
    book.save(folder / "grid.xls")
    return folder / "grid.xls"


def write_ods(folder, grid):
    spans = {(top, left): bottom - top + 1 for top, bottom, left in grid.merges}

    def cell(top, left, value):
        if value is None:
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        style = "struck" if top in grid.struck else "Default"
        return (
            f'<table:table-cell office:value-type={kind} table:style-name="{style}" '
            f'table:number-rows-spanned="{spans.get((top, left), 1)}">'
            f"<text:p>{escape(str(value))}</text:p></table:table-cell>"
        )

    def visibility(is_hidden):
        return f'table:visibility="{"collapse" if is_hidden else "visible"}"'

    width = max(map(len, grid.rows))
    parts = [f"<table:table-column {visibility(n in grid.hidden_columns)}/>" for n in range(width)]
    for top, row in enumerate(grid.rows):
        cells = "".join(cell(top, left, value) for left, value in enumerate(row))
        parts.append(f"<table:table-row {visibility(top in grid.hidden)}>{cells}</table:table-row>")
    return ods_of(folder, "".join(parts))


def ods_of(folder, table):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = (
        f"<office:document-content {names}><office:automatic-styles>"
        '<style:style style:name="struck" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet">{table}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(folder / "grid.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
    return folder / "grid.ods"


WORKBOOKS = (write_xlsx, write_xls, write_ods)
