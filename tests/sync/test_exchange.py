"""Site and office in conversation, with no broker between them."""

import random
import sqlite3
from contextlib import closing, suppress
from dataclasses import astuple

import pytest

from logger.errors import InputError
from logger.record import Record
from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.sync.protocol.messages import CALL, Answer, Point, unpack
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.sender import Sender
from tests.running import rammlog
from tests.sites import drive_pile, pile_of, strike
from tests.sync.parts import (
    Clock,
    assert_equal,
    contents,
    open_office,
    open_rig,
    register,
    reply_to,
    sync,
    trace,
    trust_each_other,
    unsynced,
)

RIG = RigKey("quay-north", "rig-1")


def test_the_office_gets_the_same_record_with_traces_last(site, office):
    drive_pile(site, "P1")
    strike(site, 200, trace=trace())
    kinds = [type(unpack(payload)).__name__ for payload in sync(site, office)]
    assert_equal(site, office)
    assert kinds == sorted(kinds) and set(kinds) == {"Batch", "TraceBatch"}
    assert astuple(verify(office))[:3] == astuple(verify(site))[:3]
    assert [unpack(payload).size for payload in sync(site, office)] == [0]


def test_traces_can_be_turned_off_and_follow_later(site, office):
    strike(site, 5, trace=trace())
    sync(site, office, traces=False)
    assert (unsynced(site), verify(office).traces) == (0, 0)
    sync(site, office)
    assert verify(office).traces == 5


def test_a_damaged_trace_does_not_hold_up_the_others(site, office):
    strike(site, 3, trace=trace())
    with closing(sqlite3.connect(site.path)) as raw:
        raw.executescript(
            "DROP TRIGGER traces_no_update; UPDATE traces SET data = x'00' WHERE entry = 2"
        )
    sync(site, office)
    assert verify(office).traces == 2


@pytest.mark.parametrize("seed", range(5))
def test_loss_doubling_and_reordering_mend_themselves(site, office, seed):
    chance, clock = random.Random(seed), Clock()
    courier, up, down = Sender(site, clock=clock), [], []
    driving.start(site, "P1", pile_type="c35", depth=14.0)

    def arrive(under_way):
        chance.shuffle(under_way)
        arriving = [each for each in under_way if chance.random() < 0.5]
        under_way[:] = [each for each in under_way if chance.random() < 0.6]
        return arriving

    for turn in range(150):
        clock.now += 4
        if turn % 5 == 0:
            strike(site, chance.randint(1, 20), trace=trace(turn))
        up += filter(None, [courier.due()])
        down += [reply_to(office, RIG, payload) for payload in arrive(up)]
        for payload in arrive(down):
            with suppress(InputError):  # A doubled answer is refused.
                courier.hear(payload)
        assert len(contents(site)) - unsynced(site) <= len(contents(office))
    assert contents(office)
    sync(site, office)
    assert_equal(site, office)


def test_only_an_answer_with_our_hash_lowers_unsynced(site):
    drive_pile(site, "P1")
    waiting, courier = unsynced(site), Sender(site, clock=Clock())
    question = unpack(courier.due())
    for payload in (
        b"",
        b"{",
        b"[]",
        Answer(ask="x", origin=question.origin, head=question.last).encode(),
    ):
        with suppress(InputError):
            courier.hear(payload)
    false = Point(question.last.seq, "0" * 64)
    courier.hear(Answer(ask=question.ask, origin=question.origin, head=false).encode())
    assert unsynced(site) == waiting > 0


def test_an_absent_office_costs_only_a_few_small_questions(site):
    drive_pile(site, "P1")
    clock, sent = Clock(), []
    courier = Sender(site, clock=clock)
    for clock.now in range(3600):
        sent += filter(None, [courier.due()])
    assert len(sent) < 20 and max(map(len, sent)) < 300
    courier.hear(CALL)
    assert courier.due()


def test_a_restored_office_gets_what_it_lacks(tmp_path, site, office):
    drive_pile(site, "P1")
    sync(site, office)
    backup = backups.back_up(office, tmp_path / "backup.db")
    strike(site, 7, trace=trace())
    sync(site, office)
    backups.restore(office, backup, replace=True)

    courier = Sender(site, clock=Clock())
    courier.hear(reply_to(office, RIG, courier.due()))
    assert unsynced(site) == 7
    sync(site, office)
    assert_equal(site, office)


