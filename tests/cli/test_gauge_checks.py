"""Proving a gauge on site, the support bundle, and what a drive keeps of its gauge."""

import json
import time
import zipfile
from contextlib import nullcontext

import pytest

from firmware_bridge.simulator import GAUGES, SimulatedRig
from firmware_bridge.simulator.misbehaviour import misbehave
from logger.cli.demo.broker import free_port
from logger.presentation.facts import rig_facts
from logger.record import Record
from logger.settings import load_settings
from logger.words import Words
from tests.cli.test_doctor import advice, doctor, idling
from tests.firmware_bridge.reading import site_for
from tests.running import health_of, rammlog, service, wait_for

START = ("pile", "start", "P1", "--type", "c35", "--depth", "14.5 m")


def answering(monkeypatch, *answers):
    """An answer that is a function is what the person does before pressing Enter."""
    waiting = iter(answers)

    def answer(_):
        given = next(waiting)
        return (given() or "") if callable(given) else given

    monkeypatch.setattr("builtins.input", answer)


def shown(config, pile="P1"):
    return rammlog("pile", "show", pile, "--json", config=config).json


@pytest.mark.parametrize(("direction", "status"), [("down", 0), ("up", 1)])
def test_a_known_distance_is_compared_and_named_by_later_drives(
    tmp_path, monkeypatch, direction, status
):
    gauge = GAUGES["lines"]()
    with idling(tmp_path, gauge, {"direction": direction}) as config:

        def move():
            gauge.seat_mm += 100
            time.sleep(0.5)

        answering(monkeypatch, "5", "10 cm", move, "")
        result = rammlog("doctor", "--check", "--by", "Site engineer", config=config)
        assert (result.status, "at least 20 mm" in result.out) == (status, True)
        assert ("FAILED its check" in advice(doctor(config, 1)[1]["Gauge"])) == bool(status)
    rammlog(*START, config=config)
    with Record(load_settings(config)) as record, record.read() as view:
        said = rig_facts(view.open_drive(), Words())[-1].text
    assert f"check by distance {'FAILED' if status else 'passed'} on 20" in said
    assert rammlog("verify", config=config).status == 0


@pytest.mark.slow
def test_a_card_a_bundle_and_the_set_up_of_a_gauge_that_averages(tmp_path, monkeypatch):
    gauge = GAUGES["optoncdt-1420"]()
    misbehave(gauge, "locked-averaging")
    with SimulatedRig(tmp_path / "gauge", gauge=gauge) as rig:
        config = site_for(tmp_path, rig.gauge_settings()[0] | {"capture": "capture"})
        rammlog(*START, config=config)
        with service(config):
            truth = rig.drive(1, None, blows=70)[-10:]
            card = sum(b.set_mm for b in truth), sum(b.rebound_mm for b in truth) / 10
            answering(monkeypatch, "10", *(f"{mm:.1f}" for mm in card))
            result = rammlog("doctor", "--check", config=config)
    assert (result.status, "FAILED its check: 10 blows" in result.out) == (1, True)
    pile = shown(config)
    assert pile["verdict"] == "doubtful"
    texts = " ".join(event["text"] for event in pile["events"])
    assert "averaging MOVING 64" in texts and "on the card" in texts
    for command in (("rebuild",), ("verify",), ("export", "dossier", "--out", tmp_path / "d.zip")):
        assert rammlog(*command, config=config).status == 0
    assert rammlog("verify", tmp_path / "d.zip").status == 0

    config.write_text(
        f'{config.read_text()}\n[mqtt]\nhost = "127.0.0.1"\nport = {free_port()}\n'
        'username = "secret-user"\npassword_env = "SECRET"\n'
    )
    monkeypatch.setenv("SECRET", "secret-word")
    bundle = tmp_path / "support.zip"
    rammlog("doctor", "--seconds", 1, "--bundle", bundle, config=config)
    with zipfile.ZipFile(bundle) as packed:
        assert not any(b"secret" in packed.read(name).lower() for name in packed.namelist())
        assert json.loads(packed.read("findings.json"))["checks"]
    replayed = rammlog("detect", bundle, "--json").json["blows"]
    figures = [[(b["set_mm"], b["rebound_mm"]) for b in x] for x in (replayed, pile["blows"])]
    assert figures[0] == figures[1]


@pytest.mark.slow
def test_doctor_finds_and_packs_the_same_with_and_without_the_service(tmp_path):
    gauge, found = GAUGES["optoncdt-1420"](), []
    misbehave(gauge, "locked-averaging")
    with idling(tmp_path, gauge, {"calibrated": "2020-01-31"}, hum_mm=0.8) as config:
        for running in (False, True):
            bundle = tmp_path / f"{running}.zip"
            with service(config) if running else nullcontext():
                if running:
                    wait_for(lambda: (health := health_of(config)) and health.gauges[0].measuring)
                options = ("--json", "--seconds", 2, "--bundle", bundle)
                check = rammlog("doctor", *options, config=config).json["checks"][0]
            found.append((check["state"], check["advice"], check["facts"]["identity"]))
            assert check["facts"]["real_rate_hz"] == pytest.approx(4000, rel=0.1)
            assert rammlog("detect", bundle, "--json").json["blows"] == []
    assert found[0] == found[1]
    assert len(found[0][1]) == 3 and "MOVING 64" in found[0][1][0]
