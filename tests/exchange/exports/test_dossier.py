import hashlib
import io
import json
import zipfile
from datetime import date

import pytest
from pypdf import PdfWriter
from sqlalchemy import text

from logger.errors import CheckError, InputError
from logger.exchange.exports.dossier import close_with_checksum
from logger.exchange.exports.dossier.contents import report_name
from logger.exchange.exports.dossier.verify import verify_dossier
from logger.exchange.exports.pdf import register
from logger.record.operations import piles
from tests.exchange.exports.records import LOGO, ODD_PILE, PILES, Rig
from tests.running import rammlog
from tests.sites import SOFT

GOOD, SHORT = "piles/0001_A_1.pdf", "piles/0002_short.pdf"


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dossier")
    rig = Rig(folder)
    rig.drive(ODD_PILE)
    piles.remark(rig.record, rig.drive("short", final=SOFT), "Soft")
    return rig.export("dossier", folder / "dossier.zip")


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def forged(dossier, folder, changes, **stated):
    """Repacked by someone with no key, who mends the manifest's hashes and the zip's checksum."""
    members = {n: data for n, data in (members_of(dossier) | changes).items() if data is not None}
    manifest = json.loads(members.pop("manifest.json")) | stated
    del manifest["signed"]
    manifest["sha256"] = {n: hashlib.sha256(data).hexdigest() for n, data in members.items()}
    path = folder / "forged.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new, zipfile.ZipFile(dossier) as old:
        for name, data in (members | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, data)
        new.comment = old.comment
    close_with_checksum(path)
    return path


def test_a_dossier_of_every_kind_of_pile_verifies_with_no_settings(site, tmp_path, monkeypatch):
    path = site.export("dossier", tmp_path / "a.zip", language="de", units="us")
    assert sum(name.startswith("piles/") for name in members_of(path)) == len(PILES)
    monkeypatch.chdir(tmp_path)
    done = rammlog("verify", path)
    assert done.status == 0, done.err
    assert f"{len(PILES)} piles" in done.out and "SIMULATED" in done.out
    assert "Every report and table was made anew" in done.out


def test_a_days_dossier_with_a_logo_and_a_register_in_parts_verifies(tmp_path, monkeypatch):
    monkeypatch.setattr(register, "PILES_OF_A_PART", 1)
    (tmp_path / "logo.svg").write_text(LOGO)
    rig = Rig(tmp_path, extra='[report]\nlogo = "logo.svg"\n[design]\ngamma = 1.4')
    rig.drive("P1")
    rig.now += 24 * 3600
    rig.drive("P2")
    rig.drive("P3")
    path = rig.export("dossier", tmp_path / "a.zip", day=date(2026, 3, 31))
    assert "of 2 piles" in verify_dossier(path).finding


def test_what_a_dossier_holds(dossier):
    members = members_of(dossier)
    assert set(members) == {
        *("rammlog-dossier.txt", "register.pdf", GOOD, SHORT, "journal.jsonl", "traces.jsonl"),
        *("data/register.csv", "data/record.xlsx", "data/record.json", "data/diggs.xml"),
        *("index.html", "signatures.jsonl", "manifest.json"),
    }
    manifest = json.loads(members.pop("manifest.json"))
    assert manifest["sha256"] == {
        n: hashlib.sha256(data).hexdigest() for n, data in members.items()
    }
    assert [pile["verdict"] for pile in manifest["piles"]] == ["met", "not_met"]


@pytest.mark.parametrize(
    ("pile", "name"),
    [
        ("../A/1", "A_1"),
        ("Süd-1.10", "Sud-1.10"),
        ("C:\\x*?", "C_x"),
        ("..", "pile"),
        ("杭", "pile"),
    ],
)
def test_any_pile_makes_a_safe_file_name(pile, name):
    assert report_name(7, pile) == f"piles/0007_{name}.pdf"


def test_any_changed_byte_fails(dossier, tmp_path):
    """Every byte of the zip's end and of one member's two headers, and others all through."""
    data, path = dossier.read_bytes(), tmp_path / "changed.zip"
    with zipfile.ZipFile(dossier) as archive:
        directory = archive.start_dir
    places = [*range(50), *range(directory, directory + 66), *range(len(data) - 140, len(data))]
    for place in [*places, *range(0, len(data), 4001)]:
        for change in (0x01, 0xFF):
            path.write_bytes(data[:place] + bytes([data[place] ^ change]) + data[place + 1 :])
            with pytest.raises(CheckError):
                verify_dossier(path)


