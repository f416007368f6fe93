"""No way in takes a depth, drop, length or load that cannot be."""

import shlex
from pathlib import Path

import pytest

from logger.engineering.inputs.requirement import Requirement
from logger.engineering.judging import steps
from logger.errors import InputError
from logger.record import Record
from logger.record.journal import entries
from logger.record.operations import driving, piles, revising
from logger.record.writer import Writer
from logger.settings import load_settings
from tests.dashboard.driver import BY_HAND, dashboard
from tests.running import rammlog
from tests.sites import drive_pile, open_site, pile_of, strike, write_site

SIGNED = "--by 'Site engineer' --reason 'Seen on site'"
SERIES = "pile series --blows 10 --set '50 mm' --rebound '8 mm'"
DIESEL = Path(__file__).parents[2] / "configs" / "steel-pipe-diesel-us.toml"


def run(record, line):
    result = rammlog(*shlex.split(line), config=record.settings.file)
    assert result.status == 0, result.err


def refused(record, line):
    """The message. The record must be as it was."""
    with record.read() as view:
        before = view.revision()
    result = rammlog(*shlex.split(line), config=record.settings.file)
    with record.read() as view:
        assert (result.status, view.revision()) == (2, before)
    return result.err


def store_unchecked(record, body):
    """As a release without the checks did."""
    with record.write() as writer:
        return Writer.append(writer, body)


@pytest.fixture
def site(tmp_path):
    with open_site(tmp_path, BY_HAND) as record:
        yield record


@pytest.fixture
def diesel(tmp_path):
    with open_site(tmp_path, DIESEL.read_text(encoding="utf-8")) as record:
        driving.start(record, "B1", pile_type=next(iter(record.settings.pile_types)), depth=15.0)
        yield record


def test_a_count_beyond_the_greatest_stroke_is_refused(diesel):
    count = "pile increment --blows 15 --length '1 ft' --drop"
    message = refused(diesel, f"{count} '75 ft'")
    assert "75 ft is more than this hammer's greatest, 10.5 ft" in message
    assert "greatest" in refused(diesel, f"{count} '12 ft'")
    assert "not between" in refused(diesel, "pile drop '75 ft'")
    assert "greatest" in refused(diesel, "pile drop '14 ft'")
    assert "not between" in refused(diesel, f"fix inputs B1 --drop '75 ft' {SIGNED}")
    assert "greatest" in refused(diesel, f"{count} '75 ft' --pile B1 {SIGNED}")
    run(diesel, f"{count} '7.5 ft'")


def test_such_a_count_that_is_stored_proves_nothing(diesel):
    ref = pile_of(diesel, "B1").summary.drive
    count = steps.ManualCount(blows=15, penetration=0.3048, drop=75 * 0.3048, increment=True)
    for _ in range(3):
        store_unchecked(diesel, entries.StepTaken(drive=ref, step=count))
    pile = pile_of(diesel, "B1")
    assert pile.summary.verdict.state != "met"
    assert [each.doubts for each in pile.drives[0].series] == [("no_drop",)] * 3
    # A dossier of the first rules must still give what it says.
    with Record.at(diesel.path.with_name("first.db"), rules=1) as first:
        with diesel.read() as view, first.write() as writer:
            for _, entry in view.journal():
                writer.receive(entry)
        assert pile_of(first, "B1").summary.verdict.state == "met"


def test_a_series_far_above_the_stated_drop_needs_the_drop_changed(site):
    driving.start(site, "P1", pile_type="c35", depth=13.0)
    assert "change the drop first" in refused(site, f"{SERIES} --drop '1 m'")
    assert "five times" in refused(site, "pile drop '5 m'")
    assert "five times" in refused(site, f"fix inputs P1 --drop '5 m' {SIGNED}")
    run(site, "pile drop '1 m'")
    run(site, f"{SERIES} --drop '1 m'")
    change = next(e.id for e in pile_of(site, "P1").events if e.body.kind == "drop_change")
    assert "would leave" in refused(site, f"fix strike-out P1 --entry {change} {SIGNED}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pile depth '40 m' --pile P2", "40 m is more than the pile's length of 16 m"),
        ("pile depth '15.9 m' --pile P2 --before-blow 1", None),
        ("pile depth '17 m' --pile P2 --before-blow 1", "pile's length"),
        ("pile series --blows 10 --set '35 m' --pile P2", "pile's length"),
        ("pile increment --blows 9 --length '25 m' --pile P2", "pile's length"),
        ("pile splice '400 m' --pile P2", "length: 400 m is not between"),
        ("pile splice '4 m' --mass '1.2 kg' --pile P2", "mass: 1.2 kg is not between"),
        ("fix inputs P2 --depth '40 m'", "pile's length"),
        ("fix inputs P2 --length '1.6 m'", "pile's length"),
        ("fix inputs P2 --length '1600 cm' --pile-mass '4.8 kg'", "mass: 4.8 kg"),
        ("fix inputs P2 --ram '6000 t'", "ram: "),
        ("fix inputs P2 --required-resistance '1.5000 kN'", "1.5 kN is not between 10 kN"),
        ("fix inputs P2 --min-depth '13 mm'", "min_depth: "),
    ],
)
def test_a_correction_passes_the_same_checks(site, line, message):
    drive_pile(site, "P2")
    if message is None:
        run(site, f"{line} {SIGNED}")
    else:
        assert message in refused(site, f"{line} {SIGNED}")


@pytest.mark.parametrize(
    "line",
    [
        "pile restrike P2 --depth '40 m'",
        "pile start P2 --again --depth '40 m'",
        "pile start P3 --type c35 --depth '40 m'",
        "pile plan P3 --required-resistance '1.5000 kN'",
        "pile plan P3 --length '1600 m'",
    ],
)
def test_a_start_and_a_plan_pass_them(site, line):
    drive_pile(site, "P2")
    assert any(text in refused(site, line) for text in ("length", "not between"))


