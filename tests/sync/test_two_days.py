"""The two-day job over Mosquitto, with real processes, outages and kills."""

import signal
import time
from contextlib import ExitStack

import pytest

from logger.settings import load_settings
from logger.sync.mqtt.connection import Connection
from logger.sync.protocol import topics
from logger.sync.protocol.topics import RigKey
from tests.running import process, subscriber, wait_for
from tests.servers import Mosquitto
from tests.sites import HARD, SOFT, strike
from tests.sync.parts import mqtt_table
from tests.sync.planned_job import Job, journal, next_pile, standings, verdicts
from tests.verdicts.job import SIGNED


def drive(rig, pile, blows, options="--depth '13 m'", *, finish=True):
    rig.run(f"pile start {pile} {options}")
    with rig.open() as record:
        strike(record, 30, blows)
    if finish:
        rig.run("pile finish")


@pytest.mark.slow
def test_all_three_records_end_up_agreeing(tmp_path):
    job, log, running = Job(tmp_path), tmp_path / "log", {}
    office, one, two = places = job.office, job.one, job.two
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto())

        def start(place):
            command = "office" if place is office else "run"
            running[place] = stack.enter_context(
                process(command, "--config", place.config, log=log)
            )

        def kill(place):
            running[place].kill()
            running[place].wait()

        def agree(*rigs):
            def agreeing():
                time.sleep(0.5)  # Looking costs more than syncing.
                return all(standings(rig) == standings(office) for rig in rigs)

            wait_for(agreeing, 120)
            return standings(office)

        for place in places:
            place.config.write_text(f"{place.config.read_text()}\n{mqtt_table(broker.port)}")
            start(place)
        job.plan("P1,c35,1500", "P2,c35,1500", "P3,c35,1500")
        agree(one, two)
        drive(one, "P1", HARD)
        agree(one, two)
        assert next_pile(two) == "P2"

        broker.stop(signal.SIGKILL)
        drive(two, "P2", (2.0, 10.0))
        office.run(f"revise --all-piles --required-resistance '1800 kN' {SIGNED}")
        job.plan("P4,c35,1800", "P5,c35,1800", "P6,c35,1800")
        drive(one, "P3", SOFT, finish=False)
        kill(office)
        broker.start()
        start(office)
        agree(one, two)
        kill(one)

        assert next_pile(two) == "P4"
        drive(two, "P3", (2.0, 10.0), "--again")
        kill(two)
        wait_for(lambda: standings(office)["P2"][4])
        office.calibrate("P2", "1900 kN")
        start(two)
        agree(two)
        start(one)
        found = agree(one, two)
        assert verdicts(found) == {
            **{"P1": "not_met", "P2": "met", "P3": "met"},
            **dict.fromkeys(("P4", "P5", "P6")),
        }
        assert found["P3"][:4] == ("finished", "met", 1800e3, 60)
        for rig in (one, two):
            assert sum(each.kind == "planned" for each in journal(rig)) == 6
            assert sum(each.kind == "blow" for each in journal(rig)) == 60
            assert rig.run("sync status --json").json["refused"] == 0

        check_that_repetitions_are_counted(job, broker)
        for place in places:
            place.run("verify")
        assert "Traceback" not in log.read_text()


def check_that_repetitions_are_counted(job, broker):
    journal_topic, plan_topic = map(
        RigKey("quay-north", "rig-2").topic, (topics.JOURNAL, topics.PLAN)
    )
    with subscriber(broker.port) as heard:
        wait_for(lambda: heard)
        job.office.run("pile remark 'From the office' --pile P4")
        job.two.run("pile remark 'From the rig' --pile P4")
        wait_for(lambda: {journal_topic, plan_topic} <= heard.keys())
    wait_for(
        lambda: sum(e.kind == "remarked" for p in (job.two, job.office) for e in journal(p)) == 4
    )
    with Connection(load_settings(job.office.config).mqtt) as stranger:
        for topic in (journal_topic, plan_topic):
            stranger.send(topic, heard[topic])
        wait_for(lambda: job.two.run("sync status --json").json["refused"] == 1)
        wait_for(lambda: job.office.run("sync status --json").json["rigs"][1]["refused"] == 1)