@pytest.mark.parametrize("mangle", [lambda d: d[:-1], lambda d: d[:5000], lambda d: d + b"\0"])
def test_a_dossier_of_another_length_fails(dossier, tmp_path, mangle):
    (tmp_path / "a.zip").write_bytes(mangle(dossier.read_bytes()))
    with pytest.raises(CheckError):
        verify_dossier(tmp_path / "a.zip")


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("data/register.csv", b'"not met"', b'"met"', "register.csv is not what the journal gives"),
        ("data/record.json", b'"set_mm": 9.0', b'"set_mm": 3.0', "record.json is not what"),
        ("data/diggs.xml", b"not_met", b"met", "diggs.xml is not what"),
        ("journal.jsonl", b"9000", b"3000", r"line 3: entry \w+:3 \(blow\) was changed"),
        ("journal.jsonl", b'"seq":3', b'"seq":"x"', "line 3 cannot be read"),
        ("traces.jsonl", b'"trace":"A', b'"trace":"B', "is not the blow's trace"),
        ("manifest.json", b'"not_met"', b'"met"', "verdict met, but the journal gives not_met"),
        ("manifest.json", b'"seal": "', b'"seal": "0', "the dossier gives seal"),
        ("manifest.json", b"Europe/Berlin", b"Europe/None", "does not fit the journal"),
        ("manifest.json", b'"format": 1', b'"format": 2', "needs a newer rammlog"),
        ("manifest.json", b'"rules": ', b'"rules": 9', "needs a newer rammlog"),
    ],
)
def test_a_forgery_with_mended_hashes_fails(dossier, tmp_path, name, old, new, fault):
    changed = members_of(dossier)[name].replace(old, new, 1)
    with pytest.raises(CheckError, match=fault):
        verify_dossier(forged(dossier, tmp_path, {name: changed}))


def test_a_report_cannot_be_swapped_dropped_or_added(dossier, tmp_path):
    good = members_of(dossier)[GOOD]
    for changes, fault in (
        ({SHORT: good}, "short.pdf is not what the journal gives"),
        ({SHORT: b"%PDF-1.7"}, "short.pdf is not what the journal gives"),
        ({SHORT: None}, "short.pdf is missing"),
        ({"piles/0003_new.pdf": good}, "does not belong in a dossier"),
        ({"logo": b"text"}, "logo is no picture"),
    ):
        with pytest.raises(CheckError, match=fault):
            verify_dossier(forged(dossier, tmp_path, changes))


def test_blows_cannot_be_passed_off_as_another_projects(dossier, tmp_path):
    lines = members_of(dossier)["journal.jsonl"].splitlines(keepends=True)
    blow = json.loads(lines[4])
    stub = {key: blow[key] for key in ("origin", "seq", "hash")} | {"withheld": 1}
    lines[4] = json.dumps(stub).encode() + b"\n"
    with pytest.raises(CheckError, match="is withheld, and must not be"):
        verify_dossier(forged(dossier, tmp_path, {"journal.jsonl": b"".join(lines)}))


def repacked(data, old=b"", new=b""):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in members_of(io.BytesIO(data)).items():
            archive.writestr(name, part.replace(old, new))
    return output.getvalue()


def test_a_document_may_be_packed_otherwise_but_say_nothing_else(dossier, tmp_path):
    members, pdf = members_of(dossier), io.BytesIO()
    PdfWriter(clone_from=io.BytesIO(members[GOOD])).write(pdf)
    book = "data/record.xlsx"
    alike = {GOOD: pdf.getvalue(), book: repacked(members[book])}
    assert "Every report" in verify_dossier(forged(dossier, tmp_path, alike)).finding
    other = {book: repacked(members[book], b"<v>9</v>", b"<v>3</v>")}
    with pytest.raises(CheckError, match="xlsx is not what"):
        verify_dossier(forged(dossier, tmp_path, other))


def test_another_releases_dossier_is_checked_by_its_figures_and_says_so(dossier, tmp_path):
    name, older = "data/record.json", {"made_with": {"rammlog": "0.0.1"}}
    data = members_of(dossier)[name]
    reworded = {name: data.replace(b"Drive finished", b"Done")}
    assert "manifest ONLY" in verify_dossier(forged(dossier, tmp_path, reworded, **older)).finding
    changed = {name: data.replace(b'"set_mm": 9.0', b'"set_mm": 3.0', 1)}
    with pytest.raises(CheckError, match="json is not what"):
        verify_dossier(forged(dossier, tmp_path, changed, **older))


def test_a_member_that_unpacks_beyond_reason_is_not_read(dossier, tmp_path):
    with pytest.raises(CheckError, match="would unpack to more"):
        verify_dossier(forged(dossier, tmp_path, {"journal.jsonl": bytes(60_000_000)}))
    with pytest.raises(CheckError, match="line that is longer"):
        verify_dossier(forged(dossier, tmp_path, {"journal.jsonl": bytes(3_000_000)}))


def test_other_files_are_no_dossiers(tmp_path):
    (tmp_path / "empty.zip").touch()
    (tmp_path / "text.zip").write_text("Pile,Verdict")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("manifest.json", "{}")
    for name in ("empty.zip", "text.zip", "other.zip", "missing.zip", "."):
        with pytest.raises(InputError):
            verify_dossier(tmp_path / name)


def test_no_dossier_comes_of_tables_that_the_journal_contradicts(rig, tmp_path):
    rig.drive("P1", final=SOFT)
    with rig.record.write() as writer:
        forgery = """UPDATE piles SET summary = replace(summary, '"not_met"', '"met"')"""
        writer.view.connection.execute(text(forgery))
    with pytest.raises(CheckError, match='pile "P1" does not follow from the journal'):
        rig.export("dossier", tmp_path / "a.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["site"]
