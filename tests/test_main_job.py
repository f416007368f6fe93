"""From a serial gauge to a verdict, a record, an export and a subscriber."""

import csv
import json

import pytest

from logger.cli.demo.broker import EmbeddedBroker
from tests.kafka import kafka_kn
from tests.running import PlainGauge, rammlog, service, subscriber, wait_for
from tests.sites import HARD, SITE, SOFT, write_site


def test_blows_on_a_port_reach_the_record_the_csv_and_a_subscriber(tmp_path):
    with EmbeddedBroker() as broker, PlainGauge() as gauge:
        text = SITE.replace("/dev/ttyUSB0", gauge.port).replace("1883", str(broker.port))
        config = write_site(tmp_path, text)
        with service(config) as running:
            gauge.rest()
            gauge.strike(2, SOFT)
            gauge.rest()
            wait_for(
                lambda: rammlog("status", "--json", config=config).json["unassigned_blows"] == 2
            )
            assert rammlog("pile", "start", "A/1", "--type", "c35", config=config).status == 0
            gauge.strike(10, SOFT)
            gauge.strike(30, HARD)
            gauge.rest()
            assert "Verdict: met" in rammlog("pile", "finish", config=config).out

            status = rammlog("status", "--json", config=config).json
            assert status["service"] and status["gauges"][0]["connected"]
            with subscriber(broker.port) as heard:
                root = "rammlog/v1/quay-north/rig-1"
                wait_for(lambda: b'"finished"' in heard.get(f"{root}/piles/A%2F1", b""))
                wait_for(lambda: json.loads(heard.get(f"{root}/status", "{}")).get("online"))
                running.terminate()
                assert running.wait(30) == 0
                wait_for(lambda: json.loads(heard[f"{root}/status"])["online"] is False)
                summary = json.loads(heard[f"{root}/piles/A%2F1"])

    expected = [kafka_kn(*SOFT)] * 10 + [kafka_kn(*HARD)] * 30
    shown = rammlog("pile", "show", "A/1", "--json", config=config).json
    assert (shown["verdict"], shown["blow_count"]) == ("met", 40)
    assert [blow["resistance_kn"] for blow in shown["blows"]] == pytest.approx(expected, rel=0.005)
    assert sum(increment["blows"] for increment in shown["increments"]) == 40

    assert (summary["pile"], summary["verdict"], summary["blow_count"]) == ("A/1", "met", 40)
    assert summary["resistance_kn"] == pytest.approx(kafka_kn(*HARD), rel=0.005)

    assert rammlog("export", "csv", "--out", tmp_path / "register.csv", config=config).status == 0
    with (tmp_path / "register.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["Pile"], row["Verdict"]) == ("A/1", "met")
    assert float(row["Resistance [kN]"]) == pytest.approx(kafka_kn(*HARD), rel=0.005)
    assert rammlog("status", "--json", config=config).json["service"] is False
