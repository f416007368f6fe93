import logging
import shutil

import pytest

from firmware_bridge.acquisition.capture import Capture, CaptureSetup, Kind, capture_files
from firmware_bridge.simulator import GAUGES, SimulatedRig
from tests.firmware_bridge.reading import listening
from tests.running import rammlog, wait_for


def captured(tmp_path, name, blows=5, **keys):
    with SimulatedRig(tmp_path / "gauge", gauge=GAUGES[name]()) as rig:
        (table,) = rig.gauge_settings()
        with listening(table | {"capture": "raw"} | keys, folder=tmp_path) as heard:
            for _ in range(2):
                rig.plug()
                heard.wait_connected()
                rig.drive(1, None, blows=blows)
                rig.unplug()
                wait_for(lambda: not heard.health.connected)
    return heard


@pytest.mark.parametrize("name", ["lines", "blow-lines", "optoncdt-1420", "rf60x"])
def test_a_replay_finds_what_the_service_found(tmp_path, name):
    heard = captured(tmp_path, name)
    report = rammlog("detect", tmp_path / "raw", "--json").json
    assert len(heard.blows) == 10
    assert [(b["time_s"], b["set_mm"], b["rebound_mm"], b["flags"]) for b in report["blows"]] == [
        (b.time_s, b.set_mm, b.rebound_mm, list(b.flags)) for b in heard.blows
    ]
    assert [gap["cause"] for gap in report["gaps"]] == [gap.cause for gap in heard.gaps]


def test_the_oldest_files_go_and_each_of_the_rest_replays_alone(tmp_path):
    heard = captured(tmp_path, "lines", blows=120, capture_mb=5)
    files = capture_files(tmp_path / "raw", "blows")
    assert 3e6 < sum(file.stat().st_size for file in files) <= 5e6
    assert files[0].name != "blows-000001.capture"
    assert rammlog("detect", files[1], "--json").json["blows"]
    replayed = rammlog("detect", tmp_path / "raw", "--json").json["blows"][1:]
    assert [b["set_mm"] for b in replayed] == pytest.approx(
        [b.set_mm for b in heard.blows[-len(replayed) :]], abs=0.05
    )


def test_a_capture_that_was_cut_off_replays_and_a_damaged_one_is_named(tmp_path):
    captured(tmp_path, "lines")
    (file,) = capture_files(tmp_path / "raw", "blows")
    whole = file.read_bytes()
    file.write_bytes(whole[:-1000])
    assert len(rammlog("detect", file, "--json").json["blows"]) >= 5
    for spoilt in (whole.replace(b'"settings"', b"#settings#"), whole[:18] + b"?" + whole[19:]):
        file.write_bytes(spoilt)
        result = rammlog("detect", file, "--json")
        assert (result.status, result.out) == (2, "")
        assert f"{file} cannot be replayed" in result.err


def test_a_folder_that_cannot_be_written_costs_no_blow(tmp_path, caplog):
    (tmp_path / "raw").write_text("a file")
    with caplog.at_level(logging.WARNING):
        assert len(captured(tmp_path, "lines").blows) == 10
    assert caplog.text.count("Raw capture") == 1


def test_capture_leaves_a_nearly_full_disk_to_the_record(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=300_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    capture = Capture(CaptureSetup(tmp_path, "blows", 5_000_000, {}))
    capture.opened([], 1, 0.0)
    capture.add(Kind.DATA, 0.0, b"1,2\n")
    capture.close()
    assert list(tmp_path.iterdir()) == []
