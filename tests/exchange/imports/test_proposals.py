"""Every option that a message proposes is run as it is printed, and leads to its own value.

A dict stands for a question: its keys are exactly the proposals, in their order.
"""

import pytest

from tests.exchange.imports.commands import (
    counted,
    drops,
    file_of,
    judged,
    load_test,
    log,
    proposals,
    schedule,
)
from tests.exchange.imports.files import workbook
from tests.exchange.imports.layouts import Grid, write_xlsx

pytestmark = pytest.mark.slow

REQUIRED, TOE, XY = schedule("required_resistance"), schedule("toe_level"), schedule("x", "y")
CARD, COUNTS = log(judged), log(counted)
GREATEST = load_test("greatest_load_kn")
KAFKA = load_test("settlement_mm", "heave_mm", "elastic_limit_kn", "break_load_kn")
HEAD = "Series,Blows,Penetration [mm],Rebound [mm]\n"
UNITS = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}


def in_each_unit(*points):
    return {
        f"--unit x={unit} --unit y={unit}": [
            (name, round(x * size, 3), round(y * size, 3)) for name, x, y in points
        ]
        for unit, size in UNITS.items()
    }


POINTS = [("K1", 5000.125, 2000.25), ("K2", 5001.375, 2000.25), ("K3", 5002.625, 2000.25)]
QUESTIONS = [
    ("tons.csv", REQUIRED, {
        "--unit required_resistance=t": [("K1", 1470997.5)],
        "--unit required_resistance=short_ton": [("K1", 1334466.485)],
        "--unit required_resistance=long_ton": [("K1", 1494602.463)],
    }),
    ("points-spaces.txt", XY, in_each_unit(*POINTS[:2])),
    ("points-no-header.csv", XY, {
        '--column "1=pile" --column "2=x" --column "3=y"': in_each_unit(*POINTS),
        '--column "1=pile" --column "2=y" --column "3=x"':
            in_each_unit(*((name, y, x) for name, x, y in POINTS)),
    }),
    ("Pile;x [m]\nA;1.500", schedule("x"), {
        "--decimal point": [("A", 1.5)], "--decimal comma": [("A", 1500)],
    }),
    ("Pile,GL [m],Toe level [m sous TN]\nA,20,14", TOE, {
        '--column "Toe level [m sous TN]=toe_level [m above datum]"': [("A", 14)],
        '--column "Toe level [m sous TN]=toe_level [m below datum]"': [("A", -14)],
        '--column "Toe level [m sous TN]=toe_level [m below ground]"': [("A", 6)],
        '--column "Toe level [m sous TN]=ignore"': [("A", None)],
    }),
    ("Pile,Type,Required resistance (factored) [kN]\nA,c35,900", REQUIRED, {
        '--column "Required resistance (factored) [kN]=required_resistance [kN]"': [("A", 9e5)],
        '--column "Required resistance (factored) [kN]=ignore"': [("A", None)],
    }),
    ("Pile,Type,Charge [kN]\nA,c35,2600", REQUIRED, {
        '--column "Charge [kN]=required_resistance [kN]"': [("A", 2.6e6)],
        '--column "Charge [kN]=ignore"': [("A", None)],
    }),
    ("Pile,Type\nA,c35\nRequired resistance: 2600 kN\nB,c35", REQUIRED, {
        "--line 3=read": [("A", None), ("B", 2.6e6)],
        "--line 3=ignore": [("A", None), ("B", None)],
    }),
    ("Pile,Type\nA,c35\n# B,c35", schedule(), {
        "--line 3=read": [("A",), ("B",)], "--line 3=ignore": [("A",)],
    }),
    ("Pile,Length [m],Length [m]\nA,12,14", schedule("length"), {
        '--column "3=ignore"': [("A", 12)], '--column "2=ignore"': [("A", 14)],
    }),
    ("Pile,Latitude,Longitude\nA,53.54,9.98", XY, {
        '--column "Latitude=ignore" --column "Longitude=ignore"': [("A", None, None)],
    }),
    ("Pile,x [m],y [m]\nA,9.98001,53.54\nB,9.98004,53.54", schedule("x"), {
        '--column "x [m]=ignore" --column "y [m]=ignore"': [("A", None), ("B", None)],
    }),
    ("running-total.csv", CARD, {
        '--column "Number of blows=total_blows"': (99, 1014, "not_met"),
        '--column "Number of blows=blows"': (379, 2305, "met"),
    }),
    ("rate-per-metre.csv", CARD, {
        '--column "Blows per m=blows"': (396, 2199, "met"),
        '--column "Blows per m=blows_per_length"': (99, 1014, "not_met"),
    }),
    ("Tiefe [m];Schläge (gesamt)\n1;4\n2;9", COUNTS, {
        '--column "Schläge (gesamt)=blows"': [4, 9],
        '--column "Schläge (gesamt)=total_blows"': [4, 5],
        '--column "Schläge (gesamt)=ignore"': "is known as blows",
    }),
    (f"{HEAD}1,10,75,8\n2,20,50,8", COUNTS, {
        '--column "Blows=total_blows"': [10, 10], '--column "Blows=blows"': [10, 20],
    }),
    ("Blows,Set (mm)\n10,4", log(lambda pile: pile.drives[0].series[0].penetration), {
        '--column "Set (mm)=set_per_blow"': 0.04, '--column "Set (mm)=penetration"': 0.004,
    }),
    ("Penetration (ft),Blows\n2,6\n3,5", log(lambda pile: pile.drives[0].series[1].penetration), {
        '--column "Penetration (ft)=depth"': 0.3048,
        '--column "Penetration (ft)=penetration"': 0.9144,
    }),
    ("GL [m],1\ndepth_m,blows\n-2,6\n-3,5", log(lambda pile: pile.summary.depth), {
        '--column "depth_m=toe_level"': 4,
    }),
    (f"Caduta 30 cm\n{HEAD}1,10,75,8", COUNTS, {"--line 1=ignore": [10]}),
    (f"Maglio:,4 t\n{HEAD}1,10,75,8", COUNTS, {"--line 1=ignore": [10]}),
    (f"{HEAD}1,10,75,8\nReprise le lendemain\n2,9,50,8", COUNTS, {"--line 3=ignore": [10, 9]}),
    (f"{HEAD}1,10,75,8\n2,9,70,8\n1,8,50,8", COUNTS, {'--column "Series=ignore"': [10, 9, 8]}),
    ("Blows,Penetration [mm]\n10,70\nBlows,Penetration [mm]\n9,50", COUNTS, {
        "--line 3=ignore": [10, 9],
    }),
    ("Blows,Penetration [mm],Notes\n10,70,drop checked at 9:00", COUNTS, {"--line 2=read": [10]}),
    ("Blows,Penetration [mm],Actual drop [cm]\n10,70,30", log(drops), {
        '--column "Actual drop [cm]=drop [cm]"': [0.3],
        '--column "Actual drop [cm]=ignore"': [0.5],
    }),
    ("Blows,Penetration [mm],Caduta [cm]\n10,70,30", log(drops), {
        '--column "Caduta [cm]=drop [cm]"': [0.3], '--column "Caduta [cm]=ignore"': [0.5],
    }),
    ("From [m],To [m],Blows per m\n1,1.5,40", COUNTS, {
        '--column "Blows per m=blows"': [40], '--column "Blows per m=blows_per_length"': [20],
    }),
    (f"Drop: 300\n{HEAD}1,10,75,8", log(drops), {
        "--unit drop=cm": [3.0], "--unit drop=mm": [0.3],
    }),
    (f"Pile: A\n{HEAD}1,10,75,8\nPile: B\n1,9,50,8", COUNTS, {
        "--from-pile A": [10], "--from-pile B": [9],
    }),
    ("load-two-piles.csv", load_test("allowable_load_kn"), {
        "--from-pile T1": (600,), "--from-pile T2": (1200,),
    }),
    ("Pieu,Load [kN],Settlement [mm]\nA,0,0\nA,400,9\nB,0,0\nB,800,5", GREATEST, {
        '--column "Pieu=pile"': {"--from-pile A": (400,), "--from-pile B": (800,)},
        "--line 4=read": (800,),
    }),
    ("load-seating-dial.csv", KAFKA, {
        '--dial-zero "25.00 mm"': (24, 5, 962, 1200),
    }),
    ("Load [kN],Settlement [mm]\n50,10\n400,11\n800,14", load_test("settlement_mm"), {
        '--dial-zero "10.00 mm"': (4,), '--dial-zero "0 mm"': (14,),
    }),
    ("load-tons.csv", GREATEST, {
        "--unit load=t": (1961,), "--unit load=short_ton": (1779,), "--unit load=long_ton": (1993,),
    }),
    ("Load [kN],Settlement [mm],Load [kN],Settlement [mm]\n0,0,0,0\n400,2,800,3", GREATEST, {
        '--column "3=ignore" --column "4=ignore"': (400,),
        '--column "1=ignore" --column "2=ignore"': (800,),
    }),
    ('"Q ""A"" [kN]",Settlement [mm]\n0,0\n400,2', GREATEST, {
        """--column 'Q "A" [kN]=load'""": (400,),
    }),
]  # fmt: skip