@pytest.mark.slow
def test_an_office_first_started_after_70_000_entries_gets_them_all(site, office):
    strike(site, 70_000)
    sent = sync(site, office)
    assert_equal(site, office)
    assert sum(map(len, sent)) < 100 * 70_000


def test_a_site_whose_record_takes_no_write_still_sends(site, office):
    drive_pile(site, "P1")
    with closing(sqlite3.connect(site.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with Record(site.settings, busy_timeout_s=0) as locked:
            sync(locked, office)
    assert contents(office) == contents(site)


def test_two_rigs_drive_one_pile_and_projects_stay_apart(tmp_path, site, office):
    with (
        open_rig(tmp_path / "b", "rig-2") as second,
        open_rig(tmp_path / "c", "rig-3", "bridge") as third,
    ):
        drive_pile(site, "P1")
        for rig in (second, third):
            drive_pile(rig, "P1")
        for rig in (third, second, site):
            sync(rig, office)
    piles = register(office)
    assert (piles["quay-north", "P1"].blow_count, piles["bridge", "P1"].blow_count) == (80, 40)
    assert len(verify(office).seals) == 2


def test_a_replaced_computer_is_no_duplicate(tmp_path, site, office):
    drive_pile(site, "P1")
    sync(site, office)
    with open_rig(tmp_path / "new") as replacement:
        drive_pile(replacement, "P2")
        sync(replacement, office)
        assert contents(office) == contents(site)
        trust_each_other(replacement, office)
        sync(replacement, office)
        assert contents(office) == contents(site) | contents(replacement)


@pytest.mark.parametrize("office_is_new", [False, True])
def test_a_restored_site_goes_on_with_its_open_drive(tmp_path, site, office, office_is_new):
    driving.start(site, "P1", pile_type="c35", depth=14.0)
    strike(site, 10)
    backup = backups.back_up(site, tmp_path / "backup.db")
    strike(site, 5)
    if not office_is_new:
        sync(site, office)
    backups.restore(site, backup, replace=True)
    strike(site, 20, trace=trace())
    sync(site, office)
    assert unsynced(site) == 0 and contents(site) <= contents(office)
    assert pile_of(office, "P1").summary.blow_count == (30 if office_is_new else 35)


def test_the_offices_entries_are_no_part_of_its_answers(site, office):
    drive_pile(site, "P1")
    sync(site, office)
    accepted = rammlog("pile", "accept", "P1", "--by", "Engineer", config=office.settings.file)
    assert accepted.status == 0, accepted.err
    drive_pile(site, "P2")
    sync(site, office)
    assert pile_of(office, "P1").summary.state == "accepted"
    assert (pile_of(site, "P1").summary.state, unsynced(site)) == ("finished", 0)


def test_a_rig_moves_to_the_next_project_with_its_record(tmp_path, site, office):
    drive_pile(site, "P1")
    with open_rig(tmp_path / "site", project="bridge") as moved:
        drive_pile(moved, "P1")
        sync(moved, office)
        assert_equal(moved, office)
    assert len(register(office)) == 2


@pytest.mark.parametrize("known", [False, True])
def test_a_renamed_rig_is_taken_once_the_office_says_so(tmp_path, site, known):
    drive_pile(site, "P1")
    with open_office(tmp_path) as office, open_rig(tmp_path / "site", "crane") as renamed:
        if known:
            sync(site, office)
        drive_pile(renamed, "P2")
        sync(renamed, office)
        assert len(register(office)) == known
        told = rammlog("sync", "status", config=renamed.settings.file).out
        assert 'belongs to the rig "rig-1", not to "crane"' in told and "sync rename" in told

        assert rammlog("sync", "rename", "rig-1", "crane", config=office.settings.file).status == 0
        sync(renamed, office)
        assert_equal(renamed, office)
        shown = rammlog("sync", "status", "--json", config=renamed.settings.file).json
        assert (shown["unsynced"], shown["sync_problem"]) == (0, None)
