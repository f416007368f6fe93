from functools import partial

import pytest

from firmware_bridge.health import GaugeError
from firmware_bridge.protocols.codec import hold_dialogue
from firmware_bridge.protocols.rf60x import Rf60x
from firmware_bridge.simulator.lasers import Rf60xGauge
from tests.firmware_bridge.protocols.decoding import converse, decode_both_ways, positions

IDENTITY = bytes.fromhex("9F 93 98 92 9F 91 9E 94 9D 97 90 90 94 9F 91 90")


def decoded(frames, range_mm=500):
    """The byte after the frames ends the last run."""
    return decode_both_ways(partial(Rf60x, 1000, range_mm), bytes.fromhex(frames + "80"))


def test_results():
    assert positions(decoded("E6 E1 EE E3  F0 F0 F0 F2  E0 E0 E0 E0")) == [485.046, 250, None]


def test_orphans_are_dropped():
    assert positions(decoded("CD C4 C0  D5 DA D2 D0", range_mm=16384)) == [677]


def test_a_run_whose_results_cannot_be_told_apart_is_dropped():
    assert positions(decoded("D1 D2  D0 D0 D0 D2  E0 E0 E0 E2")) == [250]


def test_losses_show_in_the_time():
    frames = "C0 C0 C0 C2  D0 D0 D0 D2  F0 F0 F0 F2  F0 F0 F0 F2"
    assert [time for time, _ in decoded(frames)] == [0, 0.001, 0.003, 0.007]


def test_a_repeated_result_is_no_reading():
    assert decoded("C0 C0 C0 C2  90 90 90 92  E0 E0 E0 E1") == [(0, 250), (0.002, 125)]


def test_the_start_up_dialogue():
    codec, gauge = Rf60x(4000, baud=460800), Rf60xGauge()
    requests = converse(codec, lambda r: IDENTITY if r == b"\x01\x81" else gauge.hear(r))
    sent = [request.hex(" ").upper() for request in requests]
    assert sent[:2] == ["01 88", "01 81"]
    assert sent[2].startswith("01 83 88 80 8A 8F 01 83 89 80 80 80 01 83 80 81 80 80")
    assert sent[3:7] == ["01 82 88 80", "01 82 89 80", "01 82 80 81", "01 82 86 80"]
    assert sent[7:] == ["01 82 82 80", "01 87"]
    assert codec.identity == {
        "model": "type 63, firmware 40",
        "serial_number": "19999",
        "averaging": "NONE",
    }
    assert (codec.range_mm, codec.simulated, gauge.rate_hz) == (500, False, 4000)


def test_a_gauge_at_its_factory_speed_is_sped_up():
    gauge, speeds = Rf60xGauge(), {"port": 115200, "gauge": 9600}

    def answer(ask):
        speeds["port"] = ask.baud or speeds["port"]
        if speeds["port"] != speeds["gauge"]:
            return b""
        if ask.request == bytes.fromhex("01 83 84 80 80 83"):
            speeds["gauge"] = 0x30 * 2400
        return gauge.hear(ask.request)

    hold_dialogue(Rf60x(2000).dialogue(), answer)
    assert gauge.streaming
    assert speeds == {"port": 115200, "gauge": 115200}


def test_a_setting_that_does_not_take_is_refused():
    gauge = Rf60xGauge()
    with pytest.raises(GaugeError, match="did not take"):
        converse(Rf60x(2000), lambda r: b"" if r[1:2] == b"\x83" else gauge.hear(r))


def test_silence_names_the_parity():
    with pytest.raises(GaugeError, match="parity"):
        converse(Rf60x(2000, address=2), Rf60xGauge().hear)
