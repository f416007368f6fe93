"""Sites and blows to test with."""

import itertools
from pathlib import Path

from logger.engineering.judging.steps import Blow, Gap
from logger.record import Record
from logger.record.operations import driving, recording
from logger.record.operations.recording import Observation
from logger.settings import load_settings

SITE = Path(__file__).with_name("site.toml").read_text(encoding="utf-8")
WITHOUT_MQTT = SITE.partition("[mqtt]")[0]

# Set and rebound in mm. With the site's hammer and pile: about 1,190 and 1,750 kN.
SOFT = (9.0, 7.0)
HARD = (3.5, 10.0)

_times = itertools.count(1_800_000_000_000, 1000)


def write_site(folder, text=WITHOUT_MQTT, extra="", **replacements):
    """Writes folder/site.toml. A keyword replaces the value of the first key of that name."""
    lines = text.splitlines()
    for key, value in replacements.items():
        index = next(i for i, line in enumerate(lines) if line.startswith(f"{key} = "))
        lines[index] = f"{key} = {value}"
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "site.toml"
    path.write_text("\n".join([*lines, extra]), encoding="utf-8")
    return path


def open_site(folder, text=WITHOUT_MQTT, extra="", **replacements):
    return Record(load_settings(write_site(folder, text, extra, **replacements)))


def blow(set_mm, rebound_mm, *flags, **more):
    def metres(value):
        return None if value is None else value / 1000

    return Blow(metres(set_mm), metres(rebound_mm), flags, **more)


def strike(record, count, values=HARD, *flags, trace=None):
    """Stores blows as the service would, a second apart."""
    blows = [Observation(next(_times), blow(*values, *flags), trace) for _ in range(count)]
    recording.store(record, blows)


def gap(record, distance=None):
    recording.store(record, [Observation(next(_times), Gap(cause="no_target", distance=distance))])


def drive_pile(record, pile, *, soft=10, hard=30, **start):
    """A finished pile that has met its criteria, unless told otherwise. Returns its key."""
    key = driving.start(record, pile, **{"pile_type": "c35", "depth": 14.0, **start}).key
    strike(record, soft, SOFT)
    strike(record, hard, HARD)
    driving.finish(record)
    return key


def pile_of(record, pile):
    key = record.key(pile)
    with record.read() as view:
        return view.pile(key)
