"""A real Mosquitto and a real PostgreSQL of our own, on loopback, in a scratch folder."""

import contextlib
import itertools
import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from logger.cli.demo.broker import HOST, free_port
from tests.running import wait_for


def tool(name):
    """A program's path. Without it the test is skipped, unless RAMMLOG_REQUIRE_TOOLS=1."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    places = [os.environ.get("PATH", ""), "/usr/sbin", *map(str, versions)]
    found = shutil.which(name, path=os.pathsep.join(places))
    if found is None:
        give_up = pytest.fail if os.environ.get("RAMMLOG_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up(f"{name} is not installed")
    return found


class Server:
    """Runs within a `with` block, and can be stopped and started again on the same port."""

    STOP = signal.SIGTERM

    def __init__(self):
        self.port = free_port()
        self.process = None

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="rammlog-server-"))
        self.log = self.folder / "log"
        try:
            self._prepare()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        with self.log.open("a") as log:
            self.process = self._launch(stdout=log, stderr=log, cwd=self.folder)

        def ready():
            assert self.process.poll() is None, self.log.read_text()
            return self._answers()

        wait_for(ready)

    def stop(self, how=None):
        if self.process:
            self.process.send_signal(how or self.STOP)
            self.process.wait(60)


class Mosquitto(Server):
    """Open to all, unless `configure(server)` gives the text of another configuration."""

    def __init__(self, configure=None):
        super().__init__()
        self._program = tool("mosquitto")
        self._configure = configure

    def _prepare(self):
        open_to_all = f"listener {self.port} {HOST}\nallow_anonymous true\n"
        text = self._configure(self) if self._configure else open_to_all
        # Started by root, it would become a user who cannot read the folder.
        user = pwd.getpwuid(os.getuid()).pw_name
        (self.folder / "mosquitto.conf").write_text(f"user {user}\n{text}")

    def _launch(self, **options):
        return subprocess.Popen([self._program, "-c", "mosquitto.conf"], **options)

    def _answers(self):
        with contextlib.suppress(OSError), socket.create_connection((HOST, self.port), 1):
            return True
        return False


class Postgres(Server):
    """`new_database()` gives the url of an empty database. `durable` turns fsync on."""

    STOP = signal.SIGINT  # does not wait for clients

    def __init__(self, *, durable=False):
        super().__init__()
        self._initdb, self._program = tool("initdb"), tool("postgres")
        self._durable = durable
        self._numbers = itertools.count(1)
        self._user = {}
        if os.getuid() == 0:  # It refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            self._user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def new_database(self):
        name = f"office_{next(self._numbers)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, database):
        return f"postgresql://rammlog@{HOST}:{self.port}/{database}"

    def _prepare(self):
        if self._user:
            os.chown(self.folder, self._user["user"], self._user["group"])
        options = ["--username=rammlog", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        made = subprocess.run(
            [self._initdb, *options, "--no-sync", "data"],
            cwd=self.folder,
            capture_output=True,
            text=True,
            **self._user,
        )
        assert made.returncode == 0, made.stderr

    def _launch(self, **options):
        place = ["-D", "data", "-h", HOST, "-p", str(self.port), "-k", ""]
        fsync = [] if self._durable else ["-F"]
        return subprocess.Popen([self._program, *place, *fsync], **options, **self._user)

    def _answers(self):
        with contextlib.suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres")):
            return True
        return False
