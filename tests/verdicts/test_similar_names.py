"""A new pile whose name nearly matches a known one is asked about."""

import pytest

from logger.validation.similar_names import SimilarNames
from tests.dashboard.driver import BY_HAND, dashboard
from tests.sites import drive_pile, open_site, strike
from tests.verdicts.test_impossible_figures import SIGNED, refused, run

CARD = "Series;Blows;Drop (cm);Penetration (mm);Rebound (mm)\n1;10;50;50;8\n"


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.csv").write_text(CARD)
    (tmp_path / "piles.csv").write_text("pile;type\nP2;c35\np1;c35\n")
    with open_site(tmp_path, BY_HAND) as record:
        run(record, "pile plan P1 --type c35 --required-resistance '2500 kN'")
        yield record


def names(record):
    with record.read() as view:
        return [pile.pile for pile in view.register()]


@pytest.mark.parametrize(
    ("known", "typed"),
    [
        *[("P1", each) for each in ("p1", "P 1", "P-1", "P_01", "P1.", "Pl", "PI", "P\u200b1")],
        *[("P1", each) for each in ("\u04201", "\uff30\uff11", "P\u20131", "P\xa01")],
        ("007", "7"),
        ("P 01", "P01"),
        ("P10", "P1O"),
        ("A-1.2", "a 1/2"),
        ("1.1", "1,1"),
        ("Pier 3", "PIER3"),
    ],
)
def test_these_are_alike(known, typed):
    assert SimilarNames([known]).like(typed) == known
    assert SimilarNames([typed]).like(known) == typed


def test_the_names_of_a_real_plan_are_not():
    grid = [f"{row}{number}" for row in "ABCDEFGHIJKLMNOPQRSTUVWXYZ" for number in range(1, 120)]
    dotted = [f"{axis}.{number}" for axis in range(1, 13) for number in range(1, 21)]
    seen = SimilarNames()
    for name in [*grid, *dotted, "P1a", "P1b", "P1'", "P1-1", "P1R"]:
        assert seen.like(name) is None, name
        seen.add(name)


@pytest.mark.parametrize(
    "line",
    [
        "pile start p1 --type c35",
        "pile restrike p1 --type c35",
        "pile plan p1",
        "import piles piles.csv",
        "import log card.csv --pile p1 --type c35",
        f"fix move Q5 --to p1 --type c35 {SIGNED}",
        "pile abandon Q5 --reason Broken --replaced-by p1",
        f"fix assign p1 --type c35 {SIGNED}",
        f"fix move Q5 --blows 30- --to p1 --type c35 {SIGNED}",
    ],
)
def test_each_command_asks_and_can_be_told(site, line):
    drive_pile(site, "Q5")
    strike(site, 3)
    assert "Did you mean P1?" in refused(site, line)
    run(site, f"{line} --allow-similar")
    assert {"P1", "p1"} <= set(names(site))


def test_the_name_is_asked_about_before_its_missing_type(site):
    assert "Did you mean P1?" in refused(site, "pile start p1")


def test_a_lookup_proposes_the_name(site):
    assert "Did you mean P1?" in refused(site, "pile show p01")
    assert "Did you mean" not in refused(site, "pile show P2")


def test_a_name_that_was_allowed_is_not_asked_about_again(site):
    run(site, "import piles piles.csv --allow-similar")
    run(site, "import piles piles.csv")
    run(site, "pile start p1")


def test_a_schedule_is_held_against_itself(site, tmp_path):
    (tmp_path / "piles.csv").write_text("pile\n1.1\n1.10\n007\n7\n")
    assert 'line 5, column "pile": Did you mean 007?' in refused(site, "import piles piles.csv")


async def test_the_form_asks_and_can_be_told(site):
    async with dashboard(site) as user:
        await user.press("s")
        await user.type(pile="p1", pile_type=1)
        await user.press("enter")
        await user.sees("Did you mean P1?")
        assert names(site) == ["P1"]
        await user.type(allow_similar=1)
        await user.press("enter")
        await user.sees("Pile p1 is open.")


def planned_and_misspelt(rig, other_rig):
    other_rig.schedule("pile;type;required resistance (kN)", "P1;c35;2600")
    rig.drive("p1", 50)


@pytest.mark.parametrize("row_first", [True, False])
def test_the_office_doubts_a_name_that_no_rig_asked_about(rig, other_rig, office, row_first):
    planned_and_misspelt(rig, other_rig)
    office.receive(*((other_rig, rig) if row_first else (rig, other_rig)))
    assert rig.pile("p1")["verdict"] == "met"
    assert office.pile("p1")["verdict"] == "doubtful"
    assert "is it P1?" in office.run("pile show p1").out
    assert "is it P1?" in office.run("pile list").out


def test_moving_the_drive_ends_the_doubt(rig, other_rig, office):
    planned_and_misspelt(rig, other_rig)
    office.receive(rig, other_rig)
    office.run(f"fix move p1 --to P1 {SIGNED}")
    assert office.pile("P1")["verdict"] == "not_met"
    assert office.pile("p1")["verdict"] is None


def test_planning_the_name_ends_the_doubt(rig, other_rig, office):
    planned_and_misspelt(rig, other_rig)
    office.receive(rig, other_rig)
    rig.run("pile plan p1 --type c35")
    office.receive(rig)
    assert office.pile("p1")["verdict"] == "met"


def test_a_late_row_ends_an_acceptance(rig, other_rig, office):
    planned_and_misspelt(rig, other_rig)
    office.receive(rig)
    office.run("pile accept p1 --by 'Site engineer'")
    office.receive(other_rig)
    assert office.pile("p1")["state"] == "finished"


def test_there_is_no_doubt_where_the_rig_asked(rig, other_rig, office):
    for each in (rig, other_rig):
        each.schedule("pile;type;required resistance (kN)", "P1;c35;2600")
    rig.drive("p1", 50, "--type c35 --depth '13 m' --allow-similar")
    office.receive(other_rig, rig)
    assert office.pile("p1")["verdict"] == "met"
