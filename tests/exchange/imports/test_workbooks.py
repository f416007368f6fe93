import pytest

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.tabular.sheets import read_sheet
from tests.exchange.imports.files import saved, workbook
from tests.exchange.imports.layouts import WORKBOOKS, Grid, ods_of

CELL = '<table:table-cell table:number-columns-repeated="{}"><text:p>x</text:p></table:table-cell>'
ROW = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'


@pytest.mark.parametrize("write", WORKBOOKS)
def test_each_format_shows_merged_hidden_and_struck_cells(tmp_path, write):
    rows = [["Pile", "Length [m]"], ["Süd", 14.5], [7, None], ["C", None], ["D", 12]]
    path = write(tmp_path, Grid(rows, hidden={2}, struck={4}, merges=[(1, 2, 1)]))
    sheet = read_sheet(path, vocabulary.SCHEDULE)
    found = [
        (sheet.text(r, "pile"), sheet.number(r, "length"), sheet.is_withdrawn(r))
        for r in sheet.rows
    ]
    assert found == [("Süd", 14.5, False), ("7", 14.5, True), ("C", None, False), ("D", 12, True)]
    with pytest.raises(InputError, match='"Length \\[m\\]" is hidden'):
        read_sheet(write(tmp_path, Grid(rows, hidden_columns={1})), vocabulary.SCHEDULE)


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_count_that_is_merged_over_two_rows_is_not_counted_twice(tmp_path, write):
    grid = Grid([["Depth [m]", "Blows"], [1, 40], [2, None]], merges=[(1, 2, 1)])
    sheet = read_sheet(write(tmp_path, grid), vocabulary.LOG)
    with pytest.raises(InputError, match=r"line 3.*merged with another"):
        sheet.number(sheet.rows[1], "blows")


def test_a_unit_that_only_the_cells_format_shows_is_read(tmp_path):
    rows = [["Pile", "GOK [m]", "Pfahlfuß [m]"], ["A", 20, 14]]
    path = workbook(tmp_path, {"C2": '0.00" m u. GOK"'}, Plan=rows)
    sheet = read_sheet(path, vocabulary.SCHEDULE)
    assert sheet.number(sheet.rows[0], "toe_level") == 6


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (ROW.format(10**9, CELL.format(1)), "limit of 20,000 rows"),
        (ROW.format(1, CELL.format(10**9)), "limit of 200 columns"),
        (ROW.format(10**9, "<table:table-cell/>"), "is empty"),
        ("<table:table-row>", "is damaged"),
    ],
    ids=["rows", "columns", "empty", "damaged"],
)
def test_an_ods_file_has_the_limits_of_any_table(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        read_sheet(ods_of(tmp_path, table), vocabulary.SCHEDULE)


def test_an_xls_file_that_is_too_wide_or_cut_short_is_refused(tmp_path):
    path = WORKBOOKS[1](tmp_path, Grid([["Pile", *["x"] * 200]]))
    with pytest.raises(InputError, match="limit of 200 columns"):
        read_sheet(path, vocabulary.SCHEDULE)
    with pytest.raises(InputError, match="is damaged"):
        read_sheet(saved(tmp_path, path.read_bytes()[:900]), vocabulary.SCHEDULE)
