"""What release 0.1.0 stored opens whole, and reads as it did."""

import hashlib
from pathlib import Path

import pytest

import logger
from tests.released.files import answer, copy_of, differences, released_answers, unpack
from tests.running import rammlog

ANSWERS = released_answers()
FIRST_MIGRATION = "181b09af0134da2b35c81bab2ac81790a0f7f3a2d2490d9610eb1d4098ee1f0c"


@pytest.fixture(scope="module", params=["rig-1", "office"])
def opened(request, tmp_path_factory):
    return unpack(request.param, tmp_path_factory.mktemp(request.param))


def test_a_record_verifies_and_keeps_every_seal(opened):
    assert answer("verify", opened)["ok"]
    released, today = ANSWERS[opened.stem]["pile list"], answer("pile list", opened)
    seals = [{p["pile"]: p["seal"] for p in each["piles"]} for each in (released, today)]
    assert seals[0] == seals[1]


def test_a_record_gives_the_released_answers(opened):
    for command, released in ANSWERS[opened.stem].items():
        assert list(differences(released, answer(command, opened))) == [], command


def test_a_stick_file_goes_into_a_new_office(tmp_path):
    office = copy_of("office.toml", tmp_path)
    assert rammlog("sync", "import", copy_of("rig-1.stick", tmp_path), config=office).status == 0
    assert not list(differences(ANSWERS["new office"]["pile list"], answer("pile list", office)))


def test_the_first_migration_is_as_released():
    (file,) = Path(logger.__file__).parent.rglob("0001_first.py")
    assert hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest() == FIRST_MIGRATION
