"""Ports on a serial server, which closes nothing when it loses power."""

import queue
import socket
import sys
from typing import Any

from serial import SerialException, rfc2217

PROBE_S = 3
_PROBES = 3


def keep_alive(descriptor: int) -> None:
    """Makes the system give up on a dead server, whether the line is idle or we are sending."""
    if sys.platform != "linux":
        return
    with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as line:
        line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, PROBE_S)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, PROBE_S)
        patience_ms = 1000 * PROBE_S * (1 + _PROBES)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, patience_ms)


class Rfc2217Port(rfc2217.Serial):
    """pyserial's client with keep-alive, and with a `read` that never waits."""

    _socket: socket.socket
    _read_buffer: "queue.Queue[bytes | None]"
    _thread: Any

    def open(self) -> None:
        super().open()
        keep_alive(self._socket.fileno())

    def read(self, size: int = 1) -> bytes:
        """pyserial's own drops the bytes that it has received once the connection has ended."""
        connected = self._thread is not None and self._thread.is_alive()
        data = bytearray()
        while len(data) < size and not self._read_buffer.empty():
            data += self._read_buffer.get() or b""
        if not data and not connected:
            raise SerialException("the connection has ended")
        return bytes(data)
