"""A real Mosquitto, with TLS and the configuration and access rules that we ship."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from logger.cli.demo.broker import HOST
from logger.record.models.summaries import PileKey
from logger.record.operations import piles
from logger.settings.mqtt import MqttSettings
from logger.sync.mqtt.connection import Connection, probe
from logger.sync.protocol.topics import RigKey
from tests.running import wait_for
from tests.servers import Mosquitto, tool
from tests.sites import drive_pile, pile_of, strike
from tests.sync.parts import linked, listening, open_office, open_rig, trace, wait_until_equal

SHIPPED = Path(__file__).parents[2] / "deploy" / "mosquitto"
USERS = ("office", "viewer", "rig-1", "rig-2")
RIG_1, RIG_2 = RigKey("quay-north", "rig-1"), RigKey("quay-north", "rig-2")


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")

    def run(program, *arguments):
        subprocess.run([tool(program), *arguments], cwd=folder, check=True, capture_output=True)

    def certify(name, *more):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.crt"]
        run("openssl", "req", "-x509", *key, *files, "-subj", f"/CN={name}", *more)

    signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    certify("ca")
    certify("stranger")
    certify("broker", *signed, "-addext", f"subjectAltName=IP:{HOST}")
    certify("rig-1", *signed)
    (folder / "passwords").touch(0o600)
    for user in USERS:
        (folder / f"{user}.password").write_text(f"secret of {user}\r\n")
        run("mosquitto_passwd", "-b", "passwords", user, f"secret of {user}")
    shutil.copy(SHIPPED / "acl", folder)
    return folder


def shipped(keys, *, client_certificates=False):
    def configure(server):
        text = (SHIPPED / "rammlog.conf").read_text().replace("/etc/mosquitto/rammlog", str(keys))
        for option in ("cafile", "require_", "use_identity") if client_certificates else ():
            text = text.replace(f"#{option}", option)
        return text.replace("listener 8883", f"listener {server.port} {HOST}")

    return Mosquitto(configure)


@pytest.fixture(scope="module")
def mosquitto(keys):
    with shipped(keys) as server:
        yield server


@pytest.fixture
def login(keys, mosquitto):
    def settings(user, **changes):
        given = {"host": HOST, "port": mosquitto.port, "ca_file": keys / "ca.crt"}
        given |= {"username": user, "password_file": keys / f"{user}.password", **changes}
        return MqttSettings(**{key: value for key, value in given.items() if value})

    return settings


def login_lines(keys, user):
    return (
        f'ca_file = "{keys}/ca.crt"\nusername = "{user}"\npassword_file = "{keys}/{user}.password"'
    )


def test_a_record_gets_through_and_mosquitto_sub_shows_each_pile(tmp_path, keys, mosquitto, caplog):
    caplog.set_level("DEBUG")
    port = mosquitto.port
    with (
        open_rig(tmp_path, port=port, more=login_lines(keys, "rig-1")) as site,
        open_office(tmp_path, port, more=login_lines(keys, "office")) as office,
    ):
        for pile in ("P1", "Süd 2"):
            drive_pile(site, pile)
        strike(site, 300, trace=trace())
        with listening(office), linked(site) as link:
            wait_until_equal(site, office)
            assert link.connected
            piles.remark(office, PileKey("quay-north", "P1"), "From the office")
            wait_for(lambda: pile_of(site, "P1").summary.remarks)
    place = ["-h", HOST, "-p", str(port), "--cafile", keys / "ca.crt"]
    who = ["-u", "viewer", "-P", "secret of viewer"]
    what = ["-t", "rammlog/v1/+/+/piles/+", "-C", "2", "-W", "60"]
    lines = subprocess.check_output([tool("mosquitto_sub"), *place, *who, *what]).splitlines()
    shown = {(each["pile"], each["verdict"], each["blow_count"]) for each in map(json.loads, lines)}
    assert shown == {("P1", "met", 40), ("Süd 2", "met", 40)}
    assert "secret of" not in caplog.text


def test_each_fault_of_a_login_has_its_message(keys, login, monkeypatch):
    monkeypatch.setenv("RIGHT", "secret of rig-1")
    monkeypatch.setenv("WRONG", "secret of nobody")
    assert probe(login("rig-1", password_file=None, password_env="RIGHT"), RIG_1) is None
    for changes, message in (
        ({"password_file": None, "password_env": "WRONG"}, 'refuses the login "rig-1"'),
        ({"password_file": None, "password_env": "UNSET"}, "variable UNSET must hold"),
        ({"password_file": None, "username": None}, "no username"),
        ({"password_file": keys / "none"}, "none: cannot be read"),
        ({"ca_file": keys / "stranger.crt"}, "not trusted"),
        ({"ca_file": None, "tls": True}, "not trusted"),
        ({"host": "localhost"}, "mismatch"),
        ({"ca_file": keys / "acl"}, "holds no certificate"),
        ({"ca_file": None}, "set tls = true"),
        ({"cert_file": keys / "rig-1.crt", "key_file": keys / "ca.key"}, "and its key"),
    ):
        found = probe(login("rig-1", **changes))
        assert message in found and "secret of" not in found


def test_a_rig_on_anothers_topics_is_told(tmp_path, keys, mosquitto, login, caplog):
    with (
        open_rig(tmp_path, port=mosquitto.port, more=login_lines(keys, "rig-2")) as site,
        linked(site) as link,
    ):
        assert "passes nothing on under rammlog/v1/quay-north/rig-1" in probe(login("rig-2"), RIG_1)
        wait_for(lambda: "passes nothing on" in caplog.text)
        assert not link.connected


def heard_until(listener, last_topic):
    heard = []

    def ended():
        heard.extend(each.topic for each in listener.poll(0.1) if not each.retained)
        return last_topic in heard

    wait_for(ended)
    return heard


def test_a_rig_has_its_own_topics_alone_and_cannot_acknowledge_or_plan(login):
    everything, own = ["rammlog/v1/#"], RIG_2.topic("journal")
    with (
        Connection(login("office"), everything) as office,
        Connection(login("rig-2"), everything) as rig,
    ):
        for levels in (
            ["status"],
            ["piles", "P1"],
            ["journal"],
            ["published"],
            ["ack"],
            ["request"],
            ["plan"],
        ):
            rig.send(RIG_1.topic(*levels), b"{}")
        rig.send(RIG_2.topic("ack"), b"{}")
        rig.send(RIG_2.topic("plan"), b"{}")
        rig.send(own, b"{}")
        assert heard_until(office, own) == [own]
        for each in (RIG_1, RIG_2):
            office.send(each.topic("plan"), b"{}")
            office.send(each.topic("ack"), b"{}")
        assert heard_until(rig, RIG_2.topic("ack")) == [RIG_2.topic("plan"), RIG_2.topic("ack")]


def test_a_client_certificate_takes_the_place_of_the_password(keys):
    with shipped(keys, client_certificates=True) as server:

        def found(name):
            files = {"cert_file": keys / f"{name}.crt", "key_file": keys / f"{name}.key"}
            place = {"host": HOST, "port": server.port, "ca_file": keys / "ca.crt"}
            return probe(MqttSettings(**place, **(files if name else {})), RIG_1)

        assert found("rig-1") is None
        assert "check cert_file" in found(None)
        assert "check cert_file" in found("stranger")
