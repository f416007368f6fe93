"""Files as sites keep them: each is read rightly, or refused for its cause."""

import pytest

from tests.exchange.imports.commands import (
    SITE_FILES,
    US,
    counted,
    drops,
    file_of,
    in_feet,
    judged,
    load_test,
    log,
    new_site,
    schedule,
)
from tests.running import rammlog

TOE = schedule("toe_level")
CARD, COUNTS = log(judged), log(counted)
FEET = log(in_feet, US, "--type pipe16")
HEAD = "Series,Blows,Penetration [mm],Rebound [mm]\n"

READ = [
    ("Pile,Type\nM 1,\nM 2,c35", schedule(), [("M 1",), ("M 2",)]),
    ("Pile,Type\nGL 1,c35\nGL 2,c35", schedule(), [("GL 1",), ("GL 2",)]),
    ("Blows,Penetration [mm],Notes\n10,70,\n,,rain\n9,50,", COUNTS, [10, 9]),
    ("toe-below-ground.csv", TOE, [("K1", -12.1)]),
    ("toe-below-datum.csv", TOE, [("K1", -12.1)]),
    ("Pile,GL [m],Tip level (mbgl)\nK1,2.4,14.5", TOE, [("K1", -12.1)]),
    ("Pile,GL [m],Tip level below ground level [m]\nK1,2.4,14.5", TOE, [("K1", -12.1)]),
    ("Pfahl;GOK;Pfahlfuß\n;m NHN;m unter GOK\nK1;2,4;14,5", TOE, [("K1", -12.1)]),
    ("Pfahl;GOK [m];Pfahlfuß [m]\nK1;2,4;14,5 m u. GOK", TOE, [("K1", -12.1)]),
    ("Pile,Tip elevation (ft below MSL)\nK1,40", TOE, [("K1", -12.192)]),
    ("merged-cells.xlsx", schedule("required_resistance"), [(f"K{n}", 2.6e6) for n in (1, 2, 3)]),
    ("hash-names.csv", schedule(), [("# 1",), ("#2",), ("# 3",)]),
    ("tick-test-pile.csv", schedule("test_pile"), [("K1", True), ("K2", False), ("K3", True)]),
    ("name-with-space.csv", schedule(), [("P 01",), ("P 02",), ("P03",)]),
    ("feet-inches.csv", schedule("length"), [("K1", 16.002)]),
    ("level-cells.csv", schedule("ground_level", "cut_off_level"), [("K1", 2.4, 0)]),
    ("Pile,Rake\nA,1 in 5\nB,vertical\nC,0", schedule("rake"), [("A", 0.197), ("B", 0), ("C", 0)]),
    (
        "Pile;Length [m];Required resistance [kN]\nA;16.000;2.600",
        schedule("length", "required_resistance"),
        [("A", 16, 2.6e6)],
    ),
    ("Nr x [m] y [m]\nA  10,5  20,5\nB  12,5  20,5", schedule("x"), [("A", 10.5), ("B", 12.5)]),
    (
        "Pile,Length [m],Pile,Length [m]\nA,10,C,12\nB,11,,",
        schedule("length"),
        [("A", 10), ("B", 11), ("C", 12)],
    ),
    ("stacked-cards.csv", CARD, (30, 689, "not_met")),
    (f"Pfahl K2\n{HEAD}1,10,30,8\nPfahl K1\n{HEAD}1,9,200,4\nSeite 2\n2,9,190,4", COUNTS, [9, 9]),
    ("drop-changes.csv", CARD, (40, 1102, "not_met")),
    (f"Drop 50 cm\n{HEAD}1,10,75,8\n# drop = 0.3 m\n2,10,50,7", log(drops), [0.5, 0.3]),
    (f"{HEAD}1,10,75,8\nStroke [cm],30\n2,10,50,7", log(drops), [None, 0.3]),
    (
        f"Required resistance: 2600 kN\n{HEAD}1,10,38,8\n2,10,35,8\n3,10,31,8",
        CARD,
        (30, 1852, "not_met"),
    ),
    (f"Pile length: 30 m\n{HEAD}1,10,38,8\n2,10,35,8\n3,10,31,8", CARD, (30, 0, "doubtful")),
    ("preprinted-depths.csv", log(lambda p: (p.summary.depth, judged(p)[2])), (11.25, "met")),
    ("Depth [m],Blows\n10,\n10.25,62\n10.5,60\n10.9,", log(lambda p: p.summary.depth), 10.9),
    ("Depth [m],Cumulative blows\n1,4\n2,9\n3,17", COUNTS, [4, 5, 8]),
    ("fractions.csv", log(lambda p: round(p.drives[0].series[0].penetration, 4)), 0.0381),
    ("side-by-side.csv", FEET, [(n, 1, 41 + i) for i, n in enumerate([12, 15, 21, 30, 44, 60])]),
    ("us-form-cells.csv", FEET, [(0, 1, 1), (3, 1, 2), (6, 1, 3), (50, 0.25, 3.25)]),
    (
        "Depth (ft),Blows/ft\n1,W.O.H.\n2,6\n3,50 for 6 in",
        FEET,
        [(0, 1, 1), (6, 1, 2), (50, 0.5, 2.5)],
    ),
    (
        "Depth (ft),Blows\n1,7\n2,6\n3,50/6in\n4,9",
        FEET,
        [(7, 1, 1), (6, 1, 2), (50, 0.5, 2.5), (9, 1, 4)],
    ),
    (
        "starts-above-ground.csv",
        FEET,
        [(4, 1, 0), (5, 1, 0.4), (5, 1, 1.4), (7, 1, 2.4), (9, 1, 3.4)],
    ),
    (
        "load-hold-rows.csv",
        load_test("greatest_load_kn", "settlement_mm", "heave_mm"),
        (1400, 24, 5),
    ),
    ("load-mt.csv", load_test("greatest_load_kn", "settlement_mm"), (1569, 14)),
]

