import pytest
from pydantic import ValidationError

from logger.settings.gauges import GaugeSettings, check_gauges, depth_gauge
from logger.validation.quantities import UNITS_REQUIRED


def gauge(**keys):
    table = {"protocol": "lines", "port": "/dev/ttyUSB0"} | keys
    return GaugeSettings.model_validate(table, context=UNITS_REQUIRED)


def test_columns_come_with_their_scales():
    columns = ["time_ms", "ignore", "position_counts"]
    assert gauge(columns=columns, scale="0.05 mm").column_scales() == [
        ("time", 1e-3),
        ("ignore", 1),
        ("position", pytest.approx(0.05)),
    ]


def test_the_record_is_told_what_is_known():
    assert gauge(serial_number="0815", calibrated="2026-03-01", range="0.5 m").describe() == {
        "protocol": "lines",
        "port": "/dev/ttyUSB0",
        "serial_number": "0815",
        "calibrated": "2026-03-01",
        "range": "500 mm",
    }


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"port": " "}, "port"),
        ({"port": "http://gauge"}, "socket://HOST:PORT"),
        ({"columns": ["time_us", "position"]}, "position_ with mm"),
        ({"columns": ["time_us"]}, "needs a position"),
        ({"columns": ["position_mm"]}, "state `rate`"),
        ({"columns": ["time_s", "position_mm", "position_in"]}, "position twice"),
        ({"columns": ["time_s", "position_counts"]}, "needs `scale`"),
        ({"separator": "."}, "separator"),
        ({"rate": 1000}, "unit"),
        ({"rate": "0 Hz"}, "rate"),
        ({"scale": "0 mm"}, "scale"),
        ({"baud": 0}, "baud"),
        ({"columns": ["set_mm", "position_mm"]}, "set does not go with position"),
        ({"columns": ["set_mm", "rebound_mm", "peak_mm"]}, "both rebound and peak"),
        ({"columns": ["set_mm"], "direction": "up"}, "no `direction`"),
        ({"protocol": "dimetix", "rate": "5 Hz"}, "`rate` means nothing"),
        ({"protocol": "modbus"}, "`scale` is missing"),
        ({"protocol": "modbus", "scale": "1 mm", "address": 0}, "broadcast"),
        ({"protocol": "rf60x", "rate": "4 kHz"}, "2618 Hz at 115200 baud"),
    ],
)
def test_bad_settings_name_the_mend(keys, words):
    with pytest.raises(ValidationError, match=words):
        gauge(**keys)


def test_each_protocol_has_its_own_line_settings():
    dimetix = gauge(protocol="dimetix")
    assert (dimetix.baud, dimetix.data_bits, dimetix.parity) == (19200, 7, "even")
    assert gauge(protocol="dimetix", baud=9600).baud == 9600
    assert gauge(protocol="optoncdt-1900").baud == 921600
    assert gauge(protocol="rf60x", baud=9600).asked_rate_hz == 200


def test_of_two_gauges_the_slow_or_the_named_one_gives_the_depth():
    fast, slow, named = gauge(), gauge(protocol="dimetix", port="b"), gauge(role="depth", port="c")
    assert depth_gauge([slow, fast]) is slow
    assert depth_gauge([slow, named]) is named
    assert depth_gauge([slow]) is None
    for gauges in ([], [slow], [fast, slow], [named, fast]):
        check_gauges(gauges)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([{}, {"port": "b"}], 'role = "depth"'),
        ([{"role": "blows"}, {"port": "b", "columns": ["set_mm"]}], 'role = "depth"'),
        ([{}, {"role": "depth"}], "its own"),
        ([{"role": "depth"}], "needs a second"),
        ([{}] * 3, "at most two"),
    ],
)
def test_gauges_that_cannot_work_together_are_refused(tables, words):
    with pytest.raises(ValueError, match=words):
        check_gauges([gauge(**table) for table in tables])
