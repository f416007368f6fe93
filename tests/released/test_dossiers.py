"""A stored dossier verifies, and says where today's rules overturn it."""

import hashlib
import json
import zipfile

import pytest

from tests.released.corrected import CORRECTED
from tests.released.files import STORED
from tests.running import rammlog

DIGITS = 64


def test_a_sound_dossier_verifies_with_no_warning():
    checked = rammlog("verify", STORED / "sound.zip", "--json").json
    assert (checked["ok"], checked["overturned"]) == (True, [])
    assert checked["finding"].startswith("The dossier is whole")


def test_a_dossier_with_wrong_verdicts_is_whole_but_names_them_first():
    checked = rammlog("verify", STORED / "slips.zip", "--json").json
    assert checked["ok"]
    assert {
        each["pile"]: (each["stated_verdict"], each["verdict"], each["acceptance_lapsed"])
        for each in checked["overturned"]
    } == {pile: ("met", each.verdict, each.was_accepted) for pile, each in CORRECTED.items()}
    warning, _, rest = checked["finding"].partition("The dossier is whole")
    assert rest and all(f'"{pile}"' in warning for pile in CORRECTED)
    assert '"load-raised" is not met, and is no longer accepted' in warning
    assert "1,635 of 1,800 kN" in warning


def test_a_signed_dossier_of_an_earlier_commit_verifies():
    """A check makes the documents of its own version anew, and compares them.

    So if this fails for a document that looks different today, raise the version.
    """
    checked = rammlog("verify", STORED / "signed.zip", "--json").json
    assert (checked["ok"], len(checked["signers"])) == (True, 1)


def forged(folder, name, old, new):
    """The dossier with one change, and with its hashes and checksum mended."""
    with zipfile.ZipFile(STORED / "slips.zip") as whole:
        members, comment = {each: whole.read(each) for each in whole.namelist()}, whole.comment
    assert old in members[name]
    members[name] = members[name].replace(old, new, 1)
    manifest = json.loads(members.pop("manifest.json"))
    manifest["sha256"] = {each: hashlib.sha256(data).hexdigest() for each, data in members.items()}
    path = folder / "forged.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for each, data in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(each, data)
        archive.comment = comment
    data = path.read_bytes()[:-DIGITS]
    path.write_bytes(data + hashlib.sha256(data).hexdigest().encode())
    return path


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("manifest.json", b'"not_met"', b'"met"', "verdict met, but the journal gives not_met"),
        ("manifest.json", b'"format": 1', b'"rules": 2', "but the journal gives"),
        ("data/record.json", b'"set_mm": 9.0', b'"set_mm": 3.0', "record.json is not what"),
        ("journal.jsonl", b"2500000", b"1500000", "was changed"),
    ],
)
def test_a_forged_dossier_fails(tmp_path, name, old, new, fault):
    result = rammlog("verify", forged(tmp_path, name, old, new))
    assert result.status == 1 and fault in result.err


def test_a_dossier_with_a_changed_byte_fails(tmp_path):
    data = bytearray((STORED / "sound.zip").read_bytes())
    data[len(data) // 2] ^= 1
    (tmp_path / "changed.zip").write_bytes(data)
    assert rammlog("verify", tmp_path / "changed.zip").status == 1
