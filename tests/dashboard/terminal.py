"""The dashboard as a process, in a terminal."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time
from contextlib import contextmanager

from tests.running import RAMMLOG

COLUMNS, ROWS = 160, 48


class Terminal:
    def __init__(self, descriptor):
        self._descriptor = descriptor

    def when_it_shows(self, text):
        seen, deadline = b"", time.monotonic() + 30
        while text.encode() not in seen:
            assert select.select([self._descriptor], [], [], deadline - time.monotonic())[0], text
            seen += os.read(self._descriptor, 1 << 16)
        return time.monotonic()

    def settle(self):
        while select.select([self._descriptor], [], [], 0.2)[0]:
            os.read(self._descriptor, 1 << 16)

    def answer_s(self, key, text):
        self.settle()
        pressed = time.monotonic()
        os.write(self._descriptor, key.encode())
        return self.when_it_shows(text) - pressed


@contextmanager
def in_terminal(config):
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    environment = {**os.environ, "TERM": "xterm-256color", "COLUMNS": "", "LINES": ""}
    command = [*RAMMLOG, "dashboard", "--config", str(config)]
    with subprocess.Popen(command, env=environment, **ends) as running:
        try:
            yield Terminal(ours)
        finally:
            running.kill()
            os.close(ours)
            os.close(theirs)
