"""The stored files of release 0.1.0, and how today's answers are held against its answers."""

import gzip
import json
import shlex
import shutil
from pathlib import Path

from tests.running import rammlog

STORED = Path(__file__).with_name("stored")
# Messages may be worded otherwise, and the last two tell of the export itself.
NOT_KEPT = {"reasons", "text", "finding", "software", "created"}
MISSING = "the key is missing"


def released_answers():
    """For each record, the JSON that each command gave."""
    return json.loads(gzip.decompress((STORED / "answers.json.gz").read_bytes()))


def unpack(name, folder):
    """Puts the record of "rig-1" or "office" into the folder, and returns its settings file."""
    folder.mkdir(parents=True, exist_ok=True)
    packed = (STORED / f"{name}.sqlite.gz").read_bytes()
    (folder / f"{name}.db").write_bytes(gzip.decompress(packed))
    return copy_of(f"{name}.toml", folder)


def copy_of(name, folder):
    return Path(shutil.copy(STORED / name, folder))


def answer(command, config):
    if command != "export json":
        return rammlog(*shlex.split(command), "--json", config=config).json
    out = config.with_name("export.json")
    assert rammlog("export", "json", "--out", out, "--force", config=config).status == 0
    return json.loads(out.read_bytes())


def differences(released, today, path=()):
    """Each place where today's document lacks a released key, or has another value there."""
    if isinstance(released, dict) and isinstance(today, dict):
        for key, value in released.items():
            if key not in today:
                yield (*path, key), value, MISSING
            elif key not in NOT_KEPT:
                yield from differences(value, today[key], (*path, key))
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for index, pair in enumerate(zip(released, today, strict=True)):
            yield from differences(*pair, (*path, index))
    elif released != today:
        yield path, released, today
