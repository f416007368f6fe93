"""The serial link: opened exclusively, read in batches, with its faults put into words."""

import errno
import math
import os
import select
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Self, cast

import serial

from firmware_bridge.acquisition.serial_server import Rfc2217Port, keep_alive
from firmware_bridge.health import GaugeError, Problem
from firmware_bridge.protocols.codec import Ask

if sys.platform == "win32":
    _PORT_FAULTS: tuple[type[Exception], ...] = (OSError,)
else:
    import fcntl
    import termios

    # SerialException is an OSError; termios.error is not.
    _PORT_FAULTS = (OSError, termios.error)

BATCH_BYTES = 256 * 1024
_ALL_THERE_WAS = 2048  # a device gives up to 4,095 bytes at a time, so fewer have emptied it
_LONGEST_REPLY = 64 * 1024
# Modbus RTU parts its frames by 3.5 characters of 11 bits, and by 1.75 ms above 19,200 baud.
# It also gives any RS-485 device the time to free the line.
_TURNAROUND_BITS = 3.5 * 11
_SHORTEST_TURNAROUND_S = 0.00175


@dataclass(frozen=True)
class Wiring:
    port: str  # a device, or one of pyserial's URLs
    baud: int = 115200
    data_bits: int = 8
    parity: str = "N"
    stop_bits: int = 1


class Port:
    """An open port. Every method raises GaugeError, and nothing else, on trouble."""

    def __init__(self, wiring: Wiring) -> None:
        self._name = wiring.port
        self._pending_fault: GaugeError | None = None
        self._heard_s = -math.inf
        try:
            self._serial = _open(wiring)
        except (*_PORT_FAULTS, ValueError) as error:
            raise _explain(wiring.port, error) from error
        try:
            self._descriptor: int | None = self._serial.fileno()
        except OSError:
            self._descriptor = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(*_PORT_FAULTS):
            self._serial.close()

    def read(self, wait_s: float) -> bytes:
        """All that is waiting. Fewer than BATCH_BYTES means that the port was left empty."""
        if self._pending_fault:
            raise self._pending_fault
        data = bytearray()
        try:
            if self._descriptor is not None:
                select.select([self._descriptor], [], [], wait_s)
            elif not self._serial.in_waiting:
                time.sleep(wait_s)
            # With a time-out, pyserial would drop what it has gathered when the port goes away.
            while len(data) < BATCH_BYTES and (part := self._serial.read(65536)):
                data += part
                if self._descriptor is not None and len(part) < _ALL_THERE_WAS:
                    break
        except _PORT_FAULTS as error:
            self._pending_fault = self._lost()
            if not data:
                raise self._pending_fault from error
        if data:
            self._heard_s = time.monotonic()
        return bytes(data)

    def write(self, data: bytes) -> None:
        """Sends the bytes, but not straight after a reply."""
        if not data:
            return
        turnaround_s = max(_TURNAROUND_BITS / self._serial.baudrate, _SHORTEST_TURNAROUND_S)
        time.sleep(max(0.0, self._heard_s + turnaround_s - time.monotonic()))
        try:
            self._serial.write(data)
        except _PORT_FAULTS as error:
            raise self._lost() from error

    def set_baud(self, baud: int) -> None:
        try:
            self._serial.baudrate = baud
            _mark_bad_bytes(self._serial)
        except (*_PORT_FAULTS, ValueError) as error:
            raise GaugeError(Problem.FAULT, f"{self._name} cannot run at {baud} baud.") from error

    def answer(self, ask: Ask) -> bytes:
        """One step of a start-up dialogue."""
        if ask.baud:
            self.set_baud(ask.baud)
        self.write(ask.request)
        reply = b""
        heard_s = time.monotonic()
        deadline_s = heard_s + ask.timeout_s
        while (now_s := time.monotonic()) < deadline_s:
            if part := self.read(0.01):
                reply += part
                heard_s = time.monotonic()
                if ask.complete and ask.complete(reply):
                    break
                reply = reply[-_LONGEST_REPLY:]
            elif ask.complete is None and now_s - heard_s >= ask.quiet_s:
                break
        return reply

    def _lost(self) -> GaugeError:
        return GaugeError(
            Problem.DISCONNECTED, f"{self._name} went away. Check the cable and the plug."
        )


def _open(wiring: Wiring) -> serial.Serial:
    # A pty has no wire. Asked for parity or seven bits, it refuses to open a second time.
    is_pty = os.path.realpath(wiring.port).startswith("/dev/pts/")
    port: serial.Serial
    if wiring.port.startswith("rfc2217:"):
        port = cast(serial.Serial, Rfc2217Port())  # It refuses any time-out on writing.
        port.port = wiring.port
    else:
        port = serial.serial_for_url(wiring.port, write_timeout=2, do_not_open=True)
    port.baudrate = wiring.baud
    port.bytesize = 8 if is_pty else wiring.data_bits
    port.parity = "N" if is_pty else wiring.parity
    port.stopbits = wiring.stop_bits
    port.timeout = 0
    port.exclusive = True
    # pyserial empties the input as it opens, which would lose a sender's first bytes.
    for flush in ("reset_input_buffer", "_reset_input_buffer"):
        setattr(port, flush, lambda: None)
    port.open()
    _mark_bad_bytes(port)
    if sys.platform == "linux" and not is_pty and _is_device(port):
        # `exclusive` is a lock that only polite programs heed. On a pty this firmer one would
        # outlive a killed reader.
        with suppress(OSError):
            fcntl.ioctl(port.fileno(), termios.TIOCEXCL)
        with suppress(OSError, ValueError):
            port.set_low_latency_mode(True)
    if wiring.port.startswith("socket:"):
        keep_alive(port.fileno())
    return port


def _is_device(port: serial.Serial) -> bool:
    """By now, pyserial has replaced a hwgrep:// pattern by the device that it found."""
    return "://" not in str(port.port)


def _mark_bad_bytes(port: serial.Serial) -> None:
    """Makes a byte with a parity or framing error arrive as zero, which spoils its reading.

    pyserial turns the check off with each change of settings. To drop the byte would be worse
    than no check, since a number that lacks a digit is still a number.
    """
    if sys.platform != "win32" and _is_device(port):
        input_flags, *others = termios.tcgetattr(port.fileno())
        input_flags = input_flags & ~(termios.IGNPAR | termios.PARMRK) | termios.INPCK
        termios.tcsetattr(port.fileno(), termios.TCSANOW, [input_flags, *others])


def _explain(port: str, error: Exception) -> GaugeError:
    code = getattr(error, "errno", None)
    if code in (errno.EACCES, errno.EPERM):
        return GaugeError(
            Problem.NO_PERMISSION,
            f"No permission to open {port}. Add this user to the port's group "
            "(sudo usermod -aG dialout $USER) and log in again.",
        )
    if code in (errno.EAGAIN, errno.EBUSY):
        return GaugeError(
            Problem.BUSY,
            f"Another program is reading {port}. Stop it: two readers would each lose bytes.",
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return GaugeError(
            Problem.ABSENT,
            f"{port} is not there. Plug the gauge in, or correct `port`; "
            "`rammlog doctor` lists the ports.",
        )
    return GaugeError(Problem.ABSENT, f"{port} cannot be opened ({error}). Check `port`.")
