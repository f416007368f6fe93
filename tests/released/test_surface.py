"""Every command, option, key, heading, topic and Python name of release 0.1.0 is still there."""

import json

import pytest

from tests.released import surface
from tests.released.files import STORED

RELEASED = json.loads((STORED / "surface.json").read_bytes())
KEPT = [part for part in surface.PARTS if part is not surface.demands]


def subjects(lines):
    return {line.partition(":")[0] for line in lines}


@pytest.mark.parametrize("part", KEPT, ids=lambda part: part.__name__)
def test_all_that_was_released_is_there(part, tmp_path):
    today = set(part(tmp_path))
    assert [line for line in RELEASED[part.__name__] if line not in today] == []


def test_no_released_command_or_function_demands_more(tmp_path):
    released = subjects([*RELEASED["commands"], *RELEASED["python"]])
    added = set(surface.demands(tmp_path)) - set(RELEASED["demands"])
    assert [line for line in added if subjects([line]) <= released] == []


def test_the_keys_of_every_command_with_json_are_listed():
    with_json = subjects(line for line in RELEASED["commands"] if line.endswith(": --json"))
    assert with_json == subjects(RELEASED["json_keys"])
