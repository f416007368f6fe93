import subprocess
import tomllib
from typing import get_args

import pytest

from firmware_bridge.protocols.table import SimulatorName
from firmware_bridge.simulator import GAUGES
from tests.firmware_bridge.reading import listening
from tests.running import RAMMLOG, rammlog


def simulate(folder, *options):
    command = [*RAMMLOG, "simulate", "--link", folder / "gauge", *options]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize("options", [["--protocol", "optoncdt-1420"], ["--socket", "0"]])
def test_the_printed_settings_read_the_rig(tmp_path, options):
    with simulate(tmp_path, "--piles", "2", "--blows", "6", "--speed", "0", *options) as rig:
        try:
            port = rig.stdout.readline().strip()
            assert "site.toml" in rig.stderr.readline() + rig.stderr.readline()
            (table,) = tomllib.loads("".join(iter(rig.stderr.readline, "\n")))["gauges"]
            assert table["port"] == port
            with listening(table) as heard:
                assert rig.wait(60) == 0
        finally:
            rig.kill()
    assert len(heard.blows) == 12


def test_a_signal_ends_it_and_takes_its_links_away(tmp_path):
    with simulate(tmp_path, "--depth-gauge", "modbus") as rig:
        ports = [rig.stdout.readline().strip() for _ in range(2)]
        rig.terminate()
        assert rig.wait(60) == 0
    assert ports == [str(tmp_path / "gauge"), str(tmp_path / "gauge-depth")]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "options", [("--speed", "-1"), ("--link", "."), ("--socket", "70000"), ("--seed", "-2")]
)
def test_bad_options_are_named(options):
    result = rammlog("simulate", *options)
    assert result.status == 2
    assert options[0] in result.err


def test_every_simulated_gauge_can_be_chosen():
    assert set(get_args(SimulatorName)) == set(GAUGES)
