"""What the port does to the line, on ptys and on a serial server of the tests."""

import ctypes
import fcntl
import os
import select
import socket
import struct
import termios
import threading
import time
import tty
from contextlib import suppress
from types import SimpleNamespace

import pytest
import serial
from serial import rfc2217
from serial.tools import list_ports

from firmware_bridge.acquisition import serial_server
from firmware_bridge.acquisition.port import Port, Wiring
from firmware_bridge.health import GaugeError
from firmware_bridge.simulator.encoder import ModbusGauge
from logger.service.gauges import new_codec
from logger.settings.gauges import GaugeSettings
from tests.firmware_bridge.protocols.decoding import decode, positions
from tests.firmware_bridge.reading import listening
from tests.running import wait_for

TIOCGEXCL = 0x80045440
SO_ATTACH_FILTER = 26


@pytest.fixture
def pty():
    gauge, device = os.openpty()
    tty.setraw(device)
    yield SimpleNamespace(gauge=gauge, device=device, name=os.ttyname(device))
    os.close(gauge)
    os.close(device)


class SerialServer:
    """Serves each client in turn on loopback, and speaks RFC 2217 if the scheme says so."""

    def __init__(self, scheme):
        self.clients = []
        self._scheme = scheme
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"{scheme}://127.0.0.1:{self._listener.getsockname()[1]}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        for each in (self._listener, *self.clients):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def lose_power(self):
        """A filter of one instruction makes the server's end drop every packet, in silence."""
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
        program = struct.pack("HP", 1, ctypes.addressof(drop_all))
        self.clients[-1].setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, program)

    def _accept(self):
        with suppress(OSError):
            while True:
                self.clients.append(client := self._listener.accept()[0])
                if self._scheme == "rfc2217":
                    threading.Thread(target=self._negotiate, args=[client], daemon=True).start()

    def _negotiate(self, client):
        with suppress(OSError), serial.serial_for_url("loop://") as line:
            manager = rfc2217.PortManager(line, SimpleNamespace(write=client.sendall))
            while data := client.recv(1024):
                list(manager.filter(data))


@pytest.mark.parametrize("scheme", ["rfc2217", "socket"])
def test_a_server_that_loses_power_gives_a_gap_and_is_connected_again(monkeypatch, scheme):
    monkeypatch.setattr(serial_server, "PROBE_S", 1)
    table = {"protocol": "lines", "columns": ["set_mm", "rebound_mm"]}
    with SerialServer(scheme) as server, listening({**table, "port": server.url}) as heard:
        heard.wait_connected()
        server.clients[0].sendall(b"\n4.0,8.0\n")
        wait_for(lambda: len(heard.blows) == 1)
        server.lose_power()
        wait_for(lambda: heard.gaps and len(server.clients) == 2, 20)
        heard.wait_connected()
        server.clients[1].sendall(b"\n3.0,8.0\n")
        wait_for(lambda: len(heard.blows) == 2)


def test_a_dead_server_is_noticed_while_we_send(monkeypatch):
    monkeypatch.setattr(serial_server, "PROBE_S", 1)
    with SerialServer("socket") as server, Port(Wiring(server.url)) as port:
        wait_for(lambda: server.clients)
        server.lose_power()
        with pytest.raises(GaugeError, match="went away"):
            wait_for(lambda: port.write(b"?") or port.read(0.1), 20)


def test_the_last_bytes_of_an_rfc2217_server_are_read():
    with SerialServer("rfc2217") as server, Port(Wiring(server.url)) as port:
        server.clients[0].sendall(b"4.0,8.0\n")
        server.clients[0].shutdown(socket.SHUT_WR)
        port._serial._thread.join(10)
        assert port.read(0) == b"4.0,8.0\n"
        with pytest.raises(GaugeError, match="went away"):
            port.read(0)


def test_a_port_that_hwgrep_finds_is_held_exclusively(pty, monkeypatch):
    monkeypatch.setattr(list_ports, "grep", lambda _: [(pty.name, "FT232R", "0403:6001")])
    with Port(Wiring("hwgrep://0403:6001")):
        assert any(fcntl.ioctl(pty.device, TIOCGEXCL, bytes(4)))


def test_parity_is_checked_also_after_a_change_of_baud(pty):
    """A pty cannot make a parity error, so this reads what the system was asked to do."""
    flags, *others = termios.tcgetattr(pty.device)
    termios.tcsetattr(pty.device, termios.TCSANOW, [flags | termios.IGNPAR, *others])
    handling = termios.INPCK | termios.IGNPAR | termios.PARMRK
    with Port(Wiring(pty.name, parity="E")) as port:
        assert termios.tcgetattr(pty.device)[0] & handling == termios.INPCK
        port.set_baud(9600)
        assert termios.tcgetattr(pty.device)[0] & handling == termios.INPCK


def test_a_byte_that_failed_its_parity_check_makes_no_other_number():
    gauge = GaugeSettings(protocol="lines", port="unused", columns=["time_us", "position_mm"])
    lines = [b"%d,123.456\n" % (1000 * n) for n in range(1, 40)]
    start = len(b"".join(lines[:20]))
    for at in range(start, start + len(lines[20])):
        data = bytearray(b"".join(lines))
        data[at] = 0
        assert set(positions(decode(new_codec(gauge), bytes(data)))) - {None} == {123.456}, at


def test_a_modbus_request_waits_three_and_a_half_characters_after_the_reply(pty):
    encoder, character_s, silences_s = ModbusGauge(), 11 / 9600, []
    table = {**encoder.settings(), "port": pty.name, "baud": 9600, "rate": "50 Hz"}
    replied_s = 0.0
    with listening(table):
        while len(silences_s) < 30:
            assert select.select([pty.gauge], [], [], 30)[0]
            silences_s.append(time.monotonic() - replied_s)
            reply = encoder.hear(request := os.read(pty.gauge, 100))
            time.sleep((len(request) + 3.5 + len(reply)) * character_s)  # as on a wire
            replied_s = time.monotonic()
            os.write(pty.gauge, reply)
    assert min(silences_s) >= 3.5 * character_s
