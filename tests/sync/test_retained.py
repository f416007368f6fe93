"""The plain JSON that any subscriber may read."""

import json
from pathlib import Path

import jsonschema

from firmware_bridge.health import GaugeHealth
from logger.engineering.inputs.requirement import Requirement
from logger.record.journal.entries import PilePlan
from logger.record.operations import driving, piles
from logger.record.operations.revising import revise
from logger.sync.rig.pile_publisher import SummaryPublisher
from logger.sync.rig.status import LAST_WILL, StatusReporter
from tests.sites import SOFT, drive_pile, strike
from tests.sync.parts import Clock, health, open_rig

SCHEMAS = Path(__file__).parents[2] / "docs" / "schemas"


def checked(payload, name, *, whole=True):
    schema, document = json.loads((SCHEMAS / f"{name}.json").read_text()), json.loads(payload)
    jsonschema.validate(document, schema)
    assert not whole or document.keys() == schema["properties"].keys()
    return document


def plan(site, count):
    piles.plan(site, {driving.own_key(site, f"S{n}"): PilePlan() for n in range(count)})


def drain(publisher):
    """Each pile's summary, and the bookmark."""
    sent = {}
    while page := publisher.due():
        sent |= {topic.rpartition("/")[2]: payload for topic, payload in page}
    return sent, sent.pop("published", None)


def test_status_and_summaries_are_as_their_schemas_say(site):
    plan(site, 1)
    drive_pile(site, "P1")
    driving.start(site, "P2", pile_type="c35", depth=14.0)
    summaries, _ = drain(SummaryPublisher(site))
    verdicts = {name: checked(each, "pile")["verdict"] for name, each in summaries.items()}
    assert (verdicts["S0"], verdicts["P1"], len(verdicts)) == (None, "met", 3)
    reporter = StatusReporter(site, health)
    assert checked(reporter.due(), "status")["open_pile"] == "P2"
    assert checked(reporter.farewell(), "status")["online"] is False
    assert checked(LAST_WILL, "status", whole=False) == {"online": False}


def test_a_revision_of_many_piles_goes_in_pages_and_its_bookmark_last(site):
    plan(site, 40)
    publisher = SummaryPublisher(site)
    _, before = drain(publisher)
    requirement = Requirement(required_resistance=1800e3)
    revise(site, "quay-north", requirement, by="Site engineer", reason="Load raised")
    publisher.hurry()
    pages = list(iter(publisher.due, []))
    assert [len(page) for page in pages] == [15, 15, 11]
    *summaries, (_, bookmark) = (message for page in pages for message in page)
    assert len(dict(summaries)) == 40 and bookmark != before
    assert {json.loads(each)["required_resistance_kn"] for _, each in summaries} == {1800}


def test_a_minute_of_driving_sends_little_but_news_goes_at_once(site):
    clock, now = Clock(), [health()]
    reporter, publisher = StatusReporter(site, lambda: now[0], clock), SummaryPublisher(site, clock)
    driving.start(site, "P1", pile_type="c35", depth=14.0)
    statuses, pages = [], []
    for clock.now in range(60):
        strike(site, 1, SOFT)
        statuses += filter(None, [reporter.due()])
        pages += filter(None, [publisher.due()])
    assert len(statuses) == 6 and 12 <= len(pages) <= 14

    now[0], clock.now = health(gauges=(GaugeHealth("laser", "/dev/gauge"),)), 60
    assert json.loads(reporter.due())["alarm"] == "not_measuring"
    publisher.due()
    driving.finish(site, reason="Obstruction")
    clock.now += 1
    assert json.loads(publisher.due()[0][1])["state"] == "finished"


def test_the_alarm_gets_out_when_the_record_cannot_be_read(site):
    site.path.write_bytes(b"no database" * 1000)
    status = checked(StatusReporter(site, lambda: health(store_fault="damaged")).due(), "status")
    assert (status["alarm"], status["unsynced"]) == ("not_storing", None)


def test_only_what_changed_since_the_brokers_bookmark_is_sent_again(tmp_path, site):
    plan(site, 50)
    summaries, bookmark = drain(SummaryPublisher(site, Clock()))
    assert len(summaries) == 50
    drive_pile(site, "S7")

    def resumed(record, retained):
        publisher = SummaryPublisher(record, Clock())
        publisher.resume(retained)
        return list(drain(publisher)[0])

    assert resumed(site, bookmark) == ["S7"]
    assert len(resumed(site, b"junk")) == 50
    with open_rig(tmp_path / "replacement") as other:
        plan(other, 60)
        assert len(resumed(other, bookmark)) == 60
