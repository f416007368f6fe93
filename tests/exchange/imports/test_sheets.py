import datetime
import zipfile

import pytest

from logger.errors import InputError
from logger.exchange.imports import vocabulary
from logger.exchange.imports.tabular.headers import meaning_of
from logger.exchange.imports.tabular.sheets import Field, Hints, read_sheet
from logger.validation.units import Dimension
from tests.exchange.imports.files import saved, workbook

FIELDS = [
    Field("pile", "Pfahl", required=True),
    Field("load", "Last", Dimension.FORCE),
    Field("length", "Länge", Dimension.LENGTH),
]


def read(path, **hints):
    sheet = read_sheet(path, FIELDS, Hints(**hints))
    return [
        (sheet.text(row, "pile"), sheet.number(row, "load"), sheet.number(row, "length"))
        for row in sheet.rows
    ]


@pytest.mark.parametrize(
    "text",
    [
        "pile,load_kn,length_m\n007,1500,14.5",
        "PILE\tLOAD (KN)\tLENGTH (M)\r007\t1,500\t14.5\r",
        'sep=;\nRammplan, Los 2\n\nPfahl;Last [kN];Laenge in m\n;;\n="007";1.500;14,5\n',
        '"Pfahl","Last\n[MN]","Länge [cm]"\n"007","1,5","1.450"\n',
        "Pfahl;Last;Länge\n;kN;[m]\n007;1 500;14,5\nPfahl;Last;Länge\n;kN;[m]\n",
        "```csv\npile,load [k N],length （m）\n007,1500,14.5\n```\n",
        "pile | load | length\n--- | --- | ---\n007 | 1500 kN | 14.5 m\n",
        "Länge [m];Pfahl;Last [kN];\n14,5\xa0; 007\u200b;1'500;\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert read(saved(tmp_path, text, encoding=encoding)) == [("007", 1.5e6, pytest.approx(14.5))]


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("Blows per foot", ("blows", None, "foot")),
        ("bpf", ("blows", None, "foot")),
        ("Blows/0.25 m", ("blows", None, "0.25 m")),
        ("Schläge je 25 cm", ("blows", None, "25 cm")),
        ("Blow count (blows/ft)", ("blows", "blows", "ft")),
        ("Blows per minute", ("rate", "bpm", None)),
        ("Rate (BPM)", ("rate", "bpm", None)),
        ("Set per 10 blows (mm)", ("set", "mm", "10 blows")),
        ("Eindringung [mm/Schlag]", ("penetration", "mm", "Schlag")),
        ("set_per_blow_mm", ("set_per_blow", "mm", None)),
        ("GOK [m ü. NHN]", ("ground_level", "m", None)),
        ("Tiefe [m u. GOK]", ("depth", "m", None)),
        ("Tiefe/m", ("depth", "m", None)),
        ("stroke_in", ("drop", "in", None)),
    ],
)
def test_a_heading_gives_field_unit_and_per(heading, meaning):
    field, *rest, _ = meaning_of(heading, vocabulary.LOG)
    assert (field.key, *rest) == meaning


