import gzip
import json

import pytest

from logger.cli.gauges.detect import detect
from logger.errors import InputError
from tests.firmware_bridge.detection.recordings import Recording


@pytest.fixture
def recording():
    driven = Recording.at_rest(14).drive(1, 3).move(5, 1, 30).jump(9.5, -200).strike(12)
    return driven.noise().blind_peaks(every=4).blind(9, 1)


@pytest.fixture
def trace(recording, tmp_path):
    rows = zip(recording.time_s, recording.position_mm, strict=True)
    text = "time_s,position_mm\n" + "".join(f"{when:.4f},{where:.2f}\n" for when, where in rows)
    path = tmp_path / "trace.csv.gz"
    path.write_bytes(gzip.compress(text.replace("nan", "").encode()))
    return path


def test_json_holds_blows_movements_and_gaps(recording, trace, capsys):
    detect(trace, json=True)
    report = json.loads(capsys.readouterr().out)
    for blow, true in zip(report["blows"], recording.blows, strict=True):
        expected = {"time_s": true.time_s, "set_mm": true.set_mm, "rebound_mm": true.rebound_mm}
        assert {key: blow[key] for key in expected} == pytest.approx(expected, abs=0.1)
    assert [blow["flags"] for blow in report["blows"]] == [[], ["no_peak"], [], []]
    assert sum(move["distance_mm"] for move in report["movements"]) == pytest.approx(30, abs=0.1)
    assert [(gap["cause"], gap["distance_mm"]) for gap in report["gaps"]] == [("reseated", None)]


def test_the_table_shows_each_event_and_the_total(recording, trace, capsys):
    detect(trace)
    shown = capsys.readouterr().out
    assert shown.index("no_peak") < shown.index("movement") < shown.index("reseated")
    total = 30 + sum(blow.set_mm for blow in recording.blows)
    assert f"Blows: 4. Movements: 1. Gaps: 1. Penetration: {total:.1f} mm." in shown


def test_bad_input_names_file_and_line_and_prints_nothing(tmp_path, capsys):
    path = tmp_path / "bad.csv"
    path.write_text("time_s,position_mm\n0,1\n0.001,deep\n")
    with pytest.raises(InputError, match=r"bad\.csv, line 3: position_mm is 'deep'"):
        detect(path, json=True)
    assert capsys.readouterr().out == ""
