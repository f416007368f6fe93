import pytest

from firmware_bridge.protocols.codec import Codec, build_codec
from firmware_bridge.protocols.table import PROTOCOLS
from firmware_bridge.simulator import GAUGES
from logger.settings.gauges import GaugeSettings


@pytest.mark.parametrize("name", PROTOCOLS)
def test_each_row_names_a_codec_real_settings_and_its_own_simulator(name):
    row = PROTOCOLS[name]
    assert {*row.keys, *row.defaults} <= set(GaugeSettings.model_fields)
    keys = GAUGES[name]().settings() if row.simulator else {"protocol": name}
    assert keys["protocol"] == name
    assert isinstance(build_codec(GaugeSettings(port="unused", **keys).codec_options()), Codec)