REFUSED = [
    ("Pile,Type\n#REF!,c35", TOE, "error of the spreadsheet"),
    ("Pile,Required resistance [kN]\nK1,\n,2600", TOE, "has no name"),
    ("Pile,GL [m],Toe level [m]\nK1,2.4,14.5", TOE, "does not fit the ground"),
    ("Pile,Toe level [m bgl]\nK1,14.5", TOE, "this row gives no ground level"),
    ("Pile,Toe level [m below MSL]\nK1,-12", TOE, "has a minus"),
    ("Pile,Type,Test pile\nK1,c35,✗", TOE, "neither yes nor no"),
    ("Nr x [m] y [m]\nA 1 2\nB 3", TOE, "blanks part the cells"),
    (f"{HEAD}1,10,75,8\n{HEAD.replace('mm', 'cm')}2,10,5,1", CARD, "another table begins"),
    (f"Pile: K1,,Pile: K2\n{HEAD}1,10,75,8", CARD, "a second pile is named"),
    (f"Pile: K1\n{HEAD}1,10,75,8\nDrop: 30 cm\nPile: K2\n1,10,5,1", CARD, "above it or below it"),
    (f"Ram: 6 t\n{HEAD}1,10,75,8\nRam: 4 t\n2,10,50,7", CARD, "is a second ram"),
    ("Depth [m],Cumulative blows\n1,4\n2,9\n3,7", CARD, "cannot fall"),
    ("Depth (ft),Blows\n1,4\n2,50/3", CARD, "has no unit"),
    ("Depth (ft),Blows\n1-2,4\n3-2,5", CARD, "no range from the top down"),
]

NOTED = [
    (
        "hidden-struck.xlsx",
        schedule(),
        ["Line 3 is hidden or struck", "Line 4 is hidden or struck"],
    ),
    ("starts-above-ground.csv", FEET, ["Line 2 ends above the ground"]),
    ("preprinted-depths.csv", CARD, ["From line 8 on", '--column "Blows=total_blows"']),
]


@pytest.mark.parametrize(("content", "run", "right"), READ)
def test_a_file_is_read_as_it_is_meant(tmp_path, content, run, right):
    done, outcome = run(tmp_path, file_of(tmp_path, content))
    assert outcome == right, done.err


@pytest.mark.parametrize(("content", "run", "cause"), REFUSED)
def test_a_refusal_names_its_cause(tmp_path, content, run, cause):
    done, _ = run(tmp_path, file_of(tmp_path, content))
    assert (done.status, cause in done.err) == (2, True), done.err


@pytest.mark.parametrize(("content", "run", "notes"), NOTED)
def test_what_is_assumed_is_noted(tmp_path, content, run, notes):
    done, _ = run(tmp_path, file_of(tmp_path, content))
    assert [note for note in notes if note not in done.out] == []


def test_cells_of_the_first_row_can_name_the_columns_of_a_list_with_no_header(tmp_path):
    options = "--column 11=pile --column 1000=x --column 2000=y --unit x=mm --unit y=mm"
    _, piles = schedule("x", "y")(tmp_path, SITE_FILES / "points-numbers.csv", options)
    assert piles == [("11", 1, 2), ("12", 2.25, 2), ("13", 3.5, 2)]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("toe-below-ground.csv", ("--pile", "K1", "--depth", "6 m")),
        ("toe-below-datum.csv", ("--pile", "K1", "--depth", "6 m")),
        ("merged-cells.xlsx", ("--pile", "K2")),
        ("names.csv", ("--pile", "P1")),
    ],
)
def test_a_sound_card_does_not_meet_what_these_schedules_ask(tmp_path, name, words):
    site = new_site(tmp_path)
    assert rammlog("import", "piles", SITE_FILES / name, "--allow-similar", config=site).status == 0
    card = ("import", "log", SITE_FILES / "card.csv", "--hammer", "drop-6t", "--json")
    assert rammlog(*card, *words, config=site).json["verdict"] == "not_met"
    slip = rammlog(*card, "--pile", words[1].lower(), "--type", "c35", config=site)
    assert f"id you mean {words[1]}" in slip.err.replace('"', "")


def test_the_option_that_a_note_proposes_reads_a_rate(tmp_path):
    run = log(drops, US, "--type pipe16 --hammer diesel")
    option = '--column "Hammer speed (BPM)=rate"'
    assert option in run(tmp_path, SITE_FILES / "bpm-heading.csv")[0].out
    _, strokes = run(tmp_path, SITE_FILES / "bpm-heading.csv", option)
    assert strokes == pytest.approx([1.23 * (60 / bpm) ** 2 - 0.1 for bpm in (44, 43, 42)], 0.01)