def follow(folder, path, run, right, options=""):
    done, outcome = run(folder, path, options)
    if isinstance(right, dict):
        assert (done.status, proposals(done.err)) == (2, list(right)), done.err
        for proposal, then in right.items():
            follow(folder, path, run, then, f"{options} {proposal}")
    elif isinstance(right, str):
        assert right in done.err
    else:
        assert outcome == right, (options, done.err)


@pytest.mark.parametrize(("content", "run", "right"), QUESTIONS)
def test_each_proposal_leads_to_its_value(tmp_path, content, run, right):
    follow(tmp_path, file_of(tmp_path, content), run, right)


def test_each_sheet_that_is_proposed_is_read(tmp_path):
    path = workbook(tmp_path, **{name: [["pile", "type"], [name, "c35"]] for name in "NS"})
    follow(tmp_path, path, schedule(), {'--sheet "N"': [("N",)], '--sheet "S"': [("S",)]})


@pytest.mark.parametrize("mark", [{"hidden": {2}}, {"struck": {2}}])
def test_a_withdrawn_row_that_can_change_a_verdict_is_asked_about(tmp_path, mark):
    piles = Grid([["Pile", "Required resistance [kN]"], ["A", 900], ["B", 2600]], **mark)
    right = {"--hidden read": [("A", 9e5), ("B", 2.6e6)], "--hidden ignore": [("A", 9e5)]}
    follow(tmp_path, write_xlsx(tmp_path, piles), REQUIRED, right)
    card = Grid([["Blows", "Penetration [mm]"], [10, 70], [9, 30]], **mark)
    right = {"--hidden read": [10, 9], "--hidden ignore": [10]}
    follow(tmp_path, write_xlsx(tmp_path, card), COUNTS, right)


def test_a_hidden_column_is_asked_about(tmp_path):
    grid = Grid([["Blows", "Penetration [mm]", "Drop [m]"], [10, 70, 0.3]], hidden_columns={2})
    right = {'--column "Drop [m]=drop"': [0.3], '--column "Drop [m]=ignore"': [0.5]}
    follow(tmp_path, write_xlsx(tmp_path, grid), log(drops), right)
