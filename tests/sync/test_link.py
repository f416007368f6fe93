"""Site and office through a broker."""

import json
import socket
import threading
import time
import zlib
from types import SimpleNamespace

from logger.cli.demo.broker import HOST, EmbeddedBroker, free_port
from logger.record.operations import driving
from logger.settings.mqtt import MqttSettings
from logger.sync.mqtt.connection import Connection, probe
from logger.sync.office import rigs
from logger.sync.rig.link import SiteLink
from tests.running import process, rammlog, subscriber, wait_for
from tests.sites import drive_pile, strike
from tests.sync.parts import (
    Relay,
    assert_equal,
    health,
    is_listening,
    linked,
    listening,
    open_office,
    open_rig,
    states,
    trace,
    unsynced,
    wait_until_equal,
)

ROOT = "rammlog/v1/quay-north/rig-1"


def online(office):
    return [state.online for state in states(office)]


def test_a_broker_alone_acknowledges_nothing_and_a_new_office_asks_for_all(tmp_path, broker):
    with (
        open_rig(tmp_path, port=broker.port) as site,
        linked(site),
        subscriber(broker.port) as heard,
    ):
        driving.start(site, "Süd/1 #", pile_type="c35", depth=14.0)
        strike(site, 12, trace=trace())
        topic = f"{ROOT}/piles/S%C3%BCd%2F1%20%23"
        wait_for(lambda: json.loads(heard.get(topic, "{}")).get("blow_count") == 12)
        assert unsynced(site) == 14
        for name in ("first", "second"):  # The second has another key, and gets all the same.
            with open_office(tmp_path / name, broker.port) as office, listening(office):
                wait_until_equal(site, office)


def later_for_the_test_alone():
    return time.time() + 30 * (threading.current_thread() is threading.main_thread())


def test_a_rig_looks_online_only_while_all_of_the_way_is_up(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "logger.sync.rig.link._LAST_WORDS_S", 60
    )  # The office's speed is not tested.
    port = free_port()
    with open_rig(tmp_path, port=port) as site, open_office(tmp_path, port) as office:
        driving.start(site, "P1", pile_type="c35", depth=14.0)
        with listening(office):
            with EmbeddedBroker(port):
                with linked(site):
                    wait_for(lambda: online(office) == [True] and unsynced(site) == 0)
                    (state,) = states(office)
                    assert (state.open_pile, state.measuring) == ("P1", True)
                    with monkeypatch.context() as later:
                        later.setattr(rigs, "time", SimpleNamespace(time=later_for_the_test_alone))
                        assert online(office) == [None]  # as if the office had been killed
                    strike(site, 3)
                wait_for(lambda: online(office) == [False])
                assert_equal(site, office)  # A stop first sends what is new.
            wait_for(lambda: online(office) == [None])


def test_a_line_that_never_lasts_for_a_whole_batch_still_gets_all_through(tmp_path, broker):
    with (
        Relay(broker.port, lambda: 9000) as relay,
        open_rig(tmp_path, port=relay.port) as site,
        open_office(tmp_path, broker.port) as office,
    ):
        for seed in range(40):
            strike(site, 1, trace=trace(seed, 500))
        with listening(office), linked(site):
            wait_until_equal(site, office)
        assert relay.cuts


def test_a_blink_resends_no_summary_but_a_broker_that_forgot_gets_them_all(tmp_path):
    port = free_port()
    with Relay(port) as relay, open_rig(tmp_path, port=relay.port) as site, linked(site):
        drive_pile(site, "P1")
        with EmbeddedBroker(port), subscriber(port) as heard:
            wait_for(lambda: f"{ROOT}/published" in heard)
            heard.clear()
            relay.cut()
            wait_for(lambda: (f"{ROOT}/status", b'{"online": false}') in heard.ever)
            drive_pile(site, "P2")
            wait_for(lambda: b'"finished"' in heard.get(f"{ROOT}/piles/P2", b""))
            assert f"{ROOT}/piles/P1" not in heard
        with EmbeddedBroker(port), subscriber(port) as heard:
            wait_for(lambda: {f"{ROOT}/piles/P1", f"{ROOT}/piles/P2"} <= heard.keys())


def test_bad_messages_are_counted_and_the_office_goes_on(tmp_path, broker):
    bad = [b"", b"junk", bytes(1_200_000), zlib.compress(bytes(100_000_000))]
    with (
        open_rig(tmp_path, port=broker.port) as site,
        open_office(tmp_path, broker.port) as office,
        listening(office),
        Connection(site.settings.mqtt) as stranger,
    ):
        wait_for(lambda: is_listening(office))
        stranger.send("rammlog/v1/p/%00/journal", b"junk")
        for payload in bad:
            stranger.send("rammlog/v1/p/r/journal", payload)
        for payload in (b"[]", b'{"online": true, "open_pile": "\\u001b[2J"}'):
            stranger.send("rammlog/v1/p/r/status", payload)
        stranger.wait(lambda: [state.refused for state in states(office)] == [6], 60)
        drive_pile(site, "P1")
        with linked(site):
            wait_until_equal(site, office)
        shown = rammlog("sync", "status", "--json", config=office.settings.file).json
    assert [rig["refused"] for rig in shown["rigs"]] == [6, 0]


def test_a_name_that_never_resolves_holds_up_neither_start_nor_stop(tmp_path, monkeypatch):
    asked, over = threading.Event(), threading.Event()

    def look_up(*_):
        asked.set()
        over.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with open_rig(tmp_path, port=free_port()) as site:
        link = SiteLink(site, health)
        link.start()
        assert asked.wait(60)
        link.stop()
        assert not link.connected
        over.set()
        assert "cannot be found" in probe(site.settings.mqtt)


def test_the_probe_names_what_is_wrong(broker):
    assert probe(MqttSettings(host=HOST, port=broker.port)) is None
    assert "cannot be reached" in probe(MqttSettings(host=HOST, port=free_port()))


def test_the_office_command_tells_systemd_stops_cleanly_and_runs_once(tmp_path, monkeypatch):
    with (
        open_office(tmp_path, free_port()) as office,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd,
    ):
        address = f"rammlog-test-{free_port()}"
        systemd.bind(f"\0{address}")
        systemd.settimeout(60)
        monkeypatch.setenv("NOTIFY_SOCKET", f"@{address}")
        command, log = ("office", "--config", office.settings.file), tmp_path / "log"
        with process(*command, log=log) as running:
            assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
            with process(*command, log=log) as second:
                assert second.wait(60) == 2
            running.terminate()
            assert running.wait(60) == 0
    assert "cannot be reached" in log.read_text() and "Traceback" not in log.read_text()
