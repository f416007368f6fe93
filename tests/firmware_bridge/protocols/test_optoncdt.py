from functools import partial

import pytest

from firmware_bridge.health import GaugeError
from firmware_bridge.protocols.optoncdt import OptoNcdt
from firmware_bridge.simulator import GAUGES
from tests.firmware_bridge.protocols.decoding import converse, decode, decode_both_ways, positions

ild1420 = partial(OptoNcdt, "1420", 1000, 500)
MIDDLE = bytes.fromhex("38 7F 87")


def word(value, first=True):
    return bytes([value & 63, 0x40 | value >> 6 & 63, (0x80 if first else 0xC0) | value >> 12])


def started(model="1420", rate_hz=1000, **replies):
    """A codec after its dialogue. A keyword replaces the reply to that command."""
    codec, gauge = OptoNcdt(model, rate_hz), GAUGES[f"optoncdt-{model}"]()

    def hear(request):
        name = request.decode().partition(" ")[0].strip()
        return replies.get(name, gauge.hear(request))

    codec.requests = converse(codec, hear)
    return codec


def test_1420_distances():
    decoded = decode_both_ways(ild1420, bytes.fromhex("03 4A 80  38 7F 87  2D 75 8F  3C 7E BF"))
    assert decoded == [(0, 0.005), (0.001, 250), (0.002, 499.995), (0.003, None)]


@pytest.mark.parametrize("model", ["1750", "1900"])
@pytest.mark.parametrize("frames", ["38 7E 97 38 7E 9F 38 7E A7", "38 7E D7 38 7E DF 38 7E E7"])
def test_1750_distances_whichever_way_the_first_word_is_marked(model, frames):
    decoded = decode_both_ways(partial(OptoNcdt, model, 1000, 200), bytes.fromhex(frames))
    assert positions(decoded) == [0, 100, 200]


@pytest.mark.parametrize("model", ["1420", "1750"])
def test_no_error_code_passes_for_a_distance(model):
    data = b"".join(word(code) for code in range(262075, 262083))
    assert positions(decode(OptoNcdt(model, 1000, 500), data)) == [None] * 8


def test_counter_then_distance():
    later = b"".join(word(count) + word(0, first=False) for count in (1001, 1002, 1003))
    assert decode_both_ways(started, bytes.fromhex("28 4F 80 38 7F C7") + later) == [(1.0, 250)]


def test_the_word_order_is_the_gauges():
    new_codec = partial(started, GETOUTINFO_RS422=b"GETOUTINFO_RS422 DIST1 COUNTER\r\n->")
    data = b"".join(MIDDLE + word(count, first=False) for count in range(7, 11))
    assert decode_both_ways(new_codec, data) == [(0.007, 250)]


def test_the_counter_wraps_and_shows_losses():
    counts = [262142, 262143, 0, 5, 6, 7, 8]
    data = b"".join(word(count) + word(32760, first=False) for count in counts)
    assert [time for time, _ in decode_both_ways(started, data)] == [
        262.142,
        262.143,
        262.144,
        262.149,
    ]


def test_a_cut_frame_gives_no_reading_but_keeps_its_turn():
    data = MIDDLE[1:] + MIDDLE + MIDDLE[:2] + MIDDLE
    assert decode_both_ways(ild1420, data) == [(0, 250), (0.002, 250)]


def test_the_start_up_dialogue():
    codec = started(rate_hz=4000)
    assert [request.decode().strip() for request in codec.requests] == [
        "OUTPUT NONE",
        "GETINFO",
        "MEASRATE 4",
        "OUTREDUCEDEVICE NONE",
        "OUTHOLD NONE",
        "MASTERMV NONE",
        "OUTADD_RS422 COUNTER",
        "AVERAGE",
        "GETOUTINFO_RS422",
        "OUTPUT RS422",
    ]
    assert (codec.range_mm, codec.simulated) == (500, True)


def test_a_real_gauge_names_itself_and_may_warn():
    codec = started(
        OUTPUT=MIDDLE * 50 + b"\r\n->",
        GETINFO=b"Name:   ILD1420-10\r\nSerial: 15030034\r\nMeasuring range: 10.00mm\r\n->",
        GETOUTINFO_RS422=b"W320 The output was adapted\r\nGETOUTINFO_RS422 COUNTER DIST1\r\n->",
    )
    assert (codec.range_mm, codec.simulated) == (10, False)
    assert codec.identity["serial_number"] == "15030034"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate_hz": 8000}, "refuses MEASRATE 8.*`rate`"),
        ({"OUTHOLD": b"E210 Unknown command\r\n->"}, "refuses OUTHOLD"),
        ({"OUTPUT": b"\xf8\x00"}, "does not answer.*`baud`"),
        ({"GETINFO": b"Name: ILD1900\r\nMeasuring range: 50mm\r\n->"}, "optoncdt-1900"),
        ({"GETINFO": b"->"}, "no measuring range"),
        ({"model": "1750", "GETOUTINFO_RS422": b"DIST1 STATE\r\n->"}, "Select the distance"),
    ],
)
def test_a_failed_start_names_the_mend(options, words):
    with pytest.raises(GaugeError, match=words):
        started(**options)
