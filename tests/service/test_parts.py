import threading
import time

from logger.engineering.judging.steps import Gap
from logger.record import Record
from logger.record.operations import driving
from logger.record.operations.recording import Observation
from logger.record.service_link.health import service_health
from logger.service.backlog import Backlog
from logger.service.clock import SiteClock
from logger.service.recorder import Recorder
from logger.settings import load_settings
from tests.running import PlainGauge, wait_for
from tests.sites import HARD, blow, pile_of, write_site


def test_a_full_backlog_gives_up_traces_first_and_marks_what_it_loses():
    backlog = Backlog(capacity=4, with_traces=2)
    for time_ms in range(7):
        backlog.add(Observation(time_ms, blow(*HARD), b"trace"))
    waiting = backlog.oldest()
    assert [each.trace for each in waiting[:4]] == [b"trace", b"trace", None, None]
    assert (waiting[4:], backlog.lost) == ([Observation(4, Gap(cause="buffer_full"))], 3)
    backlog.release(3)
    backlog.add(Observation(9, blow(*HARD)))
    assert [each.time_ms for each in backlog.oldest()] == [3, 4, 9]


def test_a_computer_that_boots_in_the_past_keeps_order_and_rate_and_marks_its_times(tmp_path):
    error = [-time.time() + 1000]
    clock = SiteClock(wall=lambda: time.time() + error[0])
    stopping = threading.Event()
    with (
        PlainGauge() as gauge,
        Record(load_settings(write_site(tmp_path, port=f'"{gauge.port}"'))) as record,
    ):
        driving.start(record, "P1", pile_type="c35")
        running = threading.Thread(target=Recorder(record.settings, clock).run, args=(stopping,))
        running.start()
        try:
            wait_for(lambda: (health := service_health(record)) and health.gauges[0].connected)
            assert service_health(record).clock_doubtful
            gauge.rest()
            gauge.strike(3, (5, 9))
            wait_for(lambda: pile_of(record, "P1").summary.blow_count == 3)
            error[0] = 0
            wait_for(lambda: not service_health(record).clock_doubtful)
            gauge.strike(3, (4, 10))
        finally:
            stopping.set()
            running.join()
        pile = pile_of(record, "P1")
    blows = pile.drives[0].blows
    assert [round(each.set * 1000) for each in blows] == [5, 5, 5, 4, 4, 4]
    assert ["clock" in each.flags for each in blows] == [True] * 3 + [False] * 3
    assert [each.period for each in blows[1:]] == [1.0] * 5
    assert pile.drives[0].pauses() == [] and "clock" in pile.summary.marks
    assert "clock_jumped" in [event.body.kind for event in pile.events]
