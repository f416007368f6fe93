"""`rammlog detect` on the logs that a laser's own program writes."""

import shlex

import pytest

from tests.firmware_bridge.detection.recordings import Recording
from tests.running import rammlog

DRIVEN = Recording.at_rest(3.5).drive(1, 2).noise()
SETS = [blow.set_mm for blow in DRIVEN.blows]
NAMED = ["--column", "Time=time", "--column", "Distance=position"]


def log(folder, head, row):
    path = folder / "laser.csv"
    lines = map(row, DRIVEN.time_s, DRIVEN.position_mm)
    path.write_text("\n".join([*head, *lines]), encoding="utf-8")
    return path


def sets(path, *options):
    done = rammlog("detect", path, "--json", *options)
    assert (done.status, done.err) == (0, "")
    assert done.json["blows"][0]["time_s"] == pytest.approx(DRIVEN.blows[0].time_s, abs=0.01)
    return pytest.approx([blow["set_mm"] for blow in done.json["blows"]], abs=0.1)


def test_the_options_that_the_message_proposes_read_the_log(tmp_path):
    head = ["Laser log", "Sensor;L1", "", "Epoch time (ms);Distance1 (mm)"]
    path = log(tmp_path, head, lambda s, mm: f"{1.79e12 + 1e3 * s:.1f};{mm:.2f}".replace(".", ","))
    refused = rammlog("detect", path)
    assert refused.status == 2
    assert sets(path, *shlex.split(refused.err.partition("add:")[2])) == SETS


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        (["Time\tDistance", "[µs]\t[in]"], lambda s, mm: f"{1e6 * s:.0f}\t{mm / 25.4:.4f}", NAMED),
        (
            ["Time,Distance"],
            lambda s, mm: f"2026-11-03 12:30:{s:07.4f},{1e3 * mm:.0f}",
            [*NAMED, "--unit", "position=um"],
        ),
        (["Time;Distance;x", "s;mm;"], lambda s, mm: f"12:30:{s:07.4f};{mm:.2f};1", NAMED),
        (
            [],
            lambda s, mm: f"7  {mm:.2f}  {s:.4f}",
            shlex.split("--column 3=time --column 2=position --unit time=s --unit position=mm"),
        ),
    ],
    ids=["row of units", "dates", "clock", "no header"],
)
def test_other_layouts_give_the_same_sets(tmp_path, head, row, options):
    assert sets(log(tmp_path, head, row), *options) == SETS


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("Time,Distance", NAMED, '"Time" has no unit. Add --unit time=UNIT'),
        ("time_s,position_mm", ["--unit", "time=ms"], "cannot be in both s and ms"),
        ("time_s,position_mm", ["--unit", "time=kg"], '"kg" is no unit'),
        ("time_s,position_mm", ["--column", "a=speed"], "name time or position"),
        ("time_s,position_mm", ["--column", "1=position"], "the same column"),
    ],
)
def test_a_unit_or_column_is_never_guessed(tmp_path, heading, options, message):
    refused = rammlog("detect", log(tmp_path, [heading], "{:.4f},{:.2f}".format), *options)
    assert (refused.status, message in refused.err) == (2, True), refused.err


def test_a_reversed_sign_gets_a_hint_that_works(tmp_path):
    path = log(tmp_path, ["time_s,position_mm"], lambda s, mm: f"{s:.4f},{400 - mm:.2f}")
    assert "The sign looks reversed. Blows with --direction up: 2." in rammlog("detect", path).out
    assert "reversed" in rammlog("detect", path, "--json").err
    assert sets(path, "--direction", "up") == SETS
