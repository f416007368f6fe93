"""What the installer asks of a new release, on a record of 0.1.0. tests/guest runs all of it."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from logger.record import Record
from logger.record.service_link.health import Health, HealthFile
from logger.record.upgrade import installing
from logger.settings import load_settings
from tests.released.files import unpack
from tests.released.test_upgrade import format_of
from tests.running import process, wait_for


@pytest.fixture
def rig(tmp_path):
    return unpack("rig-1", tmp_path / "rig")


@contextmanager
def held(config):
    command = [sys.executable, "-m", installing.__name__, "hold", config]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"held\n"
        yield


def test_settings_are_checked_without_an_upgrade(rig, capsys):
    assert installing.main("check-settings", str(rig)) == 0
    assert format_of(rig) == "0001"
    rig.write_text(rig.read_text(encoding="utf-8") + "\n[displai]\n", encoding="utf-8")
    assert installing.main("check-settings", str(rig)) == 1
    assert "displai" in capsys.readouterr().err


def test_a_waiting_command_leaves_the_record_to_the_service_that_is_back(rig, tmp_path):
    log = tmp_path / "log"
    with held(rig), process("pile", "list", "--config", rig, log=log) as command:
        wait_for(lambda: "being upgraded" in log.read_text())
        with Record(load_settings(rig)) as record:
            beat = (os.getpid(), time.monotonic(), 0, (), 0, None, 0, None, False, False, None)
            HealthFile(record).write(Health(*beat))
            assert command.wait(30) == 1
            HealthFile(record).write(None)
    assert "earlier release is running" in log.read_text() and format_of(rig) == "0001"
    assert installing.main("upgrade", str(rig)) == 0
    assert format_of(rig) == "0002"
