import errno
import json
import os
import shutil
import termios
import threading
import time
from contextlib import contextmanager

import pytest
import serial

from firmware_bridge.simulator import GAUGES, SimulatedRig
from firmware_bridge.simulator.text_gauges import LinesGauge
from logger.cli.demo.broker import EmbeddedBroker
from tests.firmware_bridge.reading import site_for
from tests.running import health_of, rammlog, service, wait_for


@contextmanager
def idling(folder, gauge, keys=None, **options):
    """A site whose simulated rig idles in real time."""
    done = threading.Event()
    with SimulatedRig(folder / "gauge", gauge=gauge, **options) as rig:
        engine = threading.Thread(target=rig.idle, args=(600, 1.0, done.is_set))
        engine.start()
        try:
            yield site_for(folder, rig.gauge_settings()[0] | (keys or {}))
        finally:
            done.set()
            engine.join()


def doctor(config, seconds=1.5):
    result = rammlog("doctor", "--json", "--seconds", seconds, config=config)
    checks = json.loads(result.out)["checks"]
    return result.status, {check["topic"].split()[0]: check for check in checks}


def advice(check):
    return " ".join(check["advice"])


def test_a_sound_laser_is_described(tmp_path):
    with idling(tmp_path, GAUGES["optoncdt-1420"]()) as config:
        status, checks = doctor(config)
    facts = checks["Gauge"]["facts"]
    assert (status, {check["state"] for check in checks.values()}) == (0, {"ok"})
    assert facts["identity"]["model"].startswith("ILD1420-500")
    assert facts["rate_hz"] == pytest.approx(4000, rel=0.01)
    assert facts["range_left_mm"] == pytest.approx(480, abs=0.2)
    assert facts["noise_mm"] == pytest.approx(0.03, abs=0.015)
    assert facts["lost"] == 0
    assert not (tmp_path / "site.db").exists()


def test_a_slow_shaking_gauge_gets_advice(tmp_path):
    keys = {"calibrated": "2020-01-31"}
    with idling(tmp_path, LinesGauge(500), keys, hum_mm=0.8) as config:
        result = rammlog("doctor", "--seconds", 1.5, config=config)
    said = " ".join(result.out.split())
    assert result.status == 0
    for words in ("WARNING Gauge lines", "too few for rebound", "shakes", "over a year ago"):
        assert words in said


@pytest.mark.parametrize("real_hz", [1000, 4])
def test_a_stated_rate_that_is_wrong_is_noticed(tmp_path, real_hz):
    class Unmarked(LinesGauge):
        def measure(self, time_s, position_mm):
            return super().measure(time_s, position_mm).partition(b"\n")[2]

    keys = {"columns": ["ignore", "position_mm"], "rate": "10 kHz"}
    with idling(tmp_path, Unmarked(real_hz), keys) as config:
        assert "reckoned at 10000. Correct `rate`" in advice(doctor(config, 1)[1]["Gauge"])


def test_another_gauge_than_the_record_will_name_is_noticed(tmp_path):
    with idling(tmp_path, GAUGES["rf60x"](), {"serial_number": "19999"}) as config:
        assert "Correct `serial_number`" in advice(doctor(config, 1)[1]["Gauge"])


def test_the_right_baud_rate_is_found(tmp_path):
    class OnAWire(LinesGauge):
        def measure(self, time_s, position_mm):
            try:
                descriptor = os.open(tmp_path / "gauge", os.O_RDONLY | os.O_NOCTTY)
            except OSError:
                return b""
            speed = termios.tcgetattr(descriptor)[4]
            os.close(descriptor)
            return (
                super().measure(time_s, position_mm) if speed == termios.B921600 else b"\xf8" * 99
            )

    with idling(tmp_path, OnAWire(), {"baud": 9600}) as config:
        status, checks = doctor(config, 1)
    assert status == 1
    assert "set baud = 921600" in advice(checks["Gauge"])


def test_an_absent_or_forbidden_port_fails_with_its_mend(tmp_path, monkeypatch):
    config = site_for(tmp_path, {"protocol": "lines", "port": "gauge"})
    status, checks = doctor(config)
    assert (status, checks["Gauge"]["facts"]["problem"]) == (1, "absent")

    def forbidden(_):  # No file is forbidden to root, as whom the tests may run.
        raise serial.SerialException(errno.EACCES, "Permission denied")

    monkeypatch.setattr(serial.Serial, "open", forbidden)
    assert "dialout" in doctor(config)[1]["Gauge"]["summary"]


def test_the_running_service_is_asked_and_keeps_its_port(tmp_path):
    with idling(tmp_path, LinesGauge()) as config, service(config):
        wait_for(lambda: (health := health_of(config)) and health.gauges[0].measuring)
        status, checks = doctor(config)
    assert status == 0
    assert "running service" in checks["Gauge"]["summary"]


def test_disk_clock_and_broker(tmp_path, monkeypatch):
    config = site_for(tmp_path)
    with EmbeddedBroker() as broker:
        config.write_text(f'{config.read_text()}\n[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}')
        assert doctor(config)[1]["Broker"]["state"] == "ok"
    usage = shutil.disk_usage(tmp_path)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    monkeypatch.setattr("logger.service.clock.EARLIEST_S", time.time() + 1000)
    status, checks = doctor(config)
    assert status == 1
    states = {topic: check["state"] for topic, check in checks.items()}
    assert states == {"Disk": "failed", "Clock": "warning", "Broker": "warning"}


def test_without_settings_it_lists_the_ports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAMMLOG_CONFIG", raising=False)
    result = rammlog("doctor")
    assert result.status == 0
    assert "Serial ports" in result.out and "rammlog init" in result.out