def test_a_number_that_nothing_explains_is_refused_until_the_mark_is_named(tmp_path):
    path = saved(tmp_path, "pile;load [kN]\n1.10;1.500\n")
    with pytest.raises(InputError) as refusal:
        read(path)
    assert 'file.csv, line 2, column "load [kN]": "1.500" can mean 1.5 or 1500' in str(
        refusal.value
    )
    assert "--decimal comma" in str(refusal.value)
    assert read(path, decimal_mark=",") == [("1.10", 1.5e6, None)]
    assert read(path, decimal_mark=".") == [("1.10", 1.5e3, None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a;b\n1;2", "no row holds known headings"),
        ("load [kN];length [m]\n1;2", '--column "HEADING=pile"'),
        ("pile;length\nA;16", 'line 2, column "length": "16" has no unit.*--unit length=m'),
        ("pile;length [kg]\nA;16", '"kg" is no unit for this'),
        ("pile;length [m]\nA;ca. 16", '"ca. 16" is not a number'),
        ("pile;length [m]\nA;1.500", "can mean 1.5 or 1500"),
        ("pile;length [m]\nA;1e999", "is not a number"),
        ("pile;length [m];Länge [m]\nA;1;2", "both mean length"),
        ("pile,length [m]\nA,14,5", "line 2: 3 cells stand under 2 headings"),
        ('pile,length [m]\n"A,14\nB,15', "line 2: a cell opens with"),
        ("pile;length [m];load [kN]\nA;1,5;1.500\nB;2.5;3", "can mean"),
        pytest.param("pile\n" + "A\n" * 20_002, "limit of 20,000 rows", id="rows"),
        pytest.param("pile" + ",x" * 200, "limit of 200 columns", id="columns"),
        pytest.param("pile\n" + " " * 10_000_000, "limit of 10 MB", id="size"),
        pytest.param("pile\n" + "A" * 200_000, "cell is longer than the limit", id="cell"),
        (b"PK\x03\x04 cut off", "no XLSX workbook"),
    ],
)
def test_a_bad_table_gets_a_message(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, text))


def test_hints_name_columns_and_units(tmp_path):
    path = saved(tmp_path, "Pos;L [ft];F\nA;10;2\n")
    columns = {"Pos": "pile", "L [ft]": "length", "F": "load"}
    assert read(path, columns=columns, units={"load": "MN"}) == [("A", 2e6, pytest.approx(3.048))]
    with pytest.raises(InputError, match="is in ft, not in m"):
        read(path, columns=columns, units={"length": "m"})
    with pytest.raises(InputError, match='no column "G"'):
        read(path, columns={**columns, "G": "ignore"})
    with pytest.raises(InputError, match='no field "weight"'):
        read(path, columns={**columns, "F": "weight"})


def test_a_workbook_gives_ids_as_it_shows_them_and_numbers_as_it_stores_them(tmp_path):
    rows = [["Pfahl", "Last [kN]"], ["007", 1.125], [8, 1500], [1.1, None], [12.0, "1.250,5"]]
    path = workbook(tmp_path, {"A3": "000", "A4": "0.00", "B2": "0"}, Plan=rows)
    loads = [(pile, load) for pile, load, _ in read(path)]
    assert loads == [("007", 1125), ("008", 1.5e6), ("1.10", None), ("12", 1250500)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([datetime.date(2026, 10, 1), 1], "stored as a date"),
        (["A", "#REF!"], "error of the spreadsheet"),
        (["A", "=1+1"], "formula with no result"),
    ],
)
def test_a_spoilt_cell_is_never_read_as_empty(tmp_path, row, message):
    with pytest.raises(InputError, match=f'sheet "Plan", line 2, column .*{message}'):
        read(workbook(tmp_path, Plan=[["pile", "load [kN]"], row]))


def test_the_sheet_with_the_table_is_found_and_one_of_several_must_be_named(tmp_path):
    north, south = ([["pile", "load [kN]"], [name, 1]] for name in "NS")
    assert read(workbook(tmp_path, Cover=[["Pile", "schedule"]], North=north))[0][0] == "N"
    path = workbook(tmp_path, North=north, South=south)
    with pytest.raises(InputError, match='--sheet "North"'):
        read(path)
    assert read(path, sheet="south")[0][0] == "S"


@pytest.mark.parametrize(
    ("content", "message"),
    [(b" " * 21_000_000, "limit of 20 MB"), (b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities")],
    ids=["size", "entity"],
)
def test_a_workbook_that_would_swell_is_refused(tmp_path, content, message):
    path = workbook(tmp_path, Plan=[["pile"], ["A"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", content)
    with pytest.raises(InputError, match=message):
        read(path)
