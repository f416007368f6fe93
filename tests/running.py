"""Real parts to test with: the command, the service as a process, a port and a subscriber."""

import contextlib
import io
import json
import os
import subprocess
import sys
import time
import tty
from dataclasses import dataclass

import numpy as np
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from logger.cli import main
from logger.record import Record
from logger.record.service_link.health import service_health
from logger.settings import load_settings

RAMMLOG = [sys.executable, "-m", "logger.cli"]


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def rammlog(*arguments, config=None):
    """The command, in this process."""
    words = [str(each) for each in (*arguments, *(("--config", config) if config else ()))]
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(words)
    return Result(status, out.getvalue(), err.getvalue())


def wait_for(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def health_of(config):
    with Record(load_settings(config)) as record:
        return service_health(record)


@contextlib.contextmanager
def process(*arguments, log, **options):
    """A command that runs until the block ends."""
    with log.open("a") as output:
        running = subprocess.Popen(
            [*RAMMLOG, *map(str, arguments)], stdout=output, stderr=output, **options
        )
    try:
        yield running
    finally:
        running.terminate()
        try:
            running.wait(30)
        finally:
            running.kill()


@contextlib.contextmanager
def service(config, *, gauge=True, **options):
    """`rammlog run`, from the moment it is up and has its gauge. It logs to service.log."""
    log = config.with_name("service.log")
    with process("run", "--config", config, log=log, **options) as running:

        def ready():
            assert running.poll() is None, log.read_text()
            health = health_of(config)
            ours = health and health.pid == running.pid
            return ours and (not gauge or all(each.connected for each in health.gauges))

        wait_for(ready)
        yield running


class PlainGauge:
    """A pty that sends `time_us,position_mm` at 2 kHz, with blows of exactly known size."""

    RATE = 2000

    def __init__(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self._sent = 0
        self._level = 100.0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self._master)
        os.close(self._slave)

    def rest(self, seconds=1.0):
        self._send(np.full(round(seconds * self.RATE), self._level))

    def strike(self, count, values):
        set_mm, rebound_mm = values
        moments = np.arange(self.RATE) / self.RATE - 0.3
        rise = np.sin(np.clip(moments / 0.01, 0, 1) * np.pi / 2) ** 2
        fall = np.sin(np.clip((moments - 0.01) / 0.03, 0, 1) * np.pi / 2) ** 2
        for _ in range(count):
            self._send(self._level + (set_mm + rebound_mm) * rise - rebound_mm * fall)
            self._level += set_mm

    def _send(self, positions):
        lines = (f"{(self._sent + i) * 500},{mm:.3f}\n" for i, mm in enumerate(positions))
        data = memoryview("".join(lines).encode())
        self._sent += len(positions)
        while data:
            data = data[os.write(self._master, data) :]


class Heard(dict):
    """The latest payload of each topic. `ever` also holds those that were soon replaced."""

    def __init__(self):
        super().__init__()
        self.ever = []

    def note(self, message):
        self[message.topic] = message.payload
        self.ever.append((message.topic, message.payload))


@contextlib.contextmanager
def subscriber(port, topic="rammlog/v1/#"):
    """What is published on a broker on loopback."""
    heard = Heard()
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_connect = lambda *_: client.subscribe(topic, 1)
    client.on_message = lambda _c, _u, message: heard.note(message)
    client.connect("127.0.0.1", port)
    client.loop_start()
    try:
        yield heard
    finally:
        client.disconnect()
        client.loop_stop()
