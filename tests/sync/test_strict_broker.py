"""A real broker behind a relay that adds two limits of AWS IoT Core."""

import contextlib
import json

import pytest

from logger.settings.mqtt import MqttSettings
from logger.sync.mqtt.connection import probe
from logger.sync.protocol.topics import RigKey
from tests.running import subscriber, wait_for
from tests.servers import Mosquitto
from tests.sites import drive_pile
from tests.sync import parts

PUBLISH, SUBSCRIBE = 3, 8
PROJECT = "Северный-причал-второй"
PILE = "Свая-опоры-моста-северная-17"


def packets(stream):
    """Each MQTT packet, as its fixed header and its body."""
    while header := stream.read(1):
        length = shift = 0
        while more := stream.read(1):
            header += more
            length |= (more[0] & 0x7F) << shift
            shift += 7
            if more[0] < 0x80:
                break
        yield header, stream.read(length)


class StrictRelay(parts.Relay):
    """Hangs up on a topic of over 256 bytes, and gives a wildcard no retained messages."""

    def _pump(self, source, sink, _):
        with contextlib.suppress(OSError), source.makefile("rb") as stream:
            for header, body in packets(stream):
                kind, retained = header[0] >> 4, header[0] & 1
                topic_length = {PUBLISH: body[:2], SUBSCRIBE: body[2:4]}.get(kind, b"")
                if int.from_bytes(topic_length) > 256:
                    self.cuts += 1
                    break
                if kind == SUBSCRIBE and b"+" in body:
                    self.wildcards.add(source)
                if not (kind == PUBLISH and retained and sink in self.wildcards):
                    sink.sendall(header + body)
        parts._hang_up(source, sink)

    def __enter__(self):
        self.wildcards = set()
        return super().__enter__()


@pytest.fixture
def mosquitto():
    with Mosquitto() as running:
        yield running


@pytest.mark.slow
@pytest.mark.parametrize("strict", [True, False])
def test_a_long_topic_blocks_nothing_and_is_kept_where_it_may_be(tmp_path, mosquitto, strict):
    with (
        (StrictRelay if strict else parts.Relay)(mosquitto.port) as relay,
        parts.open_rig(tmp_path / "site", project=PROJECT, port=relay.port) as site,
        parts.open_office(tmp_path / "office", relay.port) as office,
        subscriber(mosquitto.port) as heard,
    ):
        drive_pile(site, PILE)
        drive_pile(site, "P2")

        def summaries():
            return {json.loads(heard[t])["pile"]: t for t in list(heard) if "/piles/" in t}

        with parts.listening(office), parts.linked(site):
            wait_for(lambda: len(summaries()) == 2)
            parts.wait_until_equal(site, office)
        full = RigKey.of(site.settings).topic("piles", PILE)
        assert len(full) > 256
        assert (summaries()[PILE] == full, relay.cuts) == ((False, 3) if strict else (True, 0))
        assert summaries()["P2"].endswith("/piles/P2")


def test_ids_that_are_too_long_for_the_broker_are_named_as_the_cause(mosquitto):
    with StrictRelay(mosquitto.port) as relay:
        finding = probe(MqttSettings(host=parts.HOST, port=relay.port), RigKey(PROJECT, PILE))
    assert "shorter ids in [project] and [rig]" in finding


def test_a_restarted_office_finds_its_rigs_without_retained_messages(tmp_path, mosquitto):
    with (
        StrictRelay(mosquitto.port) as relay,
        parts.open_rig(tmp_path / "site", port=relay.port) as site,
        parts.open_office(tmp_path / "office", relay.port) as office,
        parts.linked(site),
    ):
        with parts.listening(office):
            drive_pile(site, "P1")
            parts.wait_until_equal(site, office)
        with parts.listening(office):
            wait_for(lambda: parts.is_listening(office))
            wait_for(
                lambda: [(s.online, s.measuring) for s in parts.states(office)] == [(True, True)], 8
            )
