"""Plays files through the path that live readings take."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from firmware_bridge.acquisition.capture import MAGIC, RECORD, Kind
from firmware_bridge.acquisition.gauge_setup import GaugeSetup
from firmware_bridge.acquisition.pipeline import GaugeOutput, Level, Pipeline
from firmware_bridge.acquisition.port import Wiring
from firmware_bridge.events import Event
from firmware_bridge.health import GaugeError
from firmware_bridge.protocols.codec import Codec, hold_dialogue

_LARGEST_RECORD = 16 * 1024 * 1024
_BYTES_FOR_A_READING = 6  # at most; a clean stream has 3 or 4

MakeSetup = Callable[[Mapping[str, object]], GaugeSetup]


class ReplayError(Exception):
    """The message names the file and the cause."""


def is_capture(path: Path) -> bool:
    try:
        # A pipe could be read only once.
        return path.is_file() and _head(path).startswith(MAGIC[:-2])
    except OSError:
        return False


def replay_raw(path: Path, codec: Codec) -> list[Event]:
    """The events in a file that holds a gauge's bytes and nothing else."""
    pipeline, found = Pipeline(GaugeSetup(path.name, Wiring(str(path)), lambda: codec), codec), []
    try:
        with path.open("rb") as file:
            while data := file.read(1 << 20):
                found += pipeline.feed(data, 0.0)
    except OSError as error:
        raise ReplayError(f"{path} cannot be read: {error.strerror}") from None
    if pipeline.stats.samples * _BYTES_FOR_A_READING <= pipeline.stats.bytes:
        raise ReplayError(
            f"{path} is empty, or most of it cannot be decoded. "
            "Check the protocol, and that the gauge sent distances alone."
        )
    return _events(found + pipeline.finish())


def replay_capture(paths: Iterable[Path], make_setup: MakeSetup) -> list[Event]:
    """The events that the service got from these capture files, oldest first."""
    pipeline: Pipeline | None = None
    found: list[GaugeOutput] = []
    for path in paths:
        try:
            for kind, at_s, payload in _records(path):
                if kind is Kind.OPENED or (kind is Kind.CONTINUED and pipeline is None):
                    found += pipeline.interrupt("disconnected") if pipeline else []
                    pipeline = _open(payload, make_setup, pipeline)
                elif pipeline is None:
                    raise ValueError("it does not begin with a gauge's settings")
                elif kind is Kind.DATA:
                    found += pipeline.feed(payload, at_s)
                elif kind is Kind.PAUSE:
                    found += pipeline.pause()
                elif kind is Kind.GAP:
                    found += pipeline.break_off(payload.decode())
        except OSError as error:
            raise ReplayError(f"{path} cannot be read: {error.strerror}") from None
        except (ValueError, LookupError, TypeError, GaugeError) as error:
            raise ReplayError(f"{path} cannot be replayed: {error}") from None
    return _events(found + (pipeline.finish() if pipeline else []))


def _open(header: bytes, make_setup: MakeSetup, before: Pipeline | None) -> Pipeline:
    facts = json.loads(header)
    setup = make_setup(facts["settings"])
    if setup.depth_only:
        raise ValueError("it is from the depth gauge, which counts no blows")
    codec, replies = setup.new_codec(), iter(facts["replies"])
    codec.asks_filters = bool(facts.get("asks_filters"))
    codec.period_step_us = max(1, int(facts.get("period_step_us", 1)))
    hold_dialogue(codec.dialogue(), lambda _: bytes.fromhex(next(replies, "")))
    return Pipeline(setup, codec, before.last_seen if before else None)


def _records(path: Path) -> Iterator[tuple[Kind, float, bytes]]:
    """Read a capture's records. A last one that a loss of power cut short is left out."""
    with path.open("rb") as file:
        if not MAGIC.startswith(file.read(len(MAGIC))):
            raise ValueError("it is no capture, or one of a later release")
        while len(head := file.read(RECORD.size)) == RECORD.size and any(head):
            kind, at_s, size = RECORD.unpack(head)
            if size > _LARGEST_RECORD or kind not in {each.value for each in Kind}:
                raise ValueError(f"it is damaged at byte {file.tell() - RECORD.size}")
            if len(payload := file.read(size)) == size:
                yield Kind(kind), at_s, payload


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(len(MAGIC))


def _events(found: list[GaugeOutput]) -> list[Event]:
    return [output for output in found if not isinstance(output, Level)]
