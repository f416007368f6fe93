"""The service's logic, by a clock that the test moves."""

import os
from dataclasses import asdict, fields

import pytest

from firmware_bridge import events
from firmware_bridge.acquisition.gauge_set import Reading
from logger.errors import CheckError
from logger.record import Record
from logger.record.operations import recording
from logger.record.service_link.health import STALE_S, HealthFile, service_health, wait_for_blows
from logger.service.backlog import Backlog
from logger.service.clock import EARLIEST_S, SiteClock
from logger.service.observations import observe
from logger.service.storer import Storer
from logger.settings import load_settings
from tests.firmware_bridge.clocks import SteppedClock
from tests.sites import HARD, WITHOUT_MQTT, blow, write_site
from tests.sync.parts import health


@pytest.fixture
def record(tmp_path):
    with Record(load_settings(write_site(tmp_path, WITHOUT_MQTT))) as opened:
        opened.open()
        yield opened


def test_a_service_that_has_not_written_lately_is_not_running(record):
    clock = SteppedClock()
    HealthFile(record).write(health(pid=os.getpid(), beat_s=clock.now_s()))
    clock.sleep(STALE_S - 0.1)
    assert service_health(record, clock)
    clock.sleep(0.2)
    assert service_health(record, clock) is None


def test_a_step_gives_up_on_blows_that_cannot_be_stored(record):
    class WithAService(SteppedClock):
        def sleep(self, seconds):
            super().sleep(seconds)
            stuck = health(pid=os.getpid(), beat_s=self.time_s, store_fault="full", waiting=7)
            HealthFile(record).write(stuck)

    clock = WithAService()
    clock.sleep(0)
    with pytest.raises(CheckError, match="7 blows still wait"):
        wait_for_blows(record, in_flight=False, clock=clock)
    assert clock.now_s() == pytest.approx(1015, abs=0.1)


def test_a_stopping_storer_tries_for_a_while_and_then_writes_a_file(record, monkeypatch):
    def refuse(*_):
        raise CheckError("locked")

    monkeypatch.setattr(recording, "store", refuse)
    clock, backlog = SteppedClock(), Backlog()
    backlog.add(recording.Observation(0, blow(*HARD)))
    storer = Storer(record, backlog, clock.now_s, clock)
    storer.start()
    storer.stop()
    assert (len(backlog), storer.in_files) == (0, 1)
    assert clock.now_s() == pytest.approx(1003, abs=0.4)


def test_a_clock_that_is_set_jumps_once_and_is_no_longer_doubtful():
    host, error_s = SteppedClock(), 0.0
    clock = SiteClock(lambda: host.now_s() + error_s, host)
    host.sleep(3600)
    assert (clock.jump(), clock.doubtful) == (None, True)
    error_s = EARLIEST_S
    assert (clock.jump(), clock.jump(), clock.doubtful) == (EARLIEST_S, None, False)


def test_each_length_of_a_blow_is_passed_on_in_metres():
    """Fails for a length that is added to the gauge's blow and forgotten in `observe`."""
    names = [field.name for field in fields(events.Blow) if field.name.endswith("_mm")]
    lengths = {name: 2.0 + number for number, name in enumerate(names)}
    stored = asdict(observe(Reading(events.Blow(0.0, **lengths), 0.0), SiteClock()).what)
    assert {name: stored[name.removesuffix("_mm")] * 1000 for name in names} == pytest.approx(
        lengths
    )
