import pytest

from logger.errors import InputError
from logger.exchange.imports.logs.enter import Given, import_log
from logger.exchange.imports.tabular.sheets import Hints
from logger.record.models.summaries import Caveat
from tests.exchange.imports.files import SAMPLES, entry_count, sample, saved, workbook
from tests.sites import drive_pile, pile_of

FOOT = 0.3048
LEVELS = "elevation_ft,stroke_ft,bpf\n-11,1.5,12\n-12,1.5,20\n-13,1.6,31\n"


@pytest.fixture
def enter(record, tmp_path):
    def entered(text, columns=None, **given):
        given = Given(**{"pile_type": "c35", **given})
        return import_log(record, saved(tmp_path, text), "K1", given, Hints(columns=columns or {}))

    return entered


def series_of(record):
    return pile_of(record, "K1").drives[-1].series


def increments_of(record):
    increments = pile_of(record, "K1").drives[-1].increments()
    return [(round(each.depth, 4), round(each.length, 4), each.blows) for each in increments]


def card(title="", drop="0,6"):
    rows = "".join(f"10;{drop};{penetration};8\n" for penetration in (35, 33, 30))
    return f"{title}\nSchläge;Fallhöhe [m];Eindringung [mm];Rückfederung [mm]\n{rows}"


def test_a_set_card_gives_its_series_and_no_single_blow(record, enter):
    done = enter(sample("set-card.csv"))
    figures = [(s.blows, s.set * 1000, s.rebound * 1000, s.drop) for s in series_of(record)]
    expected = [(10, 4.1, 7.5, 0.6), (10, 3.3, 8.0, 0.6), (10, 2.9, 8.5, 0.6)]
    assert figures == [pytest.approx(each) for each in expected]
    assert pile_of(record, "K1").drives[0].blows == []
    assert (done.pile.blow_count, done.pile.verdict.state) == (30, "met")
    assert Caveat.IMPORTED in done.pile.marks
    assert "Hammer: drop-6t is assumed" in " ".join(done.notes)


def test_a_blow_count_log_gives_its_increments_as_counted(record, enter):
    done = enter(sample("blow-count-log.csv"))
    counts = enumerate([9, 14, 22, 38, 61], 21)
    assert increments_of(record) == [(round(feet * FOOT, 4), FOOT, n) for feet, n in counts]
    assert (done.pile.blow_count, done.pile.depth) == (144, pytest.approx(7.62))
    assert 'The file calls this pile "K-12".' in done.notes


def test_the_same_figures_in_another_format_add_nothing(record, enter, tmp_path):
    enter(sample("set-card.csv"))
    entries = entry_count(record)
    header = ["Blows", "Drop [m]", "Set per blow [mm]", "Rebound [cm]"]
    rows = [header, [10, 0.6, 4.1, 0.75], [10, 0.6, 3.3, 0.8], [10, 0.6, 2.9, 0.85]]
    assert not import_log(record, workbook(tmp_path, Card=rows), "K1").added
    assert entry_count(record) == entries


def test_a_second_log_must_be_meant(record, enter):
    drive_pile(record, "K1")
    with pytest.raises(InputError, match="driven already"):
        enter(card())
    done = enter(card(), restrike=True)
    assert (done.pile.state, done.pile.blow_count) == ("restruck", 70)
    assert done.drive.inputs.depth == pytest.approx(14.195)


def test_a_longer_copy_of_a_log_is_not_counted_twice(enter):
    enter("depth_m,blows\n1,5\n2,6\n")
    with pytest.raises(InputError, match=r"down to 2\.00 m already"):
        enter("depth_m,blows\n1,5\n2,6\n3,9\n4,12\n", again=True)
    assert enter("depth_m,blows\n3,9\n4,12\n", again=True).pile.blow_count == 32


def test_levels_need_the_ground_level(record, enter):
    with pytest.raises(InputError, match=r"--ground-level.*begins at -3\.05 m"):
        enter(LEVELS)
    with pytest.raises(InputError, match="above the ground"):
        enter(LEVELS, ground_level=-5.0)
    assert not record.exists
    done = enter(LEVELS, ground_level=-8 * FOOT)
    assert increments_of(record) == [(0.9144, FOOT, 12), (1.2192, FOOT, 20), (1.524, FOOT, 31)]
    assert done.pile.toe_level == pytest.approx(-13 * FOOT)
    assert not enter(LEVELS, ground_level=0.0).added


@pytest.mark.parametrize(
    "text",
    [
        "Tiefe [m];Schläge\n5,25;7\n5,50;9\n",
        "Tiefe [m];Schläge\n5,00;\n5,25;7\n5,50;9\nSumme;16\n",
        "von [m];bis [m];Schlagzahl\n5;5,25;7\n5,25;5,5;9\n",
        "GOK [m];2,0\nKote [m];Schläge je 25 cm\n-3,25;7\n-3,5;9\n",
        "pile,depth_m,blows\nK0,1,3\nK1,5.25,7\n,5.5,9\nK2,1,4\n",
    ],
)
def test_the_ways_to_write_increments_agree(record, enter, text):
    enter(text)
    assert increments_of(record) == [(5.25, 0.25, 7), (5.5, 0.25, 9)]


