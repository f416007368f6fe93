import os
import signal

import psutil
import pytest

from logger.record import Record
from logger.record.maintenance.verify import verify
from logger.settings import load_settings
from tests.running import process, rammlog, wait_for
from tests.sync.parts import assert_equal


def running_in(folder):
    commands = (each.info["cmdline"] or () for each in psutil.process_iter(["cmdline"]))
    return [words for words in commands if any(str(folder) in word for word in words)]


def demo(tmp_path):
    scratch = {**os.environ, "TMPDIR": str(tmp_path)}
    return process(
        "demo", "--headless", "--dir", tmp_path / "demo", log=tmp_path / "log", env=scratch
    )


@pytest.mark.slow
def test_it_leaves_a_site_and_an_office_with_equal_records(tmp_path):
    with demo(tmp_path) as running:
        assert running.wait(150) == 0, (tmp_path / "log").read_text()
    assert not running_in(tmp_path)
    assert (tmp_path / "log").read_text().count("SIMULATED") == 4
    with (
        Record(load_settings(tmp_path / "demo" / "site.toml")) as site,
        Record(load_settings(tmp_path / "demo" / "office.toml")) as office,
    ):
        assert_equal(site, office)
        assert verify(office).traces == 240
    status = rammlog("status", "--json", config=site.settings.file).json
    assert (status["unsynced"], status["service"]) == (0, False)

    with demo(tmp_path) as again:
        assert again.wait(60) == 2
    assert "exists already" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_no_process_outlives_it(tmp_path, how):
    log = tmp_path / "demo" / "service.log"
    with demo(tmp_path) as running:
        wait_for(lambda: log.exists() and "Recording" in log.read_text())
        assert len(running_in(tmp_path)) == 3
        running.send_signal(how)
        assert running.wait(60) == (-how if how == signal.SIGKILL else 130)
    wait_for(lambda: not running_in(tmp_path))
    assert "Traceback" not in (tmp_path / "log").read_text()
