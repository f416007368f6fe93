"""What release 0.1.0 stored opens whole, and reads as it did unless its verdict was wrong."""

import hashlib
from pathlib import Path

import pytest

import logger
from logger.api import read_pile, read_register
from tests.released.corrected import CORRECTED_FIGURES, JUDGED_KEYS, corrected_in
from tests.released.files import MISSING, answer, copy_of, differences, released_answers, unpack
from tests.running import rammlog

ANSWERS = released_answers()
FIRST_MIGRATION = "181b09af0134da2b35c81bab2ac81790a0f7f3a2d2490d9610eb1d4098ee1f0c"


@pytest.fixture(scope="module", params=["rig-1", "office"])
def opened(request, tmp_path_factory):
    return unpack(request.param, tmp_path_factory.mktemp(request.param))


def piles_in(document):
    return [document] if "seal" in document else document.get("piles", [])


def unexplained(released, today, record, command="pile list"):
    """The differences that corrected.py does not account for."""
    corrected = corrected_in(record)
    for pile in piles_in(today):
        if pile["pile"] in corrected and "events" in pile:
            pile["events"] = [each for each in pile["events"] if each["kind"] != "rejudged"]

    def is_explained(path, new):
        pile = released["piles"][path[1]] if path[0] == "piles" and path[1:] else released
        right = corrected.get(pile.get("pile"))
        if right and set(path) & set(right.unknown):
            return True
        may_change = JUDGED_KEYS if right else CORRECTED_FIGURES.get((record, command), ())
        return path[-1] in may_change and new is not MISSING

    found = differences(released, today)
    return [(path, old, new) for path, old, new in found if not is_explained(path, new)]


def test_a_record_verifies_and_keeps_every_seal(opened):
    assert answer("verify", opened)["ok"]
    released, today = ANSWERS[opened.stem]["pile list"], answer("pile list", opened)
    seals = [{p["pile"]: p["seal"] for p in each["piles"]} for each in (released, today)]
    assert seals[0] == seals[1]


def test_a_record_gives_the_released_answers(opened):
    for command, released in ANSWERS[opened.stem].items():
        assert unexplained(released, answer(command, opened), opened.stem, command) == [], command


def test_the_wrong_verdicts_are_corrected(opened):
    released = {pile["pile"]: pile for pile in ANSWERS[opened.stem]["pile list"]["piles"]}
    today = {pile["pile"]: pile for pile in read_register(opened)}
    for name, right in corrected_in(opened.stem).items():
        old, new = released[name], today[name]
        assert (old["verdict"], old["state"] == "accepted") == ("met", right.was_accepted)
        assert new["verdict"] == right.verdict, right.why
        assert new["resistance_kn"] == pytest.approx(right.resistance_kn, abs=0.5)
        assert round(new["required_resistance_kn"]) == right.required_resistance_kn
        assert new["state"] == ("finished" if right.was_accepted else old["state"])
        assert ("reopened" in new["marks"]) == right.was_accepted


def test_the_rigs_notes_on_corrected_piles_wait_for_the_office(tmp_path):
    released = ANSWERS["rig-1"]["status"]["unsynced"]
    today = answer("status", unpack("rig-1", tmp_path))["unsynced"]
    assert today == released + len(corrected_in("rig-1"))


def test_python_reads_what_the_command_shows(opened):
    released = ANSWERS[opened.stem]["pile show P1 --project quay-north"]
    assert list(differences(released, read_pile(opened, "P1", project="quay-north"))) == []


def test_a_stick_file_goes_into_a_new_office(tmp_path):
    office = copy_of("office.toml", tmp_path)
    assert rammlog("sync", "import", copy_of("rig-1.stick", tmp_path), config=office).status == 0
    released = ANSWERS["new office"]["pile list"]
    assert unexplained(released, answer("pile list", office), "rig-1") == []


def test_a_stick_file_goes_into_the_upgraded_office(tmp_path):
    office = unpack("office", tmp_path)
    assert rammlog("sync", "import", copy_of("rig-1.stick", tmp_path), config=office).status == 0
    released = ANSWERS["office with stick"]["pile list"]
    assert unexplained(released, answer("pile list", office), "office") == []
    assert answer("verify", office)["ok"]


def test_an_upgraded_rig_takes_its_receipt_and_carries_on(tmp_path):
    rig, office = unpack("rig-1", tmp_path), unpack("office", tmp_path)
    stick, receipt = copy_of("rig-1.stick", tmp_path), copy_of("rig-1.stick.receipt", tmp_path)
    unsynced = answer("sync status", rig)["unsynced"]
    assert rammlog("sync", "import", receipt, config=rig).status == 0
    on_the_stick = ANSWERS["rig-1"]["sync status"]["unsynced"]
    assert answer("sync status", rig)["unsynced"] == unsynced - on_the_stick

    series = ("pile", "series", "--blows", 10, "--set", "35 mm", "--rebound", "8 mm")
    later = tmp_path / "later.stick"
    for words in (*[series] * 3, ("pile", "finish"), ("sync", "export", later)):
        assert rammlog(*words, config=rig).status == 0
    for file in (stick, later):
        assert rammlog("sync", "import", file, config=office).status == 0
    on_site, received = (answer("pile show open", config) for config in (rig, office))
    assert (received["verdict"], received["blow_count"]) == ("met", 42)
    assert received["seal"] == on_site["seal"]


def test_the_first_migration_is_as_released():
    (file,) = Path(logger.__file__).parent.rglob("0001_first.py")
    assert hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest() == FIRST_MIGRATION