def test_a_load_test_passes_them(site):
    with pytest.raises(InputError, match="not between 10 kN"):
        piles.load_test(site, drive_pile(site, "P2"), 1.4e3)


@pytest.mark.parametrize(
    "asked",
    [{"required_resistance": 1.5e3}, {"min_depth": 0.013}, {"max_set": 50.0}, {"toe_level": 12.0}],
    ids=str,
)
def test_a_revision_passes_them(site, asked):
    key = drive_pile(site, "P2", ground_level=0.0)
    with pytest.raises(InputError, match=f"{next(iter(asked))}: "):
        revising.revise(site, key.project, Requirement(**asked), by="Office", reason="New design")


def test_a_late_step_has_the_splices_and_follower_of_its_place(site):
    drive_pile(site, "P2")
    run(site, f"pile splice '6 m' --pile P2 --before-blow 20 {SIGNED}")
    refused(site, f"pile depth '20 m' --pile P2 --before-blow 10 {SIGNED}")
    run(site, f"pile depth '20 m' --pile P2 --before-blow 30 {SIGNED}")
    refused(site, f"pile depth '24 m' --pile P2 {SIGNED}")
    run(site, f"pile follower '500 kg' --pile P2 {SIGNED}")
    assert "even with a follower" in refused(site, f"pile depth '40 m' --pile P2 {SIGNED}")
    run(site, f"pile depth '24 m' --pile P2 {SIGNED}")
    run(site, f"pile follower --off --pile P2 {SIGNED}")
    run(site, f"pile depth '23.9 m' --pile P2 {SIGNED}")
    run(site, "pile restrike P2")


def test_a_gauge_is_never_refused_and_its_depth_can_be_mended(site):
    driving.start(site, "P1", pile_type="c35", depth=15.9)
    strike(site, 50, (20.0, 5.0))
    assert pile_of(site, "P1").summary.blow_count == 50
    run(site, "pile cushion Oak")
    run(site, "pile depth '15 m'")


def test_a_record_that_holds_an_impossible_depth_can_be_mended(site):
    ref = pile_of(site, drive_pile(site, "P2").pile).summary.drive
    store_unchecked(site, entries.StepTaken(drive=ref, step=steps.DepthMark(depth=40.0)))
    run(site, f"fix inputs P2 --efficiency 0.7 {SIGNED}")
    run(site, f"pile depth '14 m' --pile P2 {SIGNED}")
    assert pile_of(site, "P2").summary.depth == 14.0


def test_a_log_with_a_tenfold_drop_proves_nothing_whoever_vouches(site, tmp_path):
    rows = "".join(f"{number};10;500;50;30\n" for number in (1, 2, 3))
    card = tmp_path / "card.csv"
    card.write_text(f"Series;Blows;Drop (cm);Penetration (mm);Rebound (mm)\n{rows}")
    run(site, f"import log {card} --pile P1 --type c35 --hammer drop-6t --depth '13 m'")
    assert pile_of(site, "P1").summary.verdict.state == "doubtful"
    assert "five times" in refused(site, f"fix inputs P1 --confirm {SIGNED}")
    assert "pile's length" in refused(site, f"pile depth '40 m' --pile P1 {SIGNED}")


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ("1600;0;-12;10", "length_m"),
        ("16;0;12;10", "toe_level_m"),
        ("16;0;-12;0,01", "min_depth_m"),
    ],
)
def test_a_schedule_names_the_cell(site, tmp_path, cells, column):
    schedule = tmp_path / "piles.csv"
    schedule.write_text(f"pile;length_m;ground_level_m;toe_level_m;min_depth_m\nP1;{cells}\n")
    assert f'line 2, column "{column}"' in refused(site, f"import piles {schedule}")
    assert not site.path.exists()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("required_resistance", "1.5000 kN"),
        ("drop", "50 m"),
        ("ram", "6000 t"),
        ("length", "16 cm"),
        ("mass", "4.8000 kg"),
        ("width", "350 m"),
        ("modulus", "3600 GPa"),
    ],
)
def test_the_settings_pass_them(tmp_path, key, value):
    with pytest.raises(InputError, match=rf"site.toml, line \d+: \S+\.{key}: .* is not between"):
        load_settings(write_site(tmp_path, **{key: f'"{value}"'}))


@pytest.mark.parametrize(
    "lines", ['working_load = "1.5000 kN"\nsafety_factor = 2', 'max_set = "50 m"']
)
def test_the_criteria_of_a_type_pass_them(tmp_path, lines):
    with pytest.raises(InputError, match=r"pile_types\.c35\.criteria\."):
        load_settings(write_site(tmp_path, BY_HAND, f"[pile_types.c35.criteria]\n{lines}"))


def test_a_small_historical_pile_is_possible(tmp_path):
    small = {"ram": "100 kg", "drop": "4 m", "helmet": "0 kg", "width": "12 cm", "length": "2 m"}
    small |= {"mass": "25 kg", "modulus": "100000 kgf/cm2", "required_resistance": "2 t"}
    with open_site(tmp_path, BY_HAND, **{k: f'"{v}"' for k, v in small.items()}) as record:
        run(record, "pile start P1 --type c35 --depth '1.5 m'")
        run(record, SERIES)


async def test_a_form_passes_them(site):
    driving.start(site, "P1", pile_type="c35", depth=13.0)
    async with dashboard(site, language="de") as user:
        await user.press("h")
        await user.type(penetration="50", rebound="8", drop="5")
        await user.press("enter")
        await user.sees("Eine Fallhöhe von 5 m liegt weit über")
    assert pile_of(site, "P1").summary.blow_count == 0
