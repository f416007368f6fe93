"""A change of hammer, and a restore beside a running service."""

import threading

import pytest

from logger.cli import main
from logger.engineering.plant.hammer import Hammer
from logger.errors import InputError
from logger.record.maintenance import backups
from logger.record.operations import driving, mounting
from logger.record.service_link.health import service_health
from logger.record.service_link.stand_aside import is_asked_aside
from logger.service.recorder import record_until
from tests.dashboard.driver import BY_HAND
from tests.running import wait_for
from tests.sites import drive_pile, open_site

LIGHT = '[hammers.drop-4t]\nkind = "drop"\nram = "4 t"\ndrop = "0.6 m"\nefficiency = 0.8\n'
HEAVY = Hammer(kind="hydraulic", ram=9000, drop=0.4, efficiency=0.9)


def next_hammer(record, pile):
    drive = driving.start(record, pile, pile_type="c35")
    driving.finish(record)
    return drive.hammer, drive.inputs.hammer.ram


def test_a_change_reaches_later_drives_of_every_process(tmp_path, capsys):
    with open_site(tmp_path, extra=LIGHT) as record:
        assert main(["hammer", "drop-4t", "--config", str(record.settings.file)]) == 0
        assert "drop-4t: 4,000 kg × 0.60 m (on the rig)" in capsys.readouterr().out
        assert next_hammer(record, "P1") == ("drop-4t", 4000)
        mounting.change_hammer(record, "hydraulic-9t", HEAVY)
        assert next_hammer(record, "P2") == ("hydraulic-9t", 9000)
    with open_site(tmp_path, extra=LIGHT, hammer='"drop-4t"') as edited:
        assert next_hammer(edited, "P3") == ("drop-4t", 4000)


def test_a_change_that_would_mislead_is_refused(tmp_path):
    with open_site(tmp_path, extra=LIGHT) as record:
        for name, new, message in [
            ("drop-6t", HEAVY, "another name"),
            ("none", None, "There is no hammer"),
            ("giant", HEAVY.changed(drop=40), "drop"),
        ]:
            with pytest.raises(InputError, match=message):
                mounting.change_hammer(record, name, new)
        mounting.change_hammer(record, "drop-4t")
        driving.start(record, "P1", pile_type="c35")
        with pytest.raises(InputError, match="still open"):
            mounting.change_hammer(record, "drop-6t")
        driving.finish(record)
    with open_site(tmp_path) as without_it, pytest.raises(InputError, match="lacks it"):
        next_hammer(without_it, "P2")


def test_a_running_service_stands_aside_for_a_restore_and_goes_on(tmp_path):
    with open_site(tmp_path, BY_HAND, LIGHT) as record:
        drive_pile(record, "P1")
        backup = backups.back_up(record, tmp_path / "backup.db")
        drive_pile(record, "P2")
        mounting.change_hammer(record, "drop-4t")
        assert backups.compare(record, backup).later_blows == 40
        stopping = threading.Event()
        service = threading.Thread(target=record_until, args=(record.settings, stopping))
        service.start()
        try:
            wait_for(lambda: service_health(record))
            driving.start(record, "P3", pile_type="c35")
            with pytest.raises(InputError, match="still open"):
                backups.restore(record, backup, replace=True, pause_service=True)
            driving.finish(record)
            _, aside = backups.restore(record, backup, replace=True, pause_service=True)
            wait_for(lambda: service_health(record))
        finally:
            stopping.set()
            service.join()
        with record.read() as view, backups.opened_copy(aside) as former, former.read() as kept:
            assert (view.pile_names(), kept.pile_names()) == (["P1"], ["P1", "P2", "P3"])
        assert next_hammer(record, "P2") == ("drop-4t", 4000)


def test_the_request_of_a_restore_that_died_holds_up_no_service(record):
    record.side_file("restoring").touch()
    assert not is_asked_aside(record)
