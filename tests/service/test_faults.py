"""The real service, under the faults of a site."""

import os
import random
import resource
import socket
import sqlite3
import subprocess
import time
from contextlib import closing

import pytest

from firmware_bridge.simulator import SimulatedRig
from logger.cli.demo.broker import free_port
from logger.record import Record
from logger.record.maintenance.verify import verify
from logger.record.operations import driving, piles
from logger.record.service_link.health import HealthFile, unwatched
from logger.settings import load_settings
from tests.running import RAMMLOG, PlainGauge, health_of, rammlog, service, wait_for
from tests.service.kills import survive_kills
from tests.sites import HARD, SITE, WITHOUT_MQTT, gap, pile_of, strike, write_site
from tests.sync.parts import health

pytestmark = pytest.mark.slow


@pytest.fixture
def gauge():
    with PlainGauge() as plain:
        yield plain


@pytest.fixture
def record(tmp_path, gauge):
    config = write_site(tmp_path, WITHOUT_MQTT, port=f'"{gauge.port}"')
    with Record(load_settings(config)) as opened:
        driving.start(opened, "P1", pile_type="c35")
        yield opened


def blow_count(record):
    return pile_of(record, "P1").summary.blow_count


def test_with_no_gauge_and_no_broker_it_says_so_and_runs_on(tmp_path):
    text = SITE.replace("/dev/ttyUSB0", "no-such-port").replace("1883", str(free_port()))
    config = write_site(tmp_path, text)
    with service(config, gauge=False) as running:
        log = tmp_path / "service.log"
        wait_for(lambda: "no-such-port" in log.read_text() and "broker" in log.read_text().lower())
        status = rammlog("status", "--json", config=config).json
        assert (status["service"], status["gauges"][0]["connected"], status["broker"]) == (
            True,
            False,
            False,
        )
    assert running.returncode == 0 and "Traceback" not in log.read_text()


def test_a_second_service_is_refused_and_disturbs_nothing(record):
    config = record.settings.file
    with service(config) as first:
        second = subprocess.run(
            [*RAMMLOG, "run", "--config", config], capture_output=True, text=True
        )
        assert second.returncode == 2 and "running" in second.stderr
        assert health_of(config).pid == first.pid


def test_sigterm_stores_what_was_read(record, gauge):
    with service(record.settings.file) as running:
        gauge.rest()
        gauge.strike(20, HARD)
    assert (running.returncode, blow_count(record)) == (0, 20)


def test_blows_wait_under_an_alarm_while_the_record_is_locked(record, gauge):
    config = record.settings.file
    with service(config), closing(sqlite3.connect(record.path, timeout=30)) as other:
        other.execute("BEGIN IMMEDIATE")
        gauge.rest()
        gauge.strike(12, HARD)
        wait_for(
            lambda: (health := health_of(config)) and health.store_fault and health.waiting >= 12
        )
        assert "ALARM" in rammlog("status", config=config).out
        other.rollback()
        # They were struck before this step, so they belong to the pile that it closes.
        assert driving.finish(record).blow_count == 12
        wait_for(lambda: health_of(config).store_fault is None)


def test_blows_wait_while_the_record_cannot_grow(record, gauge):
    config = record.settings.file
    with service(config) as running:
        wait_for(lambda: health_of(config).stored_until_s)
        unlimited = resource.prlimit(running.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(running.pid, resource.RLIMIT_FSIZE, (10_000, unlimited[1]))
        gauge.rest()
        gauge.strike(12, HARD)
        wait_for(
            lambda: (health := health_of(config)) and health.store_fault and health.waiting >= 12
        )
        assert blow_count(record) == 0
        resource.prlimit(running.pid, resource.RLIMIT_FSIZE, unlimited)
        wait_for(lambda: blow_count(record) == 12)
    assert verify(record).traces == 12


def test_blows_that_wait_at_a_stop_reach_their_pile_at_the_next_start(record, gauge):
    config = record.settings.file
    with closing(sqlite3.connect(record.path, timeout=30)) as other, service(config) as running:
        other.execute("BEGIN IMMEDIATE")
        gauge.rest()
        gauge.strike(7, HARD)
    assert (running.returncode, blow_count(record)) == (0, 0)
    driving.finish(record)
    (rescued,) = record.path.parent.glob("*.rescued-*")
    saved = rescued.read_bytes()
    for _ in range(2):  # The second time, as if the service had died before it removed the file.
        rescued.write_bytes(saved)
        with service(config):
            wait_for(lambda: not rescued.exists())
    assert (blow_count(record), verify(record).traces) == (7, 7)


def test_a_pile_shows_the_gap_when_it_is_finished_with_no_service(record, gauge):
    with service(record.settings.file):
        gauge.rest()
        gauge.strike(30, HARD)
        gauge.rest()
    drive = driving.finish(record)
    assert drive.verdict.state == "met" and "gaps" in drive.marks
    assert "gap_since" in [reason.why for reason in drive.verdict.reasons]


def abandon(record):
    return piles.abandon(record, record.key("P1"), "bent")


@pytest.mark.parametrize("close", [driving.finish, abandon])
@pytest.mark.parametrize("blows", [0, 30])
@pytest.mark.parametrize("marked_before", [False, True])
def test_an_outage_shows_once_however_the_pile_is_closed(record, close, blows, marked_before):
    strike(record, blows)
    if marked_before:
        gap(record)
    HealthFile(record).write(None)
    close(record)
    assert [event.body.kind for event in pile_of(record, "P1").events].count("gap") == 1


def test_a_service_that_is_back_but_has_stored_nothing_hides_no_outage(record):
    strike(record, 3)
    with record.write():  # It came up while the step waited for the record.
        HealthFile(record).write(health(pid=os.getpid(), beat_s=time.monotonic()))
        assert "gaps" in driving.finish(record).marks


def test_an_abandoned_pile_gets_its_last_blows(record, gauge):
    with service(record.settings.file):
        gauge.rest()
        gauge.strike(12, HARD)
        assert abandon(record).blow_count == 12


def test_no_shown_blow_is_lost_to_a_kill(tmp_path):
    assert survive_kills(tmp_path, kills=4, random=random.Random(1)).shown > 0


def test_it_feeds_the_watchdog(record):
    address = f"@rammlog-test-{os.getpid()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0" + address[1:])
        systemd.settimeout(30)
        with service(record.settings.file, env={**os.environ, "NOTIFY_SOCKET": address}):
            assert [systemd.recv(100) for _ in range(3)] == [
                b"READY=1",
                b"WATCHDOG=1",
                b"WATCHDOG=1",
            ]


def test_a_pile_that_starts_just_after_an_unplug_shows_the_gap(tmp_path):
    """The gap is stored at once with no pile, before the next beat of the health."""
    with SimulatedRig(tmp_path / "gauge") as rig:
        config = write_site(tmp_path, port=f'"{rig.port}"')
        with Record(load_settings(config)) as record, service(config):

            def gap_count():
                with record.read() as view:
                    return len(view.events_of_kind("gap"))

            for number in range(4):
                rig.wait_for_reader()
                rig.idle(60, 1.0, lambda: not unwatched(record))
                before = gap_count()
                rig.unplug()
                wait_for(lambda before=before: gap_count() > before)
                drive = driving.start(record, f"P{number}", pile_type="c35").drive
                with record.read() as view:
                    assert [event.body.kind for event in view.events(drive)][1:] == ["gap"]
                driving.finish(record, reason="No gauge")
                rig.plug()
