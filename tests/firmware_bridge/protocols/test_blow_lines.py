import pytest

from firmware_bridge.events import Blow, Flag
from firmware_bridge.protocols.line_buffer import with_checksum
from logger.service.gauges import new_codec
from logger.settings.gauges import GaugeSettings
from tests.firmware_bridge.protocols.decoding import converse, decode_both_ways


def read(columns, data, early=b"", **keys):
    """`early` was on its way when the port opened."""

    def started():
        codec = new_codec(
            GaugeSettings(protocol="lines", port="p", columns=columns.split(), **keys)
        )
        converse(codec, lambda _: early)
        return codec

    return decode_both_ways(started, data)


def brief(decoded):
    return [(b.set_mm, b.rebound_mm, *b.flags) if isinstance(b, Blow) else b for b in decoded]


def test_the_first_line_after_a_quiet_start_is_a_blow():
    assert brief(read("set_mm rebound_mm", b"3.2,8\r\n0,9\r\n")) == [(3.2, 8), (0, 9)]


def test_kafkas_apparatus_reads_set_and_greatest_displacement():
    (blow,) = read("set_cm peak_cm drop_m", b"0,13;0,7;1,4\n", separator=";")
    assert (blow.set_mm, blow.rebound_mm, blow.drop_mm) == (1.3, 5.7, 1400)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"3,\n", (3, None, Flag.NO_PEAK)),
        (b"3,-1\n", (3, None, Flag.NO_PEAK)),
        (b",9\n", (None, None, Flag.NO_SET, Flag.NO_PEAK)),
        (b"3,2\n", (3, None, Flag.NO_PEAK, Flag.DOUBTFUL)),
        (b"-0.5,8\n", (-0.5, 8.5, Flag.DOUBTFUL)),
    ],
)
def test_what_was_not_measured_is_flagged(line, expected):
    assert brief(read("set_mm peak_mm", line, no_target=-1)) == [expected]


def test_a_line_that_may_have_been_cut_counts_but_proves_nothing():
    assert brief(read("set_mm rebound_mm", b",8\n3,9\n", b"2.5")) == [
        (None, 8, Flag.NO_SET),
        (3, 9),
    ]
    assert brief(read("set_mm rebound_mm", b"\n3,9\n", b".5")) == ["missed_blows", (3, 9)]
    assert brief(read("counter set_mm rebound_mm", b"\n18,3,9\n", b"7,2,8")) == [(2, 8), (3, 9)]


def test_a_damaged_line_is_a_gap_and_a_greeting_is_not():
    data = b"set,rebound\n3,8\n3,8,1\n1e9,8\n4,9\n"
    assert brief(read("set_mm rebound_mm", data)) == [(3, 8), *["missed_blows"] * 2, (4, 9)]


def test_the_counter_shows_lost_doubled_and_restarted_lines():
    counts = [254, 255, 0, 0, 1, 3, 1]
    decoded = read("counter set_mm rebound_mm", b"".join(b"%d,3,8\n" % n for n in counts))
    assert brief(decoded) == [*[(3, 8)] * 4, "missed_blows", (3, 8), "gauge_restart", (3, 8)]


def test_a_checksum_keeps_a_changed_digit_out():
    good = with_checksum(b"13,8") + b"\n"
    decoded = read("set_mm rebound_mm", good + good.replace(b"13", b"03"), checksum="xor")
    assert brief(decoded) == [(13, 8), "missed_blows"]


def test_a_period_needs_the_gauges_clock_and_no_missing_blow():
    decoded = read("counter time_ms set_mm", b"1,0,3\n2,1500,3\n4,4500,3\n5,99000,3\n")
    assert [b.period_s for b in decoded if isinstance(b, Blow)] == [None, 1.5, None, None]
    assert read("set_mm", b"3\n3\n")[1].period_s is None
