import pickle
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_bridge.protocols.columns import Column, Layout
from firmware_bridge.protocols.line_buffer import with_checksum
from firmware_bridge.protocols.lines import Lines
from tests.firmware_bridge.protocols.decoding import decode, decode_both_ways, positions

TIME_US, POSITION = Column("time", 1e-6), Column("position")
clocked = partial(Lines, Layout((TIME_US, POSITION)))
counted = partial(Lines, Layout((POSITION,)), rate_hz=1000)
LATER = b"7000,0\n8000,0\n9000,0\n"


def stream(*ticks):
    """Each position is its line's number. More lines bear out the last."""
    ticks += (ticks[-1] + 1000, ticks[-1] + 2000, ticks[-1] + 3000)
    return b"\n" + b"".join(b"%d,%d\n" % (tick, number) for number, tick in enumerate(ticks))


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r", b"\n\n"])
def test_plain_lines(end):
    data = (b"\n1000,12.345\n2000, -1.5e1 \n3000,+.5\n" + LATER).replace(b"\n", end)
    assert decode_both_ways(clocked, data) == [(0.001, 12.345), (0.002, -15.0), (0.003, 0.5)]


@pytest.mark.parametrize(
    ("separator", "line"),
    [(b";", b"ok;1,25"), (b"\t", b"ok\t1.25"), (b" ", b"  ok \t 1.25 "), (b"|", b"|1.25")],
)
def test_separators_units_and_spare_columns(separator, line):
    layout = Layout((Column("ignore"), Column("position", 25.4)), separator)
    data = b"\n" + line + b"\n"
    assert decode_both_ways(lambda: Lines(layout, rate_hz=10), data) == [(0.0, 31.75)]


def test_half_a_line_at_either_end_is_no_reading():
    assert positions(decode_both_ways(counted, b"2.5\n12.5\n12.6\n1")) == [12.5, 12.6]


def test_no_target_is_no_position():
    data = b"\n1000,\n2000,nan\n3000,-999\n4000,5\n" + LATER
    assert positions(decode_both_ways(partial(clocked, no_target=-999), data)) == [None] * 3 + [5]


@pytest.mark.parametrize(
    "junk",
    [b"time,mm", b"1500", b"1500,1,2", b"1500,1.2.3", b"1500,1_0", b"1500,inf", b",4", b"\xff\0"],
)
def test_a_damaged_line_costs_only_itself(junk):
    data = b"\n1000,1\n" + junk + b"\n2000,2\n" + LATER
    assert decode_both_ways(clocked, data) == [(0.001, 1), (0.002, 2)]


def test_a_damaged_line_keeps_its_turn_at_a_stated_rate():
    assert decode_both_ways(counted, b"\n1\n# note\nx\n3\n") == [(0.0, 1), (0.002, 3)]


@pytest.mark.parametrize("damaged", [(12, 13), (9_012_000, 9_013_000), (10**15, 5)])
def test_damaged_times_are_dropped(damaged):
    decoded = decode_both_ways(clocked, stream(*range(6000, 12_000, 1000), *damaged, 14_000))[4:]
    assert decoded == [(0.01, 4), (0.011, 5), (0.014, 8)]


@pytest.mark.parametrize("top", [2**32, 2**31])
def test_a_32_bit_clock_wraps(top):
    decoded = decode_both_ways(clocked, stream(top - 1500, top - 500, top - 2**32 + 500))
    assert [time - decoded[0][0] for time, _ in decoded] == pytest.approx([0, 1e-3, 2e-3], abs=1e-6)


def test_a_clock_that_starts_again_is_a_restart():
    decoded = decode_both_ways(clocked, stream(*range(7_000_000, 7_004_000, 1000), 0, 1000))
    assert decoded[3:] == [(7.003, 3), "gauge_restart", (0.0, 4), (0.001, 5)]


def test_a_clock_coarser_than_the_rate_gives_each_time_once():
    assert positions(decode_both_ways(clocked, stream(0, 0, 1000, 1000, 2000))) == [0, 2, 4]


def test_lost_encoder_counts_break_the_line():
    layout = Layout((POSITION, Column("errors")))
    decoded = decode_both_ways(lambda: Lines(layout, rate_hz=1), b"\n1,7\n2,7\n3,9\n4,9\n")
    assert decoded == [(0, 1), (1, 2), "lost_samples", (2, 3), (3, 4)]


def test_a_checksum_catches_a_changed_digit():
    layout = Layout((POSITION,), checksum=True)
    assert with_checksum(b"12.5") == b"12.5*18"
    data = b"\n12.5*18\n13.5*18\n12.5\n$12.5*18\n"
    assert decode_both_ways(lambda: Lines(layout, rate_hz=1), data) == [(0, 12.5), (3, 12.5)]


def test_endless_bytes_without_a_line_end_take_no_memory():
    codec = counted()
    for _ in range(100):
        assert decode(codec, b"1" * 10_000) == []
    assert len(pickle.dumps(codec)) < 2000
    assert positions(decode(codec, b"\n7\n")) == [7]


def test_the_simulator_is_known_by_its_comment():
    codec = clocked()
    decode(codec, b"\n# a gauge\n1000,1\n")
    assert not codec.simulated
    decode(codec, b"# SIMULATED by rammlog\n")
    assert codec.simulated


PIECES = [b"\n", b"\n", b"\r", b",", b",", b"#", b"-", b".", b" ", b"e", b"nan", b"9" * 120]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES) | st.integers(0, 50).map(lambda n: b"%d,1\n" % n)),
    st.lists(st.integers(0, 200)),
)
def test_every_split_gives_the_same_samples(pieces, cuts):
    data = b"".join(pieces)
    for new_codec in (clocked, counted):
        assert decode(new_codec(), data, cuts) == decode_both_ways(new_codec, data)
