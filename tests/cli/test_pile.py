"""A day's commands, as they are typed."""

import shlex

import pytest

from tests.running import rammlog
from tests.sites import HARD, SOFT, drive_pile, strike

SIGNED = "--by 'Site engineer' --reason 'Seen on site'"


@pytest.fixture
def run(record):
    def typed(line, status=0):
        result = rammlog(*shlex.split(line), config=record.settings.file)
        assert result.status == status, result.err
        return result

    return typed


def test_an_empty_site_answers_without_creating_a_record(run, record):
    assert run("pile list --json").json["piles"] == []
    status = run("status --json").json
    assert (status["service"], status["gauges"][0]["connected"], status["unsynced"]) == (
        False,
        False,
        0,
    )
    assert "No piles yet" in run("pile list").out
    assert not record.path.exists()


def test_a_pile_with_no_gauge_from_plan_to_acceptance(run):
    run("pile plan P1 --type C35 --ground-level '-0,15 m' --x '1 m' --y '2 m' --rake 10:1")
    assert "not running" in run("pile start P1 --depth '9 m'").out
    run("pile increment --blows 21 --length '25 cm'")
    run("pile remark 'Old timber' --topic obstruction")
    run("pile pause --reason Lunch")
    run("pile resume")
    run("pile splice '2 m' --joint 'cast piece'")
    run("pile cushion Oak --compression '2 mm'")
    run("pile follower '300 kg' --efficiency 0.95")
    run("pile follower --off")
    run("pile drop '60 cm'")
    run("pile depth '15 m'")
    for _ in range(3):
        run("pile series --blows 10 --set '35 mm' --rebound '10,5 mm'")
    assert "Verdict: met" in run("pile finish").out
    run("pile survey P1 --x '1.04 m' --head-level '2.7 m'")
    run("pile cut-off P1 --level '-0.5 m'")
    run("pile accept P1 --by 'Checking engineer'")
    shown = run("pile show P1 --json").json
    assert (shown["state"], shown["blow_count"], shown["blows"]) == ("accepted", 51, [])
    assert (shown["length_m"], shown["drop_m"], shown["x_m"], shown["y_m"]) == (18, 0.6, 1.04, 2)
    assert shown["toe_level_m"] == pytest.approx(-0.15 - 15.105 * 10 / 101**0.5, abs=1e-4)
    text = run("pile show P1").out
    assert "Obstruction at 9.25 m: Old timber" in text and "entered by hand" in text


def test_each_correction(run, record):
    def counts():
        return {pile["pile"]: pile["blow_count"] for pile in run("pile list --json").json["piles"]}

    strike(record, 6, SOFT)
    drive_pile(record, "P1")
    assert len(run("fix unassigned --json").json["blows"]) == 6
    run(f"fix strike-out --blows 1 {SIGNED}")
    run(f"fix assign P1 --blows 2- {SIGNED}")
    assert counts() == {"P1": 45}
    run(f"fix move P1 --blows 1-5 --to P0 --type c35 {SIGNED}")
    run(f"fix strike-out P1 --blows 3-4 {SIGNED}")
    run(f"fix strike-out P1 --blows 4 --undo {SIGNED}")
    assert counts() == {"P1": 39, "P0": 5}
    run(f"fix inputs P1 --length '15 m' --test-pile {SIGNED}")
    run(f"pile drop '0.4 m' --pile P1 --before-blow 31 {SIGNED}")
    shown = run("pile show P1 --json").json
    assert (shown["length_m"], shown["test_pile"], shown["blows"][-1]["drop_m"]) == (15, True, 0.4)
    assert [blow["blow"] for blow in shown["struck_out_blows"]] == [3]
    run(f"fix strike-out P1 --entry {shown['events'][-1]['entry']} {SIGNED}")
    assert run("pile show P1 --json").json["blows"][-1]["drop_m"] == 0.5
    assert "[struck out]" in run("pile show P1 --blows").out
    run("verify")


def test_restrike_rejection_and_replacement(run, record):
    drive_pile(record, "P1")
    run("pile restrike P1")
    strike(record, 10, SOFT)
    assert "the restrike governs" in run("pile finish").out
    run(f"pile reject P1 {SIGNED}")
    run("pile abandon P1 --reason Relaxed --replaced-by P1a")
    assert [pile["state"] for pile in run("pile list --json").json["piles"]] == [
        "planned",
        "replaced",
    ]


def test_lifting_a_warning_needs_a_name(run, record):
    run("pile start P1 --type c35")
    strike(record, 20, HARD)
    strike(record, 5, (1.5, 7))
    assert run("pile show P1 --json").json["verdict"] == "doubtful"
    assert "name" in run("pile confirm-drop", status=2).err
    run("pile confirm-drop --by Foreman")
    strike(record, 1, (1.5, 7))
    assert "weak" not in run("pile show P1 --json").json["blows"][-1]["flags"]


def test_a_name_stays_text(run):
    name = "[red]x[/] '; DROP TABLE piles; --"
    run(f"pile start {shlex.quote(name)} --type c35")
    assert name in run("pile list").out
    run("pile finish")
    run("pile start 007 --type c35")
    assert run("pile show 007 --json").json["pile"] == "007"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pile start P2 --type c35 --depth 3", '--depth: 3 has no unit: write it like "0.5 m"'),
        ("pile start P2 --type c35 --depth '3 kg'", '--depth: "kg" is no unit for this'),
        ("pile series --blows 10 --set '-3 mm'", "below zero"),
        ("pile series --blows ten --set '3 mm'", "--blows"),
        ("pile show P2", 'no pile "P2"'),
        ("pile drop '1 m' --pile P1", "needs --by and --reason"),
        (f"fix strike-out P1 --blows 41 {SIGNED}", "not among the blows 1 to 40"),
        (f"fix strike-out P1 --blows 1,2 {SIGNED}", "write it like 7"),
        (f"fix inputs P1 --drive 2 --drop '1 m' {SIGNED}", "drives 1 to 1"),
        ("fix assign P1", "--by"),
        ("pile frobnicate", "frobnicate"),
    ],
)
def test_bad_input_gets_a_plain_message(run, record, line, message):
    drive_pile(record, "P1")
    result = run(line, status=2)
    assert message in result.err and result.out == ""


@pytest.mark.parametrize("flag", ["test-pile", "restrike"])
def test_a_wrong_flag_of_a_drive_can_be_taken_back(run, record, flag):
    drive_pile(record, "P1")
    for prefix, expected in (("", True), ("no-", False)):
        run(f"fix inputs P1 --{prefix}{flag} {SIGNED}")
        with record.read() as view:
            inputs = view.pile(record.key("P1")).drives[-1].summary.inputs
        assert getattr(inputs, flag.replace("-", "_")) is expected