@pytest.mark.parametrize("missing", ["", "3,\n"])
def test_a_stretch_with_no_count_is_a_gap(record, enter, missing):
    done = enter(f"depth_ft,bpf\n1,5\n2,6\n{missing}4,9\n")
    assert [blows for *_, blows in increments_of(record)] == [5, 6, 9]
    assert Caveat.GAPS in done.pile.marks


def test_a_rate_over_a_short_increment_is_no_count_until_the_user_says_so(record, enter):
    text = "depth_ft,bpf\n1,5\n2,6\n2.5,40\n"
    with pytest.raises(InputError, match=r'line 4.*--column "bpf=blows"'):
        enter(text)
    enter(text, {"bpf": "blows"})
    assert increments_of(record)[-1] == (0.762, 0.1524, 40)


@pytest.mark.parametrize(("meaning", "set_mm"), [("set_per_blow", 4), ("penetration", 0.4)])
def test_a_bare_set_must_be_explained(record, enter, meaning, set_mm):
    text = "Blows,Set (mm)\n10,4\n"
    with pytest.raises(InputError, match="one blow or of all 10"):
        enter(text)
    enter(text, {"Set (mm)": meaning})
    assert series_of(record)[0].set == pytest.approx(set_mm / 1000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth_m,blows\n2,5\n3,6\n2.5,7", "line 4: .*higher than before"),
        ("depth_m,blows\n2,5\n3,6.5", '"6.5" is no count of blows'),
        ("depth_m,blows\n-2,5", "depth_m=toe_level"),
        ("depth_m,blows\n2,5", "--depth"),
        ("depth_m,blows\n2,5\n,6", 'line 3, column "depth_m": this cell is empty'),
        ("depth_m,blows\n2,5\n3,6\n3,6", "line 4: the depth is that of the row before"),
        ("depth_m,blows\n2,\x1b[2J", r'"\\x1b\[2J" is not a number'),
        ("depth_m,blows\n", "holds no blows"),
        ("Penetration (ft),Blows\n21,5\n22,6", "may be the depth"),
        ("blows,penetration_mm\n,30", 'column "blows": this cell is empty'),
        ("blows,penetration_mm,drop_m\n10,30,60", '"60" is too large for drop'),
        ("blows,drop_m\n10,0.5", "HEADING=depth"),
        ("pile,depth_m,blows\nA,1,3\nB,1,4", "--from-pile"),
    ],
)
def test_a_bad_log_gets_a_message_and_leaves_no_database(record, enter, text, message):
    with pytest.raises(InputError, match=message):
        enter(text)
    assert not record.exists


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (card(drop="0,9"), "is it another hammer?"),
        (card(drop=""), "no ram and no drop"),
        (card("Bär: D30"), 'names the hammer "D30"'),
        (card("Bärgewicht [t];5,0"), "efficiency is assumed"),
    ],
)
def test_a_sign_of_another_hammer_keeps_the_verdict_doubtful(enter, text, doubt):
    done = enter(text)
    assert done.pile.verdict.state == "doubtful"
    assert doubt in done.pile.remarks[0].text


@pytest.mark.parametrize(
    ("text", "hammer"),
    [(card(drop="0,8"), "drop-6t"), (card(drop=""), "drop-6t"), (card("Ram: 6 t"), None)],
)
def test_a_hammer_that_is_named_can_prove_the_pile(enter, text, hammer):
    assert enter(text, hammer=hammer).pile.verdict.state == "met"


def test_a_pile_shorter_than_its_depth_is_in_doubt(enter):
    done = enter(card(), depth=17.0)
    assert (done.pile.verdict.state, len(done.doubts)) == ("doubtful", 1)


def test_a_named_diesel_takes_its_stroke_from_the_rate(record):
    import_log(record, SAMPLES / "blow-count-log.csv", "K1", Given(pile_type="c35", hammer="d46"))
    assert series_of(record)[1].drop == pytest.approx(1.23 * 1.2**2 - 0.1)


def test_a_row_that_lacks_the_drop_of_the_others_gets_none(record, enter):
    enter("blows,drop_m,penetration_mm\n10,0.2,30\n10,,28\n")
    assert [series.drop for series in series_of(record)] == [0.2, None]


def test_date_and_remarks_are_kept(record, enter):
    done = enter("Datum: 03.11.2026\nTiefe [m];Schläge;Bemerkung\n1;4;\n2;30;Stein\n")
    assert record.words().date(done.pile.started) == "2026-11-03"
    assert done.pile.remarks[0].text == "Stein"
