"""A site's database is put back by copying the file, so that its origin has two histories."""

import shutil

import pytest

from logger.record import Record
from logger.record.maintenance import backups
from logger.record.maintenance.verify import verify
from logger.record.operations import driving
from logger.record.service_link.lock import service_lock
from logger.sync.protocol.topics import RigKey
from logger.sync.rig.sender import Sender
from tests.running import rammlog
from tests.sites import drive_pile, pile_of, strike
from tests.sync.parts import (
    Clock,
    contents,
    open_office,
    open_rig,
    register,
    reply_to,
    states,
    sync,
    trace,
    trust_each_other,
    unsynced,
)


@pytest.fixture
def old_copy(tmp_path, site, office):
    """It has P1 and three unassigned blows. The office also has P2."""
    drive_pile(site, "P1")
    strike(site, 3)
    (tmp_path / "copy").mkdir()
    backups.back_up(site, tmp_path / "copy" / "site.db")
    shutil.copy(site.side_file("key"), tmp_path / "copy")
    drive_pile(site, "P2")
    sync(site, office)
    with open_rig(tmp_path / "copy") as copy:
        yield copy


def conflicts_of(office):
    return rammlog("sync", "status", "--json", config=office.settings.file).json["conflicts"]


@pytest.mark.parametrize("blows", [5, 30, 2000], ids=["shorter", "as long", "longer"])
def test_the_other_history_is_set_aside_whole_and_the_rig_is_told(old_copy, office, blows):
    before = contents(office)
    drive_pile(old_copy, "P3", hard=blows)
    sync(old_copy, office)
    assert contents(office) == before
    (conflict,) = conflicts_of(office)
    assert (conflict["blows"], conflict["piles"]) == (10 + blows, ["P3"])
    assert conflict["entries"] == unsynced(old_copy) == 12 + blows
    assert states(office)[0].conflicts == 1
    assert "sync rejoin" in rammlog("sync", "status", config=old_copy.settings.file).out
    assert "CONFLICT" in rammlog("sync", "status", config=office.settings.file).out

    strike(old_copy, 4)
    sync(old_copy, office)
    assert [each["blows"] for each in conflicts_of(office)] == [14 + blows]
    assert len(sync(old_copy, office)) == 1


def test_what_was_set_aside_can_be_read_as_a_record(tmp_path, old_copy, office):
    drive_pile(old_copy, "P3")
    sync(old_copy, office)
    name, out = conflicts_of(office)[0]["name"], tmp_path / "other.db"
    assert rammlog("sync", "extract", name, "--out", out, config=office.settings.file).status == 0
    with Record.at(out) as extracted:
        assert verify(extracted).seals == verify(old_copy).seals
    assert rammlog("sync", "settle", "nothing", config=office.settings.file).status == 2


def test_a_copy_that_hears_from_the_office_before_it_writes_has_no_conflict(old_copy, office):
    sync(old_copy, office)
    drive_pile(old_copy, "P3")
    sync(old_copy, office)
    assert unsynced(old_copy) == 0 and not conflicts_of(office)
    assert [pile for _, pile in register(office)] == ["P1", "P2", "P3"]


@pytest.mark.parametrize("restored_since", [False, True])
def test_after_rejoining_all_work_of_both_histories_is_in_the_register(
    tmp_path, old_copy, office, restored_since
):
    config = old_copy.settings.file
    strike(old_copy, 2, trace=trace())
    driving.start(old_copy, "P3", pile_type="c35", depth=14.0)
    assert (
        rammlog("fix", "assign", "P3", "--by", "Foreman", "--reason", "Late", config=config).status
        == 0
    )
    strike(old_copy, 40, trace=trace(1))
    if restored_since:
        backups.restore(old_copy, backups.back_up(old_copy, tmp_path / "b.db"), replace=True)
    struck = rammlog(
        "fix",
        "strike-out",
        "P3",
        "--blows",
        "2-4",
        "--by",
        "Foreman",
        "--reason",
        "Test",
        config=config,
    )
    assert struck.status == 0, struck.err
    driving.finish(old_copy)
    sync(old_copy, office)
    before, in_office = pile_of(old_copy, "P3").summary, contents(office)

    done = rammlog("sync", "rejoin", config=config)
    assert done.status == 0 and "accept and print them again: P3" in done.out, done.err
    with Record(old_copy.settings) as rejoined:
        drive_pile(rejoined, "P4")
        sync(rejoined, office)
        assert unsynced(rejoined) == 0
        assert contents(office) == in_office | contents(rejoined)
        assert verify(rejoined).seals.items() <= verify(office).seals.items()
    after = pile_of(office, "P3").summary
    assert (after.blow_count, after.verdict) == (before.blow_count, before.verdict)
    assert after.blow_count == 42 and before.seal in after.remarks[-1].text
    assert len(register(office)) == 4
    assert len(list(config.parent.glob("site.db.replaced-*"))) >= 1

    assert (
        rammlog(
            "sync", "settle", conflicts_of(office)[0]["name"], config=office.settings.file
        ).status
        == 0
    )
    assert states(office)[0].conflicts == 0 and conflicts_of(office)[0]["settled"]


def test_rejoining_needs_a_conflict_and_a_stopped_service(old_copy, office):
    config = old_copy.settings.file
    assert "no conflict" in rammlog("sync", "rejoin", config=config).err
    strike(old_copy, 1)
    sync(old_copy, office)
    before = contents(old_copy)
    with service_lock(old_copy):
        assert "is running" in rammlog("sync", "rejoin", config=config).err
    assert contents(old_copy) == before


def test_a_conflict_is_over_once_a_new_office_takes_the_disputed_entries(
    tmp_path, old_copy, office
):
    strike(old_copy, 2000)
    sync(old_copy, office)
    courier = Sender(old_copy, clock=Clock())
    with open_office(tmp_path / "new") as new:
        trust_each_other(old_copy, new)
        for _ in range(2):
            courier.hear(reply_to(new, RigKey.of(old_copy.settings), courier.due()))
    assert 0 < unsynced(old_copy) < 2000
    assert "no conflict" in rammlog("sync", "rejoin", config=old_copy.settings.file).err


def test_a_conflict_travels_on_a_stick_too(tmp_path, old_copy, office):
    drive_pile(old_copy, "P3")
    file, config = tmp_path / "stick", old_copy.settings.file
    for expected in (1, 0):
        rammlog("sync", "export", file, "--force", config=config)
        assert rammlog("sync", "import", file, config=office.settings.file).status == expected
        told = rammlog("sync", "import", f"{file}.receipt", config=config).out
        assert ("sync rejoin" in told) == bool(expected)
        rammlog("sync", "rejoin", config=config)
    assert len(register(office)) == 3
