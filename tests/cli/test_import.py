import pytest

from tests.exchange.imports.files import SAMPLES, saved, workbook
from tests.running import rammlog
from tests.sites import write_site

CARD = "blows,penetration_mm,rebound_mm\n10,35,8\n10,33,8\n10,30,8\n"


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "site")


def test_a_schedule_and_a_log_reach_the_register(site):
    assert "4 added" in rammlog("import", "piles", SAMPLES / "piles.csv", config=site).out
    log = ("import", "log", SAMPLES / "blow-count-log.csv", "--pile", "007")
    assert "5 increments, 144 blows, down to 7.62 m" in rammlog(*log, config=site).out
    assert rammlog(*log, "--json", config=site).json["added"] is False
    pile = rammlog("pile", "show", "007", "--json", config=site).json
    assert (pile["blow_count"], pile["blows"]) == (144, [])
    assert [each["blows"] for each in pile["increments"]] == [9, 14, 22, 38, 61]
    assert rammlog("verify", config=site).status == 0


@pytest.mark.parametrize(
    "words",
    [
        ("piles", SAMPLES / "piles.csv"),
        ("log", SAMPLES / "set-card.csv", "--pile", "A", "--type", "c35"),
    ],
)
def test_a_dry_run_says_the_same_and_leaves_nothing(site, words):
    dry = rammlog("import", *words, "--dry-run", "--json", config=site).json
    assert list(site.parent.iterdir()) == [site]
    assert rammlog("import", *words, "--json", config=site).json == {**dry, "dry_run": False}


def test_the_options_that_messages_name_resolve_them(site, tmp_path):
    path = saved(tmp_path, "Pal;Typ;Siła;x [m]\nŁódź-1;c35;1500;1.500\n", encoding="cp1250")
    words = ["import", "piles", path, "--column", "Siła=required_resistance"]
    for option, value in [
        ("--encoding", "cp1250"),
        ("--column", "Pal=pile"),
        ("--unit", "required_resistance=kN"),
        ("--decimal", "comma"),
    ]:
        refused = rammlog(*words, config=site)
        assert (refused.status, option in refused.err) == (2, True), refused.err
        words += [option, value]
    assert rammlog(*words, "--json", config=site).json["added"] == ["Łódź-1"]


def test_a_sheet_and_a_ground_level_below_datum_can_be_named(site, tmp_path):
    rows = [["elevation_m", "blows"], [-6, 4], [-7, 9]]
    words = [
        "import",
        "log",
        workbook(tmp_path, A=rows[:2], B=rows),
        "--pile",
        "B",
        "--type",
        "c35",
    ]
    done = rammlog(*words, "--sheet", "B", "--ground-level", "-5 m", "--json", config=site).json
    assert (done["increment_count"], done["blow_count"], done["depth_m"]) == (2, 13, 2)


def test_the_command_that_the_import_names_lifts_its_doubt(site, tmp_path):
    words = ["import", "log", saved(tmp_path, CARD), "--pile", "A", "--type", "c35"]
    said = rammlog(*words, config=site).out
    assert "Verdict: doubtful" in said
    assert "rammlog fix inputs A --confirm" in said
    rammlog("fix", "inputs", "A", "--confirm", "--by", "Engineer", "--reason", "Ours", config=site)
    assert rammlog("pile", "show", "A", "--json", config=site).json["verdict"] == "met"
